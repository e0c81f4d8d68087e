//! The chroma field: how far each colour's hue and saturation shift.
//!
//! It minimises the samples' squared error plus a curvature penalty, within bounds on its slopes, by the alternating
//! direction method of multipliers (ADMM). Each of the three parts has a copy of the field that is easy to solve for.

use std::array::from_fn;

use super::confine;
use super::lattice::{Extent, NODES, SIDE, STRIDES, Smoother, Values};
use super::slope::{SlopeBounds, Slopes};
use super::space::Shade;
use crate::simd::vectorized;

/// How hard ADMM ties the field to the copy that follows the samples. It sets the pace, not the answer.
const SAMPLE_TIE: f32 = 10.0;
/// The same for the copy of the slopes that keeps the bounds.
const SLOPE_TIE: f32 = 0.05;
/// Over-relaxation, in the range that usually speeds ADMM up.
const OVERSHOOT: f32 = 1.6;
/// The weight of the squared slopes. Far from any sample, it leaves differences of colour as they were.
const TENSION: f32 = 3e-4;
/// Extra weight for rare colours. A sun is few pixels, but it shows if it is left behind.
const RARITY: f32 = 6.0;
/// The lattice reaches this far past the samples, for the rare colours that sampling missed.
const MARGIN: f32 = 0.03;
/// Half the least width of the lattice. A finer one would hold detail that the table cannot.
const LEAST_REACH: f32 = 0.15;

/// One of ADMM's copies, and the running sum of its disagreement with the field.
#[derive(Clone)]
struct Replica {
    values: Values,
    debt: Values,
}

#[derive(Clone)]
struct Component {
    shift: Values,
    /// Where the samples near each node want it, times their mass.
    goal: Values,
    sampled: Replica,
    slopes: [Replica; 3],
}

pub(super) struct ChromaField {
    frame: Extent,
    bounds: SlopeBounds,
    smoother: Smoother,
    mass: Box<Values>,
    /// Blueness and redness.
    components: Vec<Component>,
}

impl ChromaField {
    /// No shift, on a lattice around these colours. `stiffness` weighs the squared curvature.
    pub(super) fn around(colours: &[Shade], bounds: SlopeBounds, stiffness: f32) -> Self {
        let (mut low, mut high) = ([0.0f32, 0.5, 0.5], [1.0f32, -0.5, -0.5]);
        for colour in colours {
            (low, high) = (from_fn(|axis| low[axis].min(colour[axis])), from_fn(|axis| high[axis].max(colour[axis])));
        }
        for axis in 1..3 {
            let margin = MARGIN.max(LEAST_REACH - 0.5 * (high[axis] - low[axis]));
            (low[axis], high[axis]) = (low[axis] - margin, high[axis] + margin);
        }
        let frame = Extent::spanning(low, high);
        let smoother = Smoother::new(&frame, [SAMPLE_TIE, SLOPE_TIE + TENSION, stiffness]);
        let copy = || Replica { values: [0.0; NODES], debt: [0.0; NODES] };
        let still = Component { shift: [0.0; NODES], goal: [0.0; NODES], sampled: copy(), slopes: from_fn(|_| copy()) };
        Self { frame, bounds, smoother, mass: Box::new([0.0; NODES]), components: vec![still; 2] }
    }

    pub(super) fn map(&self, colour: Shade) -> [f32; 2] {
        let taps = self.frame.taps(colour);
        from_fn(|index| {
            let shift = &self.components[index].shift;
            colour[index + 1] + taps.iter().map(|&(node, weight)| weight * shift[node]).sum::<f32>()
        })
    }

    /// Takes pairs of a colour and how much further its chroma should move.
    pub(super) fn aim(&mut self, pulls: impl ExactSizeIterator<Item = (Shade, [f32; 2])>) {
        let density = self.frame.density.iter().product::<f32>() / pulls.len() as f32;
        let mut sums = vec![[0.0; 4]; NODES];
        for (colour, [blue, red]) in pulls {
            for (node, weight) in self.frame.taps(colour) {
                sums[node] = from_fn(|lane| sums[node][lane] + weight * [blue, red, 1.0, 0.0][lane]);
            }
        }
        for (node, sum) in sums.iter().enumerate() {
            let density = density * (1.0 + RARITY / (density * sum[2]).max(f32::EPSILON).sqrt());
            self.mass[node] = density * sum[2];
            for (component, pull) in self.components.iter_mut().zip(sum) {
                component.goal[node] = density * pull + self.mass[node] * component.shift[node];
            }
        }
    }

    pub(super) fn relax(&mut self, iterations: usize) {
        for _ in 0..iterations {
            iterate(self);
        }
    }

    /// ADMM only nears its bounds. After this, their [`SlopeBounds::limits`] hold for every colour.
    pub(super) fn confine(&mut self) {
        let [blue, red] = &mut self.components[..] else { unreachable!("chroma has two components") };
        let mut shifts = [&mut blue.shift, &mut red.shift];
        confine::mend(&self.frame, &mut shifts, self.bounds);
        let (room, total) = (confine::room(&self.frame, &shifts, self.bounds.limits()), self.mass.iter().sum::<f32>());
        for shift in shifts {
            let mean = shift.iter().zip(self.mass.iter()).map(|(shift, mass)| shift * mass).sum::<f32>() / total;
            shift.iter_mut().for_each(|shift| *shift = mean + room * (*shift - mean));
        }
    }
}

#[allow(clippy::needless_range_loop, reason = "one index serves several arrays of one length")]
fn iterate(field: &mut ChromaField) {
    vectorized!({
        let ChromaField { frame, bounds, smoother, mass, components } = field;
        let [blue, red] = &mut components[..] else { unreachable!("chroma has two components") };
        for Component { shift, goal, sampled, slopes } in [&mut *blue, &mut *red] {
            for node in 0..NODES {
                let proposal = OVERSHOOT * shift[node] + (1.0 - OVERSHOOT) * sampled.values[node] + sampled.debt[node];
                sampled.values[node] = (goal[node] + SAMPLE_TIE * proposal) / (mass[node] + SAMPLE_TIE);
                sampled.debt[node] = proposal - sampled.values[node];
            }
            for (axis, Replica { values, debt }) in slopes.iter_mut().enumerate() {
                for (node, next) in shift[STRIDES[axis]..].iter().enumerate() {
                    let slope = (next - shift[node]) * frame.density[axis];
                    debt[node] += HAS_EDGE[axis][node] * (OVERSHOOT * slope + (1.0 - OVERSHOOT) * values[node]);
                }
            }
        }
        for node in 0..NODES {
            let proposed = |slopes: &[Replica; 3]| [slopes[0].debt[node], slopes[1].debt[node], slopes[2].debt[node]];
            let allowed: Slopes = bounds.enforce([proposed(&blue.slopes), proposed(&red.slopes)]);
            for axis in 0..3 {
                for (copy, slope) in
                    [(&mut blue.slopes[axis], allowed[0][axis]), (&mut red.slopes[axis], allowed[1][axis])]
                {
                    copy.values[node] = HAS_EDGE[axis][node] * slope;
                    copy.debt[node] -= copy.values[node];
                }
            }
        }
        let (mut right_side, mut flux) = ([0.0; NODES], [0.0; NODES]);
        for Component { shift, sampled, slopes, .. } in [blue, red] {
            for node in 0..NODES {
                right_side[node] = SAMPLE_TIE * (sampled.values[node] - sampled.debt[node]);
            }
            for (axis, Replica { values, debt }) in slopes.iter().enumerate() {
                for node in 0..NODES {
                    flux[node] = SLOPE_TIE * frame.density[axis] * (values[node] - debt[node]);
                    right_side[node] -= flux[node];
                }
                right_side[STRIDES[axis]..].iter_mut().zip(&flux).for_each(|(sum, flux)| *sum += flux);
            }
            smoother.solve(&mut right_side, shift);
        }
    })
}

/// 1 where a node has a next one along an axis, and 0 on the far face.
static HAS_EDGE: [Values; 3] = {
    let (mut mask, mut index) = ([[1.0; NODES]; 3], 0);
    while index < 3 * NODES {
        let (axis, node) = (index / NODES, index % NODES);
        if node / STRIDES[axis] % SIDE == SIDE - 1 {
            mask[axis][node] = 0.0;
        }
        index += 1;
    }
    mask
};
