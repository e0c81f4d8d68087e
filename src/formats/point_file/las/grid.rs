//! The grid of 32-bit whole numbers on which LAS stores coordinates. Each axis has its own, as each may have its unit.

use crate::formats::point_file::common::affine::Affine;

/// A moved point lies on a grid if it is off by less than this share of a step, which is only rounding.
const ON_GRID: f64 = 1e-4;
/// Scaling, moving and scaling back each round a double by this share of the largest number involved, or less.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A new grid is this much finer than the old, where there is room, so that it adds next to nothing to the old rounding.
const REFINEMENT: f64 = 100.0;
/// The most steps from the middle that are used: a little under 2^31, since the middle is rounded.
const REACH: f64 = 2.0e9;
/// A millimetre, if the unit is the metre: the step of most surveys, and so one that needs no warning.
const USUAL_STEP: f64 = 1e-3;
/// The step of an axis along which all points lie at one place, which its offset alone gives exactly.
const FLAT_STEP: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Axis {
    pub(super) scale: f64,
    pub(super) offset: f64,
}

pub(super) struct Grid {
    pub(super) axes: [Axis; 3],
    /// Along which axes 32 bits did not reach for the precision of the source.
    pub(super) is_coarse: [bool; 3],
}

/// The least and the largest value of each axis.
pub(super) fn bounds(points: impl Iterator<Item = [f64; 3]>) -> [[f64; 2]; 3] {
    points.fold([[f64::INFINITY, f64::NEG_INFINITY]; 3], |bounds, point| {
        [0, 1, 2].map(|axis| [bounds[axis][0].min(point[axis]), bounds[axis][1].max(point[axis])])
    })
}

impl Axis {
    /// Centred on the values, with the least power of ten as its step that reaches them, but none below `finest`.
    fn around([low, high]: [f64; 2], finest: f64) -> Self {
        if low == high {
            return Self { scale: FLAT_STEP, offset: low };
        }
        let (middle, radius) = (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0);
        let least = (radius / REACH).max(finest).max(low.abs().max(high.abs()) * f64::EPSILON).clamp(1e-300, 1e300);
        let power = |exponent: i32| format!("1e{exponent}").parse().unwrap_or(1.0);
        let exponent = libm::log10(least * (1.0 - 1e-9)).ceil() as i32;
        let round: f64 = power(exponent + 7);
        Self { scale: power(exponent), offset: (middle / round).round() * round }
    }

    /// `magnitude` is that of any larger numbers from which the values were computed.
    fn holds(self, mut values: impl Iterator<Item = f64>, magnitude: f64) -> bool {
        values.all(|value| {
            let steps = (value - self.offset) / self.scale;
            let slack = ON_GRID + ROUNDING * (value.abs() + magnitude) / self.scale.abs();
            (steps - f64::from(steps.round() as i32)).abs() < slack
        })
    }
}

impl Grid {
    /// The finest grid that reaches `points`.
    pub(super) fn around(points: &[[f64; 3]]) -> Self {
        let bounds = bounds(points.iter().copied());
        // What a turn leaves of a flat axis is only the rounding of the others.
        let noise = bounds.iter().map(|[low, high]| (high / 2.0 - low / 2.0) * f64::EPSILON).fold(0.0, f64::max);
        let axes = bounds.map(|bounds| Axis::around(bounds, noise));
        let is_coarse =
            [0, 1, 2].map(|at| axes[at].scale > USUAL_STEP && !axes[at].holds(points.iter().map(|it| it[at]), 0.0));
        Self { axes, is_coarse }
    }

    /// A grid for `points`, which lay on `old` until `matrix` moved them. An axis keeps its scale if it can.
    pub(super) fn after_move(old: [Axis; 3], points: &[[f64; 3]], matrix: &Affine) -> Self {
        let (origin, bounds) = (matrix.move_point(old.map(|axis| axis.offset)), bounds(points.iter().copied()));
        let mut grid = Self { axes: old, is_coarse: [false; 3] };
        for at in 0..3 {
            let sources = || matrix.row(at).into_iter().zip(old).filter(|&(weight, _)| weight != 0.0);
            let magnitude: f64 = sources().map(|(weight, axis)| (weight * axis.offset).abs()).sum();
            let holds = |axis: &Axis| axis.holds(points.iter().map(|point| point[at]), magnitude);
            if let Some(kept) = [old[at], Axis { offset: origin[at], ..old[at] }].into_iter().find(holds) {
                grid.axes[at] = kept;
                continue;
            }
            let steps = || sources().map(|(_, axis)| axis.scale.abs() * matrix.stretch(at));
            let new = Axis::around(bounds[at], steps().fold(f64::INFINITY, f64::min) / REFINEMENT);
            // The slack is for a turn, whose stretch is 1 only nearly.
            grid.is_coarse[at] = steps().all(|step| new.scale > 1.01 * step) && !holds(&new);
            grid.axes[at] = new;
        }
        grid
    }

    pub(super) fn warning(&self) -> Option<String> {
        let coarse = (0..3).filter(|&at| self.is_coarse[at]);
        let steps: Vec<_> =
            coarse.map(|at| format!("{} to steps of {}", ["x", "y", "z"][at], self.axes[at].scale)).collect();
        let warning = format!("the 32 bits of LAS round {}; for every digit, write PLY", steps.join(" and "));
        (!steps.is_empty()).then_some(warning)
    }
}
