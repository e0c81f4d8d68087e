//! Running many slices of one or more pairs of sets, on every thread and in memory that does not grow with their number.

use std::sync::{Mutex, PoisonError};

use super::binned_sums::BinnedSums;
use super::options::{Error, Output};
use super::problem::Problem;
use super::projector::Projector;
use super::solution::{Slice, Solution, Take};
use super::stripe::Stripe;
use super::worker::Worker;
use crate::line::Objective;
use crate::parallel;
use crate::watch::{Watch, Watcher};

/// A round of slices holds about this many numbers, unless the threads need more to have work.
const ROUND_NUMBERS: usize = 1 << 20;
const MOST_SLICES_A_ROUND: usize = 4096;
/// Slices differ in cost, so threads need several batches each to finish together.
const TASKS_A_THREAD: usize = 2;

impl Problem<'_> {
    /// Solves every slice, on rayon's thread pool.
    pub fn solve(&self, watcher: &dyn Watcher) -> Result<Solution, Error> {
        self.solve_by_slice(watcher, |_| Ok(()))
    }

    /// The same, and shows each slice to `visit`, in order and on the calling thread. An error of `visit` ends the work.
    pub fn solve_by_slice<E: From<Error>>(
        &self,
        watcher: &dyn Watcher,
        mut visit: impl FnMut(Slice) -> Result<(), E>,
    ) -> Result<Solution, E> {
        self.layout.solution(&mut visit, |take| self.run(0, 1, watcher, take))
    }

    /// Hands the slices of shard `start` of `stride`, counted from 0, to `take`, and returns the sums for each point.
    pub(crate) fn run<E: From<Error>>(
        &self,
        start: usize,
        stride: usize,
        watcher: &dyn Watcher,
        take: Take<E>,
    ) -> Result<Option<BinnedSums>, E> {
        let (dimension, pairs, output) = (self.layout.dimension, self.pairs.len(), self.layout.output);
        let (points, width) = match output {
            Output::Estimate | Output::Pairwise => (0, 0),
            Output::Scores => (self.sets[0].points.len() + self.sets[1].points.len(), 1),
            Output::Curve { .. } | Output::Test { .. } => (output.series().map_err(Error::from)?, 1),
            Output::Gradient => (self.sets[0].points.len(), dimension),
        };
        let stripe = Stripe { start, stride, group: self.layout.group() };
        let (total, watch) = (stripe.count(self.layout.slices), Watch::new(watcher));
        let threads = rayon::current_num_threads();
        let batch = match output {
            // Each slice is solved so often that its projection does not count.
            Output::Curve { .. } | Output::Test { .. } => 1,
            _ => Projector::batch(dimension, total.div_ceil(threads * if threads > 1 { TASKS_A_THREAD } else { 1 })),
        };
        // On a line, spread directions are all the same, so one is solved and repeated.
        let repeats = dimension == 1 && self.directions.blocks().is_some();
        let affordable = (ROUND_NUMBERS / (dimension + 4 * pairs + points)).min(MOST_SLICES_A_ROUND);
        let size = affordable.max(1).next_multiple_of(batch * threads).next_multiple_of(stripe.group);
        let size = if repeats { 1 } else { size.min(total).max(1) };

        let mut workers = vec![Worker::new(self.sets.len()); threads.min(size.div_ceil(batch))];
        let (mut vectors, mut objectives) = (vec![0.0; size * dimension], vec![Objective::default(); size * pairs]);
        let (mut factors, ones) = (vec![0.0; size * points.max(1)], vec![1.0; size]);
        let mut sums = (width > 0).then(|| BinnedSums::new(points, width));
        for first in (0..total).step_by(size) {
            let count = size.min(total - first);
            let slices: Vec<usize> = (first..first + count).map(|place| stripe.slice(place)).collect();
            let vectors = &mut vectors[..count * dimension];
            self.directions.write(&slices, vectors);
            if first == 0 || !repeats {
                let outputs = objectives.chunks_mut(batch * pairs).zip(factors.chunks_mut(batch * points.max(1)));
                let tasks = vectors.chunks(batch * dimension).zip(outputs).enumerate();
                share_out(&mut workers, tasks, |worker, (task, (vectors, (objectives, factors)))| {
                    watch.report((first + task * batch) as f64 / total as f64)?;
                    let penalty = |place: usize| self.directions.penalty(slices[task * batch + place]);
                    worker.solve_batch(self, vectors, penalty, objectives, factors, &watch)
                })?;
            }
            if let Some(sums) = &mut sums {
                let along = if output == Output::Gradient { &*vectors } else { &ones[..count] };
                sums.add(&factors[..count * points], along, stripe.group);
            }
            for (place, (direction, objectives)) in vectors.chunks(dimension).zip(objectives.chunks(pairs)).enumerate()
            {
                take(Slice { index: slices[place], direction, objectives })?;
            }
        }
        Ok(sums)
    }
}

/// Each worker takes the next task when it is free, and stops at its first failure.
fn share_out<T>(
    workers: &mut [Worker],
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut Worker, T) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let queue = Mutex::new(tasks);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    parallel::map(workers, |worker| std::iter::from_fn(next).try_for_each(|task| work(worker, task)))
        .into_iter()
        .collect()
}
