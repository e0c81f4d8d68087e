//! The chunks of a PNG that are not its pixels. The decoder would overlook those that follow the pixels.

use super::text;
use crate::formats::picture::metadata::{Chunk, Metadata, Resolution, Unit};

const SIGNATURE_BYTES: usize = 8;

#[derive(Default)]
pub(super) struct Contents {
    pub(super) metadata: Metadata,
    pub(super) is_animated: bool,
}

/// `None` if the end is missing.
pub(super) fn read(bytes: &[u8]) -> Option<Contents> {
    let (mut contents, mut rest) = (Contents::default(), bytes.get(SIGNATURE_BYTES..)?);
    let (mut is_late, mut is_grey, mut budget) = (false, false, text::MOST_BYTES);
    loop {
        let (length, after) = rest.split_first_chunk()?;
        let (checked, after) = after.split_at_checked((u32::from_be_bytes(*length) as usize).checked_add(4)?)?;
        let ((name, content), (checksum, after)) = (checked.split_first_chunk()?, after.split_first_chunk()?);
        rest = after;
        let (metadata, shown) = (&mut contents.metadata, name.escape_ascii());
        match name {
            b"IEND" => return Some(contents),
            b"IHDR" => is_grey = content.get(9).is_some_and(|kind| kind & 2 == 0),
            b"IDAT" => is_late = true,
            b"acTL" => {
                contents.is_animated = content.first_chunk().is_some_and(|&frames| u32::from_be_bytes(frames) > 1)
            }
            // These describe the old pixels, or when and how they were stored.
            b"PLTE" | b"tRNS" | b"sBIT" | b"bKGD" | b"hIST" | b"sPLT" | b"tIME" | b"fcTL" | b"fdAT" | b"iDOT"
            | b"orNT" => {}
            _ if crc(checked) != u32::from_be_bytes(*checksum) => {
                metadata.leave_out(format_args!("a damaged {shown} chunk"))
            }
            b"eXIf" => metadata.add_exif(content),
            b"pHYs" => metadata.resolution = resolution(content),
            // Viewers heed only the first of each, and only before the pixels.
            b"gAMA" | b"cHRM" | b"sRGB" | b"cICP" | b"iCCP" => {
                if is_late || metadata.png_colours.iter().any(|(seen, _)| seen == name) {
                    metadata.leave_out(format_args!("a misplaced {shown} chunk"));
                    continue;
                }
                if name == b"iCCP" {
                    metadata.profile = Some(text::profile(content, &mut budget).unwrap_or_default());
                }
                // A grey profile would not suit the result.
                if name != b"iCCP" || !is_grey {
                    metadata.png_colours.push((*name, content.to_vec()));
                }
            }
            b"tEXt" | b"zTXt" | b"iTXt" => text::read(name, content, metadata, &mut budget),
            // A small last letter marks a chunk that holds whatever is done to the pixels.
            b"sCAL" | b"sTER" | b"mDCV" | b"cLLI" | [b'a'..=b'z', _, _, b'a'..=b'z'] => {
                metadata.png_chunks.push((*name, content.to_vec()));
            }
            _ => metadata.leave_out(format_args!("the {shown} chunk")),
        }
    }
}

fn crc(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

fn resolution(content: &[u8]) -> Option<Resolution> {
    let (&[across, down], &[unit]) = content.as_chunks() else { return None };
    let dots = [across, down].map(u32::from_be_bytes);
    if unit == 1 { Resolution::from_dots_a_metre(dots) } else { Resolution::new(dots.map(f64::from), Unit::None) }
}

/// All that goes between the header and the pixels, but for the profile and EXIF.
pub(super) fn of_metadata(metadata: &Metadata) -> Vec<Chunk> {
    let size = metadata.resolution.map(|resolution| {
        let (dots, unit) =
            resolution.per_metre().map_or((resolution.aspect().map(|dots| dots as u32), 0), |dots| (dots, 1));
        (*b"pHYs", [dots.map(u32::to_be_bytes).as_flattened(), &[unit]].concat())
    });
    let kept = metadata.png_colours.iter().chain(&metadata.png_chunks).cloned();
    size.into_iter().chain(kept).chain(text::of_metadata(metadata)).collect()
}
