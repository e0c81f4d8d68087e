//! Poses that many matches of descriptors agree on, even when nearly all matches are wrong and the scale is unknown.
//!
//! One right match fixes a point and a normal, which leaves only a turn about that normal and the scale. The other
//! matches vote on those two. So each match is tried once, where drawing three at random would need millions of tries.

use std::f64::consts::TAU;

use crate::geometry::{Correlation, Freedom, Matrix3, Pose, Vector, across, times, turn_about_z};
use crate::parallel;
use crate::simd::vectorized;

const TURN_BINS: usize = 36;
const SCALE_BINS: usize = 8;
/// Cosines of corresponding angles differ by up to this much, since normals are off by some ten degrees.
const COSINE_TOLERANCE: f32 = 0.2;
/// The most voted seeds are fitted and counted.
const FITTED_SEEDS: usize = 48;
/// A match agrees with a pose within these many spacings, round after round.
const AGREEING_WITHIN: [f64; 3] = [4.0, 2.5, 2.0];
/// Normals of a match that agrees are within 35 degrees.
const LEAST_COSINE: f64 = 0.82;

/// A point of the source and a point of the target that look alike.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) points: [Vector; 2],
    pub(super) normals: [Vector; 2],
}

pub(super) struct Consensus<'a> {
    /// The most distinctive first.
    pub(super) matches: &'a [Match],
    pub(super) freedom: Freedom,
    /// The normals of the clouds' planes, if they lie in planes.
    pub(super) planes: Option<[Vector; 2]>,
    /// The expected scale, and the factor by which it may be off.
    pub(super) scale: f64,
    pub(super) scale_range: f64,
    /// Of the target's points.
    pub(super) spacing: f64,
}

/// The matches of one side as columns, for vector code.
struct Columns([Vec<f32>; 6]);

impl Consensus<'_> {
    /// Poses from the first `seeds` matches, with how many matches agree with each, most first.
    pub(super) fn poses(&self, seeds: usize) -> Vec<(usize, Pose)> {
        let columns = [0, 1].map(|side| {
            let entry = |pair: &Match, row: usize| [pair.points[side], pair.normals[side]][row / 3][row % 3] as f32;
            Columns(std::array::from_fn(|row| self.matches.iter().map(|pair| entry(pair, row)).collect()))
        });
        let seeds = &self.matches[..seeds.min(self.matches.len())];
        let mut voted: Vec<_> = parallel::map_with(
            Vec::from_iter(seeds.iter().flat_map(|seed| self.axes(seed).map(move |axes| (seed, axes)))),
            Vec::new,
            |flags, (seed, axes)| self.vote(seed, axes, &columns, flags),
        );
        voted.sort_by_key(|(votes, _)| std::cmp::Reverse(*votes));
        voted.truncate(FITTED_SEEDS);
        let mut fitted: Vec<_> = parallel::map(voted.iter(), |(_, pose)| self.fit(pose));
        fitted.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
        fitted
    }

    /// The directions in the source and the target that a seed says correspond.
    fn axes(&self, seed: &Match) -> impl Iterator<Item = [Vector; 2]> + use<> {
        let flipped = self.planes.filter(|_| self.freedom.dimension == 3).map(|[source, target]| [source, -target]);
        std::iter::once(self.planes.unwrap_or(seed.normals)).chain(flipped)
    }

    fn vote(&self, seed: &Match, axes: [Vector; 2], columns: &[Columns; 2], flags: &mut Vec<u8>) -> (u32, Pose) {
        flags.resize(self.matches.len(), 0);
        let lengths = [self.scale, self.scale_range, 1.5 * self.spacing].map(|value| value as f32);
        mark_compatible(seed, columns, lengths, flags);
        let frames = axes.map(|axis| {
            let [first, second] = across(&axis);
            Matrix3::from_columns(&[first, second, axis]).transpose()
        });
        let range = libm::log(self.scale_range).max(f64::MIN_POSITIVE);
        let mut votes = [[0u32; SCALE_BINS]; TURN_BINS];
        for pair in self.matches.iter().zip(&*flags).filter(|(_, flag)| **flag == 1).map(|(pair, _)| pair) {
            let offset = |side: usize| times(&frames[side], &(pair.points[side] - seed.points[side]));
            let (from, to) = (offset(0), offset(1));
            let turn = libm::atan2f((from.x * to.y - from.y * to.x) as f32, (from.x * to.x + from.y * to.y) as f32);
            let growth = libm::logf((to.norm_squared() / (from.norm_squared() * self.scale * self.scale)) as f32) / 2.0;
            let turn_bin = ((f64::from(turn) / TAU + 1.0) * TURN_BINS as f64) as usize % TURN_BINS;
            let scale_bin = ((f64::from(growth) / range + 1.0) / 2.0 * SCALE_BINS as f64) as usize;
            votes[turn_bin][if self.freedom.scales { scale_bin.min(SCALE_BINS - 1) } else { 0 }] += 1;
        }
        // A peak may straddle bins, so they are counted two by two.
        let window = |turn: usize, scale: usize| -> u32 {
            let (this, next) = (&votes[turn], &votes[(turn + 1) % TURN_BINS]);
            this[scale] + this[scale + 1] + next[scale] + next[scale + 1]
        };
        let windows = (0..TURN_BINS).flat_map(|turn| (0..SCALE_BINS - 1).map(move |scale| (turn, scale)));
        let (count, turn, scale) =
            windows.map(|(turn, scale)| (window(turn, scale), turn, scale)).max().unwrap_or_default();
        let rotation = frames[1].transpose() * turn_about_z(TAU * (turn + 1) as f64 / TURN_BINS as f64) * frames[0];
        let rotation = if self.freedom.turns { rotation } else { Matrix3::identity() };
        let growth = if self.freedom.scales {
            libm::exp(range * (2.0 * (scale + 1) as f64 / SCALE_BINS as f64 - 1.0))
        } else {
            1.0
        };
        (count, Pose::taking(&seed.points[0], &seed.points[1], rotation, self.scale * growth))
    }

    /// The least squares pose of the matches that agree with `rough`, and their number.
    fn fit(&self, rough: &Pose) -> (usize, Pose) {
        AGREEING_WITHIN.iter().fold((0, *rough), |(_, pose), spacings| {
            let (mut sums, mut count, within) = (Correlation::default(), 0, spacings * self.spacing);
            for Match { points: [from, to], normals } in self.matches {
                if (pose.apply(from) - to).norm_squared() < within * within
                    && times(&pose.rotation, &normals[0]).dot(&normals[1]).abs() > LEAST_COSINE
                {
                    sums.add(from, to, 1.0);
                    count += 1;
                }
            }
            let fitted = sums.best_pose(self.freedom, &pose);
            let in_range =
                (fitted.scale / self.scale).max(self.scale / fitted.scale) <= self.scale_range * self.scale_range;
            if count >= 3 && in_range { (count, fitted) } else { (0, pose) }
        })
    }
}

/// Flags the matches whose distance and angles to the seed are alike in both clouds.
fn mark_compatible(seed: &Match, columns: &[Columns; 2], lengths: [f32; 3], flags: &mut [u8]) {
    vectorized!({
        let ([scale, range, slack], count) = (lengths, flags.len());
        let [source, target] = [0, 1].map(|side| {
            let rows = columns[side].0.each_ref().map(Vec::as_slice);
            (rows, seed.points[side].cast::<f32>().data.0[0], seed.normals[side].cast::<f32>().data.0[0])
        });
        // With every length known, the loop needs no checks and becomes vector code.
        for row in 0..6 {
            assert!(source.0[row].len() == count && target.0[row].len() == count);
        }
        #[allow(clippy::needless_range_loop, reason = "one index serves thirteen slices")]
        for at in 0..count {
            let (from, to) = (relation(&source, at), relation(&target, at));
            let expected = from[0] * scale;
            flags[at] = u8::from(
                (to[0] > 2.0 * slack)
                    & (to[0] < expected * range + slack)
                    & (expected < (to[0] + slack) * range)
                    & ((from[1] - to[1]).abs() < COSINE_TOLERANCE)
                    & ((from[2] - to[2]).abs() < COSINE_TOLERANCE)
                    & ((from[3] - to[3]).abs() < COSINE_TOLERANCE),
            );
        }
    })
}

/// The distance from a seed to one point, and three cosines among the line between them and their normals.
#[inline(always)]
fn relation((rows, point, normal): &([&[f32]; 6], [f32; 3], [f32; 3]), at: usize) -> [f32; 4] {
    let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let offset = [rows[0][at] - point[0], rows[1][at] - point[1], rows[2][at] - point[2]];
    let other = [rows[3][at], rows[4][at], rows[5][at]];
    let distance = dot(offset, offset).sqrt();
    let inverse = 1.0 / distance;
    [distance, dot(offset, *normal) * inverse, dot(offset, other).abs() * inverse, dot(*normal, other).abs()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random_vector;
    use crate::random::Random;

    #[test]
    fn two_right_matches_in_a_hundred_give_the_pose_and_the_scale() {
        let mut random = Random::new(0);
        let truth =
            Pose { rotation: Pose::rotation_of(0.2, Vector::new(1.0, 2.0, 3.0)), scale: 1.2, shift: Vector::x() };
        let draw = |index: usize| {
            let [from, to, normal, other] = [(); 4].map(|()| random_vector(&mut random));
            let (to, other) = if index % 50 == 7 { (truth.apply(&from), truth.rotation * normal) } else { (to, other) };
            Match { points: [from, to], normals: [normal.normalize(), other.normalize()] }
        };
        let matches: Vec<Match> = (0..1000).map(draw).collect();
        let freedom = Freedom { turns: true, scales: true, dimension: 3 };
        let consensus =
            Consensus { matches: &matches, freedom, planes: None, scale: 1.0, scale_range: 1.4, spacing: 0.05 };
        let (count, pose) = consensus.poses(200)[0];
        assert!(count >= 20 && pose.distance(&truth, &Vector::zeros(), 1.0) < 0.02, "{count}");
    }
}
