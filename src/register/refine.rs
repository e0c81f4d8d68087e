//! Local refinement: robust point-to-plane steps in both directions, which also solve for scale.

use super::gauss_newton::{NormalEquations, pose_of};
use super::pairing::{NearestPairs, Pair, Pairing};
use super::problem::Problem;
use crate::geometry::{Pose, Vector, median};
use crate::parallel;

/// Each step narrows the search by this factor, until it is as narrow as the patches.
const NARROWING: f64 = 0.75;
/// A residual of this many median residuals has a quarter of the full weight. That is about 3 standard deviations.
pub(super) const KERNEL_WIDTH: f64 = 4.5;
/// Residuals along a surface are mostly sampling. They count just enough to hold what the heights leave loose.
pub(super) const ALONG_SURFACE: f64 = 0.01;
/// The linear model holds for steps up to this many radii.
pub(super) const LONGEST_STEP: f64 = 0.3;
/// A refinement that changes the scale by more than this factor has lost its way.
pub(super) const MOST_GROWTH: f64 = 2.0;
/// Residuals and steps under this many radii are rounding error.
const ROUNDING: f64 = 1e-14;

/// Improves `start`, which may be off by `slack` radii, in at most `steps` steps.
pub(super) fn refine(problem: &Problem, start: &Pose, slack: f64, pairing: Pairing, steps: usize) -> Pose {
    let (mut pose, mut slack, mut last_step) = (*start, slack, 0.0);
    let mut nearest_pairs = NearestPairs::find(problem, &pose, slack, pairing);
    for _ in 0..steps {
        if nearest_pairs.are_stale(&pose) {
            nearest_pairs = NearestPairs::find(problem, &pose, slack, pairing);
        }
        let sides = [0, 1].map(|side| nearest_pairs.pairs(&pose, side, slack));
        // Residuals as large as the pose's own error are not outliers yet.
        let least_width = (slack / 2.0).max(last_step).max(ROUNDING);
        let typical = sides.each_ref().map(|pairs| typical_residual(pairs));
        let [forward, back] = [0, 1].map(|side| {
            let width = (KERNEL_WIDTH * typical[side]).max(least_width);
            let sums: Vec<_> = parallel::map(sides[side].iter(), |pairs| equations(problem, pairs, width));
            sums.into_iter().fold(NormalEquations::default(), NormalEquations::merged)
        });
        let Some(increment) = forward.merged(back).solve(problem.freedom) else { break };
        last_step = increment.norm().min(LONGEST_STEP);
        let (centre, radius) = problem.smaller(&pose);
        let next = pose.then(&pose_of(&increment.cap_magnitude(LONGEST_STEP), &centre, radius));
        if !(1.0 / MOST_GROWTH..=MOST_GROWTH).contains(&(next.scale / start.scale)) {
            break;
        }
        pose = next;
        // Noise leaves the pose uncertain by about this much, so smaller steps gain nothing.
        let count: usize = sides.iter().flatten().map(Vec::len).sum();
        let noise = typical[0].min(typical[1]);
        if slack <= KERNEL_WIDTH * noise && last_step <= (2.0 * noise / (count as f64).sqrt()).max(ROUNDING) {
            break;
        }
        slack *= if last_step < slack / 50.0 { NARROWING * NARROWING } else { NARROWING };
    }
    pose
}

fn typical_residual(pairs: &[Vec<Pair>]) -> f64 {
    let size = |pair: &Pair| pair.residual.dot(&pair.normal).abs() / pair.leeway;
    // A thousand residuals are enough for a median.
    median(pairs.iter().flat_map(|task| task.iter().step_by(pairs.len().div_ceil(2))).map(size))
}

fn equations(problem: &Problem, pairs: &[Pair], width: f64) -> NormalEquations {
    let plane = problem.clouds[1].plane.filter(|_| problem.freedom.dimension == 3);
    let mut equations = NormalEquations::default();
    for Pair { position, residual, normal, leeway, area } in pairs {
        // Geman and McClure's weight, over the variance. Exact copies drive the width, and so the error, to zero.
        let variance = (width * leeway) * (width * leeway);
        let weight = |square: f64| area * variance / ((variance + square) * (variance + square));
        equations.add_point_to_point(position, residual, weight(residual.norm_squared()) * ALONG_SURFACE);
        let mut add_point_to_plane = |direction: &Vector| {
            let height = residual.dot(direction);
            equations.add_point_to_plane(position, direction, height, weight(height * height));
        };
        add_point_to_plane(normal);
        if let Some(plane) = &plane {
            add_point_to_plane(plane);
        }
    }
    equations
}
