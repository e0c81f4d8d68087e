//! Bytes to values and back, one file a format.

pub(crate) mod guard;
pub(crate) mod number;
pub(crate) mod picture;
pub(crate) mod point_file;
pub(crate) mod rows;
pub(crate) mod shard;
pub use point_file::{ReadError, read_points};
