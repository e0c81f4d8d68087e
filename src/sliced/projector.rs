//! Projecting points on a batch of directions.

use super::product::{Lanes, ROWS, Tile, multiply, pack};
use crate::floats::{Float, Floats};
use crate::simd::{Simd, WIDTH, vectorized, with_simd};
use crate::sort::at_least;

/// Up to this dimension, one direction at a time is fastest.
const LOW_DIMENSION: usize = 3;
/// Axes are taken so many at a time, so that six points stay in the first-level cache and the directions in the second.
const DEPTH: usize = 256;
/// The points whose sums are finished together: whole tiles, and whole cache lines of each direction's values.
const BLOCK: usize = 8 * ROWS;
const LARGEST_BATCH: usize = 128;

/// The directions of a batch, and working memory.
#[derive(Clone, Default)]
pub(super) struct Projector {
    directions: Vec<f64>,
    dimension: usize,
    /// For each stretch of axes, the panels of all directions.
    panels: Vec<Lanes>,
    tiles: Vec<Tile>,
    widened: Vec<f64>,
}

impl Projector {
    /// How many directions to project on at once, for a thread that has `share` of them to do.
    ///
    /// Long points are slow to fetch, so they are read for as many directions as keep the projections smaller than the points.
    pub(super) fn batch(dimension: usize, share: usize) -> usize {
        if dimension <= LOW_DIMENSION {
            1
        } else {
            ((dimension / 2).min(share).min(LARGEST_BATCH) / WIDTH).max(1) * WIDTH
        }
    }

    /// Takes a batch of directions, given one after another.
    pub(super) fn aim(&mut self, directions: &[f64], dimension: usize) {
        directions.clone_into(&mut self.directions);
        self.dimension = dimension;
        self.panels.clear();
        for first in (0..dimension).step_by(DEPTH).filter(|_| dimension > LOW_DIMENSION) {
            let axes = first..dimension.min(first + DEPTH);
            pack(directions.chunks_exact(dimension).map(|direction| &direction[axes.clone()]), &mut self.panels);
        }
    }

    /// Fills `columns` with one direction's values after another's, and returns how far apart they start.
    pub(super) fn project(&mut self, coordinates: Floats, columns: &mut Vec<f64>) -> usize {
        let (count, directions) = (coordinates.len() / self.dimension, self.directions.len() / self.dimension);
        if self.dimension <= LOW_DIMENSION {
            let columns = at_least(columns, count * directions).chunks_exact_mut(count.max(1));
            for (direction, values) in self.directions.chunks_exact(self.dimension).zip(columns) {
                match coordinates {
                    Floats::Double(coordinates) => project_short(coordinates, direction, values),
                    Floats::Single(coordinates) => project_short(coordinates, direction, values),
                }
            }
            return count;
        }
        let stride = count.next_multiple_of(2 * ROWS);
        let columns = at_least(columns, stride * directions.next_multiple_of(WIDTH));
        with_simd!(|simd| simd.enable(
            #[inline(always)]
            || for first in (0..count).step_by(BLOCK) {
                let points = first..stride.min(first + BLOCK);
                self.multiply_block(simd, coordinates, points.clone());
                self.write_block(simd, points, columns, stride);
            }
        ));
        stride
    }

    fn groups(&self) -> usize {
        self.panels.len() / self.dimension
    }

    /// Points past the last repeat it.
    #[inline(always)]
    fn multiply_block<S: Simd>(&mut self, simd: S, coordinates: Floats, points: std::ops::Range<usize>) {
        let (dimension, groups) = (self.dimension, self.groups());
        let (tiles, last) = (at_least(&mut self.tiles, BLOCK / ROWS * groups), coordinates.len() - dimension);
        let widened = at_least(&mut self.widened, ROWS * DEPTH);
        for (stretch, panels) in self.panels.chunks(DEPTH * groups).enumerate() {
            let depth = panels.len() / groups;
            for (first, tiles) in points.clone().step_by(ROWS).zip(tiles.chunks_exact_mut(groups)) {
                let mut rows: [&[f64]; ROWS] = [&[]; ROWS];
                for (place, (row, wide)) in rows.iter_mut().zip(widened.chunks_exact_mut(DEPTH)).enumerate() {
                    let start = ((first + place) * dimension).min(last) + stretch * DEPTH;
                    *row = match coordinates {
                        Floats::Double(values) => &values[start..][..depth],
                        Floats::Single(values) => {
                            wide.iter_mut().zip(&values[start..][..depth]).for_each(|(to, &from)| *to = from.into());
                            &wide[..depth]
                        }
                    };
                }
                multiply(simd, rows, panels, tiles, stretch > 0);
            }
        }
    }

    #[inline(always)]
    fn write_block<S: Simd>(&self, simd: S, points: std::ops::Range<usize>, columns: &mut [f64], stride: usize) {
        let groups = self.groups();
        for (quad, columns) in columns.chunks_exact_mut(4 * stride).enumerate() {
            for (pair, first) in points.clone().step_by(2 * ROWS).enumerate() {
                let tiles =
                    [&self.tiles[2 * pair * groups + quad / 2], &self.tiles[(2 * pair + 1) * groups + quad / 2]];
                let row = |point: usize| tiles[point / ROWS][point % ROWS].0.as_chunks::<4>().0[quad % 2];
                for point in [0, 4, 8] {
                    let by_direction = simd.transposed([
                        simd.pack_quad(row(point)),
                        simd.pack_quad(row(point + 1)),
                        simd.pack_quad(row(point + 2)),
                        simd.pack_quad(row(point + 3)),
                    ]);
                    for (direction, values) in by_direction.into_iter().enumerate() {
                        columns[direction * stride + first + point..][..4].copy_from_slice(&simd.unpack_quad(values));
                    }
                }
            }
        }
    }
}

fn project_short<T: Float>(coordinates: &[T], direction: &[f64], values: &mut [f64]) {
    #[inline(always)]
    fn fixed<T: Float, const D: usize>(coordinates: &[T], direction: [f64; D], values: &mut [f64]) {
        // Zipped iterators do not vectorise here.
        let points = &coordinates.as_chunks::<D>().0[..values.len()];
        for index in 0..values.len() {
            let mut sum = 0.0;
            for axis in 0..D {
                sum += points[index][axis].into() * direction[axis];
            }
            values[index] = sum;
        }
    }
    vectorized!(match *direction {
        [x] => fixed(coordinates, [x], values),
        [x, y] => fixed(coordinates, [x, y], values),
        _ => fixed(coordinates, [direction[0], direction[1], direction[2]], values),
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn projections_are_dot_products_at_every_shape_and_precision() {
        let (mut random, mut projector, mut columns) = (Random::new(1), Projector::default(), Vec::new());
        for case in 0..120 {
            let dimension = [1, 2, 3, 4, 9, DEPTH, DEPTH + 1, 2 * DEPTH + 7][case % 8];
            let (count, batch) = (random.below(2 * BLOCK + 9), 1 + random.below(41));
            let single: Vec<f32> = (0..count * dimension).map(|_| random.normal() as f32).collect();
            let double = Floats::Single(&single).widened();
            let directions: Vec<f64> = (0..batch * dimension).map(|_| random.normal()).collect();
            projector.aim(&directions, dimension);
            let coordinates = if case % 3 == 0 { Floats::Single(&single) } else { Floats::Double(&double) };
            let stride = projector.project(coordinates, &mut columns);
            for (column, direction) in directions.chunks(dimension).enumerate() {
                for (row, point) in double.chunks(dimension).enumerate() {
                    let want: f64 = point.iter().zip(direction).map(|(a, b)| a * b).sum();
                    assert!((columns[column * stride + row] - want).abs() < 1e-12, "case {case}");
                }
            }
        }
    }
}
