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
//! Slices run on rayon's thread pool. Results do not depend on the number of threads.

mod average;
mod directions;
mod job;
mod matcher;
mod problem;
mod projection;
mod tallies;
#[cfg(test)]
mod tests;
mod worker;

pub use average::Estimate;
pub(crate) use average::{Average, Scatter};
pub(crate) use directions::{Blocks, Directions, MOST_SLICES};
pub(crate) use job::{Job, PerPoint, Shard, Slice};
pub(crate) use matcher::{Matcher, Share};
pub(crate) use problem::DEFAULT_SLICES;
pub use problem::{Error, Options, Set};
pub(crate) use projection::Projection;
pub(crate) use tallies::{PLACES, Tallies};

use crate::line::Power;
use crate::progress::UNWATCHED;

/// The sliced cost and distance, with a standard error. The estimate of the cost is unbiased.
pub fn distance(source: Set, target: Set, options: &Options) -> Result<Estimate, Error> {
    Ok(measure([source, target], options, None)?.0)
}

/// For each source point and for each target point, the mean share of its mass left unmatched: an outlier score.
pub fn scores(source: Set, target: Set, options: &Options) -> Result<[Vec<f64>; 2], Error> {
    let (_, mut of_source) = measure([source, target], options, Some(PerPoint::Unmatched))?;
    let of_target = of_source.split_off(source.points.len());
    Ok([of_source, of_target])
}

/// The estimate, and the gradient of its cost by the source's coordinates, point after point.
pub fn gradient(source: Set, target: Set, options: &Options) -> Result<(Estimate, Vec<f64>), Error> {
    measure([source, target], options, Some(PerPoint::Gradient))
}

fn measure(sets: [Set; 2], options: &Options, per_point: Option<PerPoint>) -> Result<(Estimate, Vec<f64>), Error> {
    let dimension = sets[0].points.dimension();
    let directions = Directions::spread(dimension, options.slices, options.seed)?;
    let mut job = Job::new(&sets, &directions, per_point)?;
    job.compare([0, 1], &options.transport)?;
    let (mut average, mut scatter) = (Average::default(), Scatter::new(dimension, directions.blocks()));
    let tallies = job.run(Shard::WHOLE, UNWATCHED, |slice| {
        average.add(slice.bills[0]);
        scatter.add(slice.bills[0].cost);
        Ok::<(), Error>(())
    })?;
    let estimate = average.estimate(Power(options.transport.power))?;
    let means = tallies.map_or(Ok(Vec::new()), |tallies| tallies.means(options.slices))?;
    Ok((Estimate { standard_error: scatter.standard_error(estimate.cost), ..estimate }, means))
}
