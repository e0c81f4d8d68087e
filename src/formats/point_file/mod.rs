//! Tables, arrays, point clouds and meshes: one reader for all, and writers for moved clouds.

mod block;
mod cloud;
mod cloud_file;
mod convert;
mod decimal;
mod detect;
mod error;
mod field;
mod format;
mod las;
mod limits;
mod loaded;
mod matrix;
mod motion;
mod npy;
mod obj;
mod off;
mod pcd;
mod ply;
mod records;
mod scalar;
mod selection;
mod stl;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod text_rows;

pub(crate) use convert::Conversion;
pub(crate) use detect::check_head;
pub use error::ReadError;
pub(crate) use error::WriteError;
pub(crate) use format::Format;
pub(crate) use loaded::{Loaded, RowMap};
pub(crate) use matrix::Matrix;
pub(crate) use selection::{DecimalMark, Purpose, Selection, Separator};

use crate::points::Points;
use detect::{Kind, Opened};
use error::Result;
use table::Table;

/// Reads the points of a table, an array, a point cloud or a mesh. The content decides the format.
///
/// A text table or a NumPy array gives all its numeric columns, less a row index. PLY, PCD, OBJ, OFF, STL, LAS and LAZ
/// give x, y and z, less the points that have no finite position.
///
/// ```
/// let points = sopt::formats::read_points(b"name;x;y\nA;1,5;2\nB;3;4\n")?;
/// assert_eq!(points.dimension(), 2);
/// assert_eq!(points.coordinates(), [1.5, 2.0, 3.0, 4.0]);
/// # Ok::<(), sopt::formats::ReadError>(())
/// ```
pub fn read_points(bytes: &[u8]) -> Result<Points, ReadError> {
    Ok(load(bytes, &Selection::default())?.points)
}

pub(crate) fn load(bytes: &[u8], selection: &Selection) -> Result<Loaded> {
    let (kind, content) = detect::decode(bytes, &selection.extension)?;
    match kind.open(&content, selection)? {
        Opened::Table(table) => table.load(selection),
        Opened::Cloud(file) => cloud_file::load(&*file, selection),
    }
}

/// The source and the target of a pair table.
pub(crate) fn load_pair(bytes: &[u8], selections: [&Selection; 2]) -> Result<[Loaded; 2]> {
    match detect::decode(bytes, &selections[0].extension)? {
        (Kind::Table, text) => Table::open(&text, selections[0])?.load_pair(selections),
        _ => Err(table::not_a_pair("holds one set of points")),
    }
}
