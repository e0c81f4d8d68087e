//! `sopt opt1d`: exact partial transport on a line.

mod tables;

use std::path::PathBuf;

use super::amount::{AmountFlags, explain};
use super::context::Context;
use super::exit::Outcome;
use super::failure::usage;
use super::forecast::forecasting;
use super::manual::{Examples, epilogue};
use super::output::claims::{self, Claim};
use super::output::{Content, Destination};
use super::point_io::{ColumnFlags, PointSet, Purpose, Request, read_pair};
use super::values::count_in;
use crate::line::{self, Demand, Method, Options, Plan, Set, Summary};
use crate::plot;

/// A file of this size is read and solved in under a millisecond.
const SMALL_BYTES: u64 = 32 << 10;

const EXAMPLES: Examples = &[
    ("A plan for sample data, as CSV", "sopt gen | sopt opt1d --lambda 10"),
    ("The cost of moving 90% of the smaller set", "sopt opt1d a.csv b.csv --mass 90% --print cost"),
    (
        "The Wasserstein distance of two histograms",
        "sopt opt1d a.csv b.csv --weights count --normalize --mass 100% --print distance",
    ),
    ("The figures and a picture", "sopt gen | sopt opt1d --lambda 10 --print summary --plot matching.svg"),
];

#[derive(clap::Args)]
#[command(after_help = epilogue(EXAMPLES))]
#[group(skip)]
pub(super) struct Flags {
    /// SOURCE and TARGET, with one position a row (not bin counts), either of which may be -; or one pair table
    /// [default: a pair table on standard input]
    #[arg(value_name = "FILE", num_args = 0..=2, action = clap::ArgAction::Set)]
    files: Vec<PathBuf>,
    /// The result to print
    #[arg(long, value_name = "WHAT", value_enum, default_value_t = Print::Plan)]
    print: Print,
    /// Print the curve at N + 1 even masses, which is fast at any size; 1 to 100000 [default: every whole mass, or 100
    /// steps with weights]
    #[arg(long, value_name = "N", value_parser = count_in(1, line::MAX_STEPS))]
    steps: Option<usize>,
    /// The algorithm; both are exact
    #[arg(long, value_enum, default_value_t = SolverName::Layers)]
    solver: SolverName,
    /// Also draw the matching
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    amount: AmountFlags,
    #[command(flatten)]
    columns: ColumnFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Print {
    /// source,target,x,y,mass,cost for every move and all unmatched mass
    Plan,
    /// The same, for the moves only
    Pairs,
    /// The least cost
    Cost,
    /// The cost to the power 1/p
    Distance,
    /// The figures, as one line of JSON
    Summary,
    /// set,index,potential: the proof that the plan is optimal
    Duals,
    /// mass,cost for every mass; needs no penalty
    Curve,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SolverName {
    /// O(N log N), for any masses
    Layers,
    /// The quadratic algorithm of Bai et al., for unit masses
    PrimalDual,
}

#[derive(serde::Serialize)]
struct SummaryLine {
    cost: f64,
    distance: f64,
    transport_cost: f64,
    matched_mass: f64,
    source_mass: f64,
    target_mass: f64,
    lambda_source: f64,
    lambda_target: f64,
    power: f64,
}

/// A result, whole before any of it is written.
enum Answer {
    Plan(Plan),
    Summary(Summary),
    Duals(line::Potentials),
    Curve(Vec<(f64, f64)>),
}

impl Flags {
    pub(super) fn has_small_inputs(&self) -> bool {
        let is_small = |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() <= SMALL_BYTES);
        !self.files.is_empty() && self.files.iter().all(is_small)
    }

    /// The near-linear way to the same answer, if these flags ask for a quadratic one.
    fn faster_way(&self) -> Option<&'static str> {
        match (self.print, self.solver) {
            (Print::Curve, _) => (self.steps.is_none() && self.amount.are_unit_masses()).then_some("--steps 100"),
            (_, SolverName::PrimalDual) => Some("--solver layers"),
            (_, SolverName::Layers) => None,
        }
    }
}

pub(super) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    if flags.steps.is_some() && flags.print != Print::Curve {
        return Err(usage("--steps is for --print curve"));
    }
    let demand = match (flags.print, &flags.plot, flags.amount.demand()) {
        (Print::Curve, None, _) => Demand::Mass(0.0),
        (Print::Curve, Some(_), None) => {
            return Err(usage("--plot draws one matching; give it --lambda L or --mass M"));
        }
        _ => flags.amount.required_demand()?,
    };
    claims::check(&flags.files, Claim::of_flag("--plot", &flags.plot).into_iter().chain([context.claim_output()]))?;
    context.warn_unless_named(flags.plot.as_deref(), "svg");
    let method = match flags.solver {
        SolverName::Layers => Method::Layers,
        SolverName::PrimalDual => Method::PrimalDual,
    };
    let options = Options { method, ..flags.amount.options(demand) };
    let weights = flags.amount.weights.as_deref();
    let request =
        Request { columns: &flags.columns, weights, purpose: Purpose::Line, faces: false, keep_source: false };
    let sets = read_pair(&flags.files, &request, context)?;
    flags.amount.warn_of_bare_share(demand, &sets, context);

    let [source, target] = sets.each_ref().map(on_line);
    let solved = context.with_progress("solving", |watcher| {
        let watcher = &forecasting(watcher, |left| {
            if let Some(way) = flags.faster_way() {
                context.warn(format_args!("this will take about {left} more; {way} is far faster"));
            }
        });
        let answer = match flags.print {
            Print::Plan | Print::Pairs => Answer::Plan(line::plan_watched(source, target, &options, watcher)?),
            Print::Cost | Print::Distance | Print::Summary => {
                Answer::Summary(line::summary_watched(source, target, &options, watcher)?)
            }
            Print::Duals => Answer::Duals(line::potentials_watched(source, target, &options, watcher)?),
            Print::Curve => Answer::Curve(match flags.steps {
                Some(steps) => line::curve_in_steps(source, target, &options, steps, watcher)?,
                None => line::curve_watched(source, target, &options, watcher)?,
            }),
        };
        let named = sets.each_ref().map(|set| (set.name.as_str(), set.points.coordinates()));
        let picture = match (&flags.plot, &answer) {
            (None, _) => None,
            (_, Answer::Plan(plan)) => Some(plot::matching::draw(plan, named)),
            _ => Some(plot::matching::draw(&line::plan_watched(source, target, &options, watcher)?, named)),
        };
        Ok((answer, picture))
    });
    let (answer, picture) = solved.map_err(|error| explain(error, sets.each_ref()))?;

    if let Some((path, picture)) = flags.plot.zip(picture) {
        Destination::from(path).write_bytes(Content::Text, picture.as_bytes())?;
    }
    match answer {
        Answer::Plan(plan) => tables::write_plan(&plan, &sets, &options, flags.print == Print::Plan, context)?,
        Answer::Duals(potentials) => tables::write_duals(&potentials, &sets, context)?,
        Answer::Curve(curve) => tables::write_curve(&curve, context)?,
        Answer::Summary(summary) => write_summary(summary, flags.print, options.power, &context.output)?,
    }
    Ok(Outcome::Done)
}

fn on_line(set: &PointSet) -> Set<'_> {
    let positions = set.points.coordinates();
    set.weights.as_ref().map_or(Set::new(positions), |weights| Set::weighted(positions, weights))
}

fn write_summary(summary: Summary, print: Print, power: f64, output: &Destination) -> anyhow::Result<()> {
    let Summary {
        cost,
        distance,
        transport_cost,
        matched_mass,
        source_mass,
        target_mass,
        lambda_source,
        lambda_target,
    } = summary;
    match print {
        Print::Cost => output.write_number(cost),
        Print::Distance => output.write_number(distance),
        _ => output.write_json(&SummaryLine {
            cost,
            distance,
            transport_cost,
            matched_mass,
            source_mass,
            target_mass,
            lambda_source,
            lambda_target,
            power,
        }),
    }
}
