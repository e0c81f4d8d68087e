//! The sliced distance.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use sopt::sliced::{Directions, Estimate, Output, Problem, Set};
use sopt::{PointsView, Spreads, Watcher};

use crate::arrays::{Reals, Weights, slice};
use crate::errors::{of_sliced, refusal};
use crate::terms::Terms;
use crate::work;

/// Directions of up to this many numbers take about a millisecond.
const BRIEF_COMPONENTS: usize = 1 << 16;

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// The rows that are given, or else the number of directions and their seed.
#[derive(FromPyObject)]
pub(crate) struct Slices<'py>(Option<Reals<'py>>, usize, u64);

impl Slices<'_> {
    fn directions(&self, dimension: usize) -> PyResult<Directions<'_>> {
        match &self.0 {
            Some(rows) => Directions::given(rows.points("directions")?, None),
            None => Directions::spread(dimension, self.1, self.2),
        }
        .map_err(of_sliced)
    }
}

fn views<'a>(sets: &'a [Reals]) -> PyResult<Vec<PointsView<'a>>> {
    let name =
        |index: usize| if sets.len() == 2 { ["source", "target"][index].to_owned() } else { format!("set {index}") };
    sets.iter().enumerate().map(|(index, set)| set.points(&name(index))).collect()
}

/// The cost, the distance, the standard error, the matched mass and the p-value; and the arrays that `output` names.
type Solved<'py> = ((f64, f64, Option<f64>, f64, Option<f64>), Vec<Array<'py>>);

/// `output` comes with the number of its steps or permutations.
#[pyfunction]
pub(crate) fn solve<'py>(
    python: Python<'py>,
    sets: Vec<Reals>,
    weights: Vec<Weights>,
    terms: Terms,
    slices: Slices,
    output: (String, usize),
    threads: usize,
) -> PyResult<Solved<'py>> {
    let views = views(&sets)?;
    let directions = slices.directions(views.first().map_or(1, PointsView::dimension))?;
    let weighted =
        |(points, weights)| Ok(slice(weights)?.map_or(Set::of(points), |all| Set::of(points).with_weights(all)));
    let sets = views.into_iter().zip(&weights).map(weighted).collect::<PyResult<Vec<Set>>>()?;
    let (options, output) = (
        terms.options(),
        match output.0.as_str() {
            "scores" => Output::Scores,
            "gradient" => Output::Gradient,
            "pairwise" => Output::Pairwise,
            "curve" => Output::Curve { steps: output.1 },
            "test" => Output::Test { permutations: output.1, seed: slices.2 },
            _ => Output::Estimate,
        },
    );
    let found =
        work::long(python, threads, |watcher| Problem::new(&sets, directions, output, &options)?.solve(watcher));
    let found = found?.map_err(of_sliced)?;
    let Estimate { cost, distance, standard_error, matched_mass, .. } = found.estimate;
    let pairs = [
        found.scores,
        found.pairwise.map(|matrices| [matrices.costs, matrices.distances]),
        found.curve.map(|curve| <[Vec<f64>; 2]>::from(curve.into_iter().unzip())),
    ];
    let arrays = pairs.into_iter().flatten().flatten().chain(found.gradient).map(|values| values.into_pyarray(python));
    Ok(((cost, distance, standard_error, matched_mass, found.p_value), arrays.collect()))
}

/// The unit vectors, one after another.
#[pyfunction]
pub(crate) fn directions<'py>(
    python: Python<'py>,
    slices: Slices,
    dimension: usize,
    threads: usize,
) -> PyResult<Array<'py>> {
    let directions = slices.directions(dimension)?;
    let (is_brief, work) =
        (directions.count().saturating_mul(dimension) <= BRIEF_COMPONENTS, |_: &dyn Watcher| directions.vectors());
    Ok(if is_brief { work::brief(python, work) } else { work::long(python, threads, work)? }.into_pyarray(python))
}

#[pyfunction]
pub(crate) fn standardized<'py>(python: Python<'py>, sets: Vec<Reals>, threads: usize) -> PyResult<Vec<Array<'py>>> {
    let views = views(&sets)?;
    let divided = work::long(python, threads, |_| {
        let spreads = Spreads::of(&views)?;
        views.iter().map(|&set| spreads.standardize(set)).collect::<Result<Vec<_>, _>>()
    });
    let divided = divided?.map_err(|error| refusal(format_args!("once standardized, {error}"), "drop standardize"))?;
    Ok(divided.into_iter().map(|points| points.into_coordinates().into_pyarray(python)).collect())
}

/// The widest and the narrowest column, if the one drowns the other.
#[pyfunction]
pub(crate) fn lopsided(python: Python, sets: Vec<Reals>) -> PyResult<Option<[usize; 2]>> {
    let views = views(&sets)?;
    Ok(work::brief(python, |_| Spreads::lopsided(&views)))
}
