//! Gauss-Newton steps: small changes of a pose, and the normal equations for them.

use nalgebra::{SMatrix, SVector};

use crate::geometry::{Freedom, Matrix3, Pose, Vector, add_outer};

/// Three entries of turn, three of shift and one of growth, all in radii.
pub(super) type Increment = SVector<f64, 7>;
pub(super) type Hessian = SMatrix<f64, 7, 7>;

/// How each entry of an increment moves the point at `position` along `direction`.
#[inline]
pub(super) fn jacobian(position: &Vector, direction: &Vector) -> Increment {
    let turn = position.cross(direction);
    Increment::from([turn.x, turn.y, turn.z, direction.x, direction.y, direction.z, position.dot(direction)])
}

/// The pose of an increment about `centre`.
pub(super) fn pose_of(increment: &Increment, centre: &Vector, radius: f64) -> Pose {
    let rotation = Pose::rotation_of(2.0, increment.fixed_rows::<3>(0).into());
    Pose::taking(centre, &(centre + increment.fixed_rows::<3>(3) * radius), rotation, libm::exp(increment[6]))
}

/// The Hessian with the entries that are not free cut loose, and set to `diagonal`.
pub(super) fn restricted(hessian: &Hessian, freedom: Freedom, diagonal: f64) -> Hessian {
    let free = freedom.entries();
    Hessian::from_fn(|row, column| match free[row] && free[column] {
        true => hessian[(row, column)],
        false => diagonal * f64::from(row == column),
    })
}

/// The normal equations of weighted squared residuals.
#[derive(Default)]
pub(super) struct NormalEquations {
    hessian: Hessian,
    gradient: Increment,
    /// The moments of the positions of whole residuals, from which their part of the Hessian follows.
    weight: f64,
    positions: Vector,
    position_products: Matrix3,
}

impl NormalEquations {
    /// Counts a residual of `height` along `direction`.
    #[allow(clippy::needless_range_loop, reason = "plain loops unroll in every build")]
    #[inline]
    pub(super) fn add_point_to_plane(&mut self, position: &Vector, direction: &Vector, height: f64, weight: f64) {
        let jacobian = jacobian(position, direction).data.0[0];
        for column in 0..7 {
            let weighted = weight * jacobian[column];
            for row in 0..7 {
                self.hessian.data.0[column][row] += weighted * jacobian[row];
            }
            self.gradient[column] += weighted * height;
        }
    }

    /// Counts a residual in all directions.
    #[inline]
    pub(super) fn add_point_to_point(&mut self, position: &Vector, residual: &Vector, weight: f64) {
        self.weight += weight;
        self.positions += position * weight;
        add_outer(&mut self.position_products, &(position * weight), position);
        self.gradient += jacobian(position, residual) * weight;
    }

    pub(super) fn merged(self, other: Self) -> Self {
        Self {
            hessian: self.hessian + other.hessian,
            gradient: self.gradient + other.gradient,
            weight: self.weight + other.weight,
            positions: self.positions + other.positions,
            position_products: self.position_products + other.position_products,
        }
    }

    pub(super) fn gradient(&self) -> Increment {
        self.gradient
    }

    pub(super) fn hessian(&self) -> Hessian {
        let (squares, mut upper) = (self.position_products.trace(), Hessian::zeros());
        upper.fixed_view_mut::<3, 3>(0, 0).copy_from(&(Matrix3::identity() * squares - self.position_products));
        upper.fixed_view_mut::<3, 3>(0, 3).copy_from(&self.positions.cross_matrix());
        upper.fixed_view_mut::<3, 3>(3, 3).fill_diagonal(self.weight);
        upper.fixed_view_mut::<3, 1>(3, 6).copy_from(&self.positions);
        upper[(6, 6)] = squares;
        upper.fill_lower_triangle_with_upper_triangle();
        self.hessian + upper
    }

    /// The increment that closes the residuals best, unless there are none.
    pub(super) fn solve(&self, freedom: Freedom) -> Option<Increment> {
        let (hessian, free) = (self.hessian(), freedom.entries());
        // A trace of damping leaves alone what nothing determines, such as a line's turn about itself.
        let damped = restricted(&hessian, freedom, hessian.trace()) + Hessian::identity() * (1e-12 * hessian.trace());
        let gradient = Increment::from_fn(|row, _| if free[row] { self.gradient[row] } else { 0.0 });
        Some(-damped.cholesky()?.solve(&gradient)).filter(|increment| increment.norm().is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random_vector;
    use crate::random::Random;

    #[test]
    fn a_whole_residual_counts_as_its_three_heights() {
        let mut random = Random::new(0);
        let (mut whole, mut heights) = (NormalEquations::default(), NormalEquations::default());
        for _ in 0..10 {
            let (position, residual, weight) = (random_vector(&mut random), random_vector(&mut random), random.unit());
            whole.add_point_to_point(&position, &residual, weight);
            (0..3).for_each(|axis| {
                heights.add_point_to_plane(&position, &Vector::ith(axis, 1.0), residual[axis], weight)
            });
        }
        assert!((whole.hessian() - heights.hessian()).norm() + (whole.gradient - heights.gradient).norm() < 1e-12);
    }
}
