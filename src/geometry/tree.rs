//! Neighbour search in a k-d tree that is eight boxes wide, so that one vector operation tests a whole node.
//!
//! Coordinates are single precision, so points should be centred first. Boxes, unlike splitting planes, also prune
//! piles of identical points and queries far from a surface.
#![allow(clippy::needless_range_loop, reason = "plain loops over lanes become vector code in every build")]

use super::Vector;
use crate::parallel;
use crate::simd::vectorized;

/// How many points [`Tree::neighbours`] finds: enough for a steady normal, few enough to stay local.
pub(crate) const NEIGHBOURS: usize = 12;
const LEAF: usize = 16;
const FAN: usize = 8;
/// Enough levels for 2^32 points.
const MOST_LEVELS: usize = 10;
/// Smaller parts are not worth a task.
const PARALLEL_FROM: usize = 8192;
/// Coordinates are held within this, so that squared distances stay finite.
const FARTHEST: f64 = 1e18;

type Entry = ([f32; 3], u32);
type Bounds = [[f32; 3]; 2];
const NOWHERE: Bounds = [[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]];

#[repr(align(64))]
struct Leaf {
    axes: [[f32; LEAF]; 3],
    indices: [u32; LEAF],
}

#[repr(align(32))]
struct Node {
    low: [[f32; FAN]; 3],
    high: [[f32; FAN]; 3],
}

/// Child `lane` of node `n` is item `n * FAN + lane` of the level below.
pub(crate) struct Tree {
    leaves: Vec<Leaf>,
    /// From the leaves' parents up to the root.
    levels: Vec<Vec<Node>>,
}

impl Tree {
    pub(crate) fn new(points: impl IntoIterator<Item = Vector>) -> Self {
        Self::of_entries(&arranged(points))
    }

    /// Also puts near points next to each other, after which queries in their order take the same branches.
    pub(crate) fn reordering(points: &[Vector]) -> (Self, Vec<Vector>) {
        let mut entries = arranged(points.iter().copied());
        let renumber = |(entry, place): (&mut Entry, u32)| points[std::mem::replace(&mut entry.1, place) as usize];
        let points = entries.iter_mut().zip(0..).map(renumber).collect();
        (Self::of_entries(&entries), points)
    }

    fn of_entries(entries: &[Entry]) -> Self {
        let leaf = |entries: &[Entry]| Leaf {
            axes: [0, 1, 2].map(|axis| padded(entries, f32::INFINITY, |entry| entry.0[axis])),
            indices: padded(entries, 0, |entry| entry.1),
        };
        let node = |boxes: &[Bounds]| Node {
            low: [0, 1, 2].map(|axis| padded(boxes, f32::INFINITY, |bounds| bounds[0][axis])),
            high: [0, 1, 2].map(|axis| padded(boxes, f32::NEG_INFINITY, |bounds| bounds[1][axis])),
        };
        let mut boxes: Vec<Bounds> = entries.chunks(LEAF).map(bounds).collect();
        let mut levels = Vec::new();
        while boxes.len() > usize::from(!levels.is_empty()) {
            levels.push(boxes.chunks(FAN).map(node).collect());
            boxes = boxes.chunks(FAN).map(|group| group.iter().copied().fold(NOWHERE, joined)).collect();
        }
        Self { leaves: entries.chunks(LEAF).map(leaf).collect(), levels }
    }

    /// The point nearest to `query`, if one is closer than `reach`.
    pub(crate) fn nearest(&self, query: &Vector, reach: f64) -> Option<usize> {
        let mut found = None;
        search(
            self,
            query,
            reach,
            #[inline(always)]
            |squares, indices, bound| {
                let lane = (least(&keyed(squares)) % LEAF as u32) as usize;
                if squares[lane] < bound {
                    found = Some(indices[lane] as usize);
                }
                smaller(squares[lane], bound)
            },
        );
        found
    }

    /// The [`NEIGHBOURS`] nearest points, or all if there are fewer, nearest first.
    pub(crate) fn neighbours(&self, query: &Vector) -> impl Iterator<Item = usize> + Clone + use<> {
        // A distance above an index orders like a double, whose min and max insert it with no branch.
        let key = |square: f32, index: u32| f64::from_bits(u64::from(square.to_bits()) << 32 | u64::from(index));
        let none = key(f32::INFINITY, 0);
        let mut best = [none; NEIGHBOURS];
        search(
            self,
            query,
            f64::INFINITY,
            #[inline(always)]
            |squares, indices, bound| {
                let mut sorted = best;
                for lane in Below::new(squares, bound) {
                    let (new, old) = (key(squares[lane], indices[lane]), sorted);
                    for at in 0..NEIGHBOURS {
                        sorted[at] = smaller(larger(if at == 0 { 0.0 } else { old[at - 1] }, new), old[at]);
                    }
                }
                best = sorted;
                f32::from_bits((sorted[NEIGHBOURS - 1].to_bits() >> 32) as u32)
            },
        );
        best.into_iter().take_while(move |&key| key < none).map(|key| key.to_bits() as u32 as usize)
    }

    /// Visits every point closer than `reach` to `query`.
    pub(crate) fn within(&self, query: &Vector, reach: f64, mut visit: impl FnMut(usize)) {
        search(
            self,
            query,
            reach,
            #[inline(always)]
            |squares, indices, bound| {
                for lane in Below::new(squares, bound) {
                    visit(indices[lane] as usize);
                }
                bound
            },
        );
    }
}

/// Offers the squared distances of each leaf within the bound, nearest box first. `offer` returns the new bound.
fn search<F: FnMut(&[f32; LEAF], &[u32; LEAF], f32) -> f32>(tree: &Tree, query: &Vector, reach: f64, mut offer: F) {
    vectorized!({
        let (query, mut bound) = (single(query), (reach * reach) as f32);
        let Some(root) = tree.levels.len().checked_sub(1) else { return };
        if (query[0] + query[1] + query[2] + bound).is_nan() {
            return;
        }
        let mut waiting = [[0; FAN]; MOST_LEVELS];
        let (mut level, mut node) = (root, 0);
        let mut keys = tree.levels[root][0].keys(query);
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
                let leaf = &tree.leaves[child];
                bound = offer(&leaf.squares(query), &leaf.indices, bound);
            } else {
                waiting[level] = keys;
                (level, node) = (level - 1, child);
                keys = tree.levels[level][node].keys(query);
            }
        }
    })
}

impl Leaf {
    #[inline(always)]
    fn squares(&self, query: [f32; 3]) -> [f32; LEAF] {
        let mut squares = [0.0; LEAF];
        for lane in 0..LEAF {
            let [x, y, z] =
                [self.axes[0][lane] - query[0], self.axes[1][lane] - query[1], self.axes[2][lane] - query[2]];
            squares[lane] = x * x + y * y + z * z;
        }
        squares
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
fn keyed<const N: usize>(squares: &[f32; N]) -> [u32; N] {
    let mut keys = [0; N];
    for lane in 0..N {
        keys[lane] = squares[lane].to_bits() & !(N as u32 - 1) | lane as u32;
    }
    keys
}

#[inline(always)]
fn least<const N: usize>(keys: &[u32; N]) -> u32 {
    let mut least = u32::MAX;
    for lane in 0..N {
        least = smaller(least, keys[lane]);
    }
    least
}

/// The lanes whose distance is under the bound.
struct Below(u32);

impl Below {
    #[inline(always)]
    fn new(squares: &[f32; LEAF], bound: f32) -> Self {
        let mut mask = 0;
        for lane in 0..LEAF {
            mask |= u32::from(squares[lane] < bound) << lane;
        }
        Self(mask)
    }
}

impl Iterator for Below {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let mask = self.0;
        self.0 &= mask.wrapping_sub(1);
        if mask == 0 { None } else { Some(mask.trailing_zeros() as usize % LEAF) }
    }
}

/// One instruction, unlike `min`, which must treat NaN.
#[inline(always)]
fn smaller<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[inline(always)]
fn single(point: &Vector) -> [f32; 3] {
    let ([x, y, z], held) = (point.data.0[0], |value: f64| value.clamp(-FARTHEST, FARTHEST) as f32);
    [held(x), held(y), held(z)]
}

fn padded<T, V: Copy, const N: usize>(items: &[T], padding: V, value: impl Fn(&T) -> V) -> [V; N] {
    std::array::from_fn(|lane| items.get(lane).map_or(padding, &value))
}

fn joined([mut low, mut high]: Bounds, other: Bounds) -> Bounds {
    for axis in 0..3 {
        (low[axis], high[axis]) = (smaller(low[axis], other[0][axis]), larger(high[axis], other[1][axis]));
    }
    [low, high]
}

fn bounds(entries: &[Entry]) -> Bounds {
    entries.iter().map(|entry| [entry.0; 2]).fold(NOWHERE, joined)
}

fn arranged(points: impl IntoIterator<Item = Vector>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = points.into_iter().map(|point| single(&point)).zip(0..).collect();
    arrange(&mut entries);
    entries
}

/// Orders the entries so that each aligned run of `LEAF` times a power of two is one cell of a k-d tree.
fn arrange(entries: &mut [Entry]) {
    if entries.len() <= LEAF {
        return;
    }
    // A few dozen points show the longest side well enough.
    let [low, high] = entries.iter().step_by(1 + entries.len() / 32).map(|entry| [entry.0; 2]).fold(NOWHERE, joined);
    let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
    let middle = entries.len().next_power_of_two() / 2;
    entries.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = entries.split_at_mut(middle);
    if middle >= PARALLEL_FROM {
        parallel::join(|| arrange(left), || arrange(right));
    } else {
        arrange(left);
        arrange(right);
    }
}

#[cfg(test)]
mod tests {
    use super::super::random_vector;
    use super::*;
    use crate::random::Random;

    #[test]
    fn searches_agree_with_brute_force_on_blobs_lattices_and_piles() {
        let mut random = Random::new(0);
        let shapes: [fn(Vector) -> Vector; 3] =
            [|point| point, |point| (point * 2.0).map(f64::round), |point| point * f64::from(point.x > 1.0)];
        for (count, shape) in [0, 1, 11, 16, 17, 128, 129, 1100].into_iter().flat_map(|n| shapes.map(|s| (n, s))) {
            let points: Vec<_> = (0..count).map(|_| shape(random_vector(&mut random))).collect();
            let tree = Tree::new(points.iter().copied());
            for query in (0..20).map(|_| shape(random_vector(&mut random))) {
                let distance = |index: usize| (points[index] - query).norm();
                let mut all: Vec<f64> = (0..count).map(distance).collect();
                all.sort_by(f64::total_cmp);
                let agree = |found: Vec<usize>, want: &[f64]| {
                    assert_eq!(found.len(), want.len());
                    assert!(found.iter().zip(want).all(|(&index, want)| (distance(index) - want).abs() < 1e-5));
                };
                let close = &all[..all.partition_point(|&distance| distance < 1.2)];
                agree(tree.neighbours(&query).collect(), &all[..count.min(NEIGHBOURS)]);
                agree(tree.nearest(&query, 1.2).into_iter().collect(), &close[..close.len().min(1)]);
                let mut found = Vec::new();
                tree.within(&query, 1.2, |index| found.push(index));
                found.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
                agree(found, close);
            }
        }
    }

    #[test]
    fn wild_queries_are_harmless() {
        let tree = Tree::new([Vector::zeros()]);
        assert_eq!(tree.nearest(&Vector::repeat(f64::NAN), 1.0), None);
        assert_eq!(tree.nearest(&Vector::repeat(f64::INFINITY), f64::INFINITY), Some(0));
    }
}
