//! Point input and output, as `opt1d`, `sopt` and `register` share them.

mod flags;
mod pairing;
mod read;
mod write;

pub(crate) use flags::ColumnFlags;
pub(crate) use pairing::{pair_columns, pair_components};
pub(crate) use read::{read_directions, read_matrix, read_one, read_pair};
pub(crate) use write::{apply, write_moved};

use crate::Points;
pub(crate) use crate::formats::Purpose;
pub(crate) use crate::formats::point_file::Format as CloudFormat;
use crate::formats::{ReadOptions, RowMap};

pub(crate) struct Request<'a> {
    pub(crate) columns: &'a ColumnFlags,
    pub(crate) weights: Option<&'a str>,
    pub(crate) purpose: Purpose,
    pub(crate) faces: bool,
    /// Keep the source's bytes, for [`write_moved`].
    pub(crate) keep_source: bool,
}

pub(crate) struct PointSet {
    /// What messages call it.
    pub(crate) name: String,
    /// Not empty.
    pub(crate) points: Points,
    /// Finite, and not negative.
    pub(crate) weights: Option<Vec<f64>>,
    /// Of the coordinates, if a header names them.
    pub(crate) column_names: Option<Vec<String>>,
    /// Of a mesh, if they were asked for.
    pub(crate) triangles: Vec<[u32; 3]>,
    rows: RowMap,
    original: Option<Original>,
}

/// A file as it was read.
struct Original {
    bytes: Vec<u8>,
    options: ReadOptions,
    is_pair_table: bool,
}

impl PointSet {
    /// The index to print for a point: skipped rows keep theirs.
    pub(crate) fn row(&self, index: usize) -> usize {
        self.rows.row(index)
    }

    /// The rows that gave no point.
    pub(crate) fn skipped_rows(&self) -> Vec<usize> {
        let mut rows = (0..self.points.len()).map(|point| self.row(point)).peekable();
        let count = self.rows.skipped_count();
        (0..self.points.len() + count).filter(|row| rows.next_if_eq(row).is_none()).take(count).collect()
    }

    /// "line 7" or "row 5", for messages.
    pub(crate) fn place(&self, index: usize) -> String {
        self.rows.place(index).to_string()
    }
}
