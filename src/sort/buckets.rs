//! Sorting values that fit in cache: about one bucket a value, then one pass that mends the order within buckets.

use super::grid::{Grid, extremes};
use super::mend::mend;
use super::{Level, at_least, sort};

/// A fuller bucket is sorted by itself, which bounds the work of mending. It is a power of two.
const CROWDED: u16 = 16;
/// Four counts share a word.
const LANES: u64 = 0x0001_0001_0001_0001;

/// Working memory.
#[derive(Clone, Default)]
pub(super) struct Buckets {
    numbers: Vec<u16>,
    counts: Vec<u64>,
    spread: Vec<f64>,
    crowded: Vec<[u16; 2]>,
}

impl Buckets {
    /// There are fewer than 2^16 values.
    pub(super) fn sort(&mut self, values: &mut [f64], deeper: &mut [Level]) {
        let words = values.len().div_ceil(4);
        let Some(grid) = Grid::new(values, extremes(values), 4 * words as u64) else {
            return values.sort_unstable_by(f64::total_cmp);
        };
        let (numbers, spread) = (at_least(&mut self.numbers, values.len()), at_least(&mut self.spread, values.len()));
        grid.number(values, numbers, |_, bucket| bucket as u16);

        let counts = at_least(&mut self.counts, words);
        counts.fill(0);
        let sizes: &mut [u16] = bytemuck::cast_slice_mut(counts);
        for &number in &*numbers {
            sizes[usize::from(number)] += 1;
        }
        to_starts(counts, &mut self.crowded);
        let places: &mut [u16] = bytemuck::cast_slice_mut(counts);
        for (&number, &value) in numbers.iter().zip(&*values) {
            let place = &mut places[usize::from(number)];
            let taken = std::mem::replace(place, *place + 1);
            spread[usize::from(taken)] = value;
        }
        for [start, end] in self.crowded.drain(..) {
            sort(&mut spread[start.into()..end.into()], deeper, false);
        }
        mend(spread, values);
    }
}

/// Replaces each bucket's size by its start, and lists the crowded ones. One product sums the four sizes of a word.
fn to_starts(counts: &mut [u64], crowded: &mut Vec<[u16; 2]>) {
    // Swapping is its own inverse, and makes the first size the lowest on any processor.
    let ordered = |word: u64| {
        let sizes: [u16; 4] = bytemuck::cast(word);
        (0..4).fold(0, |word, lane| word | u64::from(sizes[lane]) << (16 * lane))
    };
    let mut passed = 0;
    for word in counts {
        let sizes = ordered(*word);
        let sums = sizes.wrapping_mul(LANES);
        let ends = sums + passed * LANES;
        passed += sums >> 48;
        *word = ordered(ends - sizes);
        if sizes & (u64::from(!(CROWDED - 1)) * LANES) != 0 {
            list_crowded(sizes, ends, crowded);
        }
    }
}

#[cold]
fn list_crowded(sizes: u64, ends: u64, crowded: &mut Vec<[u16; 2]>) {
    let lane = |word: u64, lane: u32| (word >> (16 * lane)) as u16;
    let lanes = (0..4).filter(|&k| lane(sizes, k) >= CROWDED);
    crowded.extend(lanes.map(|k| [lane(ends - sizes, k), lane(ends, k)]));
}
