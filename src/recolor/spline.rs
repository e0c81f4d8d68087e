//! A smooth map that can hold a real grade: a cubic spline of each channel, and their products up to the third degree.
//!
//! It is linear in its coefficients, so a fit is one linear system. A penalty on curvature over the whole colour cube
//! carries the map on smoothly to colours that the fit never saw.
#![allow(clippy::needless_range_loop, reason = "plain loops over terms become vector code")]

use std::sync::LazyLock;

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::space::Rgb;
use crate::parallel;
use crate::simd::{Simd, WIDTH, vectorized, with_simd};

/// Spans of each spline: enough for the toe and the shoulder of a film curve.
const SPANS: usize = 7;
const KNOTS: usize = SPANS + 3;
const TERMS: usize = 3 * KNOTS + 10;
/// The weight of the squared slopes of the change. It only decides directions in which the colours do not vary at all.
const TENSION: f64 = 2e-6;
/// The penalties are summed on a grid of this many colours an axis.
const GRID: usize = 15;
/// Colours that one thread sums at a time. It is fixed, so that the sums do not depend on the threads.
const TASK: usize = 1024;
/// Of those, the ones that are multiplied at once, which fit the first cache.
const BLOCK: usize = 32;

/// The basis functions at one colour.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    colour: Rgb,
    values: [f32; TERMS],
}

impl Terms {
    pub(super) fn of(colour: Rgb) -> Self {
        let mut values = [0.0; TERMS];
        for (knots, level) in values.chunks_exact_mut(KNOTS).zip(colour) {
            let span = ((level * SPANS as f32) as u32 as usize).min(SPANS - 1);
            let t = level * SPANS as f32 - span as f32;
            let (s, sixth) = (1.0 - t, 1.0 / 6.0);
            let inner = |t: f32| 2.0 / 3.0 + t * t * (0.5 * t - 1.0);
            knots[span..span + 4].copy_from_slice(&[s * s * s * sixth, inner(t), inner(s), t * t * t * sixth]);
        }
        let [r, g, b] = colour.map(|level| 2.0 * level - 1.0);
        values[3 * KNOTS..].copy_from_slice(&[
            r * g,
            g * b,
            b * r,
            r * r * g,
            r * g * g,
            g * g * b,
            g * b * b,
            b * b * r,
            b * r * r,
            r * g * b,
        ]);
        Self { colour, values }
    }
}

/// For each channel, the coefficients of its change.
#[derive(Clone)]
pub(super) struct Spline([[f32; TERMS]; 3]);

impl Spline {
    pub(super) fn identity() -> Self {
        Self([[0.0; TERMS]; 3])
    }

    /// What a colour becomes, which may lie outside the RGB cube.
    pub(super) fn map(&self, colour: Rgb) -> Rgb {
        self.of_terms(&Terms::of(colour))
    }

    pub(super) fn of_terms(&self, Terms { colour, values }: &Terms) -> Rgb {
        std::array::from_fn(|channel| {
            let mut sums = [0.0; 4];
            for first in (0..TERMS).step_by(4) {
                (0..4).for_each(|lane| sums[lane] += self.0[channel][first + lane] * values[first + lane]);
            }
            colour[channel] + (sums[0] + sums[2]) + (sums[1] + sums[3])
        })
    }
}

/// The normal equations for some weighted colours, ready for any goals.
pub(super) struct Equations<'a> {
    terms: &'a [Terms],
    weights: &'a [f32],
    total: f64,
    factor: Option<Cholesky<f64, Dyn>>,
}

impl<'a> Equations<'a> {
    /// `stiffness` weighs the mean squared curvature against the mean squared error.
    pub(super) fn new(terms: &'a [Terms], weights: &'a [f32], stiffness: f64) -> Self {
        let (total, [slopes, curvatures]) = (weights.iter().copied().map(f64::from).sum::<f64>(), &*PENALTIES);
        let parts = parallel::map(terms.chunks(TASK).zip(weights.chunks(TASK)), |(terms, weights)| {
            products(terms.iter().map(|terms| terms.values).zip(weights.iter().copied()))
        });
        let products = parts.into_iter().fold(DMatrix::zeros(TERMS, TERMS), |sum, part| sum + part);
        // The three splines each hold a constant, so the last term settles which of them has it.
        let normal =
            products / total + slopes * TENSION + curvatures * stiffness + DMatrix::identity(TERMS, TERMS) * 1e-9;
        Self { terms, weights, total, factor: normal.cholesky() }
    }

    pub(super) fn solve(&self, goals: &[Rgb]) -> Spline {
        let Some(factor) = &self.factor else { return Spline::identity() };
        let tasks = self.terms.chunks(TASK).zip(self.weights.chunks(TASK)).zip(goals.chunks(TASK));
        let parts = parallel::map(tasks, |((terms, weights), goals)| {
            let mut sums = [[0.0; TERMS]; 3];
            vectorized!(for ((Terms { colour, values }, weight), goal) in terms.iter().zip(weights).zip(goals) {
                for channel in 0..3 {
                    let change = f64::from(weight * (goal[channel] - colour[channel]));
                    (0..TERMS).for_each(|term| sums[channel][term] += change * f64::from(values[term]));
                }
            });
            sums
        });
        Spline(std::array::from_fn(|channel| {
            let sums = DVector::from_fn(TERMS, |term, _| parts.iter().map(|part| part[channel][term]).sum::<f64>());
            let solution = factor.solve(&(sums / self.total));
            std::array::from_fn(|term| solution[term] as f32)
        }))
    }
}

/// The weighted sum of each row's outer product.
fn products(rows: impl Iterator<Item = ([f32; TERMS], f32)>) -> DMatrix<f64> {
    let mut rows = rows.filter(|&(_, weight)| weight != 0.0).peekable();
    let (mut sums, mut block) = ([[0.0; TERMS]; TERMS], Vec::with_capacity(BLOCK));
    while rows.peek().is_some() {
        block.clear();
        block.extend(rows.by_ref().take(BLOCK));
        with_simd!(|simd| simd.enable(
            #[inline(always)]
            || add_products(simd, &mut sums, &block)
        ));
    }
    DMatrix::from_fn(TERMS, TERMS, |row, column| sums[row.max(column)][row.min(column)])
}

/// Adds to the lower triangle, in tiles that stay in registers.
#[inline(always)]
fn add_products<S: Simd>(simd: S, sums: &mut [[f64; TERMS]; TERMS], block: &[([f32; TERMS], f32)]) {
    const HEIGHT: usize = 4;
    let (mut plain, mut weighted) = ([[0.0; TERMS]; BLOCK], [[0.0; TERMS]; BLOCK]);
    for ((plain, weighted), (row, weight)) in plain.iter_mut().zip(&mut weighted).zip(block) {
        for term in 0..TERMS {
            plain[term] = f64::from(row[term]);
            weighted[term] = plain[term] * f64::from(*weight);
        }
    }
    for top in (0..TERMS).step_by(HEIGHT) {
        for left in (0..=top).step_by(WIDTH) {
            let mut tile = [simd.splat(0.0); HEIGHT];
            for (plain, weighted) in plain.iter().zip(&weighted) {
                let (across, down) = (simd.load(plain, left), &weighted[top..top + HEIGHT]);
                for line in 0..HEIGHT {
                    tile[line] = simd.add(tile[line], simd.mul(simd.splat(down[line]), across));
                }
            }
            for line in 0..HEIGHT {
                let sum = simd.add(simd.load(&sums[top + line], left), tile[line]);
                sums[top + line][left..left + WIDTH].copy_from_slice(&simd.unpack(sum));
            }
        }
    }
}

/// The quadratic forms of the mean squared slope and curvature, by differences between neighbours on the grid.
static PENALTIES: LazyLock<[DMatrix<f64>; 2]> = LazyLock::new(|| {
    let (step, axes) = (1.0 / (GRID - 1) as f32, [[1, 0, 0], [0, 1, 0], [0, 0, 1]]);
    let difference = |node: [usize; 3], taps: &[([usize; 3], f32)]| {
        let mut sum = [0.0; TERMS];
        for (offset, weight) in taps {
            let terms = Terms::of([0, 1, 2].map(|axis| (node[axis] + offset[axis]) as f32 * step));
            (0..TERMS).for_each(|term| sum[term] += weight * terms.values[term]);
        }
        sum
    };
    // A Latin square of nodes is as good as the whole grid, since no term varies quickly along two axes.
    let side = GRID - 2;
    let nodes = || (0..side * side).map(|node| [node / side, node % side, (node / side + 5 * node) % side]);
    let form = |stencils: &[Vec<([usize; 3], f32)>], scale: f32| {
        let weight = scale * scale / (side * side) as f32;
        products(nodes().flat_map(|node| stencils.iter().map(move |taps| (difference(node, taps), weight))))
    };
    let second = |[a, b]: [[usize; 3]; 2]| {
        vec![([0; 3], 1.0), (a, -1.0), (b, -1.0), ([0, 1, 2].map(|axis| a[axis] + b[axis]), 1.0)]
    };
    let pairs = [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [2, 0]].map(|pair| second(pair.map(|axis| axes[axis])));
    [form(&axes.map(|axis| vec![([0; 3], -1.0), (axis, 1.0)]), 1.0 / step), form(&pairs, 1.0 / (step * step))]
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn tiled_products_are_the_plain_ones() {
        let mut random = Random::new(2);
        for count in [0, 1, BLOCK, 3 * BLOCK + 5] {
            let mut draw = || (random.unit() as f32 - 0.2).max(0.0);
            let rows = Vec::from_iter((0..count).map(|_| (Terms::of([draw(), draw(), draw()]).values, draw())));
            let plain = DMatrix::from_fn(TERMS, TERMS, |a, b| {
                rows.iter().map(|(row, weight)| f64::from(row[a]) * f64::from(row[b]) * f64::from(*weight)).sum::<f64>()
            });
            assert!((products(rows.into_iter()) - plain).amax() < 1e-12);
        }
    }
}
