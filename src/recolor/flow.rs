//! The sliced partial flow: along each direction, matched source colours move onto their partners.

use crate::parallel;
use crate::random::Random;
use crate::sliced::{Amount, Matcher, Projection};

/// Slices that pull at once: the six axes of an icosahedron, which favour no direction.
pub(super) const SLICES_A_STEP: usize = 6;

#[derive(Default)]
struct Slice {
    direction: [f64; 3],
    source: Projection,
    target: Projection,
    matcher: Matcher,
    /// How far each source colour is from its partner, or 0 if it has none.
    pulls: Vec<f64>,
}

pub(super) struct Flow {
    slices: [Slice; SLICES_A_STEP],
    lambda: f64,
}

impl Flow {
    /// An infinite `lambda` matches every source colour.
    pub(super) fn new(lambda: f64) -> Self {
        Self { slices: Default::default(), lambda }
    }

    /// Moves `source` by the pulls of `count` slices, at most [`SLICES_A_STEP`].
    pub(super) fn step(&mut self, source: &mut [[f64; 3]], target: &[[f64; 3]], count: usize, random: &mut Random) {
        let slices = &mut self.slices[..count];
        parallel::for_each(slices.iter_mut().zip(turned_icosahedron(random)), |(slice, direction)| {
            slice.direction = direction;
            slice.source.fill(source.as_flattened(), &direction);
            slice.target.fill(target.as_flattened(), &direction);
            slice.pulls.clear();
            slice.pulls.resize(source.len(), 0.0);
            let share = Amount::Penalty(self.lambda);
            slice.matcher.pull(&slice.source, &slice.target, share, |colour, pull| slice.pulls[colour] = pull);
        });
        // The six axes see every shift twice over.
        let gain = 3.0 / SLICES_A_STEP as f64;
        for slice in slices {
            let direction = slice.direction.map(|component| component * gain);
            for (colour, pull) in source.iter_mut().zip(&slice.pulls) {
                *colour = std::array::from_fn(|axis| colour[axis] + pull * direction[axis]);
            }
        }
    }
}

fn turned_icosahedron(random: &mut Random) -> [[f64; 3]; SLICES_A_STEP] {
    // The sides of a golden rectangle whose diagonal is 1.
    const SHORT: f64 = 0.525_731_112_119_133_6;
    const LONG: f64 = 0.850_650_808_352_039_9;
    let frame = random.orthonormal_rows(3, 3);
    std::array::from_fn(|index| {
        let (first, second) = (&frame[index % 3 * 3..], &frame[(index + 1) % 3 * 3..]);
        let long = if index < 3 { LONG } else { -LONG };
        std::array::from_fn(|axis| SHORT * first[axis] + long * second[axis])
    })
}
