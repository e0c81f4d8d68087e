//! Reading point files.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use sopt::formats::{self, DecimalMark, Purpose, ReadOptions, Remedy, Separator};

use crate::errors::refusal;
use crate::work;

/// The fields of `_files.Spelling`.
#[derive(FromPyObject)]
pub(crate) struct Spelling {
    columns: Vec<String>,
    header: Option<bool>,
    skip_invalid: bool,
    separator: Option<char>,
    decimal: Option<char>,
    extension: String,
}

const SEPARATORS: [(char, Separator); 5] = [
    (',', Separator::Comma),
    (';', Separator::Semicolon),
    ('\t', Separator::Tab),
    (' ', Separator::Space),
    ('|', Separator::Pipe),
];

fn keyword(remedy: Remedy) -> String {
    match remedy {
        Remedy::Columns => "columns=[...]".into(),
        Remedy::SkipInvalid => "skip_invalid=True".into(),
        Remedy::Header(header) => format!("header={}", if header { "True" } else { "False" }),
        Remedy::DecimalMark(mark) => format!("decimal={:?}", if mark == DecimalMark::Comma { "," } else { "." }),
        Remedy::Separator(wanted) => {
            format!("separator={:?}", SEPARATORS.iter().find(|(_, own)| *own == wanted).map_or(',', |pair| pair.0))
        }
        other => other.to_string(),
    }
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The coordinates and their number a point; the triangles; the colours, intensities and normals; and the warnings.
type File<'py> = (Array<'py, f64>, usize, Array<'py, u32>, [Option<Array<'py, f32>>; 3], Vec<String>);

#[pyfunction]
pub(crate) fn read<'py>(
    python: Python<'py>,
    bytes: &[u8],
    name: &str,
    spelling: Spelling,
    is_cloud: bool,
) -> PyResult<File<'py>> {
    let mut options = ReadOptions::default();
    (options.columns, options.header, options.extension) = (spelling.columns, spelling.header, spelling.extension);
    (options.skip_invalid, options.faces, options.attributes) = (spelling.skip_invalid, is_cloud, is_cloud);
    options.purpose = if is_cloud { Purpose::Cloud } else { Purpose::Distance };
    options.separator = SEPARATORS.iter().find(|pair| Some(pair.0) == spelling.separator).map(|pair| pair.1);
    options.decimal_mark =
        spelling.decimal.map(|mark| if mark == ',' { DecimalMark::Comma } else { DecimalMark::Point });
    let file = work::long(python, 0, |_| formats::read(bytes, &options))?;
    let file = file.map_err(|error| refusal(format_args!("{name}: {}", error.worded(keyword)), ""))?;
    let warnings = file.warnings.iter().map(|warning| format!("{name}: {}", warning.worded(keyword))).collect();
    let attributes = [file.colours.map(Vec::into_flattened), file.intensities, file.normals.map(Vec::into_flattened)];
    let dimension = file.points.dimension();
    Ok((
        file.points.into_coordinates().into_pyarray(python),
        dimension,
        file.triangles.into_flattened().into_pyarray(python),
        attributes.map(|values| Some(values?.into_pyarray(python))),
        warnings,
    ))
}
