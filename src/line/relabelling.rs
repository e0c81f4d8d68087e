//! A permutation test: the cost between two sets, beside its cost when their points are dealt out anew.
//!
//! The points of both are put in order once. A relabelling is then a linear split and a solve.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::instance::Instance;
use super::problem::{Demand, Error, Options};
use super::quantization::Weights;
use super::solver::{Solver, Sorted};
use crate::parallel;
use crate::points::Side;
use crate::random::Random;
use crate::watch::Watch;

/// The most relabellings of a test.
pub const MAX_PERMUTATIONS: usize = 1_000_000;
/// Costs this close are equal, and differ only by the order of their sums.
const TIE: f64 = 1e-12;
/// Keeps the relabellings apart from the directions of the same seed.
const FIRST_STREAM: u64 = 1 << 32;

/// (1 + the relabellings that cost at least as much) / (1 + their number). The first cost is that of the sets as given.
pub(crate) fn p_value_of(costs: &[f64]) -> f64 {
    costs.iter().filter(|&&cost| cost >= costs[0] * (1.0 - TIE)).count() as f64 / costs.len() as f64
}

/// The points of both sets, in rising order.
pub(crate) struct Pool<'a> {
    positions: Vec<f64>,
    /// Each one's index in the input, where the targets follow the sources.
    points: Vec<u32>,
    weights: [Weights<'a>; 2],
}

/// One thread's working memory.
#[derive(Default)]
struct Hands {
    is_source: Vec<bool>,
    positions: [Vec<f64>; 2],
    weights: [Vec<f64>; 2],
    edges: [Vec<i64>; 2],
    solver: Solver,
}

impl<'a> Pool<'a> {
    /// From each set's sorted positions, with the input index of each.
    pub(crate) fn new([x, y]: [&[f64]; 2], order: [&[u32]; 2], weights: [Weights<'a>; 2]) -> Self {
        let (mut i, mut j) = (0, 0);
        let next = |_| {
            let is_source = j == y.len() || (i < x.len() && x[i] <= y[j]);
            let point = if is_source { (x[i], order[0][i]) } else { (y[j], x.len() as u32 + order[1][j]) };
            (i, j) = (i + usize::from(is_source), j + usize::from(!is_source));
            point
        };
        let (positions, points) = (0..x.len() + y.len()).map(next).unzip();
        Self { positions, points, weights }
    }

    /// Fills `costs` with that of the sets as they are, and then that of each relabelling.
    ///
    /// A point keeps its weight. A relabelling depends only on the seed, its number and the sets' sizes.
    pub(crate) fn fill_costs(
        &self,
        options: &Options,
        seed: u64,
        costs: &mut [f64],
        report: impl Fn(f64) -> Result<(), Error> + Sync,
        watch: &Watch,
    ) -> Result<(), Error> {
        let (given, started) = (Instance::new(self.weights, options)?, AtomicUsize::new(0));
        let cost = |hands: &mut Hands, number: usize| {
            report(started.fetch_add(1, Ordering::Relaxed) as f64 / costs.len() as f64)?;
            self.deal(number, seed, hands);
            self.solve(hands, given, options, watch)
        };
        let found =
            parallel::map_with(0..costs.len(), Hands::default, cost).into_iter().collect::<Result<Vec<_>, _>>()?;
        // One that cannot meet the demand counts against a difference.
        costs.iter_mut().zip(&found).for_each(|(slot, cost)| *slot = cost.or(found[0]).unwrap_or_default());
        Ok(())
    }

    fn is_weighted(&self) -> bool {
        self.weights.iter().any(|side| side.listed.is_some())
    }

    fn deal(&self, number: usize, seed: u64, Hands { is_source, positions, weights, .. }: &mut Hands) {
        let (sources, total) = (self.weights[0].count, self.positions.len());
        let (mut random, mut wanted) = (Random::stream(seed, FIRST_STREAM + number as u64), sources);
        is_source.clear();
        // Knuth's selection sampling: each point is taken with the chance that the places left give it.
        is_source.extend((0..total).map(|point| {
            let is_taken = if number == 0 { wanted > 0 } else { random.below(total - point) < wanted };
            wanted -= usize::from(is_taken);
            is_taken
        }));
        let split = |[first, second]: &mut [Vec<f64>; 2], value: &dyn Fn(usize) -> f64| {
            first.resize(sources + 1, 0.0);
            second.resize(total - sources + 1, 0.0);
            let mut taken = 0;
            for (place, &point) in self.points.iter().enumerate() {
                // Both get it and one keeps it, which needs no branch.
                [first[taken], second[place - taken]] = [value(place); 2];
                taken += usize::from(is_source[point as usize]);
            }
            first.pop();
            second.pop();
        };
        split(positions, &|place| self.positions[place]);
        if self.is_weighted() {
            split(weights, &|place| {
                let point = self.points[place] as usize;
                let (side, index) = point.checked_sub(sources).map_or((0, point), |index| (1, index));
                self.weights[side].listed.map_or(1.0, |listed| listed[index])
            });
        }
    }

    /// `None` if the dealt weights cannot meet the demand. A mass is cut down to what they have.
    fn solve(
        &self,
        hands: &mut Hands,
        given: Instance,
        options: &Options,
        watch: &Watch,
    ) -> Result<Option<f64>, Error> {
        let Hands { positions, weights, edges, solver, .. } = hands;
        let dealt = weights.each_ref().map(|listed| Weights { count: listed.len(), listed: Some(listed) });
        let instance = match self.is_weighted().then(|| Instance::new(dealt, options)) {
            None => given,
            Some(Err(Error::TooMuchMass { .. })) => {
                Instance::new(dealt, &Options { demand: Demand::Share(1.0), ..*options })?
            }
            Some(Err(Error::TooHeavy { .. } | Error::NoMass(_) | Error::TooLittleMass)) => return Ok(None),
            Some(other) => other?,
        };
        for (side, edges) in [Side::Source, Side::Target].into_iter().zip(&mut *edges) {
            if self.is_weighted() || edges.is_empty() {
                let weight = |place: usize| weights[side as usize].get(place).copied().unwrap_or(1.0);
                instance.quantization.edges(side, (0..positions[side as usize].len()).map(weight), edges);
            }
        }
        let has_edges = instance.quantization.is_weighted();
        let sorted =
            [0, 1].map(|side| Sorted { positions: &positions[side], edges: has_edges.then_some(&edges[side]) });
        Ok(Some(instance.objective(&solver.solve(sorted, instance.task, None, watch)?)?.cost))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::line::{Set, p_value, summary};
    use crate::watch::UNWATCHED;

    const DEMANDS: [Demand; 4] =
        [Demand::Penalty(0.3), Demand::Share(0.8), Demand::Mass(2.5), Demand::Penalties { source: 0.1, target: 2.0 }];

    #[test]
    fn the_p_value_is_that_of_all_relabellings_solved_from_scratch() {
        let mut random = Random::new(1);
        for case in 0..16 {
            let (points, weights): (Vec<f64>, Vec<f64>) =
                (0..8).map(|at| (random.below(5) as f64 + f64::from(at > 2), 1.0 + random.unit())).unzip();
            let weights = if case % 2 == 0 { weights } else { vec![1.0; 8] };
            let options = Options { normalize: case < 4, ..Options::new(DEMANDS[case / 2 % 4]) };
            let cost = |mask: u32| {
                let part =
                    |all: &[f64], side| Vec::from_iter((0..8).filter(|at| mask >> at & 1 == side).map(|at| all[at]));
                let [x, y, a, b] = [part(&points, 1), part(&points, 0), part(&weights, 1), part(&weights, 0)];
                summary(Set::weighted(&x, &a), Set::weighted(&y, &b), &options).unwrap().cost
            };
            let all: Vec<f64> = (0..256u32).filter(|mask| mask.count_ones() == 3).map(cost).collect();
            let want = all.iter().filter(|&&other| other >= all[0] - 1e-9).count() as f64 / all.len() as f64;
            let [x, y] = [0..3, 3..8].map(|part| Set {
                weights: (case % 2 == 0).then_some(&weights[part.clone()]),
                ..Set::new(&points[part])
            });
            let got = p_value(x, y, &options, 3000, case as u64, UNWATCHED).unwrap();
            assert!((got - want).abs() < 0.04, "case {case}: {got} for {want}");
        }
    }

    #[test]
    fn p_values_are_uniform_when_nothing_differs() {
        const TRIALS: usize = 240;
        let mut random = Random::new(2);
        let trial = |trial: usize| {
            let [x, y, a, b] = [14, 9, 14, 9].map(|count| Vec::from_iter((0..count).map(|_| 0.5 + random.unit())));
            let [x, y] = [(&x, &a), (&y, &b)].map(|(points, weights)| Set {
                weights: trial.is_multiple_of(3).then_some(weights),
                ..Set::new(points)
            });
            p_value(x, y, &Options::new(DEMANDS[trial % 4]), 59, trial as u64, UNWATCHED).unwrap()
        };
        let mut values: Vec<f64> = (0..TRIALS).map(trial).collect();
        values.sort_by(f64::total_cmp);
        let gap = |(rank, value): (usize, &f64)| (value - (rank + 1) as f64 / TRIALS as f64).abs();
        // Kolmogorov's bound at one in a thousand.
        assert!(values.iter().enumerate().map(gap).fold(0.0, f64::max) < 1.95 / (TRIALS as f64).sqrt());
    }
}
