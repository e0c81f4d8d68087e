//! A set of points as seen along one direction: projected, and sorted.

use crate::floats::{Float, Floats};
use crate::simd::{Simd, WIDTH, vectorized, with_simd};
use crate::sort::Sorter;

/// Writes each point's dot product with `direction`, adding the axes in order.
fn project<T: Float>(coordinates: &[T], direction: &[f64], values: &mut [f64]) {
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
        [x, y, z] => fixed(coordinates, [x, y, z], values),
        _ => values
            .iter_mut()
            .zip(coordinates.chunks_exact(direction.len()))
            .for_each(|(value, point)| *value = dot(point, direction)),
    });
}

#[inline(always)]
fn dot<T: Float>(point: &[T], direction: &[f64]) -> f64 {
    point.iter().zip(direction).fold(0.0, |sum, (&coordinate, component)| sum + coordinate.into() * component)
}

/// The same for many directions, as a matrix product that reads the points once. The bits are the same.
///
/// `by_axis` holds each axis's component of eight directions, then of the next eight. `columns` gets one direction's values after another's.
fn project_together<T: Float>(coordinates: &[T], dimension: usize, by_axis: &[[f64; WIDTH]], columns: &mut [f64]) {
    /// So many sums in flight hide the latency of an addition.
    const POINTS: usize = 4;
    let count = coordinates.len() / dimension;
    let directions = columns.len() / count.max(1);
    with_simd!(|simd| simd.enable(
        #[inline(always)]
        move || {
            for first in (0..count).step_by(POINTS) {
                // The last group repeats its last point.
                let point = |k: usize| &coordinates[(first + k).min(count - 1) * dimension..][..dimension];
                let (a, b, c, d) = (point(0), point(1), point(2), point(3));
                for (group, by_axis) in by_axis.chunks_exact(dimension).enumerate() {
                    let mut sums = [simd.splat(0.0); POINTS];
                    for axis in 0..dimension {
                        let components = simd.pack(by_axis[axis]);
                        sums = [
                            simd.add(sums[0], simd.mul(simd.splat(a[axis].into()), components)),
                            simd.add(sums[1], simd.mul(simd.splat(b[axis].into()), components)),
                            simd.add(sums[2], simd.mul(simd.splat(c[axis].into()), components)),
                            simd.add(sums[3], simd.mul(simd.splat(d[axis].into()), components)),
                        ];
                    }
                    for (index, &sum) in (first..count).zip(&sums) {
                        let values = simd.unpack(sum);
                        for (direction, value) in (group * WIDTH..directions).zip(values) {
                            columns[direction * count + index] = value;
                        }
                    }
                }
            }
        }
    ));
}

/// Sorted projections and the points that they belong to. Filling it again allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct Projection {
    by_axis: Vec<[f64; WIDTH]>,
    /// The unsorted values along each direction of a batch, one direction after another.
    columns: Vec<f64>,
    count: usize,
    values: Vec<f64>,
    order: Vec<u32>,
    sorter: Sorter,
}

impl Projection {
    /// `coordinates` holds point after point, each with as many as `direction` has. All must be finite.
    pub(crate) fn fill(&mut self, coordinates: &[f64], direction: &[f64]) {
        self.project_values(coordinates, direction, direction.len());
        self.sorter.sort_with_order(&self.columns, &mut self.values, &mut self.order);
    }

    /// How many directions to project on at once, for a thread that has `share` of them to do.
    ///
    /// Short points are cheaper one direction at a time. Long ones are slow to fetch, so they are read for as many
    /// directions as keep the projections smaller than the points.
    pub(super) fn batch(dimension: usize, share: usize) -> usize {
        if dimension > 3 { (dimension.min(share) / (2 * WIDTH)).clamp(1, 4) * WIDTH } else { 1 }
    }

    /// Projects on a batch of directions, given one after another.
    pub(super) fn project(&mut self, coordinates: Floats, directions: &[f64], dimension: usize) {
        match coordinates {
            Floats::Double(values) => self.project_values(values, directions, dimension),
            Floats::Single(values) => self.project_values(values, directions, dimension),
        }
    }

    fn project_values<T: Float>(&mut self, coordinates: &[T], directions: &[f64], dimension: usize) {
        self.count = coordinates.len() / dimension;
        self.columns.resize(self.count * (directions.len() / dimension), 0.0);
        if directions.len() == dimension {
            return project(coordinates, directions, &mut self.columns);
        }
        let component = |axis: usize, lane: usize| directions.get(lane * dimension + axis).copied().unwrap_or(0.0);
        self.by_axis.clear();
        for first in (0..directions.len() / dimension).step_by(WIDTH) {
            self.by_axis.extend((0..dimension).map(|axis| std::array::from_fn(|lane| component(axis, first + lane))));
        }
        project_together(coordinates, dimension, &self.by_axis, &mut self.columns);
    }

    /// Sorts along one direction of the batch. Leaving the order out is faster, and sets share a sorter to share cache.
    pub(super) fn sort(&mut self, direction: usize, with_order: bool, sorter: &mut Sorter) {
        let column = &self.columns[direction * self.count..][..self.count];
        if with_order {
            return sorter.sort_with_order(column, &mut self.values, &mut self.order);
        }
        if self.columns.len() == self.count {
            std::mem::swap(&mut self.columns, &mut self.values);
        } else {
            column.clone_into(&mut self.values);
        }
        sorter.sort(&mut self.values);
    }

    /// In rising order.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The point of each value.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }
}
