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
    pairs: usize,
}

#[derive(Default)]
pub(super) struct Flow {
    slices: [Slice; SLICES_A_STEP],
}

impl Flow {
    /// Moves `source` by the pulls of `count` slices, at most [`SLICES_A_STEP`]. Returns their mean square.
    pub(super) fn step(
        &mut self,
        source: &mut [[f64; 3]],
        target: &[[f64; 3]],
        amount: Amount,
        count: usize,
        random: &mut Random,
    ) -> f64 {
        let slices = &mut self.slices[..count];
        parallel::for_each(slices.iter_mut().zip(turned_icosahedron(random)), |(slice, direction)| {
            slice.direction = direction;
            slice.source.fill(source.as_flattened(), &direction);
            slice.target.fill(target.as_flattened(), &direction);
            slice.pulls.clear();
            slice.pulls.resize(source.len(), 0.0);
            slice.pairs =
                slice.matcher.pull(&slice.source, &slice.target, amount, |colour, pull| slice.pulls[colour] = pull);
        });
        // The six axes see every shift twice over.
        let gain = 3.0 / SLICES_A_STEP as f64;
        for slice in &*slices {
            let direction = slice.direction.map(|component| component * gain);
            for (colour, pull) in source.iter_mut().zip(&slice.pulls) {
                *colour = std::array::from_fn(|axis| colour[axis] + pull * direction[axis]);
            }
        }
        let squares: f64 = slices.iter().flat_map(|slice| &slice.pulls).map(|pull| pull * pull).sum();
        squares / slices.iter().map(|slice| slice.pairs).sum::<usize>().max(1) as f64
    }

    /// Adds to each colour of the larger set the number of a step's slices that give it a partner.
    pub(super) fn count_uses(&mut self, sets: [&[[f64; 3]]; 2], uses: &mut [Vec<f32>; 2], random: &mut Random) {
        let Some(side) = (0..2).find(|&side| sets[side].len() > sets[1 - side].len()) else { return };
        for (Slice { source, target, matcher, .. }, direction) in self.slices.iter_mut().zip(turned_icosahedron(random))
        {
            source.fill(sets[side].as_flattened(), &direction);
            target.fill(sets[1 - side].as_flattened(), &direction);
            matcher.pull(source, target, Amount::Penalty(f64::INFINITY), |colour, _| uses[side][colour] += 1.0);
        }
    }
}

/// The amount that matches this share of `count` colours.
pub(super) fn share(share: f64, count: usize) -> Amount {
    let pairs = (share * count as f64).round() as usize;
    if pairs >= count {
        Amount::Penalty(f64::INFINITY)
    } else {
        Amount::Pairs { count: pairs, tolerance: (count - pairs) / 8 }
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
