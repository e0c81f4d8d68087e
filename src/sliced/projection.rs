//! A set of points as seen along one direction: projected, and sorted.

use crate::lanes::{Lanes, Level, WIDTH, with_lanes};
use crate::sort::Sorter;

/// Writes each point's dot product with `direction`, adding the axes in order.
fn project(coordinates: &[f64], direction: &[f64], values: &mut [f64]) {
    #[inline(always)]
    fn fixed<const D: usize>(coordinates: &[f64], direction: [f64; D], values: &mut [f64]) {
        for (value, point) in values.iter_mut().zip(coordinates.as_chunks::<D>().0) {
            *value = dot(point, &direction);
        }
    }
    with_lanes!(Level::default(), |lanes| lanes.enable(
        #[inline(always)]
        || match *direction {
            [x] => fixed(coordinates, [x], values),
            [x, y] => fixed(coordinates, [x, y], values),
            [x, y, z] => fixed(coordinates, [x, y, z], values),
            _ => values
                .iter_mut()
                .zip(coordinates.chunks_exact(direction.len()))
                .for_each(|(value, point)| *value = dot(point, direction)),
        }
    ));
}

#[inline(always)]
fn dot(point: &[f64], direction: &[f64]) -> f64 {
    point.iter().zip(direction).fold(0.0, |sum, (coordinate, component)| sum + coordinate * component)
}

/// The same for up to eight directions, as a matrix product that reads the points once. The bits are the same.
///
/// `by_axis` holds each axis's component of all directions, and `columns` gets one direction's values after another's.
fn project_together(coordinates: &[f64], by_axis: &[[f64; WIDTH]], columns: &mut [f64]) {
    /// So many sums in flight hide the latency of an addition.
    const POINTS: usize = 4;
    let (dimension, count) = (by_axis.len(), coordinates.len() / by_axis.len());
    with_lanes!(Level::default(), |lanes| lanes.enable(
        #[inline(always)]
        || {
            for first in (0..count).step_by(POINTS) {
                // The last group repeats its last point.
                let indices: [usize; POINTS] = std::array::from_fn(|k| (first + k).min(count - 1));
                let points = indices.map(|index| &coordinates[index * dimension..][..dimension]);
                let mut sums = [lanes.splat(0.0); POINTS];
                for (axis, &components) in by_axis.iter().enumerate() {
                    for (sum, point) in sums.iter_mut().zip(points) {
                        *sum = lanes.add(*sum, lanes.mul(lanes.splat(point[axis]), lanes.pack(components)));
                    }
                }
                let mut values = [[0.0; WIDTH]; POINTS];
                for (values, sum) in values.iter_mut().zip(sums) {
                    *values = lanes.unpack(sum);
                }
                for (column, lane) in columns.chunks_exact_mut(count).zip(0..WIDTH) {
                    indices.iter().zip(&values).for_each(|(&index, values)| column[index] = values[lane]);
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
        self.project(coordinates, direction, direction.len());
        self.sort(0, true);
    }

    /// How many directions [`Projection::project`] takes at once. Short points are cheaper one direction at a time.
    pub(super) fn batch(dimension: usize) -> usize {
        if dimension > 3 { WIDTH } else { 1 }
    }

    /// Projects on a batch of directions, given one after another.
    pub(super) fn project(&mut self, coordinates: &[f64], directions: &[f64], dimension: usize) {
        self.count = coordinates.len() / dimension;
        self.columns.resize(self.count * (directions.len() / dimension), 0.0);
        if directions.len() == dimension {
            return project(coordinates, directions, &mut self.columns);
        }
        let component = |axis: usize, lane: usize| directions.get(lane * dimension + axis).copied().unwrap_or(0.0);
        self.by_axis.clear();
        self.by_axis.extend((0..dimension).map(|axis| std::array::from_fn(|lane| component(axis, lane))));
        project_together(coordinates, &self.by_axis, &mut self.columns);
    }

    /// Sorts along one direction of the batch. Leaving the order out is faster.
    pub(super) fn sort(&mut self, direction: usize, with_order: bool) {
        let column = &self.columns[direction * self.count..][..self.count];
        if with_order {
            return self.sorter.sort_with_order(column, &mut self.values, &mut self.order);
        }
        if self.columns.len() == self.count {
            std::mem::swap(&mut self.columns, &mut self.values);
        } else {
            column.clone_into(&mut self.values);
        }
        self.sorter.sort(&mut self.values);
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
