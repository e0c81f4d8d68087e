//! What is asked of the sliced distance, and why it may refuse.

use crate::line::{self, Demand, Weights};
use crate::points::Points;

pub(crate) const DEFAULT_SLICES: usize = 128;

/// Points in any dimension, with their masses.
#[derive(Clone, Copy, Debug)]
pub struct Set<'a> {
    pub(crate) points: &'a Points,
    pub(crate) weights: Option<&'a [f64]>,
}

impl<'a> Set<'a> {
    /// Points of mass 1.
    pub fn new(points: &'a Points) -> Self {
        Self { points, weights: None }
    }

    /// Points with a finite mass of at least 0 each.
    pub fn weighted(points: &'a Points, weights: &'a [f64]) -> Self {
        Self { points, weights: Some(weights) }
    }

    pub(super) fn masses(self) -> Weights<'a> {
        Weights { count: self.points.len(), listed: self.weights }
    }
}

/// The terms of a sliced distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The problem that is solved along each direction.
    pub transport: line::Options,
    /// The number of directions, from 1 to ten million. The default is 128.
    pub slices: usize,
    /// The seed of the directions. The default is 0.
    pub seed: u64,
}

impl Options {
    /// The defaults, with the given demand.
    pub fn new(demand: Demand) -> Self {
        Self { transport: line::Options::new(demand), slices: DEFAULT_SLICES, seed: 0 }
    }
}

/// Why a sliced distance has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sets have these different dimensions.
    #[error("the points have {0} and {1} coordinates")]
    Dimensions(usize, usize),
    /// The number of slices is out of range.
    #[error("the number of slices must be from 1 to 10000000")]
    Slices,
    /// The direction with this index is the zero vector.
    #[error("direction {0} is zero")]
    ZeroDirection(usize),
    /// The problem along a direction has no answer.
    #[error(transparent)]
    Transport(#[from] line::Error),
}
