//! The distributions on which the paper times its solver.

use crate::points::Side;
use crate::random::Random;

#[derive(Clone, Copy)]
pub(crate) enum Distribution {
    Uniform,
    Mixture,
}

impl Distribution {
    /// Endless coordinates of one point. They depend on nothing but the arguments.
    pub(crate) fn point(self, seed: u64, side: Side, index: usize) -> impl Iterator<Item = f64> {
        let mut random = Random::stream(seed, 2 * index as u64 + side as u64);
        let (reach, components, first_mean) = match side {
            Side::Source => (20.0, 5, -2.0),
            Side::Target => (40.0, 6, -3.0),
        };
        let mean = first_mean + 2.0 * random.below(components) as f64;
        std::iter::repeat_with(move || match self {
            Self::Uniform => random.between(-reach, reach),
            Self::Mixture => mean + random.normal(),
        })
    }
}
