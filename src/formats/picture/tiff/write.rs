//! Writing a TIFF: uncompressed, as editors exchange them, with the EXIF entries in the file's own directory.

use tiff::tags::Tag;

use crate::formats::picture::tags::{self, Entry, LONG, SHORT};
use crate::formats::picture::{Picture, exif};

const BYTE: u16 = 1;
const RATIONAL: u16 = 5;
const UNDEFINED: u16 = 7;
/// Readers hold a strip at a time, and some refuse long ones.
const STRIP_BYTES: usize = 1 << 20;

pub(in crate::formats::picture) fn encode(picture: &Picture) -> Vec<u8> {
    let start = tags::write(&mut entries(picture, 0)).len();
    let mut bytes = tags::write(&mut entries(picture, start));
    bytes.reserve_exact(picture.pixels.as_bytes().len());
    match picture.pixels.as_flat_samples_u16() {
        Some(wide) => bytes.extend(wide.samples.iter().flat_map(|sample| sample.to_le_bytes())),
        None => bytes.extend_from_slice(picture.pixels.as_bytes()),
    }
    bytes
}

/// The directory of a file whose pixels begin at `start`.
fn entries(Picture { pixels, metadata, .. }: &Picture, start: usize) -> Vec<Entry> {
    let shorts =
        |tag: Tag, values: &[u16]| Entry::new(tag.to_u16(), SHORT, values.iter().flat_map(|value| value.to_le_bytes()));
    let longs = |tag: Tag, kind, values: &[usize]| {
        Entry::new(tag.to_u16(), kind, values.iter().flat_map(|&value| (value as u32).to_le_bytes()))
    };
    let (channels, length) = (u16::from(pixels.color().channel_count()), pixels.as_bytes().len());
    let row_bytes = length / pixels.height() as usize;
    let strip_rows = STRIP_BYTES.div_ceil(row_bytes).min(pixels.height() as usize);
    let strips = (0..length).step_by(strip_rows * row_bytes);
    let (offsets, lengths): (Vec<_>, Vec<_>) =
        strips.map(|at| (start + at, (length - at).min(strip_rows * row_bytes))).unzip();
    let [across, down] = metadata.dots_per_inch.unwrap_or([72.0; 2]).map(|dots| [(dots * 100.0).round() as usize, 100]);
    let mut entries = vec![
        longs(Tag::ImageWidth, LONG, &[pixels.width() as usize]),
        longs(Tag::ImageLength, LONG, &[pixels.height() as usize]),
        shorts(Tag::BitsPerSample, &vec![pixels.color().bits_per_pixel() / channels; channels.into()]),
        shorts(Tag::Compression, &[tiff::tags::CompressionMethod::None.to_u16()]),
        shorts(Tag::PhotometricInterpretation, &[tiff::tags::PhotometricInterpretation::RGB.to_u16()]),
        shorts(Tag::SamplesPerPixel, &[channels]),
        longs(Tag::RowsPerStrip, LONG, &[strip_rows]),
        longs(Tag::StripOffsets, LONG, &offsets),
        longs(Tag::StripByteCounts, LONG, &lengths),
        longs(Tag::XResolution, RATIONAL, &across),
        longs(Tag::YResolution, RATIONAL, &down),
        shorts(Tag::ResolutionUnit, &[tiff::tags::ResolutionUnit::Inch.to_u16()]),
    ];
    let alpha = tiff::tags::ExtraSamples::UnassociatedAlpha.to_u16();
    entries.extend(pixels.has_alpha().then(|| shorts(Tag::ExtraSamples, &[alpha])));
    entries.extend(metadata.profile.clone().map(|profile| Entry::new(Tag::IccProfile.to_u16(), UNDEFINED, profile)));
    entries.extend(metadata.xmp.clone().map(|xmp| Entry::new(super::XMP, BYTE, xmp)));
    entries.extend(metadata.exif.iter().flat_map(|found| exif::entries(found)));
    entries
}
