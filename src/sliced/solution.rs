//! From a stream of slices, computed or stored, to the answer.

use super::average::{Average, Estimate, Scatter};
use super::binned_sums::BinnedSums;
use super::directions::Blocks;
use super::options::{Error, Output};
use crate::line::{Objective, Power, p_value_of};

/// The answer to a [`Problem`](super::Problem). Its [`Output`] says which of the optional fields is there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Between the first two sets.
    pub estimate: Estimate,
    /// For each source point and for each target point, the mean share of its mass left unmatched.
    pub scores: Option<[Vec<f64>; 2]>,
    /// The gradient of the cost by the source's coordinates, point after point.
    pub gradient: Option<Vec<f64>>,
    /// Between every two sets.
    pub pairwise: Option<Pairwise>,
    /// Masses, each with the mean cost of moving that much.
    pub curve: Option<Vec<(f64, f64)>>,
    /// The chance of a cost this high if both sets came from one distribution.
    pub p_value: Option<f64>,
}

/// Square matrices, row after row, with a row for each set as the source. Their diagonals are 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pairwise {
    /// The mean costs of the slices.
    pub costs: Vec<f64>,
    /// The costs to the power 1/p.
    pub distances: Vec<f64>,
}

/// The result along one direction.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Slice<'a> {
    /// The direction's index.
    pub index: usize,
    /// Its unit vector.
    pub direction: &'a [f64],
    /// One for each pair of sets.
    pub(crate) objectives: &'a [Objective],
}

impl Slice<'_> {
    /// The least cost between the first two sets.
    pub fn cost(&self) -> f64 {
        self.objectives[0].cost
    }

    /// The mass that is moved between them.
    pub fn matched_mass(&self) -> f64 {
        self.objectives[0].matched_mass
    }
}

/// All that is needed of a problem to make its solution from its slices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) output: Output,
    pub(crate) sets: usize,
    /// Whether each pair of sets is solved in both orders.
    pub(crate) both_ways: bool,
    /// The number of points of the first set.
    pub(crate) sources: usize,
    pub(crate) dimension: usize,
    pub(crate) slices: usize,
    pub(crate) blocks: Option<Blocks>,
    pub(crate) power: f64,
}

/// Takes each slice, in the order of their indices.
pub(crate) type Take<'a, E> = &'a mut dyn FnMut(Slice) -> Result<(), E>;

impl Layout {
    /// The pairs of sets that are solved, in the order of a slice's objectives.
    pub(super) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let all = (0..self.sets).flat_map(|row| (0..self.sets).map(move |column| [row, column]));
        all.filter(|[row, column]| row < column || (row > column && self.both_ways))
    }

    /// `produce` hands over all slices, which `visit` sees too, and returns the sums for each point.
    pub(crate) fn solution<E: From<Error>>(
        &self,
        visit: Take<E>,
        produce: impl FnOnce(Take<E>) -> Result<Option<BinnedSums>, E>,
    ) -> Result<Solution, E> {
        let mut averages = vec![Average::default(); self.pairs().count()];
        let mut scatter = Scatter::new(self.dimension, self.blocks);
        let sums = produce(&mut |slice| {
            averages.iter_mut().zip(slice.objectives).for_each(|(average, &objective)| average.add(objective));
            scatter.add(slice.cost());
            visit(slice)
        })?;
        Ok(self.finish(&averages, &scatter, sums)?)
    }

    fn finish(&self, averages: &[Average], scatter: &Scatter, sums: Option<BinnedSums>) -> Result<Solution, Error> {
        let mut estimate = averages[0].estimate(Power(self.power))?;
        estimate.standard_error = scatter.standard_error(estimate.cost);
        let mut solution =
            Solution { estimate, scores: None, gradient: None, pairwise: None, curve: None, p_value: None };
        let mut means = sums.map_or(Ok(Vec::new()), |sums| sums.means(self.slices))?;
        match self.output {
            Output::Estimate => {}
            Output::Scores => {
                let of_target = means.split_off(self.sources);
                solution.scores = Some([means, of_target]);
            }
            Output::Gradient => solution.gradient = Some(means),
            Output::Curve { steps } => {
                let masses = (0..=steps).map(|step| estimate.matched_mass * step as f64 / steps as f64);
                solution.curve = Some(masses.zip(means).collect());
            }
            Output::Test { .. } => solution.p_value = Some(p_value_of(&means)),
            Output::Pairwise => solution.pairwise = Some(self.pairwise(averages)?),
        }
        Ok(solution)
    }

    fn pairwise(&self, averages: &[Average]) -> Result<Pairwise, Error> {
        let (mut costs, mut distances) = (vec![0.0; self.sets * self.sets], vec![0.0; self.sets * self.sets]);
        for ([row, column], average) in self.pairs().zip(averages) {
            let Estimate { cost, distance, .. } = average.estimate(Power(self.power))?;
            let mirrored = (!self.both_ways).then_some(column * self.sets + row);
            for place in mirrored.into_iter().chain([row * self.sets + column]) {
                (costs[place], distances[place]) = (cost, distance);
            }
        }
        Ok(Pairwise { costs, distances })
    }
}
