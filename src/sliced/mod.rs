//! The sliced partial transport distance, in any dimension.
//!
//! Both sets are projected on many directions, the problem of [`line`](crate::line) is solved along each, and the costs
//! are averaged (Bai, Schmitzer, Thorpe and Kolouri, "Sliced Optimal Partial Transport", CVPR 2023).
//!
//! ```
//! use sopt::Points;
//! use sopt::line::Demand;
//! use sopt::sliced::{self, Options, Set};
//!
//! let square = Points::new(2, vec![0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0])?;
//! let with_outlier = Points::new(2, [square.coordinates(), &[90.0, 70.0]].concat())?;
//! let (source, target) = (Set::new(&with_outlier), Set::new(&square));
//! let options = Options::new(Demand::Penalty(0.5));
//!
//! // However far the outlier lies, it costs one penalty.
//! assert_eq!(sliced::distance(source, target, &options)?.cost, 0.5);
//! let [source_scores, _] = sliced::scores(source, target, &options)?;
//! assert_eq!(source_scores, [0.0, 0.0, 0.0, 0.0, 1.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Problem`] takes given directions, many sets and a watcher, and shows each slice.
//!
//! Slices run on rayon's thread pool. Results do not depend on the number of threads.

mod average;
mod binned_sums;
mod directions;
mod frame;
mod matcher;
mod options;
mod problem;
mod product;
mod projection;
mod projector;
mod rounds;
mod solution;
mod stripe;
#[cfg(test)]
mod tests;
mod worker;

pub use average::Estimate;
pub use directions::Directions;
pub(crate) use matcher::{Amount, Matcher};
pub use options::{Error, Options, Output, Set};
pub use problem::Problem;
pub(crate) use projection::Projection;
pub use solution::{Pairwise, Slice, Solution};
#[cfg(feature = "formats")]
pub(crate) use {
    binned_sums::{BinnedSums, PLACES},
    directions::{Blocks, Origin},
    solution::Layout,
    stripe::Stripe,
};

use crate::watch::UNWATCHED;

/// The sliced cost and distance, with a standard error. The estimate of the cost is unbiased.
pub fn distance(source: Set, target: Set, options: &Options) -> Result<Estimate, Error> {
    Ok(solve([source, target], Output::Estimate, options)?.estimate)
}

/// For each source point and for each target point, the mean share of its mass left unmatched: an outlier score.
pub fn scores(source: Set, target: Set, options: &Options) -> Result<[Vec<f64>; 2], Error> {
    Ok(solve([source, target], Output::Scores, options)?.scores.unwrap_or_default())
}

/// The estimate, and the gradient of its cost by the source's coordinates, point after point.
pub fn gradient(source: Set, target: Set, options: &Options) -> Result<(Estimate, Vec<f64>), Error> {
    let Solution { estimate, gradient, .. } = solve([source, target], Output::Gradient, options)?;
    Ok((estimate, gradient.unwrap_or_default()))
}

fn solve(sets: [Set; 2], output: Output, options: &Options) -> Result<Solution, Error> {
    let directions = Directions::spread(sets[0].points.dimension(), options.slices, options.seed)?;
    Problem::new(&sets, directions, output, &options.transport)?.solve(UNWATCHED)
}
