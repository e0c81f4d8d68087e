//! Buckets over a range of values: equally wide, or for long tails equally wide in the logarithm.

use crate::simd::{Simd, WIDTH, vectorized, with_simd};

/// Adding this leaves the nearest integer in the low bits, and vectorises where a cast does not.
const SHIFT: f64 = (1u64 << 52) as f64;
/// So many values tell whether the tails are long.
const SAMPLE: usize = 15;
/// The tails are long if the range is this many times that of the sample's middle half. For a bell curve it is about 6.
const LONG_TAILS: f64 = 24.0;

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

/// A rising map that is linear near a centre and logarithmic far from it.
#[derive(Clone, Copy)]
struct Bend {
    centre: f64,
    width: f64,
}

impl Bend {
    /// One about the densest stretch of a sample, if the values have long tails.
    fn fitted(values: &[f64], [low, high]: [f64; 2]) -> Option<Self> {
        let step = Some(values.len() / SAMPLE).filter(|&step| step > SAMPLE)?;
        let mut sample: [f64; SAMPLE] = std::array::from_fn(|place| values[place * step + step / 2]);
        sample.sort_unstable_by(f64::total_cmp);
        if high - low <= LONG_TAILS * (sample[SAMPLE * 3 / 4] - sample[SAMPLE / 4]) {
            return None;
        }
        let stretches = sample.windows(SAMPLE / 2).map(|stretch| (stretch[SAMPLE / 2 - 1] - stretch[0], stretch[1]));
        let (width, centre) = stretches.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (width.is_normal() && (high - low + width).is_finite()).then_some(Self { centre, width: width / 2.0 })
    }

    #[inline(always)]
    fn apply(self, value: f64) -> f64 {
        // A positive float's bits rise as its logarithm does.
        let logarithm = |value: f64| f64::from_bits(value.to_bits() >> 12 | SHIFT.to_bits());
        let offset = value - self.centre;
        (logarithm(offset.abs() + self.width) - logarithm(self.width)).copysign(offset)
    }
}

/// A rising map from values to the numbers of buckets.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    bend: Option<Bend>,
    low: f64,
    scale: f64,
    last: f64,
}

impl Grid {
    /// `None` if the range is empty, or too wide or narrow for floats to divide. `count` is at most 2^52.
    pub(super) fn new(values: &[f64], range: [f64; 2], count: u64) -> Option<Self> {
        let (bend, last) = (Bend::fitted(values, range), (count - 1) as f64);
        let [low, high] = range.map(|end| bend.map_or(end, |bend| bend.apply(end)));
        let scale = last / (high - low);
        scale.is_normal().then_some(Self { bend, low, scale, last })
    }

    /// Values outside the range go to the end buckets.
    #[inline(always)]
    pub(super) fn bucket(self, value: f64) -> u64 {
        let place = (self.bend.map_or(value, |bend| bend.apply(value)) - self.low) * self.scale;
        let place = if place > 0.0 { place } else { 0.0 };
        let place = if place < self.last { place } else { self.last };
        (place + SHIFT).to_bits() - SHIFT.to_bits()
    }

    /// Sets each item from its index and its value's bucket.
    #[inline(always)]
    pub(super) fn number<T>(self, values: &[f64], items: &mut [T], item: impl Fn(usize, u64) -> T) {
        let slots = items.iter_mut().zip(values).enumerate();
        // Each loop knows whether it bends, so that both vectorise.
        vectorized!(match self.bend {
            None =>
                for (index, (slot, &value)) in slots {
                    *slot = item(index, Self { bend: None, ..self }.bucket(value));
                },
            Some(bend) =>
                for (index, (slot, &value)) in slots {
                    *slot = item(index, Self { bend: Some(bend), ..self }.bucket(value));
                },
        });
    }
}
