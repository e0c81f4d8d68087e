//! Tables, arrays, point clouds and meshes: one reader for all, and writers for moved clouds.

mod common;
mod convert;
mod detect;
mod foreign;
mod las;
mod npy;
mod obj;
mod off;
mod pcd;
mod ply;
mod stl;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use super::error::WriteError;
pub(crate) use common::affine::Affine;
pub(crate) use common::format::Format;
pub use common::loaded::{PointFile, RowMap};
pub use common::options::{Purpose, ReadOptions};
pub(crate) use common::pairing::Pairing;
pub(crate) use convert::Conversion;
pub(crate) use detect::check_head;

use super::error::{ReadError, Result};
use crate::points::Points;
use common::cloud_file;
use detect::{Kind, Opened};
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
    Ok(read(bytes, &ReadOptions::default())?.points)
}

/// [`read_points`], with a choice of columns, and with the weights, names and warnings.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<PointFile, ReadError> {
    let (kind, content) = detect::decode(bytes, &options.extension)?;
    match kind.open(&content, options)? {
        Opened::Table(table) => table.load(options),
        Opened::Cloud(file) => cloud_file::load(&*file, options),
    }
}

/// The source and the target of a pair table, which has a column that says to which a row belongs.
///
/// The source's options say how the table is spelled, and the warnings are the source's.
pub fn read_pair(bytes: &[u8], source: &ReadOptions, target: &ReadOptions) -> Result<[PointFile; 2], ReadError> {
    let target = &ReadOptions { is_target: true, ..target.clone() };
    match detect::decode(bytes, &source.extension)? {
        (Kind::Table, text) => Table::open(&text, source)?.load_pair([source, target]),
        _ => Err(table::not_a_pair("holds one set of points")),
    }
}
