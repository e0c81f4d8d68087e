//! Tables, arrays, point clouds and meshes: one reader for all, and writers for moved clouds.

mod common;
mod convert;
mod detect;
mod e57;
mod foreign;
mod gzip;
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
pub use common::dates::{Dates, recount_dates};
pub(crate) use common::format::Format;
pub use common::loaded::{PointFile, RowMap};
pub use common::options::{Purpose, ReadOptions};
pub(crate) use common::pairing::Pairing;
pub(crate) use common::text::{listed, shown};
pub(crate) use convert::{Conversion, Merged};
pub(crate) use detect::check_head;
pub(crate) use gzip::unpacked;
pub use table::MAX_GROUPS;

use super::error::{ReadError, Result};
use super::message::{Message, Remedy};
use crate::points::Points;
use common::cloud_file;
use detect::{Kind, Opened};
use table::Table;

/// Reads the points of a table, an array, a point cloud or a mesh. The content decides the format, and may be gzipped.
///
/// A text table or a NumPy array gives all its numeric columns, less a row index. PLY, PCD, OBJ, OFF, STL, LAS, LAZ and E57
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
    let bytes = unpacked(bytes.into(), &options.extension)?;
    let (kind, content) = detect::decode(&bytes, &options.extension)?;
    match kind.open(&content, options)? {
        Opened::Table(table) => {
            let mut file = table.load(options)?;
            if options.attributes && table.width() > file.points.dimension() {
                table::Source::new(table, options, false)?.attach_attributes(&mut file)?;
            }
            Ok(file)
        }
        Opened::Cloud(file) => cloud_file::load(&*file, options),
    }
}

/// The source and the target of a pair table, which has a column that says to which a row belongs.
///
/// The source's options say how the table is spelled, and the warnings are the source's. If both options name columns,
/// not the same, and no column holds two labels, each set has all rows.
pub fn read_pair(bytes: &[u8], source: &ReadOptions, target: &ReadOptions) -> Result<[PointFile; 2], ReadError> {
    let target = &ReadOptions { is_target: true, ..target.clone() };
    let bytes = unpacked(bytes.into(), &source.extension)?;
    match detect::decode(&bytes, &source.extension)? {
        (Kind::Table, text) => Table::open(&text, source)?.load_pair([source, target]),
        _ if source.has_other_columns_than(target) => Ok([read(&bytes, source)?, read(&bytes, target)?]),
        _ => Err(table::not_a_pair("holds one set of points")),
    }
}

/// The groups of a text table, each with its label. `by` is the name or number of the column that holds the labels.
///
/// With no `groups` named, all are read, from 2 to [`MAX_GROUPS`], in the order of their first rows. Else other rows are passed
/// over. The first group is read with the source's options, and has the warnings. The others are read with the target's.
pub fn read_groups(
    bytes: &[u8],
    by: &str,
    groups: &[String],
    source: &ReadOptions,
    target: &ReadOptions,
) -> Result<Vec<(String, PointFile)>, ReadError> {
    let target = &ReadOptions { is_target: true, ..target.clone() };
    match detect::decode(&unpacked(bytes.into(), &source.extension)?, &source.extension)? {
        (Kind::Table, text) => Table::open(&text, source)?.load_groups(by, groups, [source, target]),
        _ => Err(ReadError::new(Message::from("is no text table, which ") + Remedy::By + " needs; save it as CSV")),
    }
}
