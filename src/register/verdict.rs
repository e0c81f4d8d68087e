//! Whether a pose can be trusted.

use super::features::{ENOUGH, Evidence, Features};
use super::gauss_newton::{Hessian, NormalEquations, jacobian, restricted};
use super::problem::Problem;
use super::score::{Scored, lies_on};
use crate::geometry::{Freedom, Pose, symmetric_eigen};

/// The factors of a right pose's evidence are about these. The one that falls furthest short is named.
const USUAL_FACTORS: [f64; 4] = [0.8, 0.8, 3.0, 80.0];
/// With this much of each on the other, the clouds are whole shapes, and descriptors have nothing to add.
pub(super) const WHOLE_FROM: f64 = 0.8;
/// Noise and edges keep a tenth of the points off a cloud that covers them.
const COVERED_FROM: f64 = 0.9;
/// Any two shapes have small parts that coincide, but not this share of their surface in every direction.
const LEAST_SUPPORT: f64 = 0.4;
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

    pub(super) fn of(
        problem: &Problem,
        best: &Scored,
        is_tied: bool,
        features: Option<Features>,
    ) -> (Self, Option<Shortfall>) {
        let shortfall = if is_copy(problem, best) || coincides(problem, best) {
            None
        } else if shows_shape(problem) {
            let features = features
                .filter(|features| features.suit(&best.pose))
                .unwrap_or_else(|| Features::new(problem, best.pose.scale));
            Shortfall::of(&features.evidence(&best.pose))
        } else {
            Some(Shortfall::Points)
        };
        match shortfall {
            Some(_) => (Self::Poor, shortfall),
            None if is_tied || slides(problem, &best.pose) => (Self::Ambiguous, None),
            None => (Self::Good, None),
        }
    }
}

/// What a [`Verdict::Poor`] pose lacks most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// Where the clouds touch, their shapes are hardly more alike than by chance.
    Likeness,
    /// Surfaces pass over or through each other.
    Clearance,
    /// Too little touches, or only surfaces that leave a direction loose.
    Grip,
    /// Few places of one cloud are recognised in the other.
    Matches,
    /// A cloud has too few points to show a shape, and they do not coincide with the other's.
    Points,
}

impl std::fmt::Display for Shortfall {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Likeness => "where the clouds touch, their shapes are not alike",
            Self::Clearance => "the clouds' surfaces pass through each other",
            Self::Grip => "too little touches to hold the pose in every direction",
            Self::Matches => "too few places of one cloud are recognised in the other",
            Self::Points => "the points do not coincide, and are too few to show a shape",
        })
    }
}

impl Shortfall {
    fn of(evidence: &Evidence) -> Option<Self> {
        let shares = evidence.factors().into_iter().zip(USUAL_FACTORS).map(|(factor, usual)| factor / usual);
        let weakest =
            shares.zip([Self::Likeness, Self::Clearance, Self::Grip, Self::Matches]).min_by(|a, b| a.0.total_cmp(&b.0));
        let shortfall =
            if evidence.strength() >= ENOUGH { Some(Self::Clearance) } else { weakest.map(|(_, shortfall)| shortfall) };
        shortfall.filter(|_| !evidence.suffices())
    }
}

pub(super) fn shows_shape(problem: &Problem) -> bool {
    problem.clouds.iter().all(|cloud| cloud.points.len() >= FEWEST_FOR_SHAPE)
}

/// Whether the very points coincide. Any two can be made to, so two do not count.
pub(super) fn is_copy(problem: &Problem, scored: &Scored) -> bool {
    let count = problem.clouds[0].points.len().min(problem.clouds[1].points.len()) as f64;
    scored.copied * count - 2.0 >= ENOUGH_COPIED * (count - 2.0)
}

/// Whether surfaces agree to within their noise over a wide overlap. Filled regions do wherever they meet, so must be whole.
pub(super) fn coincides(problem: &Problem, Scored { support: [source, target], agreement, .. }: &Scored) -> bool {
    shows_shape(problem)
        && match problem.has_normals() {
            true => *agreement >= COVERED_FROM && source.max(*target) >= LEAST_SUPPORT,
            false => source.min(*target) >= COVERED_FROM,
        }
}

pub(super) fn ties(problem: &Problem, best: &Scored, rival: &Scored) -> bool {
    // Without a surface, the points themselves are the shape.
    let tied = match problem.has_normals() {
        true => rival.fit() >= TIED_FROM * best.fit(),
        false => rival.merit() >= FILLED_TIED_FROM * best.merit(),
    };
    tied && problem.separation(&best.pose, &rival.pose) > DISTINCT_FROM
}

/// Whether some motion keeps the overlap on the target, as on a plane, a sphere, a pipe or a line.
pub(super) fn slides(problem: &Problem, pose: &Pose) -> bool {
    let ([view, _], (centre, radius)) = (problem.views(pose), problem.smaller(pose));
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
    is_loose(&left, &moved, count, problem.freedom)
}

/// Whether some motion changes next to nothing. `left` is what it changes, and `moved` how far it moves `count` points.
pub(super) fn is_loose(left: &Hessian, moved: &NormalEquations, count: f64, freedom: Freedom) -> bool {
    let enough = moved.hessian() * SLIDING_BELOW + Hessian::identity() * (UNSEEN * count);
    let least = symmetric_eigen(&restricted(&(left - enough), freedom, 1.0)).0[0];
    least <= 0.0
}
