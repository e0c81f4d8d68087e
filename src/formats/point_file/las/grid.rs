//! The grid of 32-bit whole numbers on which LAS stores coordinates.

/// A moved point lies on a grid if it is off by less than this share of a step, which is only rounding.
const ON_GRID: f64 = 1e-4;
/// A new grid is this much finer than the old, where there is room, so that it adds next to nothing to the old rounding.
const REFINEMENT: f64 = 100.0;
/// The most steps from the middle that are used: a little under 2^31, since the middle is rounded.
const REACH: f64 = 2.0e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    pub(super) scales: [f64; 3],
    pub(super) offsets: [f64; 3],
}

/// The least and the largest value of each axis.
pub(super) fn bounds(points: impl Iterator<Item = [f64; 3]>) -> [[f64; 2]; 3] {
    points.fold([[f64::INFINITY, f64::NEG_INFINITY]; 3], |bounds, point| {
        [0, 1, 2].map(|axis| [bounds[axis][0].min(point[axis]), bounds[axis][1].max(point[axis])])
    })
}

impl Grid {
    /// The grid centred on `points` whose step is the least power of ten that reaches them, but not below `finest`.
    pub(super) fn around(points: &[[f64; 3]], finest: f64) -> Self {
        let bounds = bounds(points.iter().copied());
        let radius = bounds.iter().map(|[low, high]| high / 2.0 - low / 2.0).fold(0.0, f64::max);
        let farthest = bounds.as_flattened().iter().fold(0.0, |farthest: f64, value| farthest.max(value.abs()));
        let least = (radius / REACH).max(finest).max(farthest * f64::EPSILON).clamp(1e-300, 1e300);
        let power = |exponent: i32| format!("1e{exponent}").parse().unwrap_or(1.0);
        let exponent = libm::log10(least * (1.0 - 1e-9)).ceil() as i32;
        let (scale, round): (f64, f64) = (power(exponent), power(exponent + 7));
        Self {
            scales: [scale; 3],
            offsets: bounds.map(|[low, high]| ((low / 2.0 + high / 2.0) / round).round() * round),
        }
    }

    /// A grid for `points`, which lay on this one until they were moved. `origin` is where its offsets went, and
    /// `stretch` how much lengths grew.
    pub(super) fn after_move(self, points: &[[f64; 3]], origin: [f64; 3], stretch: f64) -> Self {
        let finest = self.scales.iter().fold(f64::INFINITY, |finest, scale| finest.min(scale.abs())) * stretch;
        let kept = [self, Self { offsets: origin, ..self }].into_iter().find(|grid| grid.holds(points));
        kept.unwrap_or_else(|| Self::around(points, finest / REFINEMENT))
    }

    fn holds(&self, points: &[[f64; 3]]) -> bool {
        points.iter().all(|point| {
            (0..3).all(|axis| {
                let steps = (point[axis] - self.offsets[axis]) / self.scales[axis];
                (steps - f64::from(steps.round() as i32)).abs() < ON_GRID
            })
        })
    }
}
