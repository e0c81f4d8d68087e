//! `--each-column`: one line of figures for each column that both sets have.

use std::ops::ControlFlow;

use anyhow::{Context as _, anyhow, bail};

use super::Flags;
use crate::cli::amount::remedy;
use crate::cli::comparison::standardized;
use crate::cli::context::Context;
use crate::cli::csv_table::{write_labelled_row, write_text_row};
use crate::cli::output::Content;
use crate::cli::point_io::{PointSet, Purpose, Request, read_pair};
use crate::formats::point_file::Pairing;
use crate::line::Options;
use crate::{Points, Watcher};

/// Stands in for a missing value, so that it costs only its own column a row. No position may be so large.
const MISSING: f64 = f64::MAX;

pub(super) fn run(flags: &Flags, options: &Options, context: &Context) -> anyhow::Result<()> {
    let request = Request {
        missing: flags.columns.skips_invalid().then_some(MISSING),
        pairs_columns: false,
        ..flags.comparison.request(&flags.columns, &flags.amount, Purpose::Distance)
    };
    let sets = read_pair(&flags.files, &request, context)?;
    flags.warn_of_doubts(options.demand, &sets, context);
    let pairs = shared_columns(&sets, flags, context)?;
    let rows = context.with_progress("solving", |watcher| {
        let row = |(done, &axes): (usize, &[usize; 2])| {
            let name = sets[0].column_name(axes[0]);
            let watcher =
                |share: f64| -> ControlFlow<()> { watcher.progress((done as f64 + share) / pairs.len() as f64) };
            let figures = figures(&sets, axes, flags, options, context, &watcher);
            figures.map(|figures| (name.clone(), figures)).with_context(|| format!("{}, column {name}", sets[0].name))
        };
        pairs.iter().enumerate().map(row).collect::<anyhow::Result<Vec<_>>>()
    })?;
    context.output.write(Content::Text, |output| {
        let header = ["column", "cost", "distance", "matched_mass", "p_value"];
        write_text_row(output, &header[..4 + usize::from(flags.comparison.permutations.is_some())])?;
        rows.iter().try_for_each(|(name, figures)| write_labelled_row(output, &[name], figures))
    })
}

/// The source's and the target's axis of each column.
fn shared_columns(
    [source, target]: &[PointSet; 2],
    flags: &Flags,
    context: &Context,
) -> anyhow::Result<Vec<[usize; 2]>> {
    let (names, widths) =
        ([source, target].map(|set| set.column_names.as_ref()), [source, target].map(|set| set.points.dimension()));
    let both = format!("{} and {}", source.name, target.name);
    let (Some(wanted), Some(own), false) = (names[0], names[1], flags.columns.names_any_columns()) else {
        if widths[0] != widths[1] {
            bail!(
                "{both}: they give {} and {} columns, which no names pair; pick as many from each with --columns",
                widths[0],
                widths[1]
            );
        }
        return Ok((0..widths[0]).map(|axis| [axis; 2]).collect());
    };
    let partners = Pairing::by_name(own, wanted);
    let pairs = Vec::from_iter(partners.iter().enumerate().filter_map(|(axis, &partner)| Some([axis, partner?])));
    let [of_source, of_target] = [(0, wanted), (1, own)].map(|(side, names)| {
        let mut lone = Vec::from_iter(names.iter().map(|name| Some(name.as_str())));
        pairs.iter().for_each(|axes| lone[axes[side]] = None);
        Vec::from_iter(lone.into_iter().flatten()).join(", ")
    });
    if pairs.is_empty() {
        bail!("{both}: no column of {of_source} is among {of_target}; pair them with --columns and --target-columns");
    }
    for (set, lone) in [(source, of_source), (target, of_target)].into_iter().filter(|(_, lone)| !lone.is_empty()) {
        context.warn(format_args!("{}: left out, as the other set has no such column of numbers: {lone}", set.name));
    }
    Ok(pairs)
}

fn figures(
    sets: &[PointSet; 2],
    axes: [usize; 2],
    flags: &Flags,
    options: &Options,
    context: &Context,
    watcher: &dyn Watcher,
) -> anyhow::Result<Vec<f64>> {
    PointSet::check_alike([(&sets[0], axes[0]), (&sets[1], axes[1])])?;
    let (mut columns, mut weights) = (Vec::new(), Vec::new());
    for (set, axis) in sets.iter().zip(axes) {
        let rows = (0..set.points.len()).filter(|&row| set.points.point(row)[axis] != MISSING);
        let column = Points::new(1, rows.clone().map(|row| set.points.point(row)[axis]).collect())?;
        match set.points.len() - column.len() {
            0 => {}
            _ if column.is_empty() => bail!("{} has no number in it; leave it out with --columns", set.name),
            count => context.warn(format_args!(
                "{}: column {} lacks a number in {count} of its rows",
                set.name,
                set.column_name(axis)
            )),
        }
        columns.push(column);
        weights.push(set.weights.as_ref().map(|all| Vec::from_iter(rows.map(|row| all[row]))));
    }
    if flags.comparison.standardize {
        columns = standardized(&[&columns[0], &columns[1]], &sets[1].name)?;
    }
    let lines = [0, 1].map(|side| super::on_line(&columns[side], &weights[side]));
    let solved = super::tested_summary(lines, options, flags, context.seed, watcher);
    let (summary, p_value) = solved.map_err(|error| anyhow!("{error}; {}", remedy(&error)))?;
    Ok([summary.cost, summary.distance, summary.matched_mass].into_iter().chain(p_value).collect())
}
