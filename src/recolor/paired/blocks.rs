//! Following each block of the source into a target that is already laid over it, to take up parallax.
#![allow(clippy::needless_range_loop, reason = "plain loops over lanes become vector code")]

use super::plane::Plane;
use crate::parallel;
use crate::recolor::apply::greater;
use crate::simd::vectorized;

/// A block's side in pixels. It is compared through a window of 8, at a quarter, a half and the full size.
pub(super) const SIDE: usize = 16;
const WINDOW: usize = 8;
const COUNT: f32 = (WINDOW * WINDOW) as f32;
/// The search at a quarter size reaches this far, which is about a twentieth of the picture.
const REACH: isize = 8;
/// The side of what the widest search covers, and the windows that are compared at once.
const AREA: usize = 2 * REACH as usize + WINDOW;
const LANES: usize = 8;
/// A window whose tones vary by less than this is flat. It also damps the correlation of windows that nearly are.
const FLAT: f32 = 0.008;
/// The correlation that a shift of one pixel must gain, so that a block on an edge does not slide along it.
const INERTIA: f32 = 0.01;
/// Different content seldom correlates this well at two sizes.
const ALIKE_FROM: f32 = 0.75;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    /// Both show the same texture.
    Same,
    /// Neither shows any, so they may well be the same sky.
    Flat,
    Different,
}

pub(super) struct Block {
    pub(super) centre: [usize; 2],
    pub(super) shift: [isize; 2],
    pub(super) likeness: Likeness,
}

/// The planes have one size. Without `search`, blocks are only compared where they lie.
pub(super) fn follow(source: &Plane, target: &Plane, search: bool) -> Vec<Block> {
    let pyramid = |full: &Plane| {
        let half = full.halved();
        [half.halved(), half]
    };
    let ([source_quarter, source_half], [target_quarter, target_half]) = (pyramid(source), pyramid(target));
    let levels = [(4, &source_quarter, &target_quarter), (2, &source_half, &target_half), (1, source, target)];
    let block = |centre: [usize; 2]| {
        let (mut shift, mut scores) = ([0, 0], [None; 3]);
        for (score, &(scale, source, target)) in scores.iter_mut().zip(&levels) {
            let reach = if !search {
                0
            } else if scale == 4 {
                REACH
            } else {
                1
            };
            (shift, *score) =
                best_shift(source, target, centre.map(|at| at / scale), shift.map(|step| 2 * step), reach);
        }
        let likeness = match scores {
            [_, None, _] => Likeness::Flat,
            [_, Some(half), full] if half.min(full.unwrap_or(1.0) + 0.15) >= ALIKE_FROM => Likeness::Same,
            _ => Likeness::Different,
        };
        Block { centre, shift, likeness }
    };
    let row = |row: usize| {
        Vec::from_iter((0..source.width / SIDE).map(|column| block([column, row].map(|at| at * SIDE + SIDE / 2))))
    };
    let rows = if source.width.min(source.height) < 4 * WINDOW { 0 } else { source.height / SIDE };
    parallel::map(0..rows, row).into_iter().flatten().collect()
}

/// The shift near `start` of the best normalised correlation, and that. None if both windows are flat at `start`.
fn best_shift(
    source: &Plane,
    target: &Plane,
    centre: [usize; 2],
    start: [isize; 2],
    reach: isize,
) -> ([isize; 2], Option<f32>) {
    let last = [source.width - WINDOW, source.height - WINDOW];
    let corner = [0, 1].map(|axis| centre[axis].saturating_sub(WINDOW / 2).min(last[axis]));
    let mut own: [[f32; WINDOW]; WINDOW] =
        std::array::from_fn(|y| std::array::from_fn(|x| source.at(corner[0] + x, corner[1] + y)));
    let mean = own.as_flattened().iter().sum::<f32>() / COUNT;
    own.as_flattened_mut().iter_mut().for_each(|value| *value -= mean);
    let own_variance = own.as_flattened().iter().map(|value| value * value).sum::<f32>() / COUNT;
    let reach = if own_variance < FLAT * FLAT { 0 } else { reach };
    let mut found = (start, Some(0.0));
    // The first and last places of the target's window, along each axis.
    let [(left, right), (top, bottom)] = [0, 1].map(|axis| {
        let middle = corner[axis] as isize + start[axis];
        ((middle - reach).max(0), (middle + reach).min(last[axis] as isize))
    });
    if left > right || top > bottom {
        return found;
    }
    let (columns, rows) = ((right - left) as usize + 1, (bottom - top) as usize + 1);
    let mut area = [[0.0; AREA + LANES]; AREA];
    for (row, y) in area[..rows + WINDOW - 1].iter_mut().zip(top as usize..) {
        let tones = &target.values[y * target.width + left as usize..][..columns + WINDOW - 1];
        row.iter_mut().zip(tones).for_each(|(value, tone)| *value = tone - mean);
    }
    let (mut best, mut variances, mut correlations) = (f32::MIN, [0.0; LANES], [0.0; LANES]);
    for row in 0..rows {
        for first in (0..columns).step_by(LANES) {
            correlate(&own, own_variance, &area[row..], first, [&mut variances, &mut correlations]);
            for lane in 0..LANES.min(columns - first) {
                let across = left + (first + lane) as isize - corner[0] as isize;
                let down = top + row as isize - corner[1] as isize;
                let merit =
                    correlations[lane] - INERTIA * (across - start[0]).abs().max((down - start[1]).abs()) as f32;
                if merit > best {
                    // A grade may double the contrast.
                    let is_flat = own_variance < FLAT * FLAT && variances[lane] < 4.0 * FLAT * FLAT;
                    (best, found) = (merit, ([across, down], (!is_flat).then_some(correlations[lane])));
                }
            }
        }
    }
    found
}

/// The variances of the windows of `area` from column `first` on, and their correlations with `own`, whose mean is 0.
#[inline(never)]
fn correlate(
    own: &[[f32; WINDOW]; WINDOW],
    own_variance: f32,
    area: &[[f32; AREA + LANES]],
    first: usize,
    [variances, correlations]: [&mut [f32; LANES]; 2],
) {
    const DAMPING: f32 = FLAT * FLAT / 8.0;
    vectorized!({
        let (mut sums, mut squares, mut products) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for (row, own) in area.iter().zip(own) {
            let row = &row[first..first + LANES + WINDOW - 1];
            for lane in 0..LANES {
                let (mut sum, mut square, mut product) = (0.0, 0.0, 0.0);
                for x in 0..WINDOW {
                    let value = row[lane + x];
                    (sum, square, product) = (sum + value, square + value * value, product + value * own[x]);
                }
                (sums[lane], squares[lane], products[lane]) =
                    (sums[lane] + sum, squares[lane] + square, products[lane] + product);
            }
        }
        for lane in 0..LANES {
            let mean = sums[lane] / COUNT;
            let variance = greater(squares[lane] / COUNT - mean * mean, 0.0);
            variances[lane] = variance;
            correlations[lane] = products[lane] / COUNT / ((variance + DAMPING) * (own_variance + DAMPING)).sqrt();
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_search_finds_the_best_of_all_shifts_also_at_the_edges() {
        let mut random = Random::new(3);
        let mut plane =
            || Plane { width: 40, height: 33, values: (0..40 * 33).map(|_| random.unit() as f32).collect() };
        let (source, target) = (plane(), plane());
        let centred = |plane: &Plane, left: usize, top: usize| {
            let values = Vec::from_iter((0..WINDOW * WINDOW).map(|at| plane.at(left + at % WINDOW, top + at / WINDOW)));
            let mean = values.iter().sum::<f32>() / COUNT;
            Vec::from_iter(values.into_iter().map(|value| value - mean))
        };
        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        for (x, y, start, reach) in
            [(16, 12, [0, 0], REACH), (1, 25, [2, -3], REACH), (32, 0, [0, 1], 1), (7, 7, [4, 4], 0)]
        {
            let own = centred(&source, x, y);
            let places = (0..=33 - WINDOW).flat_map(|top| (0..=40 - WINDOW).map(move |left| (left, top)));
            let tried = places.filter_map(|(left, top)| {
                let (shift, other) =
                    ([left as isize - x as isize, top as isize - y as isize], centred(&target, left, top));
                let length = (shift[0] - start[0]).abs().max((shift[1] - start[1]).abs());
                let correlation = dot(&own, &other) / (dot(&own, &own) * dot(&other, &other)).sqrt();
                (length <= reach).then_some((correlation - INERTIA * length as f32, shift, correlation))
            });
            let (_, shift, correlation) = tried.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            let found = best_shift(&source, &target, [x, y].map(|at| at + WINDOW / 2), start, reach);
            assert!(found.0 == shift && (found.1.unwrap() - correlation).abs() < 1e-3, "{found:?} at {x}, {y}");
        }
    }
}
