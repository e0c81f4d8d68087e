//! One thread's part of a job: project, sort, solve.

use super::job::{Job, PerPoint};
use super::projection::Projection;
use crate::line::{Bill, Demand, Error, Matching, Solver, Sorted, Terms};
use crate::points::Side;
use crate::sort::Sorter;

/// Working memory. Once it has grown, a slice allocates nothing.
#[derive(Clone, Default)]
#[repr(align(128))] // Neighbouring workers must not share a cache line.
pub(super) struct Worker {
    projections: Vec<Projection>,
    edges: [Vec<i64>; 2],
    leftovers: Vec<i64>,
    sorter: Sorter,
    solver: Solver,
}

impl Worker {
    pub(super) fn new(sets: usize) -> Self {
        Self { projections: vec![Projection::default(); sets], ..Self::default() }
    }

    /// For each direction in `vectors`, fills its bills and, if the job asks for them, its points' factors.
    pub(super) fn solve_batch(
        &mut self,
        job: &Job,
        vectors: &[f64],
        penalty: impl Fn(usize) -> Option<f64>,
        bills: &mut [Bill],
        factors: &mut [f64],
    ) -> Result<(), Error> {
        let (dimension, pairs) = (job.directions.dimension, job.comparisons.len());
        for (projection, set) in self.projections.iter_mut().zip(job.sets) {
            projection.project(set.points.coordinates(), vectors, dimension);
        }
        let outputs = factors.chunks_mut(factors.len() / (bills.len() / pairs)).zip(bills.chunks_mut(pairs));
        for (place, (factors, bills)) in outputs.take(vectors.len() / dimension).enumerate() {
            for (index, (projection, set)) in self.projections.iter_mut().zip(job.sets).enumerate() {
                let is_reported = job.per_point.is_some_and(|what| index == 0 || what == PerPoint::Unmatched);
                projection.sort(place, is_reported || set.weights.is_some(), &mut self.sorter);
            }
            for (bill, comparison) in bills.iter_mut().zip(&job.comparisons) {
                let terms = penalty(place)
                    .map_or(Ok(comparison.terms), |own| comparison.terms.demanding(Demand::Penalty(own)))?;
                let projections = comparison.sets.map(|set| &self.projections[set]);
                let [source_edges, target_edges] = &mut self.edges;
                let sorted = [(Side::Source, source_edges), (Side::Target, target_edges)].map(|(side, edges)| {
                    let (projection, weights) =
                        (projections[side as usize], job.sets[comparison.sets[side as usize]].weights);
                    let weight =
                        |point: usize| weights.map_or(1.0, |weights| weights[projection.order()[point] as usize]);
                    let positions = projection.values();
                    Sorted { positions, edges: terms.ledger.edges(side, (0..positions.len()).map(weight), edges) }
                });
                // No guess is carried over: the bits must not depend on which slice this thread solved before.
                let matching = self.solver.solve(sorted, terms.task, None);
                *bill = terms.bill(&matching)?;
                match job.per_point {
                    Some(PerPoint::Gradient) => write_slopes(&matching, &terms, projections[0].order(), factors),
                    Some(PerPoint::Unmatched) => write_unmatched(&matching, projections, &mut self.leftovers, factors),
                    None => {}
                }
            }
        }
        Ok(())
    }
}

/// The derivative of the cost by each source point's projection.
fn write_slopes(matching: &Matching, terms: &Terms, order: &[u32], slopes: &mut [f64]) {
    let ([sources, targets], unit) = (matching.positions(), terms.ledger.mass(1));
    slopes.fill(0.0);
    matching.for_each_link(|i, j, units| {
        slopes[order[i] as usize] += units as f64 * unit * terms.task.power.slope(sources[i] - targets[j]);
    });
}

/// The share of each point's mass that is unmatched.
fn write_unmatched(matching: &Matching, projections: [&Projection; 2], left: &mut Vec<i64>, shares: &mut [f64]) {
    let (sources, targets) = shares.split_at_mut(projections[0].values().len());
    for (side, shares) in [sources, targets].into_iter().enumerate() {
        matching.leftovers(side, left);
        for (point, (&index, &units)) in projections[side].order().iter().zip(&*left).enumerate() {
            shares[index as usize] = units as f64 / matching.units_of(side, point).max(1) as f64;
        }
    }
}
