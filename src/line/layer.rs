//! One layer of a region: which of its spans to match, and the pieces that the rest cuts the region into.

use super::region::{Cell, Corner, Region};

/// A point of the layer. Sources and targets alternate.
#[derive(Clone, Copy)]
struct Crossing {
    /// For a source, the target units before it; for a target, the source units before it.
    passed: i64,
    cell: Cell,
    /// Whether the best choice up to here takes the span that ends here.
    taken: bool,
}

/// The one-pass choice of spans that share no end, for the greatest sum of `price - weight`.
///
/// The gain of the last span is `price - rest` if `full`, else `rest`. Keeping the price apart lets it be huge or
/// infinite without swamping the weights.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    price: f64,
    full: bool,
    rest: f64,
}

impl Gain {
    #[inline(always)]
    pub(super) fn new(price: f64) -> Self {
        Self { price, full: false, rest: 0.0 }
    }

    /// The next span is taken if it weighs less than this.
    #[inline(always)]
    pub(super) fn limit(self) -> f64 {
        if self.full { self.rest } else { self.price - self.rest }
    }

    /// Moves past a span, and says whether it gains.
    #[inline(always)]
    pub(super) fn pass(&mut self, weight: f64) -> bool {
        let taken = weight < self.limit();
        let rest = self.rest + if self.full { -weight } else { weight };
        self.rest = if taken { rest } else { 0.0 };
        self.full = taken & !self.full;
        taken
    }
}

#[derive(Clone, Default)]
pub(super) struct Layer {
    crossings: Vec<Crossing>,
}

impl Layer {
    /// Adds the next point, with the verdict on the span before it. The first has no such span.
    #[inline(always)]
    pub(super) fn push(&mut self, passed: i64, cell: Cell, taken: bool) {
        self.crossings.push(Crossing { passed, cell, taken });
    }

    /// Cuts `region` at the layer's unmatched points, and pushes the pieces from right to left. Empties the layer.
    ///
    /// The layer lies between the heights `bottom` and `top`: one apart, or more where the layers between are alike.
    #[inline(always)]
    pub(super) fn cut(&mut self, region: &Region, [bottom, top]: [i64; 2], pieces: &mut Vec<Region>) {
        let starts_above = region.start.height() >= top;
        let mut push = |start: Corner, end: Corner, cell, above: bool| {
            let (low, high) = if above { (top, region.high) } else { (region.low, bottom) };
            let piece = Region { start, end, low, high, cell };
            if piece.capacity() > 0 {
                pieces.push(piece);
            }
        };
        let (mut end, mut left) = (region.end, self.crossings.len());
        while left > 0 {
            let Crossing { passed, cell, taken } = self.crossings[left - 1];
            if taken {
                left -= 2;
                continue;
            }
            let is_source = (left % 2 == 1) != starts_above;
            let [before, after] = if is_source {
                [bottom, top].map(|height| Corner { source: passed + height, target: passed })
            } else {
                [top, bottom].map(|height| Corner { source: passed, target: passed - height })
            };
            push(after, end, Some(cell), is_source);
            (end, left) = (before, left - 1);
        }
        push(region.start, end, region.cell, starts_above);
        self.crossings.clear();
    }
}
