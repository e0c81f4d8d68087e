//! Running many slices of one or more pairs of sets, on every thread and in memory that does not grow with their number.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::directions::Directions;
use super::problem::{Error, Set};
use super::projection::Projection;
use super::tallies::Tallies;
use super::worker::Worker;
use crate::line::{self, Bill, FARTHEST, Terms};
use crate::progress::Progress;
use crate::sort::extremes;

/// A round of slices holds about this many numbers, unless the threads need more to have work.
const ROUND_NUMBERS: usize = 1 << 20;
const MOST_SLICES_A_ROUND: usize = 1024;

/// What is summed for each point of a single pair of sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PerPoint {
    /// For the source's points and then the target's, the share of its mass that is unmatched.
    Unmatched,
    /// For the source's points, the gradient of the cost.
    Gradient,
}

/// Every `count`th slice, from slice `index` on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };
}

/// One direction's result, with a bill for each pair of sets.
#[derive(Clone, Copy)]
pub(crate) struct Slice<'a> {
    pub(crate) index: usize,
    pub(crate) direction: &'a [f64],
    pub(crate) bills: &'a [Bill],
}

/// Two sets by their indices, and the terms between them.
pub(super) struct Comparison {
    pub(super) sets: [usize; 2],
    pub(super) terms: Terms,
}

pub(crate) struct Job<'a> {
    pub(super) sets: &'a [Set<'a>],
    pub(super) comparisons: Vec<Comparison>,
    pub(super) directions: &'a Directions,
    pub(super) per_point: Option<PerPoint>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        sets: &'a [Set<'a>],
        directions: &'a Directions,
        per_point: Option<PerPoint>,
    ) -> Result<Self, Error> {
        for set in sets {
            if set.points.dimension() != directions.dimension {
                return Err(Error::Dimensions(directions.dimension, set.points.dimension()));
            }
        }
        Ok(Self { sets, comparisons: Vec::new(), directions, per_point })
    }

    /// Adds a pair of sets, source first. A direction's own penalty replaces the one in `options`.
    pub(crate) fn compare(&mut self, sets: [usize; 2], options: &line::Options) -> Result<(), line::Error> {
        let terms = Terms::new(sets.map(|set| self.sets[set].masses()), options)?;
        self.comparisons.push(Comparison { sets, terms });
        Ok(())
    }

    /// Hands each slice of the shard to `take`, in the order of their indices, and returns the sums for each point.
    pub(crate) fn run<E: From<line::Error>>(
        &self,
        shard: Shard,
        progress: Progress,
        mut take: impl FnMut(Slice) -> Result<(), E>,
    ) -> Result<Option<Tallies>, E> {
        let (dimension, pairs) = (self.directions.dimension, self.comparisons.len());
        let (points, width) = match self.per_point {
            None => (0, 0),
            Some(PerPoint::Unmatched) => (self.sets[0].points.len() + self.sets[1].points.len(), 1),
            Some(PerPoint::Gradient) => (self.sets[0].points.len(), dimension),
        };
        // Within this bound no projection overflows.
        let mut reaches =
            self.sets.iter().flat_map(|set| extremes(set.points.coordinates())).filter(|end| end.is_finite());
        if reaches.any(|end| end.abs() > FARTHEST / dimension as f64) {
            return Err(line::Error::Overflow.into());
        }
        let total = self.directions.count().saturating_sub(shard.index).div_ceil(shard.count);
        let threads = rayon::current_num_threads();
        let batch = Projection::batch(dimension, total / threads);
        // On a line, spread directions are all the same, so one is solved and repeated.
        let repeats = dimension == 1 && self.directions.blocks().is_some();
        let affordable = (ROUND_NUMBERS / (dimension + 4 * pairs + points)).min(MOST_SLICES_A_ROUND);
        let size = if repeats { 1 } else { affordable.max(1).next_multiple_of(batch * threads).min(total).max(1) };

        let mut directions = self.directions.clone();
        let mut workers = vec![Worker::new(self.sets.len()); threads.min(size.div_ceil(batch))];
        let (mut vectors, mut bills) = (vec![0.0; size * dimension], vec![Bill::default(); size * pairs]);
        let (mut factors, ones) = (vec![0.0; size * points.max(1)], vec![1.0; size]);
        let mut tallies = self.per_point.map(|_| Tallies::new(points, width));
        for first in (0..total).step_by(size) {
            let count = size.min(total - first);
            let index = |place: usize| shard.index + (first + place) * shard.count;
            let vectors = &mut vectors[..count * dimension];
            vectors
                .chunks_exact_mut(dimension)
                .enumerate()
                .for_each(|(place, vector)| directions.write(index(place), vector));
            if first == 0 || !repeats {
                let outputs = bills.chunks_mut(batch * pairs).zip(factors.chunks_mut(batch * points.max(1)));
                let tasks = vectors.chunks(batch * dimension).zip(outputs).enumerate();
                share_out(&mut workers, tasks, |worker, (task, (vectors, (bills, factors)))| {
                    progress((first + task * batch) as f64 / total as f64);
                    let penalty = |place: usize| self.directions.penalty(index(task * batch + place));
                    worker.solve_batch(self, vectors, penalty, bills, factors)
                })?;
            }
            if let Some(tallies) = &mut tallies {
                let along = if self.per_point == Some(PerPoint::Gradient) { &*vectors } else { &ones };
                tallies.add(&factors[..count * points], along);
            }
            for (place, (direction, bills)) in vectors.chunks(dimension).zip(bills.chunks(pairs)).enumerate() {
                take(Slice { index: index(place), direction, bills })?;
            }
        }
        Ok(tallies)
    }
}

/// Each worker takes the next task when it is free, and stops at its first failure.
fn share_out<T>(
    workers: &mut [Worker],
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut Worker, T) -> Result<(), line::Error> + Sync,
) -> Result<(), line::Error> {
    let queue = Mutex::new(tasks);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    workers
        .par_iter_mut()
        .with_max_len(1)
        .try_for_each(|worker| std::iter::from_fn(next).try_for_each(|task| work(worker, task)))
}
