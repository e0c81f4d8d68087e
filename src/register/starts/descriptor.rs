//! Descriptors of local shape that do not change when a cloud is turned or moved.

use crate::geometry::{Tree, Vector};
use crate::parallel;
use crate::register::cloud::{Cloud, Subsample};

/// Neighbours are counted in rings, by each of four angles.
const RINGS: usize = 3;
const ANGLES: usize = 4;
const BINS: usize = 8;
/// Bytes, so that comparing two takes a few vector instructions and is exact at any vector width.
pub(super) type Descriptor = [u8; RINGS * ANGLES * BINS];

/// A cloud thinned to an even spacing, with a descriptor for each point.
pub(super) struct Keypoints {
    pub(super) points: Vec<Vector>,
    /// Each points away from the bulk of its neighbours, which two scans of one place agree on.
    pub(super) normals: Vec<Vector>,
    pub(super) descriptors: Vec<Descriptor>,
}

impl Keypoints {
    /// Each descriptor covers the points within `radius`.
    pub(super) fn new(cloud: &Cloud, spacing: f64, radius: f64) -> Self {
        let even = Subsample::spaced(&cloud.points, &cloud.tree, spacing);
        let oriented = |&index: &usize| Some((cloud.points[index], mean_normal(cloud, index, spacing)?));
        let (points, normals): (Vec<Vector>, Vec<Vector>) =
            parallel::tabulate(even.indices.len(), |at| oriented(&even.indices[at])).into_iter().flatten().unzip();
        let tree = Tree::new(points.iter().copied());
        let describe_one = |neighbours: &mut Vec<_>, (point, normal): (&Vector, &Vector)| {
            neighbours.clear();
            tree.within(point, radius, |other| neighbours.push(((points[other] - point) / radius, normals[other])));
            describe(normal, neighbours)
        };
        let (normals, descriptors) =
            parallel::map_with(points.iter().zip(&normals), Vec::new, describe_one).into_iter().unzip();
        Self { points, normals, descriptors }
    }
}

/// The main direction of the normals within `spacing`, so that dense and sparse scans see the same detail.
fn mean_normal(cloud: &Cloud, index: usize, spacing: f64) -> Option<Vector> {
    let own = cloud.surfels[index].normal;
    let mut sum = Vector::zeros();
    cloud.tree.within(&cloud.points[index], spacing, |other| {
        let surfel = &cloud.surfels[other];
        sum += surfel.normal * (surfel.normal.dot(&own) * (1.0 - surfel.blur));
    });
    sum.try_normalize(1e-9)
}

/// The oriented normal and the descriptor, from each neighbour's offset in radii and its normal.
fn describe(normal: &Vector, neighbours: &[(Vector, Vector)]) -> (Vector, Descriptor) {
    let bulk: f64 = neighbours.iter().map(|(offset, _)| offset.dot(normal)).sum();
    let normal = if bulk > 0.0 { -normal } else { *normal };
    let mut counts = [[[0f32; BINS]; ANGLES]; RINGS];
    for (offset, other) in neighbours {
        let distance = offset.norm();
        if distance == 0.0 {
            continue;
        }
        let (direction, facing) = (offset / distance, other.dot(&normal));
        let (elevation, slope) = (direction.dot(&normal), other.dot(&direction));
        // None of these depends on the sign of the neighbour's normal. Each runs from 0 to 1.
        let angles = [
            0.5 + 0.5 * elevation,
            (1.0 - facing * facing).max(0.0).sqrt(),
            0.5 + (slope - facing * elevation) * facing,
            other.dot(&direction.cross(&normal)).abs(),
        ];
        let (ring, outer) = between::<RINGS>(1.5 * distance - 0.4);
        for angle in 0..ANGLES {
            let (bin, upper) = between::<BINS>(angles[angle]);
            let (inner_part, outer_part) = ((1.0 - outer) * upper, outer * upper);
            counts[ring][angle][bin] += 1.0 - outer - inner_part;
            counts[ring][angle][bin + 1] += inner_part;
            counts[ring + 1][angle][bin] += outer - outer_part;
            counts[ring + 1][angle][bin + 1] += outer_part;
        }
    }
    // Square roots of shares let a few points of a different surface count beside a large flat one.
    let mut descriptor = [0; RINGS * ANGLES * BINS];
    for (bytes, histogram) in descriptor.chunks_exact_mut(BINS).zip(counts.as_flattened()) {
        let total = histogram.iter().sum::<f32>().max(1.0);
        bytes.iter_mut().zip(histogram).for_each(|(byte, count)| *byte = (255.0 * (count / total).sqrt()) as u8);
    }
    (normal, descriptor)
}

/// The lower of the two bins that share a value from 0 to 1, and the upper one's part.
#[inline]
fn between<const N: usize>(value: f64) -> (usize, f32) {
    let place = value.clamp(0.0, 1.0) as f32 * (N - 1) as f32;
    let bin = (place as u32 as usize).min(N - 2);
    (bin, place - bin as u32 as f32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Pose, random_vector};
    use crate::random::Random;

    #[test]
    fn a_descriptor_ignores_rotation_and_the_signs_of_normals() {
        let mut random = Random::new(0);
        let mut unit = || random_vector(&mut random).normalize();
        let (normal, turn) = (unit(), Pose::rotation_of(0.4, unit()));
        let neighbours: Vec<_> = (1..60).map(|step| (unit() * f64::from(step) / 60.0, unit())).collect();
        let turned: Vec<_> = neighbours.iter().map(|(offset, other)| (turn * offset, -(turn * other))).collect();
        let (before, after) = (describe(&normal, &neighbours).1, describe(&-(turn * normal), &turned).1);
        assert!((0..before.len()).all(|at| before[at].abs_diff(after[at]) <= 1));
        assert_ne!(before, describe(&normal, &neighbours[..30]).1);
    }
}
