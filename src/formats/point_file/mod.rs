//! Tables, arrays, point clouds and meshes: one reader for all, and writers for moved clouds.

mod cloud_file;
mod detect;
mod error;
mod limits;
mod loaded;
mod matrix;
mod npy;
mod records;
mod scalar;
mod selection;
mod table;
mod text;

pub(crate) use detect::check_head;
pub use error::ReadError;
pub(crate) use loaded::{Loaded, RowMap};
pub(crate) use matrix::Matrix;
pub(crate) use selection::{Purpose, Selection};
pub(crate) use table::{DecimalMark, Separator};

use crate::points::Points;
use detect::Kind;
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
    match detect::detect(bytes)? {
        Kind::Table => Table::open(&text::decode(bytes), selection)?.load(selection),
        Kind::Npy => cloud_file::load(&npy::Npy::open(bytes)?, selection),
    }
}

/// The source and the target of a pair table.
pub(crate) fn load_pair(bytes: &[u8], selections: [&Selection; 2]) -> Result<[Loaded; 2]> {
    match detect::detect(bytes)? {
        Kind::Table => Table::open(&text::decode(bytes), selections[0])?.load_pair(selections),
        _ => Err(table::not_a_pair("holds one set of points")),
    }
}
