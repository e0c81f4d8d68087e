//! A set of points as seen along one direction: projected, and sorted.

use crate::lanes::{Lanes, Level, with_lanes};
use crate::sort::Sorter;

/// Writes each point's dot product with `direction`, adding the axes in order.
pub(super) fn project(coordinates: &[f64], direction: &[f64], values: &mut [f64]) {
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

/// Sorted projections and the points that they belong to. Filling it again allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct Projection {
    unsorted: Vec<f64>,
    values: Vec<f64>,
    order: Vec<u32>,
    sorter: Sorter,
}

impl Projection {
    /// `coordinates` holds point after point, each with as many as `direction` has. All must be finite.
    pub(crate) fn fill(&mut self, coordinates: &[f64], direction: &[f64]) {
        self.unsorted.resize(coordinates.len() / direction.len(), 0.0);
        project(coordinates, direction, &mut self.unsorted);
        self.sorter.sort_with_order(&self.unsorted, &mut self.values, &mut self.order);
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
