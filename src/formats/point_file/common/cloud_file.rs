//! What every format with a declared layout offers, and how points are taken from it.

use std::io::Write;

use super::attributes::Attributes;
use super::cloud::{Cloud, Rest};
use super::field::Field;
use super::format::Format;
use super::limits;
use super::loaded::{PointFile, RowMap};
use super::long_integers;
use super::motion::Motion;
use super::options::ReadOptions;
use super::selection::{Choice, Column, Role, find_all, title};
use super::text::{counted, listed, shown};
use super::wholes::{self, Wholes};
use crate::formats::error::{Place, ReadError, Result, WriteError};
use crate::formats::message::{Remedy, message};
use crate::formats::number::float_text;
use crate::parallel;

/// A file whose header is read, and whose counts the data is known to back.
pub(crate) trait CloudFile {
    fn format(&self) -> Format;

    fn is_binary(&self) -> bool;

    fn fields(&self) -> Vec<Field>;

    /// The values of these fields, point after point. They may be NaN.
    fn values(&self, fields: &[usize]) -> Result<Vec<f64>>;

    /// The exact values of a field of 64-bit whole numbers, if they can be had.
    fn wholes(&self, _field: usize) -> Result<Option<Wholes>> {
        Ok(None)
    }

    /// An array is a table: all its columns are coordinates, and NaN in it is an error.
    fn is_table(&self) -> bool {
        false
    }

    fn rest(&self) -> Result<Rest> {
        Ok(Rest::default())
    }

    /// The fields, with names for a normal that the file leaves unnamed.
    fn moving_fields(&self, _motion: Motion) -> Vec<Field> {
        self.fields()
    }

    /// All that another format may hold, moved.
    fn cloud(&self, motion: Motion) -> Result<Cloud> {
        let (fields, mut order) = (self.moving_fields(motion), Vec::new());
        let read = |wanted: &[usize]| {
            order = wanted.to_vec();
            self.values(wanted)
        };
        let mut cloud = Cloud::new(&fields, read, self.rest()?, motion)?;
        for (at, &field) in order.iter().enumerate().skip(cloud.dimension) {
            let scalar = fields[field].scalar;
            if wholes::may_be_rounded(scalar, cloud.column(at)) {
                let exact = if cloud.fields[at].scalar == scalar { self.wholes(field)? } else { None };
                cloud.set_wholes(at, exact);
            }
        }
        Ok(cloud)
    }

    /// Writes the file again with its points moved and all else kept, if `format` is its own.
    fn rewrite(&self, _motion: Motion, _format: Format, _output: &mut dyn Write) -> Rewritten {
        Ok(None)
    }
}

/// The warnings, or None if nothing was written.
pub(crate) type Rewritten = Result<Option<Vec<String>>, WriteError>;

/// The fields of `file` as columns, and those of them that `options` takes.
pub(crate) fn choose(file: &dyn CloudFile, options: &ReadOptions) -> Result<(Vec<Column>, Choice)> {
    let role = if file.is_table() { Role::Number } else { Role::Other };
    let mut columns: Vec<Column> = file.fields().into_iter().map(|field| Column { name: field.name, role }).collect();
    let names = || columns.iter().map(|column| column.name.as_str());
    if file.is_table() {
        columns.first_mut().into_iter().filter(|first| !first.name.is_empty()).for_each(Column::mark_if_index);
    } else if let Some(axes) =
        find_all(names(), ["x", "y", "z"]).map(Vec::from).or(find_all(names(), ["x", "y"]).map(Vec::from))
    {
        axes.into_iter().for_each(|axis| columns[axis].role = Role::Axis);
    } else if options.columns.is_empty() {
        let cause = format!("its points lack x or y, and have {}", listed(names().map(shown)));
        return Err(ReadError::new(message!("{cause}; pick the coordinates with ") + Remedy::Columns));
    }
    let choice = options.choose(&columns)?;
    Ok((columns, choice))
}

/// Leaves the first `kept` values of each row, and returns the rest.
fn split_rows(values: &mut Vec<f64>, width: usize, kept: usize) -> Result<Vec<f32>> {
    let (rows, mut rest) = (values.len() / width, Vec::new());
    if kept < width {
        limits::reserve(&mut rest, rows * (width - kept))?;
        for row in 0..rows {
            rest.extend(values[row * width..][kept..width].iter().map(|&value| value as f32));
            (0..kept).for_each(|slot| values[row * kept + slot] = values[row * width + slot]);
        }
        values.truncate(rows * kept);
    }
    Ok(rest)
}

pub(crate) fn load(file: &dyn CloudFile, options: &ReadOptions) -> Result<PointFile> {
    let (columns, choice) = choose(file, options)?;
    let (chosen, fields) = (choice.columns(), file.fields());
    let (dimension, width) = (choice.axes.len(), chosen.len());
    let names = columns.iter().map(|column| column.name.as_str());
    let attributes = if options.attributes { Attributes::among(names, &chosen) } else { Attributes::default() };
    let wanted = [chosen.clone(), attributes.fields()].concat();
    let mut values = file.values(&wanted)?;
    for (slot, mark) in wanted.iter().enumerate().filter_map(|(slot, &field)| Some((slot, fields[field].no_data?))) {
        values
            .iter_mut()
            .skip(slot)
            .step_by(wanted.len())
            .filter(|value| **value == mark)
            .for_each(|value| *value = f64::NAN);
    }
    let others = split_rows(&mut values, wanted.len(), width)?;
    if let Some(missing) = options.missing {
        let coordinates = values.chunks_exact_mut(width).flat_map(|row| &mut row[..dimension]);
        coordinates.filter(|value| !value.is_finite()).for_each(|value| *value = missing);
    }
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
            if !options.skip_invalid && (file.is_table() || slot == dimension) {
                return Err(invalid(row, point[slot], &title(&columns, chosen[slot])));
            }
            limits::reserve(&mut rows.skipped, 1)?;
            rows.skipped.push(kept);
        }
        values.truncate(kept * width);
        let (count, first) = (rows.skipped.len(), rows.skipped[0]);
        warnings.push(match file.is_table() || choice.weight.is_some() {
            true => message!("skipped {}, the first in row {first}", counted(count, "invalid row")),
            false => message!("skipped {} with no finite position", counted(count, "point")),
        });
    }
    warnings.extend(long_integers::warning(&fields, &columns, &choice, &values));
    warnings.extend(options.warning(&columns, &choice, values.len() / width));
    let is_spatial = !file.is_table() || choice.is_spatial(&columns, &options.extension);
    let mut loaded = PointFile {
        column_names: choice.names(&columns),
        is_spatial,
        warnings,
        ..PointFile::new(values, &choice, rows)?
    };
    attributes.attach(&others, &mut loaded);
    // Faces span positions, not colours or a shadow on two axes.
    if options.faces && dimension == 3 && choice.axes.iter().all(|&axis| columns[axis].role == Role::Axis) {
        loaded.triangles = file.rest()?.faces.triangles(&loaded.points, &loaded.rows)?;
    }
    Ok(loaded)
}

fn is_clean(values: &[f64], width: usize, is_weighted: bool) -> bool {
    /// Long enough to hide scheduling. Within a block there is no early exit, so the loop is vectorised.
    const BLOCK: usize = 1 << 15;
    !parallel::map(values.chunks(BLOCK), |block| block.iter().fold(true, |clean, value| clean & value.is_finite()))
        .contains(&false)
        && (!is_weighted || values.chunks_exact(width).all(|row| row[width - 1] >= 0.0))
}

fn invalid(row: usize, value: f64, column: &str) -> ReadError {
    let cause = match value.is_finite() {
        true => format!("the weight {} in column {column} is negative", float_text(value)),
        false => format!("{value} in column {column} is not finite"),
    };
    ReadError::at(Place::Row(row), message!("{cause}; correct it, or drop such rows with ") + Remedy::SkipInvalid)
}
