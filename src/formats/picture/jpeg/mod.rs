//! JPEG.

mod band;
mod frame;
mod general;
mod metadata;
mod read;
mod scans;
mod segments;
mod write;

pub(super) use metadata::MOST_METADATA_BYTES;
pub(super) use read::{Strip, decode};
pub(super) use scans::to_rgb;
pub(super) use write::{encode, encode_strip, luma_sampling};

/// The format allows 65,535, but libjpeg reads no more than this.
pub(super) const LONGEST_SIDE: u32 = 65_500;
