//! A hierarchy of boxes that is eight wide, so that one vector operation tests a whole node.
//!
//! Coordinates are single precision, so they should be centred first. Boxes, unlike splitting planes, also prune piles of
//! identical points and queries far from a surface.
#![allow(clippy::needless_range_loop, reason = "plain loops over lanes become vector code in every build")]

use super::Vector;
use crate::parallel;

pub(super) const FAN: usize = 8;
/// Enough levels for 2^32 boxes.
const MOST_LEVELS: usize = 11;
/// Smaller parts are not worth a task.
const PARALLEL_FROM: usize = 8192;
/// Coordinates are held within this, so that squared distances stay finite.
const FARTHEST: f64 = 1e18;

pub(super) type Entry = ([f32; 3], u32);
pub(super) type Bounds = [[f32; 3]; 2];
pub(super) const NOWHERE: Bounds = [[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]];

#[repr(align(32))]
struct Node {
    low: [[f32; FAN]; 3],
    high: [[f32; FAN]; 3],
}

/// Child `lane` of node `n` is item `n * FAN + lane` of the level below.
pub(super) struct Boxes {
    /// From the parents of the given boxes up to the root.
    levels: Vec<Vec<Node>>,
}

impl Boxes {
    /// Neighbours in the list should be near each other: see [`arranged`].
    pub(super) fn new(mut boxes: Vec<Bounds>) -> Self {
        let node = |boxes: &[Bounds]| Node {
            low: [0, 1, 2].map(|axis| padded(boxes, f32::INFINITY, |bounds| bounds[0][axis])),
            high: [0, 1, 2].map(|axis| padded(boxes, f32::NEG_INFINITY, |bounds| bounds[1][axis])),
        };
        let mut levels = Vec::new();
        while boxes.len() > usize::from(!levels.is_empty()) {
            levels.push(boxes.chunks(FAN).map(node).collect());
            boxes = boxes.chunks(FAN).map(|group| group.iter().copied().fold(NOWHERE, joined)).collect();
        }
        Self { levels }
    }

    /// Visits each box whose squared distance is under the bound, the nearest first. `visit` returns the new bound.
    #[inline(always)]
    pub(super) fn search(&self, query: [f32; 3], mut bound: f32, mut visit: impl FnMut(usize, f32) -> f32) {
        let Some(root) = self.levels.len().checked_sub(1) else { return };
        if (query[0] + query[1] + query[2] + bound).is_nan() {
            return;
        }
        let mut waiting = [[0; FAN]; MOST_LEVELS];
        let (mut level, mut node) = (root, 0);
        let mut keys = self.levels[root][0].keys(query);
        loop {
            let next = least(&keys);
            if next | (FAN as u32 - 1) >= bound.to_bits() {
                if level == root {
                    return;
                }
                (level, node) = (level + 1, node / FAN);
                keys = waiting[level];
                continue;
            }
            for lane in 0..FAN {
                keys[lane] = if keys[lane] == next { u32::MAX } else { keys[lane] };
            }
            let child = node * FAN + next as usize % FAN;
            if level == 0 {
                bound = visit(child, bound);
            } else {
                waiting[level] = keys;
                (level, node) = (level - 1, child);
                keys = self.levels[level][node].keys(query);
            }
        }
    }
}

impl Node {
    #[inline(always)]
    fn keys(&self, query: [f32; 3]) -> [u32; FAN] {
        let mut squares = [0.0; FAN];
        for axis in 0..3 {
            for lane in 0..FAN {
                let gap = larger(larger(self.low[axis][lane] - query[axis], query[axis] - self.high[axis][lane]), 0.0);
                squares[lane] += gap * gap;
            }
        }
        keyed(&squares)
    }
}

/// Each distance with its lane in the lowest bits, so that one minimum finds both.
#[inline(always)]
pub(super) fn keyed<const N: usize>(squares: &[f32; N]) -> [u32; N] {
    let mut keys = [0; N];
    for lane in 0..N {
        keys[lane] = squares[lane].to_bits() & !(N as u32 - 1) | lane as u32;
    }
    keys
}

#[inline(always)]
pub(super) fn least<const N: usize>(keys: &[u32; N]) -> u32 {
    let mut least = u32::MAX;
    for lane in 0..N {
        least = smaller(least, keys[lane]);
    }
    least
}

/// One instruction, unlike `min`, which must treat NaN.
#[inline(always)]
pub(super) fn smaller<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn single(point: &Vector) -> [f32; 3] {
    let ([x, y, z], held) = (point.data.0[0], |value: f64| value.clamp(-FARTHEST, FARTHEST) as f32);
    [held(x), held(y), held(z)]
}

pub(super) fn padded<T, V: Copy, const N: usize>(items: &[T], padding: V, value: impl Fn(&T) -> V) -> [V; N] {
    std::array::from_fn(|lane| items.get(lane).map_or(padding, &value))
}

pub(super) fn joined([mut low, mut high]: Bounds, other: Bounds) -> Bounds {
    for axis in 0..3 {
        (low[axis], high[axis]) = (smaller(low[axis], other[0][axis]), larger(high[axis], other[1][axis]));
    }
    [low, high]
}

pub(super) fn arranged(points: impl IntoIterator<Item = Vector>, cell: usize) -> Vec<Entry> {
    let mut entries: Vec<Entry> = points.into_iter().map(|point| single(&point)).zip(0..).collect();
    arrange(&mut entries, cell);
    entries
}

/// Orders the entries so that each aligned run of `cell` times a power of two is one cell of a k-d tree.
fn arrange(entries: &mut [Entry], cell: usize) {
    if entries.len() <= cell {
        return;
    }
    // A few dozen points show the longest side well enough.
    let [low, high] = entries.iter().step_by(1 + entries.len() / 32).map(|entry| [entry.0; 2]).fold(NOWHERE, joined);
    let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
    let middle = entries.len().next_power_of_two() / 2;
    entries.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = entries.split_at_mut(middle);
    if middle >= PARALLEL_FROM {
        parallel::join(|| arrange(left, cell), || arrange(right, cell));
    } else {
        arrange(left, cell);
        arrange(right, cell);
    }
}
