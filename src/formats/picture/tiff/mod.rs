//! TIFF.

mod read;
mod samples;
mod write;

pub(super) use read::decode;
pub(super) use write::encode;

const XMP: u16 = 700;
