//! Poses that many matches of descriptors agree on, even when nearly all matches are wrong and the scale is unknown.
//!
//! One right match fixes a point and a normal, which leaves only a turn about that normal and the scale. The matches that
//! keep their distance and angles to it vote on those two. So each match is tried once, where drawing three at random would
//! need millions of tries. A pose is then grown from the winning voters, and counted by the places that bear it out.
#![allow(clippy::needless_range_loop, reason = "plain loops over lanes become vector code")]

use super::descriptor::dot;
use crate::geometry::{Correlation, Freedom, Matrix3, Pose, Vector, across, factor};
use crate::parallel;
use crate::simd::vectorized;

/// Votes are counted in pairs of bins, which span 20 degrees, as normals are off by some ten.
const TURN_BINS: usize = 36;
const SCALE_BINS: usize = 8;
/// Cosines of corresponding angles differ by up to this much, for the same reason.
const COSINE_TOLERANCE: f32 = 0.2;
/// A match agrees with a pose within this many spacings: each of its points may be one off.
const AGREEING_WITHIN: f64 = 2.0;
/// Corresponding distances differ by up to this many spacings, since the two errors seldom add up.
const DISTANCE_TOLERANCE: f64 = 1.5;
/// Matches this many spacings apart see different neighbours, and count as independent places.
const PLACE: f64 = 4.0;
/// The most distinctive matches are kept, and the first of those are seeds. The rest are nearly all wrong.
const MATCHES: usize = 6000;
const SEEDS: usize = 1600;
/// Seeds vote in waves, and the best of each wave are grown. Seeds that an earlier pose explains are passed over.
const WAVE: usize = 200;
const GROWN_A_WAVE: usize = 8;

/// A point of the source and a point of the target that look alike.
#[derive(Clone, Copy)]
pub(crate) struct Match {
    pub(crate) points: [Vector; 2],
    pub(crate) normals: [Vector; 2],
}

/// Matches side by side, for vector code: by side, point or normal, axis and lane. Spare lanes are NaN.
type Block = [[[[f32; LANES]; 3]; 2]; 2];
const LANES: usize = 8;
/// One lane of a block.
type Single = [[[f32; 3]; 2]; 2];

impl Match {
    fn single(&self) -> Single {
        [0, 1].map(|side| [self.points[side], self.normals[side]].map(|vector| vector.cast().data.0[0]))
    }
}

pub(crate) struct Consensus {
    /// The most distinctive first.
    matches: Vec<Match>,
    blocks: Vec<Block>,
    /// Of the target's points.
    spacing: f64,
}

/// The poses that are searched.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) freedom: Freedom,
    /// The normals of the clouds' planes, if they lie in planes.
    pub(crate) planes: Option<[Vector; 2]>,
    /// The expected scale, and the factor by which it may be off.
    pub(crate) scale: f64,
    pub(crate) scale_error: f64,
}

impl Consensus {
    /// Takes the first matches that a pose of this freedom could agree with.
    pub(crate) fn new(matches: impl Iterator<Item = Match>, freedom: Freedom, spacing: f64) -> Self {
        let slopes_agree = |Match { normals: [from, to], .. }: &Match| {
            freedom.up.is_none_or(|up| (from[up].abs() - to[up].abs()).abs() < f64::from(COSINE_TOLERANCE))
        };
        let matches: Vec<Match> = matches.filter(slopes_agree).take(MATCHES).collect();
        let mut blocks = vec![[[[[f32::NAN; LANES]; 3]; 2]; 2]; matches.len().div_ceil(LANES)];
        for (at, pair) in matches.iter().enumerate() {
            let rows = blocks[at / LANES].as_flattened_mut().as_flattened_mut();
            rows.iter_mut()
                .zip(pair.single().as_flattened().as_flattened())
                .for_each(|(row, &value)| row[at % LANES] = value);
        }
        Self { matches, blocks, spacing }
    }

    /// Up to `count` poses from the first matches, a third at most, those that most places bear out first.
    pub(crate) fn poses(&self, range: Range, count: usize) -> Vec<Pose> {
        let axes = |seed: usize| {
            // A flat cloud in space may lie either side up.
            let pivot = range.freedom.pivot().map(|axis| [Vector::ith(axis, 1.0); 2]);
            let flipped = range.planes.filter(|_| pivot.is_none()).map(|[source, target]| [source, -target]);
            std::iter::once(pivot.or(range.planes).unwrap_or(self.matches[seed].normals))
                .chain(flipped)
                .map(move |axes| (seed, axes))
        };
        let (mut explained, mut grown, seeds) =
            (vec![false; self.matches.len()], Vec::new(), SEEDS.min(self.matches.len().div_ceil(3)));
        for first in (0..seeds).step_by(WAVE) {
            let wave = (first..seeds.min(first + WAVE)).filter(|&seed| !explained[seed]).flat_map(axes);
            let mut voted = parallel::map(Vec::from_iter(wave), |(seed, axes)| self.vote(seed, axes, range));
            voted.sort_by_key(|voters| std::cmp::Reverse(voters.len()));
            let mut claimed = explained.clone();
            // The voters of one seed would only grow the same pose again.
            voted.retain(|voters| {
                let is_new = voters.len() >= 3 && 2 * voters.iter().filter(|&&at| claimed[at]).count() < voters.len();
                voters.iter().for_each(|&at| claimed[at] |= is_new);
                is_new
            });
            voted.truncate(GROWN_A_WAVE);
            for (pose, agreeing) in parallel::map(&voted, |voters| self.grow(voters, range)) {
                if 2 * agreeing.iter().filter(|&&at| explained[at]).count() < agreeing.len() {
                    agreeing.iter().for_each(|&at| explained[at] = true);
                    grown.push((self.count_places(&agreeing), pose));
                }
            }
        }
        grown.sort_by_key(|(places, _)| std::cmp::Reverse(*places));
        grown.into_iter().map(|(_, pose)| pose).take(count).collect()
    }

    /// How many separate places hold a match that agrees with `pose`.
    pub(crate) fn places(&self, pose: &Pose) -> usize {
        self.count_places(&self.agreeing(pose, AGREEING_WITHIN))
    }

    /// How many separate places hold one of these matches.
    fn count_places(&self, agreeing: &[usize]) -> usize {
        let cell = |&at: &usize| {
            (self.matches[at].points[1] / (PLACE * self.spacing)).map(|place| place.floor() as i32).data.0[0]
        };
        let mut cells: Vec<[i32; 3]> = agreeing.iter().map(cell).collect();
        cells.sort_unstable();
        cells.dedup();
        cells.len()
    }

    /// The seed, and the most matches that agree on the turn about `axes` and on the scale.
    fn vote(&self, seed: usize, axes: [Vector; 2], range: Range) -> Vec<usize> {
        let (origins, frames) = (self.matches[seed].points, axes.map(|axis| across(&axis)));
        let mut votes = [[0u32; SCALE_BINS]; TURN_BINS];
        let bins = |at: usize| {
            let (from, to) = (self.matches[at].points[0] - origins[0], self.matches[at].points[1] - origins[1]);
            let (a, b, c, d) =
                (frames[0][0].dot(&from), frames[0][1].dot(&from), frames[1][0].dot(&to), frames[1][1].dot(&to));
            let turn = (turns(a * c + b * d, a * d - b * c) * TURN_BINS as f64) as usize % TURN_BINS;
            let scale = match range.freedom.scales {
                true => {
                    let growth = (to.norm_squared() / from.norm_squared()).sqrt() / range.scale;
                    let share = (growth - 1.0) / (growth + 1.0) * (range.scale_error + 1.0) / (range.scale_error - 1.0);
                    (((share + 1.0) / 2.0 * SCALE_BINS as f64) as usize).min(SCALE_BINS - 1)
                }
                false => 0,
            };
            votes[turn][scale] += 1;
            (at, turn, scale)
        };
        let ballots: Vec<_> = self.compatible(seed, range).into_iter().map(bins).collect();
        // A peak may straddle bins, so they are counted two by two.
        let window = |&(turn, scale): &(usize, usize)| -> u32 {
            let (this, next) = (&votes[turn], &votes[(turn + 1) % TURN_BINS]);
            this[scale] + this[scale + 1] + next[scale] + next[scale + 1]
        };
        let scales = if range.freedom.scales { SCALE_BINS - 1 } else { 1 };
        let windows = (0..TURN_BINS).flat_map(|turn| (0..scales).map(move |scale| (turn, scale)));
        let (turn, scale) = windows.max_by_key(window).unwrap_or_default();
        let wins = |ballot: &&(usize, usize, usize)| {
            (ballot.1 + TURN_BINS - turn) % TURN_BINS < 2 && ballot.2.wrapping_sub(scale) < 2
        };
        std::iter::once(seed).chain(ballots.iter().filter(wins).map(|ballot| ballot.0)).collect()
    }

    /// The least squares pose of the voters, fitted again to the matches that agree with it, and those.
    fn grow(&self, voters: &[usize], range: Range) -> (Pose, Vec<usize>) {
        let fitted = |chosen: &[usize], held: &Pose| {
            let mut sums = Correlation::default();
            chosen.iter().for_each(|&at| sums.add(&self.matches[at].points[0], &self.matches[at].points[1], 1.0));
            let pose = sums.best_pose(range.freedom, held);
            if factor(pose.scale, range.scale) <= range.scale_error * range.scale_error { pose } else { *held }
        };
        let mut pose = fitted(voters, &Pose { scale: range.scale, ..Pose::identity() });
        for widening in [2.0, 1.5, 1.0, 1.0] {
            pose = fitted(&self.agreeing(&pose, widening * AGREEING_WITHIN), &pose);
        }
        (pose, self.agreeing(&pose, AGREEING_WITHIN))
    }

    /// The matches whose points `pose` brings within so many spacings, and whose normals it lines up.
    fn agreeing(&self, pose: &Pose, spacings: f64) -> Vec<usize> {
        let rows = |matrix: Matrix3| matrix.transpose().cast::<f32>().data.0;
        let (turn, linear, shift) = (rows(pose.rotation), rows(pose.rotation * pose.scale), pose.shift.cast::<f32>());
        let within = (spacings * self.spacing) as f32;
        self.select(
            #[inline(always)]
            move |[[from, from_normal], [to, to_normal]]| {
                let (mut gap, mut turned) = ([0.0; 3], [0.0; 3]);
                for axis in 0..3 {
                    (gap[axis], turned[axis]) =
                        (dot(linear[axis], from) + shift.data.0[0][axis] - to[axis], dot(turn[axis], from_normal));
                }
                (dot(gap, gap) < within * within) & (dot(turned, to_normal).abs() > 1.0 - COSINE_TOLERANCE)
            },
        )
    }

    /// The matches whose distance and angles to the seed are alike in both clouds.
    fn compatible(&self, seed: usize, range: Range) -> Vec<usize> {
        let seed = self.matches[seed].single();
        let [scale, error, slack] =
            [range.scale, range.scale_error, DISTANCE_TOLERANCE * self.spacing].map(|value| value as f32);
        // An upright pose keeps differences in height. With no vertical, there are none to keep.
        let up = range.freedom.up.map_or([0.0; 3], |axis| Vector::ith(axis, 1.0).cast().data.0[0]);
        let heights = seed.map(|[point, _]| dot(point, up));
        self.select(
            #[inline(always)]
            move |sides| {
                let (from, to) = (relation(seed[0], sides[0]), relation(seed[1], sides[1]));
                let (expected, tolerance) = (from[0] * scale, COSINE_TOLERANCE * from[0] * to[0]);
                (to[0] > 2.0 * slack)
                    & (to[0] < expected * error + slack)
                    & (expected < (to[0] + slack) * error)
                    & ((from[1] * to[0] - to[1] * from[0]).abs() < tolerance)
                    & ((from[2] * to[0] - to[2] * from[0]).abs() < tolerance)
                    & ((from[3] - to[3]).abs() < COSINE_TOLERANCE)
                    & (((dot(sides[0][0], up) - heights[0]) * scale - (dot(sides[1][0], up) - heights[1])).abs()
                        < slack)
            },
        )
    }

    /// The matches that pass a test.
    #[inline(always)]
    fn select(&self, test: impl Fn(Single) -> bool + Copy) -> Vec<usize> {
        vectorized!({
            let (test, mut chosen) = (test, Vec::new());
            for (index, block) in self.blocks.iter().enumerate() {
                let mut passed = [0u32; LANES];
                for lane in 0..LANES {
                    let mut single = Single::default();
                    for row in 0..12 {
                        single[row / 6][row / 3 % 2][row % 3] = block[row / 6][row / 3 % 2][row % 3][lane];
                    }
                    passed[lane] = u32::from(test(single)) << lane;
                }
                let mut mask = passed.iter().fold(0, |mask, bit| mask | bit);
                while mask != 0 {
                    chosen.push(index * LANES + mask.trailing_zeros() as usize);
                    mask &= mask - 1;
                }
            }
            chosen
        })
    }
}

/// The angle of (x, y) in whole turns, measured along a square. That is even enough for binning, and needs no arctangent.
fn turns(x: f64, y: f64) -> f64 {
    let quarter = y / (x.abs() + y.abs());
    (if x < 0.0 { 3.0 - quarter } else { 1.0 + quarter }) / 4.0
}

/// The distance from a seed to a point, their heights over each other's planes, and the cosine between their normals.
#[inline(always)]
fn relation([origin, own]: [[f32; 3]; 2], [point, other]: [[f32; 3]; 2]) -> [f32; 4] {
    let offset = [point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]];
    [dot(offset, offset).sqrt(), dot(offset, own), dot(offset, other).abs(), dot(own, other).abs()]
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
        let freedom = Freedom { turns: true, scales: true, dimension: 3, up: None };
        let (consensus, range) = (
            Consensus::new(matches.iter().copied(), freedom, 0.05),
            Range { freedom, planes: None, scale: 1.0, scale_error: 1.4 },
        );
        let pose = consensus.poses(range, 1)[0];
        assert!(consensus.places(&pose) >= 19 && pose.distance(&truth, &Vector::zeros(), 1.0) < 0.02);

        let agrees = |Match { points: [from, to], normals }: &Match| {
            (truth.apply(from) - to).norm() < 2.0 && (truth.rotation * normals[0]).dot(&normals[1]).abs() > 0.8
        };
        assert_eq!(consensus.agreeing(&truth, 40.0), Vec::from_iter((0..1000).filter(|&at| agrees(&matches[at]))));
    }
}
