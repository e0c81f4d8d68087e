//! Sums over slices, one vector for each point, whose bits do not depend on the order of the terms (the binned sums
//! of Demmel and Nguyen).
//!
//! That is what lets shards be added up to the very result of one run. A term is cut into digits of 28 bits at fixed
//! powers of two, and digits add exactly. Each point keeps the three highest places that any of its terms reached.

use super::product::{Lanes, ROWS, Tile, multiply};
use crate::line::Error;
use crate::parallel;
use crate::simd::{Simd, WIDTH, vectorized, with_simd};

/// With 28 bits a digit, 2^24 of them add up exactly in a float.
const DIGIT_BITS: i32 = 28;
pub(crate) const PLACES: usize = 3;
/// The range of the highest place in which floats can cut all three digits.
const LOWEST: i32 = -36;
const HIGHEST: i32 = 34;
const POINTS_PER_TASK: usize = 40 * ROWS;

#[derive(Clone)]
pub(crate) struct BinnedSums {
    width: usize,
    /// For each point, its highest place.
    tops: Vec<i32>,
    /// For each point and each of its places from the highest down, the sums of `width` components.
    digits: Vec<f64>,
}

impl BinnedSums {
    pub(crate) fn new(points: usize, width: usize) -> Self {
        Self { width, tops: vec![LOWEST; points], digits: vec![0.0; points * PLACES * width] }
    }

    /// Adds, for each slice, its vector times each point's factor. No component of a vector exceeds 1.
    ///
    /// `factors` holds one for each point, slice after slice. The sum of each `group` of slices counts as one term.
    pub(super) fn add(&mut self, factors: &[f64], vectors: &[f64], group: usize) {
        let (width, points) = (self.width, self.tops.len());
        let panels: Vec<Vec<Lanes>> = match group {
            1 => Vec::new(),
            _ => vectors.chunks(group * width).map(|vectors| panels_by_axis(vectors, width)).collect(),
        };
        let tasks = self.tops.chunks_mut(POINTS_PER_TASK).zip(self.digits.chunks_mut(POINTS_PER_TASK * PLACES * width));
        parallel::for_each(tasks.enumerate(), |(task, (tops, digits))| {
            let factors = |place: usize| factors[task * POINTS_PER_TASK + place..].iter().step_by(points).copied();
            if group > 1 {
                let by_point: Vec<f64> = (0..tops.len()).flat_map(factors).collect();
                return add_groups(tops, digits, &by_point, &panels, group);
            }
            vectorized!({
                for (place, (top, digits)) in tops.iter_mut().zip(digits.chunks_exact_mut(PLACES * width)).enumerate() {
                    raise(top, digits, factors(place).map(top_place).max().unwrap_or(LOWEST));
                    add_terms(*top, digits, factors(place).zip(vectors.chunks_exact(width)));
                }
            });
        });
    }

    /// A point's highest place and its digits.
    #[cfg(any(test, feature = "formats"))]
    pub(crate) fn part(&self, point: usize) -> (i32, &[f64]) {
        (self.tops[point], &self.digits[point * PLACES * self.width..][..PLACES * self.width])
    }

    /// Adds another sum's [`BinnedSums::part`] of the same point.
    #[cfg(any(test, feature = "formats"))]
    pub(crate) fn merge(&mut self, point: usize, other_top: i32, other: &[f64]) {
        let (top, digits) =
            (&mut self.tops[point], &mut self.digits[point * PLACES * self.width..][..PLACES * self.width]);
        raise(top, digits, other_top);
        let lower_by = top.abs_diff(other_top).min(PLACES as u32) as usize;
        digits[lower_by * self.width..].iter_mut().zip(other).for_each(|(sum, digit)| *sum += digit);
    }

    /// The sums divided by `count`, point after point.
    pub(crate) fn means(&self, count: usize) -> Result<Vec<f64>, Error> {
        let width = self.width;
        let mut means = vec![0.0; self.tops.len() * width];
        let tasks = means.chunks_mut(POINTS_PER_TASK * width).zip(self.digits.chunks(POINTS_PER_TASK * PLACES * width));
        let finite = parallel::map(tasks, |(means, digits)| {
            for (means, digits) in means.chunks_exact_mut(width).zip(digits.chunks_exact(PLACES * width)) {
                let places = digits.iter().zip(&digits[width..]).zip(&digits[2 * width..]);
                means.iter_mut().zip(places).for_each(|(mean, ((a, b), c))| *mean = (a + b + c) / count as f64);
            }
            means.iter().fold(true, |all, mean| all & mean.is_finite())
        });
        let in_range = self.tops.iter().all(|&top| top <= HIGHEST) && !finite.contains(&false);
        if in_range { Ok(means) } else { Err(Error::Overflow) }
    }
}

/// For eight axes at a time, each vector's components.
fn panels_by_axis(vectors: &[f64], width: usize) -> Vec<Lanes> {
    let lanes =
        |vector: &[f64], first: usize| Lanes(std::array::from_fn(|k| vector.get(first + k).map_or(0.0, |&c| c)));
    (0..width).step_by(WIDTH).flat_map(|first| vectors.chunks(width).map(move |vector| lanes(vector, first))).collect()
}

/// Sums each group of slices as a matrix product, and bins the sums. `factors` holds point after point.
fn add_groups(tops: &mut [i32], digits: &mut [f64], factors: &[f64], panels: &[Vec<Lanes>], group: usize) {
    let (width, slices) = (digits.len() / tops.len() / PLACES, factors.len() / tops.len());
    let mut tiles = vec![Tile::default(); width.div_ceil(WIDTH)];
    let points = tops.chunks_mut(ROWS).zip(digits.chunks_mut(ROWS * PLACES * width)).zip(factors.chunks(ROWS * slices));
    with_simd!(|simd| simd.enable(
        #[inline(always)]
        || for ((tops, digits), factors) in points {
            for (first, panels) in (0..slices).step_by(group).zip(panels) {
                let of_row =
                    |row: usize| &factors[row.min(tops.len() - 1) * slices..][first..slices.min(first + group)];
                let rows: [&[f64]; ROWS] = std::array::from_fn(of_row);
                multiply(simd, rows, panels, &mut tiles, false);
                for (row, (top, digits)) in tops.iter_mut().zip(digits.chunks_exact_mut(PLACES * width)).enumerate() {
                    raise(top, digits, top_place(rows[row].iter().map(|factor| factor.abs()).sum()));
                    add_row(simd, rounders(*top), digits, &tiles, row);
                }
            }
        }
    ));
}

#[inline(always)]
fn add_row<S: Simd>(simd: S, rounders: [f64; PLACES], digits: &mut [f64], tiles: &[Tile], row: usize) {
    let width = digits.len() / PLACES;
    for (first, tile) in (0..width).step_by(WIDTH).zip(tiles) {
        let mut rest = simd.pack(tile[row].0);
        for (place, rounder) in rounders.into_iter().enumerate() {
            let digit = simd.sub(simd.add(rest, simd.splat(rounder)), simd.splat(rounder));
            rest = simd.sub(rest, digit);
            let sums = &mut digits[place * width + first..(place + 1) * width];
            match sums.first_chunk_mut() {
                Some(sums) => *sums = simd.unpack(simd.add(simd.pack(*sums), digit)),
                None => sums.iter_mut().zip(simd.unpack(digit)).for_each(|(sum, digit)| *sum += digit),
            }
        }
    }
}

/// Adding and removing 1.5 * 2^52 units of a place rounds to that place.
#[inline(always)]
fn rounders(top: i32) -> [f64; PLACES] {
    [0, 1, 2].map(|below| 1.5 * f64::from_bits((((top.min(HIGHEST) - below) * DIGIT_BITS + 52 + 1023) as u64) << 52))
}

/// The lowest place above which `value`, and a little more, rounds to nothing.
#[inline(always)]
fn top_place(value: f64) -> i32 {
    let exponent = (value.abs().to_bits() >> 52) as i32 - 1023;
    (exponent + 2).div_euclid(DIGIT_BITS).max(LOWEST)
}

#[inline(always)]
fn raise(top: &mut i32, digits: &mut [f64], wanted: i32) {
    if wanted > *top {
        let dropped = top.abs_diff(wanted).min(PLACES as u32) as usize * (digits.len() / PLACES);
        digits.rotate_right(dropped);
        digits[..dropped].fill(0.0);
        *top = wanted;
    }
}

#[inline(always)]
fn add_terms<'a>(top: i32, digits: &mut [f64], terms: impl Iterator<Item = (f64, &'a [f64])>) {
    let rounders = rounders(top);
    let (high, rest) = digits.split_at_mut(digits.len() / PLACES);
    let (middle, low) = rest.split_at_mut(high.len());
    for (factor, vector) in terms {
        for (((high, middle), low), component) in high.iter_mut().zip(&mut *middle).zip(&mut *low).zip(vector) {
            let mut rest = factor * component;
            for (sum, rounder) in [high, middle, low].into_iter().zip(rounders) {
                let digit = (rest + rounder) - rounder;
                *sum += digit;
                rest -= digit;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::sum::Sum;

    #[test]
    fn any_split_of_the_terms_gives_the_same_accurate_sum() {
        let mut random = Random::new(1);
        for _ in 0..300 {
            let scale = 10f64.powf(random.between(-200.0, 200.0));
            let terms: Vec<[f64; 2]> =
                (0..40).map(|_| [scale * (12.0 * random.normal()).exp(), random.between(-1.0, 1.0)]).collect();
            let (mut whole, mut merged, mut shards) =
                (BinnedSums::new(1, 1), BinnedSums::new(1, 1), vec![BinnedSums::new(1, 1); 3]);
            for &[factor, component] in &terms {
                whole.add(&[factor], &[component], 1);
                shards[random.below(3)].add(&[factor], &[component], 1);
            }
            shards.iter().for_each(|shard| merged.merge(0, shard.part(0).0, shard.part(0).1));
            assert_eq!(whole.means(1), merged.means(1));
            let (want, largest) =
                (Sum::of(terms.iter().map(|[a, b]| a * b)), terms.iter().map(|term| term[0]).fold(0.0, f64::max));
            assert!((whole.means(1).unwrap()[0] - want).abs() <= 4e-15 * largest);
        }
    }
}
