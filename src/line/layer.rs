//! One layer of a region: its points, and the pieces that the unmatched ones cut the region into.

use super::region::{Corner, Region};

/// A point of the layer. Sources and targets alternate.
#[derive(Clone, Copy)]
struct Crossing {
    /// For a source, the target units before it; for a target, the source units before it.
    passed: i64,
    /// Whether the best choice up to here takes the span that ends here.
    taken: bool,
}

#[derive(Clone, Default)]
pub(super) struct Layer {
    crossings: Vec<Crossing>,
}

impl Layer {
    /// Adds the next point, with the verdict on the span before it. The first has no such span.
    #[inline(always)]
    pub(super) fn push(&mut self, passed: i64, taken: bool) {
        self.crossings.push(Crossing { passed, taken });
    }

    pub(super) fn clear(&mut self) {
        self.crossings.clear();
    }

    /// Cuts `region` at the layer's unmatched points, and pushes the pieces from right to left. Empties the layer.
    ///
    /// The layer lies between the heights `bottom` and `top`: one apart, or more where the layers between are alike.
    #[inline(always)]
    pub(super) fn cut(&mut self, region: &Region, [bottom, top]: [i64; 2], pieces: &mut Vec<Region>) {
        let starts_above = region.start.height() >= top;
        let mut push = |start: Corner, end: Corner, above: bool| {
            let (low, high) = if above { (top, region.high) } else { (region.low, bottom) };
            let piece = Region { start, end, low, high };
            if piece.capacity() > 0 {
                pieces.push(piece);
            }
        };
        let (mut end, mut left) = (region.end, self.crossings.len());
        while left > 0 {
            let Crossing { passed, taken } = self.crossings[left - 1];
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
            push(after, end, is_source);
            (end, left) = (before, left - 1);
        }
        push(region.start, end, starts_above);
        self.clear();
    }
}
