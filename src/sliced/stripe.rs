//! Which slices a shard solves.

use super::options::Output;
use super::solution::Layout;

/// From this dimension on, a gradient's terms are too many to be binned one by one.
const GROUPED_FROM: usize = 16;
const GROUP: usize = 16;

/// Every `stride`th group of consecutive slices, from the group `start` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stripe {
    pub(crate) start: usize,
    pub(crate) stride: usize,
    pub(crate) group: usize,
}

impl Layout {
    /// So many consecutive slices are summed in plain floats before they are binned, so no shard may part them.
    pub(crate) fn group(&self) -> usize {
        if self.output == Output::Gradient && self.dimension >= GROUPED_FROM { GROUP } else { 1 }
    }
}

impl Stripe {
    /// The index of its slice at this place.
    pub(crate) fn slice(self, place: usize) -> usize {
        (self.start + place / self.group * self.stride) * self.group + place % self.group
    }

    /// How many of the first `slices` it holds.
    pub(crate) fn count(self, slices: usize) -> usize {
        let round = self.stride * self.group;
        slices / round * self.group + (slices % round).saturating_sub(self.start * self.group).min(self.group)
    }
}
