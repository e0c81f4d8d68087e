//! Fitting a smooth map to pairs of colours, some of which are wrong.

use nalgebra::Vector3;

use super::Pairs;
use crate::parallel;
use crate::recolor::difference::ciede2000;
use crate::recolor::space::{Rgb, clipped, distance};
use crate::recolor::spline::{Equations, Spline, Terms};

/// The map starts all but affine, so that it cannot bend to take in a foreign object, and is loosened round by round.
const STIFFNESSES: [f64; 8] = [1e-2, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 3e-7, 3e-7];
/// A pair on a slope of this much tone a pixel counts half.
const EDGE: f32 = 0.02;
/// A pair that misses by this many median residuals counts half if textured, and else not at all. Any weight would let a
/// colour that only one wrong spot has, such as a sun, bend the map to it.
const KERNEL_WIDTH: f32 = 4.0;
/// A textured pair counts up to this many such widths.
const TEXTURED_REACH: f32 = 3.0;
/// Residuals under a level of 255 are rounding.
const LEVEL: f32 = 1.0 / 255.0;
/// Noise and compression move a clipped channel this far from its end.
const CLIPPED: f32 = 2.0 * LEVEL;

/// Pairs that no smooth map brings within this CIEDE2000 difference show one scene in different light.
const MOST_RESIDUAL: f64 = 8.0;

pub(in crate::recolor) struct Fitted {
    pub(in crate::recolor) map: Spline,
    /// The median CIEDE2000 difference that it leaves between the pairs.
    pub(in crate::recolor) residual: f64,
    /// Whether it is close, and mostly keeps colours in their order. If not, it says little of colours that it did not see.
    pub(in crate::recolor) is_grade: bool,
}

pub(in crate::recolor) fn fit(Pairs { pairs, .. }: &Pairs, smoothness: f64) -> Fitted {
    let terms: Vec<Terms> = pairs.iter().map(|pair| Terms::of(pair.colours[0])).collect();
    let trust: Vec<f32> = pairs.iter().map(|pair| 1.0 / (1.0 + (pair.slope / EDGE).powi(2))).collect();
    // Flat blocks may be different things, so they only count once they fit the map of the textured ones.
    let mut weights: Vec<f32> =
        pairs.iter().zip(&trust).map(|(pair, trust)| if pair.is_textured { *trust } else { 1e-3 }).collect();
    let (mut map, mut goals) = (Spline::identity(), Vec::from_iter(pairs.iter().map(|pair| pair.colours[1])));
    for stiffness in STIFFNESSES {
        let equations = Equations::new(&terms, &weights, stiffness * (0.01 + smoothness * smoothness));
        map = equations.solve(&goals);
        let compare = |at: usize| {
            let (found, seen) = (map.of_terms(&terms[at]), pairs[at].colours[1]);
            let goal: Rgb = std::array::from_fn(|channel| bounded(found[channel], seen[channel]));
            (goal, distance(found, goal))
        };
        let residuals: Vec<f32>;
        (goals, residuals) = parallel::tabulate(pairs.len(), compare).into_iter().unzip();
        let textured = residuals.iter().zip(pairs).filter(|(_, pair)| pair.is_textured).map(|(&residual, _)| residual);
        let width = KERNEL_WIDTH * median(textured.collect()).max(LEVEL);
        for (((weight, residual), trust), pair) in weights.iter_mut().zip(&residuals).zip(&trust).zip(pairs) {
            let reach = width * if pair.is_textured { TEXTURED_REACH } else { 1.0 };
            *weight = trust * (1.0 - (residual / reach).powi(2)).max(0.0).powi(2) / (1.0 + (residual / width).powi(2));
        }
    }
    let some = pairs.iter().step_by(pairs.len().div_ceil(1000)).map(|pair| pair.colours);
    let residual = median(some.clone().map(|[from, to]| ciede2000(clipped(map.map(from)), to)).collect()).into();
    let is_grade =
        residual <= MOST_RESIDUAL && 4 * some.clone().filter(|&[from, _]| folds(&map, from)).count() < some.len();
    Fitted { map, residual, is_grade }
}

/// Whether the map mirrors the colours around one. A map to grey, whose determinant is about 0, does not.
fn folds(map: &Spline, colour: Rgb) -> bool {
    const STEP: f32 = 0.03;
    let slope = |axis: usize| {
        let [below, above] = [-STEP, STEP]
            .map(|step| map.map(std::array::from_fn(|channel| colour[channel] + step * f32::from(channel == axis))));
        (Vector3::from(above) - Vector3::from(below)) / (2.0 * STEP)
    };
    slope(0).cross(&slope(1)).dot(&slope(2)) < -0.02
}

/// A clipped channel is a bound, not a value: anything beyond it fits.
fn bounded(found: f32, seen: f32) -> f32 {
    if seen > 1.0 - CLIPPED {
        found.max(seen)
    } else if seen < CLIPPED {
        found.min(seen)
    } else {
        seen
    }
}

fn median(values: Vec<f32>) -> f32 {
    crate::geometry::median(values.into_iter().map(f64::from)) as f32
}
