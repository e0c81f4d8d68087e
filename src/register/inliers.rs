//! The points that lie on the other cloud, and how closely.

use super::problem::{Correspondence, Problem};
use super::score::{SAME_POINT, is_copy, lies_on};
use crate::geometry::{Pose, Tree, vector_at};
use crate::parallel;
use crate::points::PointsView;
use crate::watch::{Cancelled, Watch};

/// Points between two looks at the watcher.
const TASK: usize = 4096;

/// A source point that lies on the target once it is moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inlier {
    /// Its index in the source.
    pub source: usize,
    /// The index of the nearest target point.
    pub target: usize,
    /// The distance between the two, in the target's units.
    pub distance: f64,
}

/// Over the source's probes that lie on the target, in the target's units.
pub(super) fn rmse(problem: &Problem, pose: &Pose) -> f64 {
    let ([view, _], has_normals) = (problem.views(pose), problem.has_normals());
    let square = |&index: &usize| {
        let correspondence = view
            .correspondence(index, f64::INFINITY)
            .filter(|correspondence| lies_on(correspondence, &view, has_normals))?;
        let partner = view.to.partners.as_ref().and_then(|partners| partners.nearest(&correspondence.point));
        let residual = correspondence.point - partner.unwrap_or(correspondence.partner);
        let heights =
            [Some(correspondence.normal()), view.to.plane].into_iter().flatten().map(|normal| residual.dot(&normal));
        Some(if has_normals { heights.map(|height| height * height).sum() } else { residual.norm_squared() })
    };
    let squares: Vec<f64> = view.from.probes.indices.iter().filter_map(square).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt() * problem.frames[1].unit
}

/// Points outside the samples take the local shape of the nearest sampled point.
pub(super) fn of_every_point(
    problem: &Problem,
    pose: &Pose,
    [source, target]: [PointsView; 2],
    watch: &Watch,
) -> Result<Vec<Inlier>, Cancelled> {
    let ([view, _], [source_frame, target_frame]) = (problem.views(pose), problem.frames);
    let target_point = |index: usize| target_frame.enter(&vector_at(target, index));
    let tree = Tree::new((0..target.len()).map(target_point));
    let widest = view.to.surfels.iter().map(|surfel| surfel.reach).fold(0.0, f64::max);
    let inlier = |index: usize| {
        let unmoved = source_frame.enter(&vector_at(source, index));
        let point = pose.apply(&unmoved);
        let own = view.surfel(view.from.tree.nearest(&unmoved, f64::INFINITY)?);
        // A search from far away passes many boxes, so only points that may be inliers get an unbounded one.
        let copy = tree.nearest(&point, 2.0 * SAME_POINT * own.reach);
        let sampled = view.to.tree.nearest(&point, copy.map_or(widest.max(own.reach), |_| f64::INFINITY))?;
        let correspondence =
            Correspondence { point, partner: view.to.points[sampled], own, other: view.to.surfels[sampled] };
        let is_inlier = lies_on(&correspondence, &view, problem.has_normals())
            || copy.is_some_and(|copy| is_copy(&Correspondence { partner: target_point(copy), ..correspondence }));
        let target = is_inlier.then(|| copy.or_else(|| tree.nearest(&point, f64::INFINITY)))??;
        Some(Inlier { source: index, target, distance: (point - target_point(target)).norm() * target_frame.unit })
    };
    let task =
        |first: usize| watch.check().map(|()| (first..source.len().min(first + TASK)).filter_map(inlier).collect());
    Ok(parallel::map((0..source.len()).step_by(TASK), task).into_iter().collect::<Result<Vec<Vec<_>>, _>>()?.concat())
}
