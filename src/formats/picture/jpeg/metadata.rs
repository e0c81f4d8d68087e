//! A JPEG's application segments and comments.

use jpeg_encoder::{Encoder, EncodingError, PixelDensity, PixelDensityUnit};

use super::segments::{COMMENT, FIRST_APPLICATION, Segment};
use crate::formats::picture::metadata::xmp::{self, Extension};
use crate::formats::picture::metadata::{Metadata, Resolution, Unit, exif};

pub(super) const JFIF: &[u8] = b"JFIF\0";
pub(super) const ADOBE: &[u8] = b"Adobe";
const XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const EXTENDED_XMP: &[u8] = b"http://ns.adobe.com/xmp/extension/\0";
const PROFILE: &[u8] = b"ICC_PROFILE\0";
const PHOTOSHOP: &[u8] = b"Photoshop 3.0\0";
/// They tell how this file is coded, or hold or index previews in the old colours.
const STORAGE: [(u8, &[u8]); 5] = [(0, b"JFXX\0"), (0, b"AVI1"), (2, b"MPF\0"), (12, b"Ducky"), (14, ADOBE)];

/// A segment's length is two bytes, and counts them.
const MOST_SEGMENT_BYTES: usize = 65_533;
/// The longest EXIF and the longest XMP that fit in a segment.
pub(in crate::formats::picture) const MOST_METADATA_BYTES: [usize; 2] =
    [MOST_SEGMENT_BYTES - exif::PREFIX.len(), MOST_SEGMENT_BYTES - XMP.len()];

pub(super) fn read(segments: &[Segment]) -> Metadata {
    let (mut metadata, mut profile, mut extension, mut resources) =
        (Metadata::default(), Vec::new(), Vec::new(), Vec::new());
    for segment in segments.iter().filter(|segment| (FIRST_APPLICATION..=COMMENT).contains(&segment.marker)) {
        if segment.marker == COMMENT {
            metadata.comments.push(segment.content.to_vec());
        } else if let Some(header) = segment.application(0, JFIF) {
            metadata.resolution = metadata.resolution.or(resolution(header));
        } else if let Some(found) = segment.application(1, exif::PREFIX) {
            metadata.add_exif(found);
        } else if let Some(packet) = segment.application(1, XMP) {
            metadata.add_xmp(packet);
        } else if let Some(part) = segment.application(1, EXTENDED_XMP) {
            extension.push(part);
        } else if let Some([number, _, part @ ..]) = segment.application(2, PROFILE) {
            profile.push((number, part));
        } else if let Some(part) = segment.application(13, PHOTOSHOP) {
            resources.extend_from_slice(part);
        } else if STORAGE.iter().all(|(number, prefix)| segment.application(*number, prefix).is_none()) {
            metadata.leave_out(format_args!("an APP{} segment", segment.marker - FIRST_APPLICATION));
        }
    }
    profile.sort_by_key(|(number, _)| **number);
    profile.dedup();
    metadata.profile = (!profile.is_empty()).then(|| profile.iter().flat_map(|(_, part)| *part).copied().collect());
    metadata.add_resources(&resources);
    metadata.extended_xmp = metadata.xmp.as_deref().and_then(|packet| joined(packet, &extension));
    if metadata.extended_xmp.is_none() && !extension.is_empty() {
        metadata.leave_out("incomplete extended XMP");
    }
    metadata
}

fn resolution(header: &[u8]) -> Option<Resolution> {
    let &[_, _, unit, a, b, c, d, ..] = header else { return None };
    let unit = *[Unit::None, Unit::Inch, Unit::Centimetre].get(usize::from(unit))?;
    Resolution::new([[a, b], [c, d]].map(|dots| u16::from_be_bytes(dots).into()), unit)
}

/// The extension that `packet` names. Each part starts with that name, the whole length and its own offset.
fn joined(packet: &[u8], parts: &[&[u8]]) -> Option<Extension> {
    let split = |part| {
        let (name, rest) = <[u8]>::split_first_chunk(part)?;
        let (length, rest) = rest.split_first_chunk()?;
        let (offset, content) = rest.split_first_chunk()?;
        Some((u32::from_be_bytes(*offset) as usize, u32::from_be_bytes(*length) as usize, *name, content))
    };
    let name = xmp::extension_name(packet)?;
    let mut parts: Vec<_> = parts.iter().copied().filter_map(split).filter(|part| part.2 == name).collect();
    parts.sort_by_key(|&(offset, ..)| offset);
    let mut whole = Vec::new();
    for &(offset, _, _, content) in &parts {
        if offset == whole.len() {
            whole.extend_from_slice(content);
        }
    }
    (parts.first()?.1 == whole.len()).then_some(Extension { name, packet: whole })
}

/// All but the comments, for which the encoder has no call.
pub(super) fn describe(encoder: &mut Encoder<&mut Vec<u8>>, metadata: &Metadata) -> Result<(), EncodingError> {
    if let Some(resolution) = metadata.resolution {
        let is_whole = resolution.dots.iter().all(|dots| dots.fract() == 0.0);
        let (dots, unit) = match resolution.per_inch() {
            Some(_) if is_whole && resolution.unit == Unit::Centimetre => {
                (resolution.dots, PixelDensityUnit::Centimeters)
            }
            Some(dots) => (dots, PixelDensityUnit::Inches),
            None => (resolution.aspect(), PixelDensityUnit::PixelAspectRatio),
        };
        encoder.set_density(PixelDensity { density: dots.map(|dots| (dots.round() as u16).max(1)).into(), unit });
    }
    metadata.exif.iter().try_for_each(|exif| encoder.add_exif_metadata(exif))?;
    metadata.xmp.iter().try_for_each(|xmp| encoder.add_app_segment(1, [XMP, xmp].concat()))?;
    if let Some(Extension { name, packet }) = &metadata.extended_xmp {
        let header = [EXTENDED_XMP, name, &(packet.len() as u32).to_be_bytes()].concat();
        let room = MOST_SEGMENT_BYTES - header.len() - 4;
        for (index, part) in packet.chunks(room).enumerate() {
            encoder.add_app_segment(1, [&header[..], &((index * room) as u32).to_be_bytes(), part].concat())?;
        }
    }
    metadata.profile.iter().try_for_each(|profile| encoder.add_icc_profile(profile))?;
    let resources = metadata.all_resources();
    let mut parts = resources.chunks(MOST_SEGMENT_BYTES - PHOTOSHOP.len());
    parts.try_for_each(|part| encoder.add_app_segment(13, [PHOTOSHOP, part].concat()))
}
