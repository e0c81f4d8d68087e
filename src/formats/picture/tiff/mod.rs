//! TIFF and BigTIFF.

mod chunks;
mod compression;
mod layout;
mod metadata;
mod read;
mod samples;
mod write;

pub(super) use compression::Compression;
pub(super) use read::decode;
pub(super) use write::{compression_of, encode};
