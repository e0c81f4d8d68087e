//! Reading a JPEG: its colours and its metadata.

use super::XMP_PREFIX;
use super::frame::Frame;
use super::scans::{self, to_rgb};
use super::segments::{self, ADOBE, COMMENT, FIRST_APPLICATION, Segment};
use crate::formats::picture::raster::{Colours, Raster};
use crate::formats::picture::{CheckSize, Metadata, Picture, PictureError, exif};

/// Every block of 64 pixels takes at least a bit.
const MOST_PIXELS_A_BYTE: usize = 64 * 8;

pub(in crate::formats::picture) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    let segments = segments::split(bytes)?;
    let frame = Frame::find(&segments)?;
    let (width, height) = (frame.width as u32, frame.height as u32);
    check_size(width, height)?;
    if frame.width * frame.height > MOST_PIXELS_A_BYTE * bytes.len() {
        return Err(PictureError::Cut);
    }
    let adobe = segments.iter().find(|segment| segment.marker == ADOBE && segment.content.starts_with(b"Adobe"));
    let transform = adobe.and_then(|segment| segment.content.get(11));
    let (colours, is_ycbcr) = match frame.components {
        [_] => (Colours::Grey, false),
        [[b'R', ..], [b'G', ..], [b'B', ..]] => (Colours::Rgb, false),
        [_, _, _] => (Colours::Rgb, transform != Some(&0)),
        [_, _, _, _] => (Colours::Cmyk, transform == Some(&2)),
        other => return Err(PictureError::unsupported(format_args!("a JPEG of {} channels", other.len()))),
    };
    let mut samples = scans::decode(&segments, &frame, colours == Colours::Rgb && is_ycbcr)?;
    if colours == Colours::Cmyk {
        // Adobe stores inks inverted, and everyone has followed.
        for pixel in samples.as_chunks_mut::<4>().0 {
            let [first, second, third, black] = *pixel;
            let inks = if is_ycbcr { to_rgb([first, second, third]) } else { [!first, !second, !third] };
            *pixel = [inks[0], inks[1], inks[2], !black];
        }
    }
    Raster { width, height, colours, has_alpha: false, samples }.into_picture(metadata(&segments, &frame))
}

fn metadata(segments: &[Segment], frame: &Frame) -> Metadata {
    let starting = |application: u8, prefix: &'static [u8]| {
        let numbered = segments.iter().filter(move |segment| segment.marker == FIRST_APPLICATION + application);
        numbered.filter_map(move |segment| segment.content.strip_prefix(prefix))
    };
    // Each part of a profile starts with its number and the number of parts.
    let mut parts: Vec<_> = starting(2, b"ICC_PROFILE\0").filter_map(<[u8]>::split_first_chunk::<2>).collect();
    parts.sort_by_key(|([number, _], _)| *number);
    let dots_per_inch = starting(0, b"JFIF\0").find_map(|header| {
        let &[_, _, unit @ (1 | 2), a, b, c, d, ..] = header else { return None };
        Some([[a, b], [c, d]].map(|dots| f64::from(u16::from_be_bytes(dots)) * if unit == 1 { 1.0 } else { 2.54 }))
    });
    Metadata {
        profile: (!parts.is_empty()).then(|| parts.iter().flat_map(|(_, part)| *part).copied().collect()),
        exif: starting(1, exif::PREFIX).find_map(exif::tidied),
        xmp: starting(1, XMP_PREFIX).next().map(<[u8]>::to_vec),
        iptc: starting(13, b"").map(<[u8]>::to_vec).collect(),
        dots_per_inch,
        halved_chroma: frame
            .components
            .get(1)
            .map_or([false; 2], |chroma| frame.ratios(chroma).map(|(samples, pixels)| samples < pixels)),
        comments: segments
            .iter()
            .filter(|segment| segment.marker == COMMENT)
            .map(|segment| segment.content.to_vec())
            .collect(),
        ..Metadata::default()
    }
}
