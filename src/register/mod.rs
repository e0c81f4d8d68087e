//! Aligning two point clouds in 2-D or 3-D, with no starting pose, unit or outlier count.
//!
//! ```
//! use sopt::Points;
//! use sopt::register::{Options, Verdict, register};
//!
//! // A spiral, and the same spiral turned a quarter, doubled and shifted.
//! let spiral = || (0..300).map(|i| f64::from(i) / 40.0).map(|t| [(1.0 + t * t) * t.cos(), t * t.sin()]);
//! let source = Points::new(2, spiral().flatten().collect())?;
//! let target = Points::new(2, spiral().flat_map(|[x, y]| [5.0 - 2.0 * y, 2.0 * x]).collect())?;
//!
//! let found = register(&source, &target, &Options::default())?;
//! assert_eq!(found.verdict, Verdict::Good);
//! assert!((found.transform.scale() - 2.0).abs() < 1e-9);
//! assert!((found.transform.rotation_degrees() - 90.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cloud;
pub(crate) mod geometry;
mod inliers;
mod iterative;
mod motion;
mod options;
mod pairing;
mod problem;
mod refine;
mod score;
mod search;
mod starts;
mod transform;
mod verdict;

pub(crate) use inliers::Inlier;
pub use options::{Error, Method, Model, Options};
pub use transform::Transform;
pub use verdict::Verdict;

use crate::points::{Points, Side};
use crate::progress::{Progress, UNWATCHED};
use cloud::{Cloud, Frame, Sample, Survey};
use geometry::{Pose, Vector};
use iterative::Iterative;
use pairing::Partners;
use problem::Problem;
use score::Scored;

/// A transform, and the evidence for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Registration {
    /// Lays the source on the target.
    pub transform: Transform,
    /// The RMS distance from the overlapping part of the moved source to the target's surface, in the target's
    /// units. Where the clouds have no surface, it is to the nearest point. NaN if nothing overlaps.
    pub rmse: f64,
    /// The share of the source, by area and without its clutter, that lies on the target.
    pub source_overlap: f64,
    /// The same share of the target.
    pub target_overlap: f64,
    /// Whether the transform can be trusted.
    pub verdict: Verdict,
}

/// Finds the transform T(x) = sRx + t that lays `source` on `target`.
///
/// The clouds may be noisy, cluttered, sampled differently and only partly overlapping. The fit uses a bounded sample
/// of each, so its time hardly grows with their size. Always look at [`Registration::verdict`].
pub fn register(source: &Points, target: &Points, options: &Options) -> Result<Registration, Error> {
    Ok(Alignment::find(source, target, options, UNWATCHED)?.registration)
}

/// A registration with the prepared clouds that it was found on.
pub(crate) struct Alignment {
    pub(crate) registration: Registration,
    problem: Problem,
    pose: Pose,
}

impl Alignment {
    pub(crate) fn find(source: &Points, target: &Points, options: &Options, progress: Progress) -> Result<Self, Error> {
        let (dimension, clean_share) = checked(source, target, options)?;
        let (freedom, seed) = (options.model.freedom(dimension), options.seed);
        let survey = |points, side, clean_share| {
            let mut sample = Sample::draw(points, side, seed)?;
            let partners = sample.partners.take().map(Partners::new);
            Ok((Survey::of(&sample.distinct, clean_share), sample, partners))
        };
        let (source, target) =
            rayon::join(|| survey(source, Side::Source, clean_share), || survey(target, Side::Target, 1.0));
        let ((source_survey, source, source_partners), (target_survey, target, target_partners)) = (source?, target?);
        let (frames, partners) = ([source.frame, target.frame], [source_partners, target_partners]);
        let clouds = Cloud::pair([source_survey, target_survey], dimension, seed);
        let problem = Problem { clouds, frames, freedom, seed };

        let start =
            options.start.map(|start| Frame::working_pose(frames, &start.start(options.model, &frames[0].centre)));
        let contenders = match (options.method, start) {
            (Method::Auto, None) => search::from_anywhere(&problem, clean_share, progress),
            (Method::Auto | Method::Icp, _) => search::from_given(&problem, &start.unwrap_or(problem.unmoved())),
            (Method::Iterative, _) => {
                let points = [&source.distinct[..], &target.distinct[..]];
                let iterative = Iterative { problem: &problem, points, clean_share, steps: options.iterations };
                let start = start.unwrap_or_else(|| iterative.centred());
                vec![Scored::new(&problem, &iterative.run(&start, progress), usize::MAX)]
            }
        };
        let best = match options.method {
            Method::Iterative => contenders[0],
            _ => Scored::new(&problem, &search::finish(&problem, &contenders[0].pose, &partners), usize::MAX),
        };

        let transform = Transform::new(dimension, Frame::file_pose(frames, &best.pose));
        if !(transform.scale().is_normal() && transform.matrix().iter().all(|entry| entry.is_finite())) {
            return Err(Error::OutOfRange);
        }
        let registration = Registration {
            transform,
            rmse: inliers::rmse(&problem, &best.pose, partners[1].as_ref()),
            source_overlap: best.overlap[0],
            target_overlap: best.overlap[1],
            verdict: Verdict::of(&problem, &best, &contenders[1..]),
        };
        Ok(Self { registration, problem, pose: best.pose })
    }

    /// Evenly spread points of one cloud without its clutter, in the file's coordinates.
    pub(crate) fn body(&self, side: Side) -> Vec<Vector> {
        let (cloud, frame) = (&self.problem.clouds[side as usize], &self.problem.frames[side as usize]);
        cloud.probes.indices.iter().map(|&index| frame.leave(&cloud.points[index])).collect()
    }

    /// For each source point, its nearest target point if it is an inlier. The clouds are those that were aligned.
    pub(crate) fn inliers(&self, source: &Points, target: &Points) -> Vec<Option<Inlier>> {
        inliers::of_every_point(&self.problem, &self.pose, source, target)
    }
}

/// The clouds' dimension, and the share of the source that is known to be clean, or 1.
fn checked(source: &Points, target: &Points, options: &Options) -> Result<(usize, f64), Error> {
    let dimension = source.dimension();
    if dimension != target.dimension() || !(2..=3).contains(&dimension) {
        return Err(Error::Dimensions(dimension, target.dimension()));
    }
    if let Some(start) = options.start.filter(|start| start.dimension() != dimension) {
        return Err(Error::StartDimension(start.dimension()));
    }
    match options.inliers {
        None if options.method != Method::Iterative => Ok((dimension, 1.0)),
        Some(count) if (1..=source.len()).contains(&count) => Ok((dimension, count as f64 / source.len() as f64)),
        _ => Err(Error::Inliers(source.len())),
    }
}
