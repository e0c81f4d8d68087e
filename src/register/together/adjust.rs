//! Adjusting all poses at once, so that each link's overlap stays together (Pulli, 1999).
//!
//! A link stands for some points of its overlap, each paired with where the link puts it. Gauss-Newton steps close the gaps
//! between them, and conjugate gradients solve each step in a time that is linear in the links.

use super::links::{Link, Survey};
use crate::geometry::{Pose, Vector, median};
use crate::register::gauss_newton::{Hessian, Increment, NormalEquations, pose_of, restricted};
use crate::register::refine::{ALONG_SURFACE, KERNEL_WIDTH};

const PROBES: usize = 300;
const STEPS: usize = 12;
/// In the first steps all links count alike, since a large gap may be the drift around a loop.
const TRUSTING_STEPS: usize = 2;
/// Gaps under this many radii are no reason to doubt a link.
const LEAST_WIDTH: f64 = 0.005;

/// A link's points in the source's frame, each with its normal.
struct Tie<'a> {
    link: &'a Link,
    points: Vec<[Vector; 2]>,
}

pub(super) fn adjust(survey: &Survey, links: &[Link], anchor: usize, poses: &mut [Option<Pose>]) {
    let tie = |link| Tie { link, points: overlap(survey, link) };
    let ties: Vec<Tie> = links.iter().map(tie).filter(|tie| !tie.points.is_empty()).collect();
    let (centre, radius) = (survey.scans[anchor].cloud.spread.centre, survey.scans[anchor].cloud.radius());
    for step in 0..STEPS {
        let placed = Vec::from_iter(poses.iter().map(|pose| pose.unwrap_or(Pose::identity())));
        let sums = Vec::from_iter(ties.iter().map(|tie| tie.equations(&placed, &centre, radius)));
        let width = (KERNEL_WIDTH * median(sums.iter().map(|sum| sum.1))).max(LEAST_WIDTH);
        let weighted = |(tie, (equations, gap)): (&Tie, &(NormalEquations, f64))| {
            let doubt = if step < TRUSTING_STEPS { 1.0 } else { 1.0 + (gap / width) * (gap / width) };
            let (weight, free) = (1.0 / (doubt * doubt), survey.freedom.entries());
            let gradient =
                Increment::from_fn(|row, _| if free[row] { weight * equations.gradient()[row] } else { 0.0 });
            (tie.link.scans, restricted(&equations.hessian(), survey.freedom, 0.0) * weight, gradient)
        };
        let increments = solve(&Vec::from_iter(ties.iter().zip(&sums).map(weighted)), poses.len(), anchor);
        for (pose, increment) in poses.iter_mut().zip(increments).filter(|(_, increment)| increment.norm().is_finite())
        {
            *pose = pose.map(|pose| pose.then(&pose_of(&increment, &centre, radius)));
        }
    }
}

fn overlap(survey: &Survey, link: &Link) -> Vec<[Vector; 2]> {
    let problem = survey.problem(link.scans);
    let [view, _] = problem.views(&link.pose);
    let touches = |index: &&usize| view.correspondence(**index, view.to.reach).is_some();
    let touching = view.from.probes.indices.iter().take(PROBES).filter(touches);
    touching.map(|&index| [view.from.points[index], view.from.surfels[index].normal]).collect()
}

impl Tie<'_> {
    /// For a motion of the source, and the RMS gap across the surface, in radii.
    fn equations(&self, poses: &[Pose], centre: &Vector, radius: f64) -> (NormalEquations, f64) {
        let ([source, target], mut equations, mut squares) =
            (self.link.scans.map(|scan| &poses[scan]), NormalEquations::default(), 0.0);
        // Colours may have fixed a finished link along its surface too.
        let along = if self.link.is_finished { 10.0 * ALONG_SURFACE } else { ALONG_SURFACE };
        for [point, normal] in &self.points {
            let (own, other, normal) =
                (source.apply(point), target.apply(&self.link.pose.apply(point)), source.rotation * normal);
            let (position, gap) = (((own + other) / 2.0 - centre) / radius, (own - other) / radius);
            equations.add_point_to_plane(&position, &normal, gap.dot(&normal), 1.0);
            equations.add_point_to_point(&position, &gap, along);
            squares += gap.dot(&normal) * gap.dot(&normal) + along * gap.norm_squared();
        }
        (equations, (squares / self.points.len() as f64).sqrt())
    }
}

/// The motion of each scan that closes the gaps best. Each edge has its two scans, and its Hessian and gradient by the first.
fn solve(edges: &[([usize; 2], Hessian, Increment)], count: usize, anchor: usize) -> Vec<Increment> {
    let scattered = |value: &dyn Fn(usize) -> Increment| {
        let mut sums = vec![Increment::zeros(); count];
        for (edge, &([source, target], ..)) in edges.iter().enumerate() {
            let value = value(edge);
            (sums[source], sums[target]) = (sums[source] + value, sums[target] - value);
        }
        sums[anchor] = Increment::zeros();
        sums
    };
    let mut blocks = vec![Hessian::zeros(); count];
    edges.iter().for_each(|(scans, hessian, _)| scans.iter().for_each(|&scan| blocks[scan] += hessian));
    // A trace of damping leaves alone what is not free, or not determined.
    let factors =
        Vec::from_iter(blocks.iter().map(|block| (block + Hessian::identity() * (1e-12 * block.trace())).cholesky()));
    let conditioned = |residuals: &[Increment]| {
        let one = |(factor, residual): (&Option<_>, &Increment)| {
            factor.as_ref().map_or(Increment::zeros(), |factor: &nalgebra::Cholesky<_, _>| factor.solve(residual))
        };
        Vec::from_iter(factors.iter().zip(residuals).map(one))
    };
    let dot = |a: &[Increment], b: &[Increment]| a.iter().zip(b).map(|(a, b)| a.dot(b)).sum::<f64>();

    let (mut solution, mut residuals) = (vec![Increment::zeros(); count], scattered(&|edge| -edges[edge].2));
    let mut direction = conditioned(&residuals);
    let first = dot(&residuals, &direction);
    let mut size = first;
    for _ in 0..7 * count {
        let image = scattered(&|edge| edges[edge].1 * (direction[edges[edge].0[0]] - direction[edges[edge].0[1]]));
        let length = size / dot(&direction, &image);
        if size <= 1e-12 * first || !length.is_normal() {
            break;
        }
        for scan in 0..count {
            (solution[scan], residuals[scan]) =
                (solution[scan] + direction[scan] * length, residuals[scan] - image[scan] * length);
        }
        let steepest = conditioned(&residuals);
        let last = std::mem::replace(&mut size, dot(&residuals, &steepest));
        direction
            .iter_mut()
            .zip(steepest)
            .for_each(|(direction, steepest)| *direction = steepest + *direction * (size / last));
    }
    solution
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gap_of_a_loop_is_shared_evenly_among_its_links() {
        let gap = Increment::from_fn(|row, _| row as f64 - 2.5);
        let edges = Vec::from_iter(
            (0..10).map(|scan| ([(scan + 1) % 10, scan], Hessian::identity(), gap * f64::from(scan == 9))),
        );
        for (scan, motion) in solve(&edges, 10, 0).into_iter().enumerate() {
            assert!((motion - gap * (scan as f64 / 10.0)).norm() < 1e-6, "scan {scan}");
        }
    }
}
