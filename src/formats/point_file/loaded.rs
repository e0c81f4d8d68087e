//! The points of a file, and where each came from.

use super::error::{Place, ReadError, Result};
use super::limits;
use super::selection::Choice;
use crate::points::Points;

pub(crate) struct Loaded {
    /// Not empty.
    pub(crate) points: Points,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) column_names: Option<Vec<String>>,
    pub(crate) rows: RowMap,
    /// What the user should be told.
    pub(crate) warnings: Vec<String>,
}

/// From a point's index to its row and its line. It takes no room for a clean file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RowMap {
    /// For each skipped row, how many points came before it.
    pub(super) skipped: Vec<usize>,
    /// The first point and the first line of each run of points on successive lines. Empty if there are no lines.
    pub(super) runs: Vec<(usize, usize)>,
}

impl RowMap {
    pub(crate) fn row(&self, index: usize) -> usize {
        index + self.skipped.partition_point(|&before| before <= index)
    }

    pub(crate) fn skipped_count(&self) -> usize {
        self.skipped.len()
    }

    pub(crate) fn place(&self, index: usize) -> Place {
        match self.runs[..self.runs.partition_point(|&(first, _)| first <= index)].last() {
            Some((first, line)) => Place::Line(line + index - first),
            None => Place::Row(self.row(index)),
        }
    }
}

impl Loaded {
    /// Takes valid rows of `choice`'s columns.
    pub(super) fn new(mut values: Vec<f64>, choice: &Choice, rows: RowMap) -> Result<Self> {
        if values.is_empty() {
            return Err(ReadError::new(match rows.skipped.len() {
                0 => "has no points; check that it is the right file".to_owned(),
                count => format!("none of its {count} points is valid; check the file and --columns"),
            }));
        }
        let dimension = choice.axes.len();
        let count = values.len() / (dimension + usize::from(choice.weight.is_some()));
        limits::check_points(count + rows.skipped.len())?;
        let mut weights = None;
        if choice.weight.is_some() {
            let weights = weights.insert(limits::zeroed(count)?);
            for (point, weight) in weights.iter_mut().enumerate() {
                let start = point * (dimension + 1);
                *weight = values[start + dimension];
                (0..dimension).for_each(|axis| values[point * dimension + axis] = values[start + axis]);
            }
            values.truncate(count * dimension);
        }
        values.shrink_to_fit();
        let points = Points::from_checked(dimension, values);
        Ok(Self { points, weights, column_names: None, rows, warnings: Vec::new() })
    }
}
