//! Colour transfer.

use numpy::{PyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use sopt::recolor::{self as job, Channel, Lut, Method, Options, Pairs, Palette, RecolorError, Thumbnail};

use crate::arrays::slice;
use crate::errors::refusal;
use crate::work;

/// Height x width x 3 or 4.
#[derive(FromPyObject)]
pub(crate) enum Picture<'py> {
    Bytes(PyReadonlyArrayDyn<'py, u8>),
    Words(PyReadonlyArrayDyn<'py, u16>),
}

#[derive(FromPyObject)]
pub(crate) enum Canvas<'py> {
    Bytes(PyReadwriteArrayDyn<'py, u8>),
    Words(PyReadwriteArrayDyn<'py, u16>),
}

type Mask<'py> = Option<PyReadonlyArrayDyn<'py, u8>>;

/// The fields of `_colours.Fit`.
#[derive(FromPyObject)]
pub(crate) struct Fit {
    method: String,
    coverage: Option<f64>,
    penalty: Option<f64>,
    strength: f64,
    smoothness: f64,
    keep_lightness: bool,
    samples: usize,
    slices: usize,
    seed: u64,
    threads: usize,
}

impl Fit {
    /// None if a coverage or a penalty leaves nothing to choose.
    fn method(&self) -> Option<Method> {
        self.coverage.or(self.penalty).is_none().then_some(match self.method.as_str() {
            "paired" => Method::Paired,
            "transport" => Method::Transport,
            _ => Method::Auto,
        })
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.coverage, options.lambda) =
            (self.coverage.unwrap_or(options.coverage), self.penalty.unwrap_or(options.lambda));
        (options.strength, options.smoothness, options.keep_lightness) =
            (self.strength, self.smoothness, self.keep_lightness);
        (options.samples, options.slices, options.seed) = (self.samples, self.slices, self.seed);
        options
    }

    fn sample(&self, python: Python, (picture, mask): &(Picture, Mask), name: &str) -> PyResult<Sample> {
        let mask = slice(mask)?;
        let sample = match picture {
            Picture::Bytes(array) => self.sample_array(python, array, mask)?,
            Picture::Words(array) => self.sample_array(python, array, mask)?,
        };
        sample.map_err(|error| refusal(format_args!("{name}: {error}"), "check its alpha channel and its mask"))
    }

    fn sample_array<C: Channel + numpy::Element>(
        &self,
        python: Python,
        array: &PyReadonlyArrayDyn<C>,
        mask: Option<&[u8]>,
    ) -> PyResult<Result<Sample, RecolorError>> {
        let (values, width, channels) = (array.as_slice()?, array.shape()[1], array.shape()[2]);
        work::long(python, self.threads, |_| match channels {
            3 => self.sample_pixels(values.as_chunks::<3>().0, width, mask),
            _ => self.sample_pixels(values.as_chunks::<4>().0, width, mask),
        })
    }

    fn sample_pixels<C: Channel, const N: usize>(
        &self,
        pixels: &[[C; N]],
        width: usize,
        mask: Option<&[u8]>,
    ) -> Result<Sample, RecolorError> {
        let selects = |index: usize| mask.is_none_or(|levels| levels[index] >= 128);
        let palette =
            if mask.is_some() { Palette::masked(pixels, selects, self.seed) } else { Palette::new(pixels, self.seed) };
        let seeks_pairs = self.method().is_some_and(|method| method != Method::Transport);
        Ok((palette?, seeks_pairs.then(|| Thumbnail::new(pixels, width, selects)).transpose()?))
    }
}

type Sample = (Palette, Option<Thumbnail>);
/// The table's entries; the method, the coverage, the shared part and the residual.
type Fitted<'py> = (Bound<'py, PyArray1<f32>>, (&'static str, f64, Option<f64>, Option<f64>));

fn of_recolor(error: RecolorError) -> PyErr {
    match error {
        RecolorError::NothingShared => refusal(error, "use method=\"transport\""),
        _ => refusal(error, ""),
    }
}

#[pyfunction]
pub(crate) fn fit_lut<'py>(
    python: Python<'py>,
    source: (Picture, Mask),
    target: (Picture, Mask),
    fit: Fit,
) -> PyResult<Fitted<'py>> {
    let (source, target, options) =
        (fit.sample(python, &source, "source")?, fit.sample(python, &target, "target")?, fit.options());
    let fitted = work::long(python, fit.threads, |watcher| {
        let Some(method) = fit.method() else {
            return Ok((
                job::fit_watched(&source.0, &target.0, &options, watcher)?,
                ("transport", options.coverage, None, None),
            ));
        };
        let pairs = source.1.zip(target.1).and_then(|(source, target)| Pairs::find(&source, &target, options.seed));
        let found = job::match_colours(&source.0, &target.0, pairs.as_ref(), method, &options, watcher)?;
        let method = if found.method == Method::Paired { "paired" } else { "transport" };
        Ok((found.lut, (method, found.coverage, found.shared, found.residual)))
    });
    let (lut, summary) = fitted?.map_err(of_recolor)?;
    Ok((PyArray1::from_slice(python, lut.entries().as_flattened()), summary))
}

fn lut(table: &PyReadonlyArrayDyn<f32>) -> PyResult<Lut> {
    Lut::new(table.shape()[0], table.as_slice()?.as_chunks().0.to_vec()).map_err(of_recolor)
}

/// Recolours `picture` in place.
#[pyfunction]
pub(crate) fn apply_lut(
    python: Python,
    table: PyReadonlyArrayDyn<f32>,
    picture: Canvas,
    region: Mask,
    threads: usize,
) -> PyResult<()> {
    fn paint<C: Channel, const N: usize>(lut: &Lut, pixels: &mut [[C; N]], region: Option<&[u8]>) {
        match region {
            Some(amounts) => lut.apply_in_region(pixels, amounts),
            None => lut.apply(pixels),
        }
    }
    fn paint_array<C: Channel>(lut: &Lut, values: &mut [C], channels: usize, region: Option<&[u8]>) {
        if channels == 3 {
            paint(lut, values.as_chunks_mut::<3>().0, region)
        } else {
            paint(lut, values.as_chunks_mut::<4>().0, region)
        }
    }
    let (lut, region) = (lut(&table)?, slice(&region)?);
    match picture {
        Canvas::Bytes(mut array) => {
            let (channels, values) = (array.shape()[2], array.as_slice_mut()?);
            work::long(python, threads, |_| paint_array(&lut, values, channels, region))
        }
        Canvas::Words(mut array) => {
            let (channels, values) = (array.shape()[2], array.as_slice_mut()?);
            work::long(python, threads, |_| paint_array(&lut, values, channels, region))
        }
    }
}

/// The text of a `.cube` file with `size` nodes an axis.
#[pyfunction]
pub(crate) fn cube(python: Python, table: PyReadonlyArrayDyn<f32>, size: usize) -> PyResult<Vec<u8>> {
    let lut = lut(&table)?;
    work::long(python, 0, |_| {
        let mut text = Vec::new();
        sopt::formats::write_cube(&lut.resampled(size).map_err(of_recolor)?, &mut text)?;
        Ok(text)
    })?
}
