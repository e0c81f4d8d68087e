//! Exact partial transport on a line.
//!
//! Moving a unit of mass a distance d costs d^p. Mass may stay unmatched, either at a penalty or because only a given
//! mass is moved: see [`Demand`]. This is the one-dimensional problem of Bai, Schmitzer, Thorpe and Kolouri, "Sliced
//! Optimal Partial Transport", CVPR 2023. The default method solves it in O(N log N) for N points.
//!
//! ```
//! use sopt::line::{self, Demand, Options, Set};
//!
//! let (source, target) = ([0.0, 1.0, 50.0], [1.5, 0.25]);
//! let plan = line::plan(Set::new(&source), Set::new(&target), &Options::new(Demand::Penalty(2.0)))?;
//!
//! let pairs: Vec<_> = plan.links.iter().map(|link| (link.source, link.target)).collect();
//! assert_eq!(pairs, [(0, 1), (1, 0)]);
//! assert_eq!(plan.unmatched_source, [0.0, 0.0, 1.0]);
//! assert_eq!(plan.summary.cost, 0.0625 + 0.25 + 2.0);
//! # Ok::<(), line::Error>(())
//! ```
//!
//! Large inputs use rayon's thread pool. Results depend neither on the number of threads nor on the vector width.

mod arranged;
mod band;
mod bisect;
mod choice;
mod cost;
mod curve;
mod duals;
mod layer;
mod ledger;
mod mass;
mod plan;
mod primal_dual;
mod problem;
mod region;
mod solver;
mod span;
mod terms;
#[cfg(test)]
mod tests;
mod units;
mod weighted;

pub(crate) use cost::Power;
pub use duals::Potentials;
pub(crate) use ledger::Weights;
pub(crate) use mass::Quota;
pub use plan::{Link, Plan, Summary};
pub(crate) use problem::FARTHEST;
pub use problem::{Demand, Error, Method, Options, Set};
pub(crate) use solver::{Goal, Matching, Solver, Sorted, Task};
pub(crate) use terms::{Bill, Terms, check_underflow};

use crate::progress::{Progress, UNWATCHED};
use arranged::Arranged;

/// The figures of a best plan, without the plan. Sets that are already sorted are not copied.
pub fn summary(source: Set, target: Set, options: &Options) -> Result<Summary, Error> {
    solved(Arranged::new(source, target, options, false)?, |arranged, matching| Summary::new(&arranged.terms, matching))
}

/// A best plan. Its links never cross.
pub fn plan(source: Set, target: Set, options: &Options) -> Result<Plan, Error> {
    solved(Arranged::new(source, target, options, true)?, |arranged, matching| {
        Plan::new(arranged, matching, !options.normalize)
    })
}

/// The potentials that prove the best plan optimal.
pub fn potentials(source: Set, target: Set, options: &Options) -> Result<Potentials, Error> {
    solved(Arranged::new(source, target, options, true)?, Potentials::new)
}

/// Masses, each with the least cost of moving that much. Only the options' power and normalisation count.
///
/// For points of mass 1 the masses are 0, 1, 2, ... and the time is quadratic at worst. With weights or normalisation
/// they are 101 even steps from 0 to the lighter set's mass.
pub fn curve(source: Set, target: Set, options: &Options) -> Result<Vec<(f64, f64)>, Error> {
    watched_curve(source, target, options, UNWATCHED)
}

pub(crate) fn watched_curve(
    source: Set,
    target: Set,
    options: &Options,
    progress: Progress,
) -> Result<Vec<(f64, f64)>, Error> {
    let options = Options { demand: Demand::Penalty(0.0), method: Method::Layers, ..*options };
    let arranged = Arranged::new(source, target, &options, false)?;
    if options.normalize || source.weights.or(target.weights).is_some() {
        curve::by_even_steps(&arranged, progress)
    } else {
        curve::by_pairs(&arranged, progress)
    }
}

fn solved<T>(arranged: Arranged, report: impl FnOnce(&Arranged, &Matching) -> T) -> T {
    report(&arranged, &Solver::parallel().solve(arranged.sorted(), arranged.terms.task, None))
}
