//! Small motions, and the least squares problems that are linear in them.

use nalgebra::{SMatrix, SVector};

use super::geometry::{Freedom, Matrix, Pose, Vector, add_outer};

/// Three entries of turn, three of shift and one of growth, all in radii.
pub(super) type Motion = SVector<f64, 7>;
pub(super) type Form = SMatrix<f64, 7, 7>;

/// How each entry of a motion moves the point at `lever` along `direction`.
#[inline]
pub(super) fn response(lever: &Vector, direction: &Vector) -> Motion {
    let turn = lever.cross(direction);
    Motion::from([turn.x, turn.y, turn.z, direction.x, direction.y, direction.z, lever.dot(direction)])
}

/// The pose of a motion about `centre`.
pub(super) fn pose_of(motion: &Motion, centre: &Vector, radius: f64) -> Pose {
    let rotation = Pose::rotation_of(2.0, motion.fixed_rows::<3>(0).into());
    Pose::taking(centre, &(centre + motion.fixed_rows::<3>(3) * radius), rotation, libm::exp(motion[6]))
}

/// The form with the entries that are not free cut loose, and set to `diagonal`.
pub(super) fn restricted(form: &Form, freedom: Freedom, diagonal: f64) -> Form {
    let free = freedom.entries();
    Form::from_fn(|row, column| match free[row] && free[column] {
        true => form[(row, column)],
        false => diagonal * f64::from(row == column),
    })
}

/// The normal equations of weighted squared gaps.
#[derive(Default)]
pub(super) struct Equations {
    form: Form,
    gradient: Motion,
    /// The moments of the levers of whole gaps, from which their part of the form follows.
    weight: f64,
    levers: Vector,
    lever_products: Matrix,
}

impl Equations {
    /// Counts a gap of `height` along `direction`.
    #[allow(clippy::needless_range_loop, reason = "plain loops unroll in every build")]
    #[inline]
    pub(super) fn add_height(&mut self, lever: &Vector, direction: &Vector, height: f64, weight: f64) {
        let response = response(lever, direction).data.0[0];
        for column in 0..7 {
            let weighted = weight * response[column];
            for row in 0..7 {
                self.form.data.0[column][row] += weighted * response[row];
            }
            self.gradient[column] += weighted * height;
        }
    }

    /// Counts a gap in all directions.
    #[inline]
    pub(super) fn add_gap(&mut self, lever: &Vector, gap: &Vector, weight: f64) {
        self.weight += weight;
        self.levers += lever * weight;
        add_outer(&mut self.lever_products, &(lever * weight), lever);
        self.gradient += response(lever, gap) * weight;
    }

    pub(super) fn merged(self, other: Self) -> Self {
        Self {
            form: self.form + other.form,
            gradient: self.gradient + other.gradient,
            weight: self.weight + other.weight,
            levers: self.levers + other.levers,
            lever_products: self.lever_products + other.lever_products,
        }
    }

    pub(super) fn form(&self) -> Form {
        let (squares, mut upper) = (self.lever_products.trace(), Form::zeros());
        upper.fixed_view_mut::<3, 3>(0, 0).copy_from(&(Matrix::identity() * squares - self.lever_products));
        upper.fixed_view_mut::<3, 3>(0, 3).copy_from(&self.levers.cross_matrix());
        upper.fixed_view_mut::<3, 3>(3, 3).fill_diagonal(self.weight);
        upper.fixed_view_mut::<3, 1>(3, 6).copy_from(&self.levers);
        upper[(6, 6)] = squares;
        upper.fill_lower_triangle_with_upper_triangle();
        self.form + upper
    }

    /// The motion that closes the gaps best, unless there are none.
    pub(super) fn solve(&self, freedom: Freedom) -> Option<Motion> {
        let (form, free) = (self.form(), freedom.entries());
        // A trace of damping leaves alone what nothing determines, such as a line's turn about itself.
        let damped = restricted(&form, freedom, form.trace()) + Form::identity() * (1e-12 * form.trace());
        let gradient = Motion::from_fn(|row, _| if free[row] { self.gradient[row] } else { 0.0 });
        Some(-damped.cholesky()?.solve(&gradient)).filter(|motion| motion.norm().is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::register::geometry::random_vector;

    #[test]
    fn a_whole_gap_counts_as_its_three_heights() {
        let mut random = Random::new(0);
        let (mut whole, mut heights) = (Equations::default(), Equations::default());
        for _ in 0..10 {
            let (lever, gap, weight) = (random_vector(&mut random), random_vector(&mut random), random.unit());
            whole.add_gap(&lever, &gap, weight);
            (0..3).for_each(|axis| heights.add_height(&lever, &Vector::ith(axis, 1.0), gap[axis], weight));
        }
        assert!((whole.form() - heights.form()).norm() + (whole.gradient - heights.gradient).norm() < 1e-12);
    }
}
