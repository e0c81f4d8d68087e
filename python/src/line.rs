//! Transport on a line.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use sopt::line::{self, Batch, Error, Link, Options, Set, Summary};
use sopt::{Float, Side, Watcher};

use crate::arrays::{Reals, Weights, slice};
use crate::errors::{of_line, refusal};
use crate::terms::Terms;
use crate::work;

/// Up to this many points, even the quadratic solver takes only milliseconds.
const BRIEF_POINTS: usize = 4096;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The positions and the weights of the source and of the target, the terms, and the number of threads.
#[derive(FromPyObject)]
pub(crate) struct Problem<'py>(Reals<'py>, Reals<'py>, Weights<'py>, Weights<'py>, Terms, usize);

impl Problem<'_> {
    fn solve<T: Send>(
        &self,
        python: Python,
        solves: usize,
        work: impl FnOnce(Set, Set, &Options, &dyn Watcher) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let Self(x, y, source_weights, target_weights, terms, threads) = self;
        let (source, target, options) = (x.on_line(source_weights)?, y.on_line(target_weights)?, terms.options());
        let work = |watcher: &dyn Watcher| work(source, target, &options, watcher);
        let is_brief = (x.shape()[0] + y.shape()[0]).saturating_mul(solves) <= BRIEF_POINTS;
        if is_brief { work::brief(python, work) } else { work::long(python, *threads, work)? }.map_err(of_line)
    }
}

/// The fields of the summary; each move's source, target and mass; each side's unmatched masses; and the p-value.
type Plan<'py> = ([f64; 8], [Array<'py, isize>; 2], [Array<'py, f64>; 3], Option<f64>);

#[pyfunction]
pub(crate) fn plan<'py>(
    python: Python<'py>,
    problem: Problem,
    permutations: Option<usize>,
    seed: u64,
) -> PyResult<Plan<'py>> {
    let (plan, p_value) = problem.solve(python, permutations.unwrap_or(1), |source, target, options, watcher| {
        let test = |count| line::p_value(source, target, options, count, seed, watcher);
        Ok((line::plan_watched(source, target, options, watcher)?, permutations.map(test).transpose()?))
    })?;
    let Summary { cost, distance, transport_cost, matched_mass, source_mass, target_mass, .. } = plan.summary;
    let Summary { lambda_source, lambda_target, .. } = plan.summary;
    let ends: [fn(&Link) -> usize; 2] = [|link| link.source, |link| link.target];
    let masses = [plan.links.iter().map(|link| link.mass).collect(), plan.unmatched_source, plan.unmatched_target];
    Ok((
        [cost, distance, transport_cost, matched_mass, source_mass, target_mass, lambda_source, lambda_target],
        ends.map(|end| PyArray1::from_iter(python, plan.links.iter().map(|link| end(link) as isize))),
        masses.map(|masses| masses.into_pyarray(python)),
        p_value,
    ))
}

#[pyfunction]
pub(crate) fn potentials<'py>(python: Python<'py>, problem: Problem) -> PyResult<[Array<'py, f64>; 2]> {
    let found = problem.solve(python, 1, line::potentials_watched)?;
    Ok([found.source, found.target].map(|values| values.into_pyarray(python)))
}

#[pyfunction]
pub(crate) fn curve<'py>(
    python: Python<'py>,
    problem: Problem,
    steps: Option<usize>,
) -> PyResult<[Array<'py, f64>; 2]> {
    let solves = steps.unwrap_or(line::DEFAULT_STEPS);
    let curve = problem.solve(python, solves, |source, target, options, watcher| match steps {
        Some(steps) => line::curve_in_steps(source, target, options, steps, watcher),
        None => line::curve_watched(source, target, options, watcher),
    })?;
    Ok(<[Vec<f64>; 2]>::from(curve.into_iter().unzip()).map(|values| values.into_pyarray(python)))
}

/// The cost of each problem. The positions hold one a row, and `slopes` is room like them, for each side that wants it.
///
/// `is_brief` keeps the work on the calling thread.
#[pyfunction]
pub(crate) fn costs<'py>(
    python: Python<'py>,
    problem: Problem,
    slopes: [Option<Bound<'py, PyAny>>; 2],
    is_brief: bool,
) -> PyResult<Array<'py, f64>> {
    match (&problem.0, &problem.1) {
        (Reals::Double(x), Reals::Double(y)) => solve_batch(python, [x, y], &problem, slopes, is_brief),
        (Reals::Single(x), Reals::Single(y)) => solve_batch(python, [x, y], &problem, slopes, is_brief),
        _ => Err(refusal("the sets differ in precision", "convert one")),
    }
}

fn solve_batch<'py, T: Float + numpy::Element>(
    python: Python<'py>,
    [x, y]: [&PyReadonlyArrayDyn<T>; 2],
    Problem(_, _, source_weights, target_weights, terms, threads): &Problem,
    slopes: [Option<Bound<'py, PyAny>>; 2],
    is_brief: bool,
) -> PyResult<Array<'py, f64>> {
    let (mut batch, options) =
        (Batch::new(x.shape()[0], x.as_slice()?, y.as_slice()?).map_err(of_line)?, terms.options());
    for (side, weights) in [(Side::Source, source_weights), (Side::Target, target_weights)] {
        batch = slice(weights)?.map_or(batch, |weights| batch.with_weights(side, weights));
    }
    let [source, target] = slopes.map(|room| room.map(|room| room.extract::<PyReadwriteArrayDyn<T>>()).transpose());
    let mut rooms = [source?, target?];
    let [source, target] = rooms.each_mut().map(|room| room.as_mut().map(|room| room.as_slice_mut()).transpose());
    let slopes = [source?, target?];
    let work = |watcher: &dyn Watcher| batch.solve(&options, slopes, watcher);
    let solved = if is_brief { work::brief(python, work) } else { work::long(python, *threads, work)? };
    let costs = solved.map_err(|error| match error {
        Error::Position(side, _) => refusal(format_args!("the {side} holds NaN or infinity"), "check what made it"),
        other => of_line(other),
    })?;
    Ok(costs.into_pyarray(python))
}
