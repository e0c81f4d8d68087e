//! Many problems of one shape, as the projections of a training step give them.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::arranged::{Arranged, Arrangement};
use super::instance::{Instance, check_underflow};
use super::problem::{Error, Options, Set};
use super::quantization::Weights;
use super::solver::Solver;
use crate::floats::Float;
use crate::parallel;
use crate::points::Side;
use crate::sort::Sorter;
use crate::watch::{Watch, Watcher};

/// Problems that differ only in their positions. Each is solved on one thread, and all threads are used.
///
/// ```
/// use sopt::line::{Batch, Demand, Options};
///
/// // Two problems, each of two sources and one target.
/// let batch = Batch::new(2, &[0.0f32, 9.0, 9.0, 4.0], &[1.0, 3.5])?;
/// let slopes = batch.slopes(&Options::new(Demand::Mass(1.0)), sopt::UNWATCHED)?;
/// assert_eq!(slopes.costs, [1.0, 0.25]);
/// assert_eq!(slopes.source, [-2.0, 0.0, 0.0, 1.0]);
/// assert_eq!(slopes.target, [2.0, -1.0]);
/// # Ok::<(), sopt::line::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a, T> {
    count: usize,
    positions: [&'a [T]; 2],
    weights: [Option<&'a [f64]>; 2],
}

/// The least cost of each problem of a [`Batch`], and its derivatives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slopes<T> {
    /// One for each problem.
    pub costs: Vec<f64>,
    /// The derivative of its problem's cost by each source position, in the input's order and precision.
    pub source: Vec<T>,
    /// The same for each target position.
    pub target: Vec<T>,
}

/// One thread's working memory.
#[derive(Default)]
struct Workspace {
    sorter: Sorter,
    solver: Solver,
    slopes: [Vec<f64>; 2],
}

impl<'a, T: Float> Batch<'a, T> {
    /// `count` problems, whose points have mass 1. Each side holds one problem's positions after another's.
    pub fn new(count: usize, source: &'a [T], target: &'a [T]) -> Result<Self, Error> {
        for (side, positions) in [(Side::Source, source), (Side::Target, target)] {
            if positions.is_empty() || !positions.len().is_multiple_of(count) {
                return Err(Error::Rows(side));
            }
        }
        Ok(Self { count, positions: [source, target], weights: [None; 2] })
    }

    /// Gives one side's points these masses, in every problem.
    pub fn with_weights(mut self, side: Side, weights: &'a [f64]) -> Self {
        self.weights[side as usize] = Some(weights);
        self
    }

    /// The least cost of each problem.
    pub fn costs(&self, options: &Options, watcher: &dyn Watcher) -> Result<Vec<f64>, Error> {
        self.solve(options, watcher, (0..self.count).map(|_| None).collect())
    }

    /// The costs and their derivatives. Where several plans are best, the derivatives are those of one.
    pub fn slopes(&self, options: &Options, watcher: &dyn Watcher) -> Result<Slopes<T>, Error> {
        let [mut source, mut target] = self.positions.map(|positions| vec![T::rounded(0.0); positions.len()]);
        let rows = source.chunks_mut(self.points(0)).zip(target.chunks_mut(self.points(1)));
        let costs = self.solve(options, watcher, rows.map(|row| Some(row.into())).collect())?;
        Ok(Slopes { costs, source, target })
    }

    fn points(&self, side: usize) -> usize {
        self.positions[side].len() / self.count
    }

    /// `rows` has, for each problem, where its slopes go if they are wanted.
    fn solve(
        &self,
        options: &Options,
        watcher: &dyn Watcher,
        rows: Vec<Option<[&mut [T]; 2]>>,
    ) -> Result<Vec<f64>, Error> {
        let weights = [0, 1].map(|side| Weights { count: self.points(side), listed: self.weights[side] });
        let (instance, watch, started) = (Instance::new(weights, options)?, Watch::new(watcher), AtomicUsize::new(0));
        let cost = |Workspace { sorter, solver, slopes }: &mut Workspace, (problem, row): (usize, Option<_>)| {
            watch.report(started.fetch_add(1, Ordering::Relaxed) as f64 / self.count as f64)?;
            let arranged = self.arranged(problem, instance, row.is_some(), sorter)?;
            let matching = solver.solve(arranged.sorted(), instance.task, None, &watch)?;
            let objective = instance.objective(&matching)?;
            check_underflow(objective.transport, objective.underflowed)?;
            if let Some::<[&mut [T]; 2]>(row) = row {
                slopes.iter_mut().zip(&row).for_each(|(slopes, row)| {
                    slopes.clear();
                    slopes.resize(row.len(), 0.0);
                });
                instance.for_each_slope(&matching, |i, j, slope| {
                    slopes[0][i] += slope;
                    slopes[1][j] -= slope;
                });
                for ((row, slopes), side) in row.into_iter().zip(&*slopes).zip(&arranged.sides) {
                    side.order.iter().zip(slopes).for_each(|(&point, &slope)| row[point as usize] = T::rounded(slope));
                }
            }
            Ok(objective.cost)
        };
        // All are tried, so that the error is that of the first problem to have one, on any number of threads.
        parallel::map_with(rows.into_iter().enumerate(), Workspace::default, cost).into_iter().collect()
    }

    fn arranged(
        &self,
        problem: usize,
        instance: Instance,
        with_order: bool,
        sorter: &mut Sorter,
    ) -> Result<Arranged<'a>, Error> {
        let mut arrange = |side: Side| {
            let (points, weights) = (self.points(side as usize), self.weights[side as usize]);
            let set = Set { weights, ..Set::of(&self.positions[side as usize][problem * points..][..points]) };
            Arrangement::new(set, side, &instance, with_order, sorter).map_err(|error| match error {
                Error::Position(side, index) => Error::Position(side, problem * points + index),
                other => other,
            })
        };
        Ok(Arranged { instance, sides: [arrange(Side::Source)?, arrange(Side::Target)?] })
    }
}
