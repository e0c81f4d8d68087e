//! TIFF and BigTIFF. The `tiff` crate is not used: at 0.11.3 it garbles pixels that have a spare sample, ignores the
//! fill order and panics on planar tiles that overhang.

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
