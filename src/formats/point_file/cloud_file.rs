//! What every format with a declared layout offers, and how points are taken from it.

use rayon::prelude::*;

use super::error::{Place, ReadError, Result};
use super::limits;
use super::loaded::{Loaded, RowMap};
use super::scalar::Scalar;
use super::selection::{Choice, Column, Role, Selection, find_all, title};
use super::text::{counted, listed, shown};
use crate::formats::number::float_text;

/// One number that each point has.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) scalar: Scalar,
}

impl Field {
    pub(super) fn new(name: impl Into<String>, scalar: Scalar) -> Self {
        Self { name: name.into(), scalar }
    }

    /// The names of the parts of a field that repeats: `normal_0`, `normal_1` and so on.
    pub(super) fn numbered_names(name: &str, repeats: usize) -> impl Iterator<Item = String> + use<> {
        // A long name is cut, since it is stored once for each part.
        let name: String = name.chars().take(if repeats == 1 { usize::MAX } else { 64 }).collect();
        (0..repeats).map(move |index| if repeats == 1 { name.clone() } else { format!("{name}_{index}") })
    }
}

/// A file whose header is read, and whose counts the data is known to back.
pub(super) trait CloudFile {
    fn fields(&self) -> Vec<Field>;

    /// The values of these fields, point after point. They may be NaN.
    fn values(&self, fields: &[usize]) -> Result<Vec<f64>>;

    /// An array is a table: all its columns are coordinates, and NaN in it is an error.
    fn is_table(&self) -> bool {
        false
    }
}

/// The fields of `file` as columns, and those of them that `selection` takes.
pub(super) fn choose(file: &dyn CloudFile, selection: &Selection) -> Result<(Vec<Column>, Choice)> {
    let role = if file.is_table() { Role::Number } else { Role::Other };
    let mut columns: Vec<Column> = file.fields().into_iter().map(|field| Column { name: field.name, role }).collect();
    let names = || columns.iter().map(|column| column.name.as_str());
    if file.is_table() {
        columns.first_mut().into_iter().filter(|first| !first.name.is_empty()).for_each(Column::mark_if_index);
    } else if let Some(axes) =
        find_all(names(), ["x", "y", "z"]).map(Vec::from).or(find_all(names(), ["x", "y"]).map(Vec::from))
    {
        axes.into_iter().for_each(|axis| columns[axis].role = Role::Axis);
    } else if selection.columns.is_empty() {
        let cause = format!("its points have no x and y, only {}", listed(names().map(shown)));
        return Err(ReadError::new(format!("{cause}; pick the coordinates with --columns")));
    }
    let choice = selection.choose(&columns)?;
    Ok((columns, choice))
}

pub(super) fn load(file: &dyn CloudFile, selection: &Selection) -> Result<Loaded> {
    let (columns, choice) = choose(file, selection)?;
    let chosen = choice.columns();
    let mut values = file.values(&chosen)?;
    let (dimension, width) = (choice.axes.len(), chosen.len());
    let (mut rows, mut warnings) = (RowMap::default(), Vec::new());
    if !is_clean(&values, width, choice.weight.is_some()) {
        let mut kept = 0;
        for row in 0..values.len() / width {
            let point = &values[row * width..][..width];
            let is_bad = |slot: &usize| !point[*slot].is_finite() || (*slot == dimension && point[*slot] < 0.0);
            let Some(slot) = (0..width).find(is_bad) else {
                values.copy_within(row * width..(row + 1) * width, kept * width);
                kept += 1;
                continue;
            };
            if !selection.skip_invalid && (file.is_table() || slot == dimension) {
                return Err(invalid(row, point[slot], &title(&columns, chosen[slot])));
            }
            limits::reserve(&mut rows.skipped, 1)?;
            rows.skipped.push(kept);
        }
        values.truncate(kept * width);
        let (count, first) = (rows.skipped.len(), rows.skipped[0]);
        warnings.push(match file.is_table() || choice.weight.is_some() {
            true => format!("skipped {}, the first in row {first}", counted(count, "invalid row")),
            false => format!("skipped {} with no finite position", counted(count, "point")),
        });
    }
    Ok(Loaded { column_names: choice.names(&columns), warnings, ..Loaded::new(values, &choice, rows)? })
}

fn is_clean(values: &[f64], width: usize, is_weighted: bool) -> bool {
    /// Long enough to hide scheduling. Within a block there is no early exit, so the loop is vectorised.
    const BLOCK: usize = 1 << 15;
    values.par_chunks(BLOCK).all(|block| block.iter().fold(true, |clean, value| clean & value.is_finite()))
        && (!is_weighted || values.chunks_exact(width).all(|row| row[width - 1] >= 0.0))
}

fn invalid(row: usize, value: f64, column: &str) -> ReadError {
    let cause = match value.is_finite() {
        true => format!("the weight {} in column {column} is negative", float_text(value)),
        false => format!("{value} in column {column} is not finite"),
    };
    ReadError::at(Place::Row(row), format!("{cause}; correct it, or drop such rows with --skip-invalid"))
}
