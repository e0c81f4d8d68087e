//! Point input and output, as `opt1d`, `sopt` and `register` share them.

mod flags;
mod pairing;
mod read;
mod write;

pub(crate) use flags::{ColumnFlags, NameList, extension, name_list};
pub(crate) use pairing::pair_components;
pub(crate) use read::{read_again, read_directions, read_files, read_groups, read_matrix, read_one, read_pair};
pub(crate) use write::{MergedCloud, apply, write_moved};

use crate::Points;
pub(crate) use crate::formats::Purpose;
pub(crate) use crate::formats::point_file::Format as CloudFormat;
use crate::formats::{Dates, ReadOptions, RowMap};

pub(crate) struct Request<'a> {
    pub(crate) columns: &'a ColumnFlags,
    /// The source's column and the target's.
    pub(crate) weights: [Option<&'a str>; 2],
    pub(crate) purpose: Purpose,
    /// Whether faces, colours, intensities and normals are read too.
    pub(crate) is_shape: bool,
    /// Keep the source's bytes, for [`write_moved`].
    pub(crate) keep_source: bool,
    /// The column that labels the groups of one table, and those of them that are wanted, if not all are.
    pub(crate) by: Option<&'a str>,
    pub(crate) groups: &'a [String],
    /// The unit of dates.
    pub(crate) seconds: u32,
    pub(crate) missing: Option<f64>,
    /// Whether the sets' columns are put in one order.
    pub(crate) pairs_columns: bool,
}

impl<'a> Request<'a> {
    pub(crate) fn new(columns: &'a ColumnFlags, purpose: Purpose) -> Self {
        Self {
            columns,
            weights: [None; 2],
            purpose,
            is_shape: false,
            keep_source: false,
            by: None,
            groups: &[],
            seconds: 1,
            missing: None,
            pairs_columns: true,
        }
    }
}

pub(crate) struct PointSet {
    /// What messages call it.
    pub(crate) name: String,
    /// Of its group, if it is one of a table.
    pub(crate) label: Option<String>,
    /// Not empty.
    pub(crate) points: Points,
    /// Finite, and not negative.
    pub(crate) weights: Option<Vec<f64>>,
    /// Of the coordinates, if a header names them.
    pub(crate) column_names: Option<Vec<String>>,
    /// Of a mesh, if they were asked for.
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) colours: Option<Vec<[f32; 3]>>,
    pub(crate) intensities: Option<Vec<f32>>,
    pub(crate) normals: Option<Vec<[f32; 3]>>,
    /// For each coordinate, its cells if they are dates.
    pub(crate) dates: Vec<Option<Dates>>,
    pub(crate) is_spatial: bool,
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

    /// Its name, or else its number.
    pub(crate) fn column_name(&self, axis: usize) -> String {
        let name = self.column_names.as_ref().map(|names| names[axis].clone());
        name.filter(|name| !name.is_empty()).unwrap_or_else(|| (axis + 1).to_string())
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
