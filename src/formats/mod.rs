//! Bytes to values and back. Nothing here opens a file.
//!
//! ```
//! use sopt::formats::{self, ReadOptions, Remedy};
//!
//! let table = b"x,y\n1,2\n3,\n5,6\n";
//! let mut options = ReadOptions::default();
//! let refusal = formats::read(table, &options).unwrap_err();
//! assert!(refusal.message().remedies().eq([Remedy::SkipInvalid]));
//!
//! options.skip_invalid = true;
//! let file = formats::read(table, &options)?;
//! assert_eq!(file.points.coordinates(), [1.0, 2.0, 5.0, 6.0]);
//! assert_eq!(file.rows.row(1), 2);
//! assert_eq!(file.warnings[0].to_string(), "skipped 1 invalid row, the first on line 3");
//! # Ok::<(), formats::ReadError>(())
//! ```

// Writing clouds and pictures serves only the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub(crate) mod cube;
mod error;
pub(crate) mod guard;
mod lines;
pub(crate) mod memory;
mod message;
pub(crate) mod number;
#[cfg(feature = "cli")]
pub(crate) mod picture;
pub(crate) mod point_file;
pub(crate) mod rows;
pub mod shard;
mod spelling;

pub use cube::{read_cube, write_cube};
pub use error::{Place, ReadError};
pub use message::{Message, Remedy};
pub use point_file::{
    Dates, MAX_GROUPS, PointFile, Purpose, ReadOptions, RowMap, read, read_groups, read_pair, read_points,
    recount_dates,
};
pub use spelling::{DecimalMark, Separator};
