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
mod deviation;
mod features;
mod finish;
mod gauss_newton;
mod inliers;
mod iterative;
mod options;
mod paint;
mod pairing;
mod partial;
mod problem;
mod refine;
mod rotations;
mod score;
mod search;
mod shape;
mod sliced;
mod together;
mod transform;
mod verdict;

pub use deviation::deviations;
pub use inliers::Inlier;
pub use options::{Error, Method, Model, Options};
pub use shape::Shape;
pub use together::{MAX_SCANS, Placement, Scan, together};
pub use transform::Transform;
pub use verdict::{Shortfall, Verdict};

use std::sync::Arc;

use crate::geometry::{Pose, Vector, vector_at};
use crate::parallel;
use crate::points::{Points, PointsView, Side};
use crate::watch::{UNWATCHED, Watch, Watcher};
use cloud::{Cloud, Frame, MOST_PARTNERS, Neighbourhoods, Partners, Sample};
use finish::Judged;
use iterative::Iterative;
use paint::Paint;
use problem::Problem;
use search::Found;

/// A transform, and the evidence for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Registration {
    /// Lays the source on the target.
    pub transform: Transform,
    /// The vector by which the mean of the source's points moves. Far from the origin it says more than the translation.
    pub centroid_shift: Vec<f64>,
    /// The RMS distance from the overlapping part of the moved source to the target's surface, in the target's
    /// units. Where the clouds have no surface, it is to the nearest point. NaN if nothing overlaps.
    pub rmse: f64,
    /// The share of the source, by area and without its clutter, that lies on the target.
    pub source_overlap: f64,
    /// The same share of the target.
    pub target_overlap: f64,
    /// Whether the transform can be trusted.
    pub verdict: Verdict,
    /// Why not, if the verdict is [`Verdict::Poor`].
    pub shortfall: Option<Shortfall>,
    /// The source points that lie on the target, in their order, if [`Options::list_inliers`] asked for them.
    pub inliers: Option<Vec<Inlier>>,
    /// The evenly spread points of the source and of the target, without clutter, on which the overlaps were measured.
    pub probes: [Points; 2],
}

/// Finds the transform T(x) = sRx + t that lays `source` on `target`.
///
/// The clouds may be noisy, cluttered, sampled differently and only partly overlapping. The fit uses a bounded sample
/// of each, so its time hardly grows with their size. Always look at [`Registration::verdict`].
pub fn register(source: &Points, target: &Points, options: &Options) -> Result<Registration, Error> {
    register_watched(Shape::cloud(source.view()), Shape::cloud(target.view()), options, UNWATCHED)
}

/// [`register`], on borrowed points or meshes, and with a watcher.
pub fn register_watched(
    source: Shape,
    target: Shape,
    options: &Options,
    watcher: &dyn Watcher,
) -> Result<Registration, Error> {
    let (shapes, inputs, watch) = ([source, target], [source.points, target.points], Watch::new(watcher));
    let (dimension, clean_share) = checked(source.points, target.points, options)?;
    let (freedom, seed) = (options.freedom(dimension)?, options.seed);
    let neighbourhoods = |points, side, clean_share| {
        let mut sample = Sample::draw(points, side, MOST_PARTNERS, seed)?;
        let partners = sample.partners.take().map(Partners::new);
        Ok::<_, Error>((Neighbourhoods::of(&sample.distinct, clean_share), sample, partners))
    };
    let (source, target) = parallel::join(
        || neighbourhoods(source, Side::Source, clean_share),
        || neighbourhoods(target, Side::Target, 1.0),
    );
    let ((source_neighbourhoods, source, source_partners), (target_neighbourhoods, target, target_partners)) =
        (source?, target?);
    let frames = [source.frame, target.frame];
    let mut clouds = Cloud::pair([source_neighbourhoods, target_neighbourhoods], dimension, seed);
    (clouds[0].partners, clouds[1].partners) = (source_partners, target_partners);
    let problem = Problem { clouds: clouds.map(Arc::new), frames, freedom, seed };

    let start = options.start.map(|start| Frame::working_pose(frames, &start.start(options.model, &frames[0].centre)));
    let given = options.start.map_or(Pose::identity(), |start| start.pose);
    let found = match (options.method, start) {
        (Method::Auto, None) => search::from_anywhere(&problem, clean_share, &watch)?,
        (Method::Auto | Method::Icp, _) => search::from_given(&problem, &start.unwrap_or(problem.unmoved()), &watch)?,
        (Method::None, _) => Found::alone(Frame::working_pose(frames, &given)),
        (Method::Iterative, _) => {
            let points = [&source.distinct[..], &target.distinct[..]];
            let iterative = Iterative { problem: &problem, points, clean_share, steps: options.iterations };
            let start = start.unwrap_or_else(|| iterative.centred());
            Found::alone(iterative.run(&start, &watch)?)
        }
    };
    watch.check()?;
    let paints = || Paint::draw(shapes[0], &frames[0], seed).zip(Paint::draw(shapes[1], &frames[1], seed));
    let Judged { best, verdict, shortfall } = match options.method {
        Method::Iterative | Method::None => Judged::as_found(&problem, found),
        _ => match Judged::finished(&problem, found) {
            judged if judged.is_settled(&problem) => judged,
            judged => match paints() {
                Some((source, target)) => {
                    let start = start.or((options.method == Method::Icp).then(|| problem.unmoved()));
                    judged.with_paint(&problem, [&source, &target], start, &watch)?
                }
                None => judged,
            },
        },
    };
    let pose =
        if options.method == Method::None { given } else { Frame::file_pose(frames, &freedom.plumbed(best.pose)) };
    let transform = Transform::checked(dimension, pose)?;
    let probes = |side: usize| problem.clouds[side].probes_in_file(&frames[side], dimension);
    Ok(Registration {
        transform,
        centroid_shift: centroid_shift(inputs[0], &frames[0], &transform.pose),
        rmse: inliers::rmse(&problem, &best.pose),
        source_overlap: best.overlap[0],
        target_overlap: best.overlap[1],
        verdict,
        shortfall,
        inliers: options
            .list_inliers
            .then(|| inliers::of_every_point(&problem, &best.pose, inputs, &watch))
            .transpose()?,
        probes: [probes(0)?, probes(1)?],
    })
}

fn centroid_shift(points: PointsView, frame: &Frame, pose: &Pose) -> Vec<f64> {
    let offsets = (0..points.len()).map(|index| (vector_at(points, index) - frame.centre) / points.len() as f64);
    let centroid = frame.centre + offsets.sum::<Vector>();
    (pose.apply(&centroid) - centroid).as_slice()[..points.dimension()].to_vec()
}

/// The clouds' dimension, and the share of the source that is known to be clean, or 1.
fn checked(source: PointsView, target: PointsView, options: &Options) -> Result<(usize, f64), Error> {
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
