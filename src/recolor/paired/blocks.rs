//! Following each block of the source into a target that is already laid over it, to take up parallax.
#![allow(clippy::needless_range_loop, reason = "plain loops over lanes become vector code")]

use super::plane::Plane;
use crate::parallel;
use crate::simd::vectorized;

/// A block's side in pixels. It is compared through a window of 8, at a quarter, a half and the full size.
pub(super) const SIDE: usize = 16;
const WINDOW: usize = 8;
/// The search at a quarter size reaches this far, which is about a twentieth of the picture.
const REACH: isize = 8;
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
    const COUNT: f32 = (WINDOW * WINDOW) as f32;
    let last = [source.width - WINDOW, source.height - WINDOW];
    let corner = [0, 1].map(|axis| centre[axis].saturating_sub(WINDOW / 2).min(last[axis]));
    let mut own: [[f32; WINDOW]; WINDOW] =
        std::array::from_fn(|y| std::array::from_fn(|x| source.at(corner[0] + x, corner[1] + y)));
    let mean = own.as_flattened().iter().sum::<f32>() / COUNT;
    own.as_flattened_mut().iter_mut().for_each(|value| *value -= mean);
    let own_variance = own.as_flattened().iter().map(|value| value * value).sum::<f32>() / COUNT;
    let reach = if own_variance < FLAT * FLAT { 0 } else { reach };
    let (mut best, mut found) = (f32::MIN, (start, Some(0.0)));
    vectorized!(for down in start[1] - reach..=start[1] + reach {
        for across in start[0] - reach..=start[0] + reach {
            let (left, top) = (corner[0].wrapping_add_signed(across), corner[1].wrapping_add_signed(down));
            if left > last[0] || top > last[1] {
                continue;
            }
            let (mut sums, mut squares, mut products) = ([0.0; WINDOW], [0.0; WINDOW], [0.0; WINDOW]);
            for y in 0..WINDOW {
                let row = &target.values[(top + y) * target.width + left..][..WINDOW];
                for x in 0..WINDOW {
                    let value = row[x] - mean;
                    (sums[x], squares[x], products[x]) =
                        (sums[x] + value, squares[x] + value * value, products[x] + value * own[y][x]);
                }
            }
            let average = |[a, b, c, d, e, f, g, h]: [f32; WINDOW]| (((a + e) + (c + g)) + ((b + f) + (d + h))) / COUNT;
            let variance = (average(squares) - average(sums) * average(sums)).max(0.0);
            let damping = FLAT * FLAT / 8.0;
            let correlation = average(products) / ((variance + damping) * (own_variance + damping)).sqrt();
            let merit = correlation - INERTIA * (across - start[0]).abs().max((down - start[1]).abs()) as f32;
            if merit > best {
                // A grade may double the contrast.
                let is_flat = own_variance < FLAT * FLAT && variance < 4.0 * FLAT * FLAT;
                (best, found) = (merit, ([across, down], (!is_flat).then_some(correlation)));
            }
        }
    });
    found
}
