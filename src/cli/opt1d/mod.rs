//! `sopt opt1d`: exact partial transport on a line.

mod each_column;
mod flags;
mod tables;

pub(super) use flags::Flags;
use flags::{Print, SolverName};

use super::amount::explain;
use super::comparison::{NEEDS_P_VALUE, NEEDS_PERMUTATIONS, standardized};
use super::context::Context;
use super::csv_table::write_curve;
use super::exit::Outcome;
use super::failure::usage;
use super::forecast::forecasting;
use super::output::claims::{self, Claim};
use super::output::{Content, Destination};
use super::point_io::{PointSet, Purpose, read_pair};
use crate::line::{self, Demand, Method, Options, Plan, Set, Summary};
use crate::{Points, Watcher, plot};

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
    #[serde(skip_serializing_if = "Option::is_none")]
    p_value: Option<f64>,
}

/// A result, whole before any of it is written.
enum Answer {
    Plan(Plan),
    /// With the p-value, if it was asked for.
    Summary(Summary, Option<f64>),
    Duals(line::Potentials),
    Curve(Vec<(f64, f64)>),
}

pub(super) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    if flags.steps.is_some() && flags.print != Print::Curve {
        return Err(usage("--steps is for --print curve"));
    }
    let is_tested = flags.each_column || matches!(flags.print, Print::Summary | Print::PValue);
    if flags.comparison.permutations.is_some() && !is_tested {
        return Err(usage(NEEDS_P_VALUE));
    }
    if flags.print == Print::PValue && flags.comparison.permutations.is_none() {
        return Err(usage(NEEDS_PERMUTATIONS));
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
    if flags.each_column {
        return each_column::run(&flags, &options, context).map(|()| Outcome::Done);
    }
    let sets =
        read_pair(&flags.files, &flags.comparison.request(&flags.columns, &flags.amount, Purpose::Line), context)?;
    flags.warn_of_doubts(demand, &sets, context);

    let given = sets.each_ref().map(|set| &set.points);
    let divided = flags.comparison.standardize.then(|| standardized(&given, &sets[0].name)).transpose()?;
    let points = divided.as_ref().map_or(given, |divided| [&divided[0], &divided[1]]);
    let [source, target] = [0, 1].map(|side| on_line(points[side], &sets[side].weights));
    let solved = context.with_progress("solving", |watcher| {
        let watcher = &forecasting(watcher, |left| {
            if let Some(way) = flags.faster_way() {
                context.warn(format_args!("this will take about {left} more; {way} is far faster"));
            }
        });
        let answer = match flags.print {
            Print::Plan | Print::Pairs => Answer::Plan(line::plan_watched(source, target, &options, watcher)?),
            Print::Cost | Print::Distance | Print::Summary | Print::PValue => {
                let (summary, p_value) = tested_summary([source, target], &options, &flags, context.seed, watcher)?;
                Answer::Summary(summary, p_value)
            }
            Print::Duals => Answer::Duals(line::potentials_watched(source, target, &options, watcher)?),
            Print::Curve => Answer::Curve(match flags.steps {
                Some(steps) => line::curve_in_steps(source, target, &options, steps, watcher)?,
                None => line::curve_watched(source, target, &options, watcher)?,
            }),
        };
        let legends = sets.each_ref().map(|set| legend(set, &sets[0], &flags));
        let named = [0, 1].map(|side| (legends[side].as_str(), given[side].coordinates()));
        let picture = match (&flags.plot, &answer) {
            (None, _) => None,
            (_, Answer::Plan(plan)) => Some(plot::matching::draw(plan, named)),
            _ => Some(plot::matching::draw(&line::plan_watched(source, target, &options, watcher)?, named)),
        };
        Ok((answer, picture))
    });
    let (answer, picture) = solved.map_err(|error| explain(error, sets.each_ref()))?;

    if let Some((path, picture)) = flags.plot.as_ref().zip(picture) {
        Destination::from(path).write_bytes(Content::Text, picture.as_bytes())?;
    }
    match answer {
        Answer::Plan(plan) => tables::write_plan(&plan, &sets, points, &options, flags.print == Print::Plan, context)?,
        Answer::Duals(potentials) => tables::write_duals(&potentials, &sets, context)?,
        Answer::Curve(curve) => write_curve(&curve, context)?,
        Answer::Summary(summary, p_value) => {
            write_summary(summary, p_value, flags.print, options.power, &context.output)?
        }
    }
    Ok(Outcome::Done)
}

/// With the p-value, if it is asked for.
fn tested_summary(
    [source, target]: [Set; 2],
    options: &Options,
    flags: &Flags,
    seed: u64,
    watcher: &dyn Watcher,
) -> Result<(Summary, Option<f64>), line::Error> {
    let summary = line::summary_watched(source, target, options, watcher)?;
    let test = |count| line::p_value(source, target, options, count, seed, watcher);
    Ok((summary, flags.comparison.permutations.map(test).transpose()?))
}

fn on_line<'a>(points: &'a Points, weights: &'a Option<Vec<f64>>) -> Set<'a> {
    let positions = points.coordinates();
    weights.as_ref().map_or(Set::new(positions), |weights| Set::weighted(positions, weights))
}

/// A set's name, and what the positions of dates count.
fn legend(set: &PointSet, source: &PointSet, flags: &Flags) -> String {
    let Some(dates) = &source.dates[0] else { return set.name.clone() };
    let unit = format!("{:?}", flags.comparison.time_unit).to_lowercase();
    let start = if dates.are_times_of_day() { "midnight".to_owned() } else { format!("the day of {}", dates.cell(0)) };
    format!("{}, in {unit}s from {start}", set.name)
}

fn write_summary(
    summary: Summary,
    p_value: Option<f64>,
    print: Print,
    power: f64,
    output: &Destination,
) -> anyhow::Result<()> {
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
    match (print, p_value) {
        (Print::PValue, Some(p_value)) => output.write_number(p_value),
        (Print::Cost, _) => output.write_number(cost),
        (Print::Distance, _) => output.write_number(distance),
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
            p_value,
        }),
    }
}
