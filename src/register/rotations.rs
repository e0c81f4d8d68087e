//! Rotations that leave no pose far from one of them.

use std::f64::consts::TAU;

use crate::geometry::{Matrix3, Spread, Vector, turn_about};
use crate::register::problem::Problem;

/// Turns in a plane are 30 degrees apart, and include the quarter and half turns of symmetric shapes.
const PLANAR_TURNS: usize = 12;

/// Rotations that lay the source's principal axes on the target's, so that for whole shapes one is nearly right.
pub(super) fn spread_out(problem: &Problem, [source, target]: &[Spread; 2]) -> Vec<Matrix3> {
    if !problem.freedom.turns {
        return vec![Matrix3::identity()];
    }
    let angles = (0..PLANAR_TURNS).map(|step| TAU * step as f64 / PLANAR_TURNS as f64);
    if let Some(up) = problem.freedom.pivot() {
        // The longest axis that is not near the vertical.
        let heading = |spread: &Spread| {
            let axis = spread.axes.column(if spread.axes[(up, 2)].abs() < 0.8 { 2 } else { 1 });
            libm::atan2(axis[(up + 2) % 3], axis[(up + 1) % 3])
        };
        return angles.map(|angle| turn_about(up, angle + heading(target) - heading(source))).collect();
    }
    let between: Vec<Matrix3> = if problem.clouds[0].plane.is_some() {
        angles
            .map(|angle| turn_about(2, angle))
            .flat_map(|turn| [turn, turn * Matrix3::from_diagonal(&Vector::new(1.0, -1.0, -1.0))])
            .collect()
    } else {
        cube_rotations().collect()
    };
    // With the thinnest axis last, a turn about z is a turn in the cloud's plane.
    let axes = |spread: &Spread| Matrix3::from_fn(|row, column| spread.axes[(row, (column + 1) % 3)]);
    between.iter().map(|turn| axes(target) * turn * axes(source).transpose()).collect()
}

/// No rotation is more than 63 degrees from one of these 24.
fn cube_rotations() -> impl Iterator<Item = Matrix3> {
    let directions = || (0..6).map(|index| Vector::ith(index / 2, if index % 2 == 0 { 1.0 } else { -1.0 }));
    directions().flat_map(move |x| {
        directions().filter(move |y| x.dot(y) == 0.0).map(move |y| Matrix3::from_columns(&[x, y, x.cross(&y)]))
    })
}
