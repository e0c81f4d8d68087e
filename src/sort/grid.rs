//! Equally wide buckets over a range of values.

use crate::simd::{Simd, WIDTH, with_simd};

/// The least and the greatest value.
pub(crate) fn extremes(values: &[f64]) -> [f64; 2] {
    let (blocks, rest) = values.as_chunks::<{ 2 * WIDTH }>();
    let [low, high] = with_simd!(|simd| simd.enable(
        #[inline(always)]
        || {
            let (mut low, mut high) = (simd.splat(f64::INFINITY), simd.splat(f64::NEG_INFINITY));
            for block in blocks {
                let (a, b) = (simd.load(block, 0), simd.load(block, WIDTH));
                (low, high) = (simd.min(low, simd.min(a, b)), simd.max(high, simd.max(a, b)));
            }
            [simd.unpack(low), simd.unpack(high)]
        }
    ));
    [
        low.iter().chain(rest).copied().fold(f64::INFINITY, f64::min),
        high.iter().chain(rest).copied().fold(f64::NEG_INFINITY, f64::max),
    ]
}

/// A rising map from values to the numbers of equally wide buckets.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    low: f64,
    scale: f64,
    last: f64,
}

impl Grid {
    /// `None` if the range is empty, or too wide or narrow for floats to divide. `count` is at most 2^52.
    pub(super) fn new([low, high]: [f64; 2], count: u64) -> Option<Self> {
        let last = (count - 1) as f64;
        let scale = last / (high - low);
        scale.is_normal().then_some(Self { low, scale, last })
    }

    /// Values outside the range go to the end buckets.
    #[inline(always)]
    pub(super) fn bucket(self, value: f64) -> u64 {
        // Adding 2^52 leaves the nearest integer in the low bits, and vectorises where a cast does not.
        const SHIFT: f64 = (1u64 << 52) as f64;
        let place = (value - self.low) * self.scale;
        let place = if place > 0.0 { place } else { 0.0 };
        let place = if place < self.last { place } else { self.last };
        (place + SHIFT).to_bits() - SHIFT.to_bits()
    }
}
