//! Whether a pose can be trusted.

use super::gauss_newton::{Hessian, NormalEquations, jacobian, restricted};
use super::problem::Problem;
use super::score::{Scored, lies_on};
use crate::geometry::symmetric_eigen;

/// The most mismatch that a fit may leave. Right poses of real scans stay under this, and different shapes over it.
const MOST_MISMATCH: f64 = 0.55;
/// Curves in a plane follow each other by chance far more easily than surfaces do.
const OUTLINE_MISMATCH: f64 = 2.5;
/// Whatever the support, most of what is near must coincide.
const LEAST_AGREEMENT: f64 = 0.55;
/// The smaller and the larger support that a pose needs.
const LEAST_SUPPORT: [f64; 2] = [0.005, 0.08];
/// Filled regions lie on each other wherever they meet, so only a nearly whole overlap says anything.
const LEAST_FILLED_OVERLAP: f64 = 0.9;
/// This share of points does not coincide by chance.
const ENOUGH_COPIED: f64 = 0.5;
/// A cloud of fewer points shows no shape, and is judged by coinciding points alone.
const FEWEST_FOR_SHAPE: usize = 50;
/// Poses more than this many radii apart are different answers.
pub(super) const DISTINCT_FROM: f64 = 0.1;
/// A different answer that reaches this share of the best one's fit is as good, within sampling noise.
const TIED_FROM: f64 = 0.95;
/// Only their edges steer filled regions, so equally good poses end further apart in merit.
const FILLED_TIED_FROM: f64 = 0.85;
/// A motion slides when under this share of its squared length leaves the surface: 1 part in 20 of the length.
const SLIDING_BELOW: f64 = 0.0025;
/// A motion that moves the points by under 1% of its size (1e-4 when squared) is not seen at all.
const UNSEEN: f64 = 1e-4;

/// Whether a registration can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The clouds coincide where they overlap, and no other pose that was tried does as well.
    Good,
    /// The clouds fit, but another pose fits as well: the shape is symmetric, or can slide along itself.
    Ambiguous,
    /// The clouds do not fit.
    Poor,
}

impl Verdict {
    /// `good`, `ambiguous` or `poor`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Ambiguous => "ambiguous",
            Self::Poor => "poor",
        }
    }

    pub(super) fn of(problem: &Problem, best: &Scored, rivals: &[Scored]) -> Self {
        if !fits(problem, best) {
            Self::Poor
        } else if rivals.iter().any(|rival| ties(problem, best, rival)) || slides(problem, best) {
            Self::Ambiguous
        } else {
            Self::Good
        }
    }
}

/// Any two shapes have small parts that nearly fit, so the less support a pose has, the better it must agree.
pub(super) fn mismatch(problem: &Problem, scored: &Scored) -> f64 {
    let mismatch = (1.0 - scored.agreement) / scored.support[0].max(scored.support[1]).sqrt();
    if problem.clouds[0].plane.is_some() { OUTLINE_MISMATCH * mismatch } else { mismatch }
}

pub(super) fn fits(problem: &Problem, scored: &Scored) -> bool {
    let [less, more] = [f64::min, f64::max].map(|pick| pick(scored.support[0], scored.support[1]));
    let shows_shape = problem.clouds.iter().all(|cloud| cloud.points.len() >= FEWEST_FOR_SHAPE);
    match (shows_shape, problem.has_normals()) {
        (false, _) => scored.copied > 0.8,
        (true, false) => scored.copied >= ENOUGH_COPIED || less >= LEAST_FILLED_OVERLAP,
        (true, true) => {
            mismatch(problem, scored) <= MOST_MISMATCH
                && scored.agreement >= LEAST_AGREEMENT
                && less >= LEAST_SUPPORT[0]
                && more >= LEAST_SUPPORT[1]
        }
    }
}

fn ties(problem: &Problem, best: &Scored, rival: &Scored) -> bool {
    // Without a surface, the points themselves are the shape.
    let tied = match problem.has_normals() {
        true => rival.fit() >= TIED_FROM * best.fit(),
        false => rival.merit() >= FILLED_TIED_FROM * best.merit(),
    };
    tied && problem.separation(&best.pose, &rival.pose) > DISTINCT_FROM
}

/// Whether some motion keeps the overlap on the target, as on a plane, a sphere, a pipe or a line.
fn slides(problem: &Problem, scored: &Scored) -> bool {
    let ([view, _], (centre, radius)) = (problem.views(&scored.pose), problem.smaller(&scored.pose));
    let has_normals = problem.has_normals();
    let (mut moved, mut left, mut count) = (NormalEquations::default(), Hessian::zeros(), 0.0);
    let correspondences =
        view.from.probes.indices.iter().filter_map(|&index| view.correspondence(index, f64::INFINITY));
    for correspondence in correspondences.filter(|correspondence| lies_on(correspondence, &view, has_normals)) {
        let position = (correspondence.point - centre) / radius;
        moved.add_point_to_point(&position, &correspondence.residual(), 1.0);
        count += 1.0;
        // The product of the two clouds' normals has none of the noise that the square of either would.
        let (own, other) = (correspondence.own.normal, correspondence.other.normal);
        left += jacobian(&position, &own) * jacobian(&position, &other).transpose() * own.dot(&other);
        if let Some(plane) = &view.to.plane {
            left += jacobian(&position, plane) * jacobian(&position, plane).transpose();
        }
    }
    let left = if has_normals { (left + left.transpose()) / 2.0 } else { moved.hessian() };
    let enough = moved.hessian() * SLIDING_BELOW + Hessian::identity() * (UNSEEN * count);
    let least = symmetric_eigen(&restricted(&(left - enough), problem.freedom, 1.0)).0[0];
    least <= 0.0
}
