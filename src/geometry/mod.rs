//! Poses, least squares and neighbour search. Points in 2-D are points in 3-D with z = 0.

mod boxes;
mod eigen;
mod moments;
mod pose;
mod surface;
mod tree;

use crate::floats::Float;
use crate::points::PointsView;
use crate::random::Random;
pub(crate) use eigen::{eigenvalues, eigenvector, symmetric_eigen};
pub(crate) use moments::{Correlation, Spread};
pub(crate) use pose::{Freedom, Pose, turn_about};
pub(crate) use surface::Surface;
pub(crate) use tree::{NEIGHBOURS, Tree};

pub(crate) type Vector = nalgebra::Vector3<f64>;
pub(crate) type Matrix3 = nalgebra::Matrix3<f64>;

/// A point of two or three coordinates.
#[inline]
pub(crate) fn vector<T: Float>(point: &[T]) -> Vector {
    Vector::new(point[0].into(), point[1].into(), point.get(2).map_or(0.0, |&z| z.into()))
}

/// One point of a set in 2-D or 3-D.
#[inline]
pub(crate) fn vector_at(points: PointsView, index: usize) -> Vector {
    let coordinate = |axis: usize| points.coordinates.get(index * points.dimension() + axis);
    Vector::new(coordinate(0), coordinate(1), if points.dimension() > 2 { coordinate(2) } else { 0.0 })
}

/// The coordinates of the moved points, point after point.
pub(crate) fn flattened(points: &[Vector], pose: &Pose) -> Vec<f64> {
    points.iter().map(|point| pose.apply(point).data.0[0]).collect::<Vec<_>>().into_flattened()
}

/// `matrix * vector`, written out: nalgebra's general product is not always inlined.
#[inline(always)]
pub(crate) fn times(matrix: &Matrix3, vector: &Vector) -> Vector {
    let ([a, b, c], [x, y, z]) = (&matrix.data.0, vector.data.0[0]);
    Vector::new(a[0] * x + b[0] * y + c[0] * z, a[1] * x + b[1] * y + c[1] * z, a[2] * x + b[2] * y + c[2] * z)
}

/// Adds `a * b.transpose()`, written out for the same reason.
#[inline(always)]
pub(crate) fn add_outer(sum: &mut Matrix3, a: &Vector, b: &Vector) {
    for column in 0..3 {
        for row in 0..3 {
            sum.data.0[column][row] += a.data.0[0][row] * b.data.0[0][column];
        }
    }
}

/// The value that has this share of `values` below it, or 0 if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let place = ((share * values.len() as f64) as usize).min(last);
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The larger of two positive numbers over the smaller.
pub(crate) fn factor(a: f64, b: f64) -> f64 {
    (a / b).max(b / a)
}

/// One row at random from each of up to `most` equal runs. A fixed stride could fall in step with a scanner's lines.
pub(crate) fn spread_rows(rows: usize, most: usize, random: &mut Random) -> impl Iterator<Item = usize> {
    let (rows, count) = (rows as u64, rows.min(most) as u64);
    (0..count).map(move |run| {
        let [first, end] = [run, run + 1].map(|run| (run * rows / count) as usize);
        first + random.below(end - first)
    })
}

/// Two unit vectors that make a right-handed frame with the unit vector `axis`.
pub(crate) fn across(axis: &Vector) -> [Vector; 2] {
    let first = axis.cross(&if axis.x.abs() < 0.6 { Vector::x() } else { Vector::y() }).normalize();
    [first, axis.cross(&first)]
}

#[cfg(test)]
pub(crate) fn random_vector(random: &mut Random) -> Vector {
    Vector::from_fn(|_, _| random.normal())
}
