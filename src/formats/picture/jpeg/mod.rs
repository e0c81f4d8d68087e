//! JPEG.

mod band;
mod frame;
mod read;
mod scans;
mod segments;
mod write;

pub(super) use read::decode;
pub(super) use scans::to_rgb;
pub(super) use write::encode;

const XMP_PREFIX: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
/// A segment's length is two bytes, and counts them.
const MOST_SEGMENT_BYTES: usize = 65_533;

/// The longest EXIF and the longest XMP that fit in a segment.
pub(super) const MOST_METADATA_BYTES: [usize; 2] =
    [MOST_SEGMENT_BYTES - super::exif::PREFIX.len(), MOST_SEGMENT_BYTES - XMP_PREFIX.len()];

/// Whether an APP13 segment holds IPTC records, and not only an editor's settings.
pub(super) fn has_captions(segment: &[u8]) -> bool {
    memchr::memmem::find(segment, b"8BIM\x04\x04").is_some()
}
