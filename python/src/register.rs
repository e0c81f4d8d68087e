//! Aligning and measuring clouds.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use sopt::register::{self as job, Method, Model, Options, Scan, Shape, Transform};

use crate::arrays::{Reals, slice};
use crate::errors::{of_register, refusal};
use crate::work;

type Attribute<'py> = Option<PyReadonlyArrayDyn<'py, f32>>;

/// The points, the triangles, the colours, the intensities and the normals.
#[derive(FromPyObject)]
pub(crate) struct Cloud<'py>(
    Reals<'py>,
    Option<PyReadonlyArrayDyn<'py, u32>>,
    Attribute<'py>,
    Attribute<'py>,
    Attribute<'py>,
);

impl Cloud<'_> {
    fn shape(&self, name: &str) -> PyResult<Shape<'_>> {
        let (points, triangles) = (self.0.points(name)?, slice(&self.1)?.unwrap_or_default().as_chunks().0);
        let [colours, normals] = [slice(&self.2)?, slice(&self.4)?].map(|values| Some(values?.as_chunks().0));
        let intensities = slice(&self.3)?;
        let shape =
            Shape::mesh(points, triangles).and_then(|shape| shape.with_attributes(colours, intensities, normals));
        shape.map_err(|error| refusal(format_args!("{name}: {error}"), ""))
    }
}

/// The fields of `_clouds.Search`.
#[derive(FromPyObject)]
pub(crate) struct Search {
    model: String,
    up: usize,
    method: String,
    init: Option<Vec<f64>>,
    inliers: Option<usize>,
    iterations: usize,
    seed: u64,
    matches: bool,
}

impl Search {
    fn options(&self) -> PyResult<Options> {
        let mut options = Options::default();
        options.model = match self.model.as_str() {
            "rigid" => Model::Rigid,
            "upright" => Model::Upright,
            "translation" => Model::Translation,
            _ => Model::Similarity,
        };
        options.method = match self.method.as_str() {
            "iterative" => Method::Iterative,
            "icp" => Method::Icp,
            "none" => Method::None,
            _ => Method::Auto,
        };
        options.start = self.init.as_deref().map(Transform::from_matrix).transpose().map_err(of_register)?;
        (options.up, options.inliers, options.iterations) = (self.up, self.inliers, self.iterations);
        (options.seed, options.list_inliers) = (self.seed, self.matches);
        Ok(options)
    }
}

/// The matrix and the centroid's shift; the scale, the angle, the RMSE and the overlaps; the verdict and what a poor one lacks;
/// and the inliers' rows, as pairs.
type Found<'py> = ([Vec<f64>; 2], [f64; 5], &'static str, Option<String>, Option<Bound<'py, PyArray1<isize>>>);

#[pyfunction]
pub(crate) fn register<'py>(
    python: Python<'py>,
    source: Cloud,
    target: Cloud,
    search: Search,
    threads: usize,
) -> PyResult<Found<'py>> {
    let (source, target, options) = (source.shape("source")?, target.shape("target")?, search.options()?);
    let found = work::long(python, threads, |watcher| job::register_watched(source, target, &options, watcher))?;
    let found = found.map_err(of_register)?;
    let rows =
        |inliers: Vec<job::Inlier>| inliers.into_iter().flat_map(|pair| [pair.source as isize, pair.target as isize]);
    Ok((
        [found.transform.matrix(), found.centroid_shift],
        [
            found.transform.scale(),
            found.transform.rotation_degrees(),
            found.rmse,
            found.source_overlap,
            found.target_overlap,
        ],
        found.verdict.name(),
        found.shortfall.map(|shortfall| shortfall.to_string()),
        found.inliers.map(|inliers| PyArray1::from_iter(python, rows(inliers))),
    ))
}

#[pyfunction]
pub(crate) fn deviations<'py>(
    python: Python<'py>,
    source: Reals,
    target: Cloud,
    matrix: Option<Vec<f64>>,
    threads: usize,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (source, target) = (source.points("source")?, target.shape("target")?);
    let transform = matrix.map_or(Transform::identity(source.dimension()), |entries| Transform::from_matrix(&entries));
    let transform = transform.map_err(of_register)?;
    let found = work::long(python, threads, |watcher| job::deviations(source, &transform, target, watcher))?;
    Ok(found.map_err(of_register)?.into_pyarray(python))
}

/// A scan's matrix if it is placed, and its verdict.
type Placement = (Option<Vec<f64>>, &'static str);

#[pyfunction]
pub(crate) fn together(python: Python, clouds: Vec<Cloud>, search: Search, threads: usize) -> PyResult<Vec<Placement>> {
    let (options, mut scans) = (search.options()?, Vec::new());
    for (index, cloud) in clouds.iter().enumerate() {
        let shape = cloud.shape(&format!("scan {index}"))?;
        let scan = work::long(python, threads, |_| Scan::new(shape, options.seed))?;
        scans.push(scan.map_err(|error| refusal(format_args!("scan {index}: {error}"), ""))?);
        python.check_signals()?;
    }
    let placed =
        work::long(python, threads, |watcher| job::together(&scans, &options, watcher))?.map_err(of_register)?;
    Ok(placed
        .into_iter()
        .map(|scan| (scan.transform.map(|transform| transform.matrix()), scan.verdict.name()))
        .collect())
}
