//! Sorting values that fit in cache: about one bucket a value, then one pass that mends the order within buckets.

use crate::simd::{Simd, WIDTH, vectorized, with_simd};

/// The standard sort is faster up to this many values.
const FEW: usize = 32;
/// A fuller bucket is sorted by itself, which bounds the work of mending.
const CROWDED: u32 = 24;
/// Values that still crowd after this many rounds, such as a geometric series, go to the standard sort.
const MOST_ROUNDS: usize = 3;
/// How many places the mending pass can move a value without a branch.
const WINDOW: usize = 5;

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

/// Working memory, with one set for each round of refinement.
#[derive(Clone, Default)]
pub(super) struct Buckets {
    rounds: [Round; MOST_ROUNDS],
}

#[derive(Clone, Default)]
struct Round {
    numbers: Vec<u32>,
    ends: Vec<u32>,
    spread: Vec<f64>,
    crowded: Vec<[u32; 2]>,
}

impl Buckets {
    pub(super) fn sort(&mut self, values: &mut [f64]) {
        sort(values, &mut self.rounds);
    }
}

fn sort(values: &mut [f64], rounds: &mut [Round]) {
    let count = values.len();
    let Some((round, deeper)) = rounds.split_first_mut().filter(|_| count > FEW) else {
        return values.sort_unstable_by(f64::total_cmp);
    };
    if values.is_sorted() {
        return;
    }
    let Some(grid) = Grid::new(extremes(values), count as u64) else {
        return values.sort_unstable_by(f64::total_cmp);
    };
    let Round { numbers, ends, spread, crowded } = round;
    let (numbers, ends, spread) = (at_least(numbers, count), at_least(ends, count), at_least(spread, count));
    distribute(values, grid, numbers, ends, spread, |start, size| {
        if size > CROWDED {
            crowded.push([start, start + size]);
        }
    });
    for [start, end] in crowded.drain(..) {
        sort(&mut spread[start as usize..end as usize], deeper);
    }
    mend(spread, values);
}

/// The first `count` items of a buffer that only ever grows.
pub(super) fn at_least<T: Clone + Default>(buffer: &mut Vec<T>, count: usize) -> &mut [T] {
    if buffer.len() < count {
        *buffer = vec![T::default(); count.max(buffer.len() + buffer.len() / 4)];
    }
    &mut buffer[..count]
}

/// A counting sort by bucket into `spread`. It tells `visit` each bucket's start and size, and leaves its end in `ends`.
#[inline(always)]
pub(super) fn distribute(
    values: &[f64],
    grid: Grid,
    numbers: &mut [u32],
    ends: &mut [u32],
    spread: &mut [f64],
    mut visit: impl FnMut(u32, u32),
) {
    vectorized!(numbers.iter_mut().zip(values).for_each(|(number, &value)| *number = grid.bucket(value) as u32));
    ends.fill(0);
    for &number in &*numbers {
        ends[number as usize] += 1;
    }
    let mut start = 0;
    for slot in &mut *ends {
        let size = std::mem::replace(slot, start);
        visit(start, size);
        start += size;
    }
    for (&number, &value) in numbers.iter().zip(values) {
        let place = &mut ends[number as usize];
        spread[*place as usize] = value;
        *place += 1;
    }
}

/// An insertion sort of nearly sorted values that holds the last few in registers.
fn mend(nearly: &[f64], sorted: &mut [f64]) {
    let mut window = [f64::NEG_INFINITY; WINDOW];
    // The window keeps the greatest values so far, in rising order, and gives up its least.
    let mut admit = |value: f64| {
        let least = if value < window[0] { value } else { window[0] };
        for place in 0..WINDOW {
            let raised = if value > window[place] { value } else { window[place] };
            let above = window.get(place + 1).copied().unwrap_or(f64::INFINITY);
            window[place] = if place + 1 == WINDOW || raised < above { raised } else { above };
        }
        least
    };
    for &value in &nearly[..WINDOW] {
        admit(value);
    }
    let mut last = f64::NEG_INFINITY;
    for (mut place, &value) in nearly[WINDOW..].iter().enumerate() {
        let least = admit(value);
        if least < last {
            while place > 0 && least < sorted[place - 1] {
                sorted[place] = sorted[place - 1];
                place -= 1;
            }
        } else {
            last = least;
        }
        sorted[place] = least;
    }
    sorted[nearly.len() - WINDOW..].copy_from_slice(&window);
}
