//! The sets, directions and options of a run, read and checked against each other.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use xxhash_rust::xxh3::Xxh3Default;

use super::flags::Flags;
use crate::cli::context::Context;
use crate::cli::exit::usage;
use crate::cli::input::check_one_stdin;
use crate::cli::point_io::{ColumnFlags, PointSet, Purpose, Request, read_one, read_pair};
use crate::formats::shard::{Listing, Matrix, Product, Study};
use crate::line::{Demand, Options};
use crate::sliced::{Directions, Error};

/// Two million pairs take about a gigabyte.
const MOST_FILES: usize = 2000;

pub(super) struct Inputs {
    pub(super) sets: Vec<PointSet>,
    pub(super) directions: Directions,
    pub(super) options: Options,
    pub(super) study: Study,
}

impl Inputs {
    pub(super) fn read(flags: &Flags, context: &Context) -> anyhow::Result<Self> {
        let print = flags.print.map_or(Product::Distance, Product::from);
        check_usage(flags, print)?;
        let table =
            flags.directions.as_deref().map(|path| DirectionTable::read(path, &flags.columns, context)).transpose()?;
        let demand = match (&table, flags.amount.demand()) {
            (Some(DirectionTable { penalty_column: Some(_), set }), flag) => {
                if flag.is_some() {
                    context
                        .warn(format!("{}: its lambda column is used in place of the penalty or mass flag", set.name));
                }
                Demand::Penalty(0.0)
            }
            _ => flags.amount.required_demand()?,
        };
        let options = flags.amount.options(demand);
        let sets = read_sets(flags, context)?;
        let dimension = sets[0].points.dimension();
        let directions = match &table {
            Some(table) => table.directions(&sets[0])?,
            None => Directions::spread(dimension, flags.slices, context.seed)?,
        };

        let symmetric = !matches!(demand, Demand::Penalties { source, target } if source != target);
        let listed = match print {
            Product::Scores => &sets[..],
            Product::Gradient => &sets[..1],
            _ => &[],
        };
        let study = Study {
            // Only shards are compared, and hashing takes a pass over the input.
            fingerprint: flags
                .shard
                .map(|_| fingerprint(&sets, table.as_ref(), &options, context.seed))
                .unwrap_or_default(),
            print,
            slices: directions.count(),
            blocks: directions.blocks().map(|blocks| blocks.count),
            dimension,
            power: options.power,
            matrix: flags
                .pairwise
                .then(|| Matrix { files: sets.iter().map(|set| set.name.clone()).collect(), symmetric }),
            listings: listed.iter().map(listing).collect(),
            columns: sets[0].column_names.clone().filter(|_| print == Product::Gradient),
        };
        Ok(Self { sets, directions, options, study })
    }
}

fn check_usage(flags: &Flags, print: Product) -> anyhow::Result<()> {
    let count = flags.files.len();
    let pair_table = (count == 0).then(|| PathBuf::from("-"));
    let complaint = match flags.pairwise {
        true if !(2..=MOST_FILES).contains(&count) => format!("--pairwise takes 2 to {MOST_FILES} files, not {count}"),
        true if !matches!(print, Product::Distance | Product::Cost) => {
            "--pairwise prints only distance or cost".to_owned()
        }
        false if count > 2 => format!("{count} files are given; name a source and a target, or add --pairwise"),
        _ => return check_one_stdin(flags.files.iter().chain(&pair_table).chain(&flags.directions)),
    };
    Err(usage(complaint))
}

fn read_sets(flags: &Flags, context: &Context) -> anyhow::Result<Vec<PointSet>> {
    let weights = flags.amount.weights.as_deref();
    let request = Request { columns: &flags.columns, weights, purpose: Purpose::Distance, keep_source: false };
    let mut sets: Vec<PointSet> = if flags.pairwise {
        flags.files.iter().map(|path| read_one(path, &request, context)).collect::<anyhow::Result<_>>()?
    } else {
        read_pair(&flags.files, &request, context)?.into()
    };
    if let [first, others @ ..] = &mut sets[..] {
        for other in others {
            let (wanted, found) = (first.points.dimension(), other.points.dimension());
            if found != wanted {
                let remedy = if flags.pairwise { "--columns" } else { "--columns and --target-columns" };
                bail!(
                    "{} has points of dimension {wanted}, but {} of dimension {found}; pick as many columns from each with {remedy}",
                    first.name,
                    other.name
                );
            }
            other.order_columns_as(first);
        }
    }
    Ok(sets)
}

fn listing(set: &PointSet) -> Listing {
    let mut rows = (0..set.points.len()).map(|point| set.row(point)).peekable();
    Listing {
        points: set.points.len(),
        skipped: (0..set.row_count()).filter(|row| rows.next_if_eq(row).is_none()).collect(),
    }
}

/// A hash of the numbers, not of the files: machines may hold the same points under other names or in other formats.
fn fingerprint(sets: &[PointSet], directions: Option<&DirectionTable>, options: &Options, seed: u64) -> String {
    let mut hash = Xxh3Default::new();
    let mut add = |values: &[f64]| {
        hash.update(&(values.len() as u64).to_le_bytes());
        values.iter().for_each(|value| hash.update(&(value + 0.0).to_le_bytes()));
    };
    for set in sets.iter().chain(directions.map(|table| &table.set)) {
        add(set.points.coordinates());
        add(set.weights.as_deref().unwrap_or_default());
    }
    add(&match options.demand {
        Demand::Penalty(both) => [0.0, both, both],
        Demand::Penalties { source, target } => [0.0, source, target],
        Demand::Mass(mass) => [1.0, mass, 0.0],
        Demand::Share(share) => [2.0, share, 0.0],
    });
    let penalty_column = directions.and_then(|table| table.penalty_column).map_or(-1.0, |column| column as f64);
    add(&[options.power, f64::from(options.normalize), penalty_column]);
    hash.update(&seed.to_le_bytes());
    format!("{:032x}", hash.digest128())
}

/// The table of `--directions`.
struct DirectionTable {
    set: PointSet,
    penalty_column: Option<usize>,
}

impl DirectionTable {
    fn read(path: &Path, columns: &ColumnFlags, context: &Context) -> anyhow::Result<Self> {
        let request = Request {
            columns: &columns.with_all_columns(),
            weights: None,
            purpose: Purpose::Distance,
            keep_source: false,
        };
        let set = read_one(path, &request, context)?;
        let penalty_column = set.column_names.iter().flatten().position(|name| name.eq_ignore_ascii_case("lambda"));
        Ok(Self { set, penalty_column })
    }

    fn directions(&self, points: &PointSet) -> anyhow::Result<Directions> {
        let Self { set, penalty_column } = self;
        let (name, dimension) = (&set.name, points.points.dimension());
        let components = set.points.dimension() - usize::from(penalty_column.is_some());
        if components != dimension {
            bail!(
                "{name} has directions of dimension {components}, but {} has points of dimension {dimension}; give one column for each coordinate, and head a column of penalties \"lambda\"",
                points.name
            );
        }
        let penalties: Option<Vec<f64>> =
            penalty_column.map(|column| set.points.iter().map(|row| row[column]).collect());
        if let Some(row) = penalties.iter().flatten().position(|&penalty| penalty < 0.0) {
            bail!("{name}, {}: lambda is negative; a penalty is at least 0", set.place(row));
        }
        let cells = set.points.iter().flat_map(|row| row.iter().enumerate());
        let vectors = cells.filter(|&(column, _)| Some(column) != *penalty_column).map(|(_, &value)| value).collect();
        Directions::given(dimension, vectors, penalties).map_err(|error| match error {
            Error::ZeroDirection(row) => anyhow!("{name}, {}: the direction is zero; remove that row", set.place(row)),
            _ => anyhow!("{name}: {error}; give fewer rows"),
        })
    }
}
