//! Descriptors of local shape that do not change when a cloud is turned or moved.
#![allow(clippy::needless_range_loop, reason = "plain loops over lanes become vector code")]

use crate::geometry::Vector;
use crate::parallel;
use crate::register::cloud::Cloud;
use crate::simd::vectorized;

/// Neighbours are counted in rings, by each of four angles.
const RINGS: usize = 3;
const ANGLES: usize = 4;
const BINS: usize = 8;
/// Bytes, so that comparing two takes a few vector instructions and is exact at any vector width.
pub(crate) type Descriptor = [u8; RINGS * ANGLES * BINS];

/// Neighbours whose angles are found at once.
const LANES: usize = 16;
const TASK: usize = 64;

/// A point and its normal.
type Oriented = [[f32; 3]; 2];

/// A descriptor of the points within `radius` of each point. It also turns each normal away from the bulk of those
/// points, which two scans of one place agree on.
pub(super) fn describe_all(cloud: &mut Cloud, radius: f64) -> Vec<Descriptor> {
    let Cloud { points, surfels, tree, .. } = &*cloud;
    let single = |vector: &Vector| vector.cast::<f32>().data.0[0];
    let oriented: Vec<Oriented> =
        points.iter().zip(surfels).map(|(point, surfel)| [single(point), single(&surfel.normal)]).collect();
    let task = |neighbours: &mut Vec<_>, first: usize| {
        let one = |index: usize| {
            neighbours.clear();
            tree.within(&points[index], radius, |other| neighbours.push(oriented[other]));
            describe(oriented[index], neighbours, radius as f32)
        };
        (first..points.len().min(first + TASK)).map(one).collect::<Vec<_>>()
    };
    let described = parallel::map_with((0..points.len()).step_by(TASK), Vec::new, task).concat();
    cloud.surfels.iter_mut().zip(&described).for_each(|(surfel, (sign, _))| surfel.normal *= f64::from(*sign));
    described.into_iter().map(|(_, descriptor)| descriptor).collect()
}

#[inline(always)]
pub(crate) fn squared_distance(a: &Descriptor, b: &Descriptor) -> u32 {
    a.iter().zip(b).map(|(&a, &b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

/// The sign that orients the normal, and the descriptor.
fn describe([centre, normal]: Oriented, neighbours: &[Oriented], radius: f32) -> (f32, Descriptor) {
    let bulk: f32 = neighbours.iter().map(|[point, _]| dot(*point, normal) - dot(centre, normal)).sum();
    let sign = if bulk > 0.0 { -1.0 } else { 1.0 };
    let normal = normal.map(|component| sign * component);
    // For each angle, inner ring and lower bin: the sums for that ring and bin and for the next of each.
    let mut sums = [[[[0f32; 4]; BINS]; ANGLES]; RINGS - 1];
    vectorized!({
        for neighbours in neighbours.chunks(LANES) {
            let mut rows = [[0f32; LANES]; 6];
            for (lane, [point, other]) in neighbours.iter().enumerate() {
                for axis in 0..3 {
                    (rows[axis][lane], rows[3 + axis][lane]) = (point[axis] - centre[axis], other[axis]);
                }
            }
            let (mut bins, mut parts) = ([[0u32; LANES]; ANGLES + 1], [[0f32; LANES]; ANGLES + 1]);
            for lane in 0..LANES {
                let offset = [rows[0][lane], rows[1][lane], rows[2][lane]];
                let measures = measures(offset, normal, [rows[3][lane], rows[4][lane], rows[5][lane]], radius);
                for row in 0..=ANGLES {
                    (bins[row][lane], parts[row][lane]) =
                        between(measures[row], if row < ANGLES { BINS } else { RINGS });
                }
            }
            for lane in 0..neighbours.len() {
                let (ring, outer) = (&mut sums[bins[ANGLES][lane] as usize % (RINGS - 1)], parts[ANGLES][lane]);
                let by_ring = [1.0 - outer, 1.0 - outer, outer, outer];
                for angle in 0..ANGLES {
                    let (sums, upper) = (&mut ring[angle][bins[angle][lane] as usize % BINS], parts[angle][lane]);
                    for corner in 0..4 {
                        sums[corner] +=
                            by_ring[corner] * ([1.0, 0.0, 1.0, 0.0][corner] + [-1.0, 1.0, -1.0, 1.0][corner] * upper);
                    }
                }
            }
        }
    });
    let mut counts = [[[0f32; BINS]; ANGLES]; RINGS];
    for ring in 0..RINGS - 1 {
        for angle in 0..ANGLES {
            for bin in 0..BINS - 1 {
                for corner in 0..4 {
                    counts[ring + corner / 2][angle][bin + corner % 2] += sums[ring][angle][bin][corner];
                }
            }
        }
    }
    // Square roots of shares let a few points of a different surface count beside a large flat one.
    let mut descriptor = [0; RINGS * ANGLES * BINS];
    for (bytes, histogram) in descriptor.chunks_exact_mut(BINS).zip(counts.as_flattened()) {
        let scale = 255.0 * 255.0 / histogram.iter().sum::<f32>().max(1.0);
        bytes.iter_mut().zip(histogram).for_each(|(byte, count)| *byte = (count * scale).sqrt() as u8);
    }
    (sign, descriptor)
}

/// The angles to a neighbour and then its ring, each from 0 to 1. None depends on the sign of the neighbour's normal.
#[inline(always)]
fn measures(offset: [f32; 3], normal: [f32; 3], other: [f32; 3], radius: f32) -> [f32; ANGLES + 1] {
    // The point itself counts as a level neighbour.
    let distance = dot(offset, offset).sqrt() + 1e-6 * radius;
    let ([x, y, z], [a, b, c], inverse) = (offset, normal, 1.0 / distance);
    let (elevation, slope, facing) = (dot(offset, normal) * inverse, dot(offset, other) * inverse, dot(other, normal));
    let twist = dot(other, [y * c - z * b, z * a - x * c, x * b - y * a]) * inverse;
    let sine = (1.0 - facing * facing).abs().sqrt();
    // The rings are centred at 0.27, 0.6 and 0.93 of the radius, which gives the innermost enough points.
    [
        0.5 + 0.5 * elevation,
        sine,
        0.5 + (slope - facing * elevation) * facing,
        twist.abs(),
        1.5 * distance / radius - 0.4,
    ]
}

/// The lower of the two among `count` bins that share a value from 0 to 1, and the upper one's part.
#[inline(always)]
fn between(value: f32, count: usize) -> (u32, f32) {
    /// Adding this leaves a whole number in the lowest bits.
    const ROUNDER: f32 = (1 << 23) as f32;
    let place = if value > 0.0 { value } else { 0.0 };
    let place = if place < 0.9999 { place } else { 0.9999 } * (count - 1) as f32;
    let bin = place.floor();
    ((bin + ROUNDER).to_bits() & 0xff, place - bin)
}

#[inline(always)]
pub(super) fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Matrix3, Pose, random_vector};
    use crate::random::Random;

    #[test]
    fn a_descriptor_ignores_rotation_and_the_signs_of_normals() {
        let mut random = Random::new(0);
        let mut unit = || random_vector(&mut random).normalize();
        let (normal, turn) = (unit(), Pose::rotation_of(0.4, unit()));
        let neighbours: Vec<_> = (1..60).map(|step| (unit() * f64::from(step) / 60.0, unit())).collect();
        let described = |turn: Matrix3, sign: f64, count: usize| {
            let oriented = |(point, normal): &(Vector, Vector)| {
                [turn * point, turn * normal * sign].map(|vector| vector.cast().data.0[0])
            };
            describe(
                oriented(&(Vector::zeros(), normal)),
                &Vec::from_iter(neighbours[..count].iter().map(oriented)),
                1.0,
            )
            .1
        };
        let (before, after) = (described(Matrix3::identity(), 1.0, 59), described(turn, -1.0, 59));
        assert!((0..before.len()).all(|at| before[at].abs_diff(after[at]) <= 1));
        assert_ne!(before, described(turn, 1.0, 30));
    }
}
