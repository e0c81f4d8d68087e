//! What speaks for a pose of two scans that overlap in part.

use super::descriptor::{Descriptor, squared_distance};
use crate::geometry::{Matrix3, Pose, Vector, add_outer, eigenvalues, eigenvector, factor};
use crate::register::cloud::SHARP_BELOW;
use crate::register::problem::Problem;
use crate::register::score::LEAST_COSINE;

/// This many points a side measure an overlap of a tenth to within a few percent.
const WITNESSES: usize = 2500;
/// In spacings. Every place on a surface is within one of a point, and a little more allows for noise.
const TOUCHING: f64 = 1.2;
/// In spacings, the heights over the other surface at which a point lies on it, and at which it clashes with it. Those
/// between say nothing, because real sensors warp by that much. Those beyond are other objects.
const LEVEL: f64 = 0.7;
const CLASHING: std::ops::Range<f64> = 1.2..6.0;
/// No pair of points counts for more than this log ratio, so that a few bare planes, all alike, cannot decide.
const MOST_LOG_RATIO: f64 = 2.0;

/// Within this factor, scales count as the same: a sensor's calibration differs by as much.
pub(crate) const SAME_SCALE: f64 = 1.08;
/// A free scale gives chance more tries, so a pose that uses it counts for this much.
const RESCALED: f64 = 0.8;

/// Shapes that are only alike, as mirror images are, can have any number of matches, but clash more than this allows.
const LEAST_CLEARANCE: f64 = 0.85;
/// Wrong poses of real scans stay under this strength, and right ones with a third in common pass it.
pub(crate) const ENOUGH: f64 = 60.0;

/// Each part rules out another kind of wrong pose.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Evidence {
    /// How many separate places hold a match of descriptors that agrees with the pose.
    pub(crate) places: usize,
    /// How much more alike the descriptors of touching points are than those of the same points shuffled: the mean log
    /// ratio of their squared distances. Surfaces that touch by chance have near 0.
    pub(crate) likeness: f64,
    /// Of the points over the other surface, the share that lie on it rather than clash, on the better side. The other
    /// side may hold the back of a thin wall.
    pub(crate) clearance: f64,
    /// How many of the points that lie on the other surface face the direction that fewest do. A shared floor has none.
    pub(crate) grip: f64,
    /// That direction.
    pub(crate) loosest: Vector,
    prior: f64,
}

impl Evidence {
    /// `problem` holds evenly spaced clouds.
    pub(super) fn new(problem: &Problem, descriptors: [&[Descriptor]; 2], places: usize, pose: &Pose) -> Self {
        let (mut touching, mut facing, mut clearance) = (Vec::new(), Matrix3::zeros(), 0f64);
        for (side, view) in problem.views(pose).iter().enumerate() {
            let (all, spacing) = (&view.from.probes.indices, view.to.probes.spacing);
            let witnesses = &all[..all.len().min(WITNESSES)];
            let (weight, mut level, mut clashing) = (all.len() as f64 / witnesses.len() as f64, 0.0, 0.0);
            for &index in witnesses {
                let point = view.pose.apply(&view.from.points[index]);
                let Some(nearest) = view.to.tree.nearest(&point, CLASHING.end * spacing) else { continue };
                let (residual, other) = ((point - view.to.points[nearest]) / spacing, &view.to.surfels[nearest]);
                if residual.norm() < TOUCHING {
                    touching.push(if side == 0 { [index, nearest] } else { [nearest, index] });
                }
                // Beyond an edge, points miss the other cloud under a right pose too.
                if other.is_edge || residual.cross(&other.normal).norm() >= 1.0 {
                    continue;
                }
                let height = residual.dot(&other.normal).abs();
                if height < LEVEL && view.surfel(index).normal.dot(&other.normal).abs() > LEAST_COSINE {
                    let normal = if side == 0 { other.normal } else { view.from.surfels[index].normal };
                    add_outer(&mut facing, &(normal * weight), &normal);
                    level += 1.0;
                }
                // A bush has no one surface to clash with.
                clashing += f64::from(CLASHING.contains(&height) && other.blur < SHARP_BELOW);
            }
            // A few clashes are assumed, so that a handful of points cannot earn a perfect share.
            clearance = clearance.max(level / (level + clashing + 4.0));
        }
        // Outlines face only two directions.
        let grip = eigenvalues(&facing)[usize::from(problem.clouds[0].plane.is_some())];
        let is_rescaled = problem.freedom.scales && factor(pose.scale, problem.unmoved().scale) > SAME_SCALE;
        Self {
            prior: if is_rescaled { RESCALED } else { 1.0 },
            places,
            likeness: likeness(&touching, descriptors),
            clearance,
            grip,
            loosest: eigenvector(&facing, grip),
        }
    }

    /// The parts on one scale. Clashes are the surest sign against a pose, and more grip soon adds little.
    pub(crate) fn factors(&self) -> [f64; 4] {
        [self.likeness.max(0.0), self.clearance.powi(4), (self.grip + 1.0).sqrt().sqrt(), self.places as f64]
    }

    /// What poses are chosen by. The places are left out, because a scanner's own pattern makes matches too.
    pub(crate) fn merit(&self) -> f64 {
        self.factors()[..3].iter().product::<f64>() * self.prior
    }

    pub(crate) fn is_clear(&self) -> bool {
        self.clearance >= LEAST_CLEARANCE
    }

    pub(crate) fn suffices(&self) -> bool {
        self.strength() >= ENOUGH && self.is_clear()
    }

    /// What a pose is accepted by.
    pub(crate) fn strength(&self) -> f64 {
        self.merit() * self.places as f64
    }
}

/// The pairs are in random order, so each one's neighbour in the list is a shuffled partner.
fn likeness(touching: &[[usize; 2]], [sources, targets]: [&[Descriptor]; 2]) -> f64 {
    let distance = |source: usize, target: usize| f64::from(squared_distance(&sources[source], &targets[target])) + 1.0;
    let log_ratio = |pairs: &[[usize; 2]]| {
        let [[source, own], [_, other]] = [pairs[0], pairs[1]];
        libm::log(distance(source, other) / distance(source, own)).clamp(-MOST_LOG_RATIO, MOST_LOG_RATIO)
    };
    touching.windows(2).map(log_ratio).sum::<f64>() / touching.len().max(1) as f64
}
