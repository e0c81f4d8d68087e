//! PNG.

use std::borrow::Cow;
use std::io::Cursor;

use image::Limits;
use image::codecs::png::PngDecoder;
use png::chunk::ChunkType;
use png::{BitDepth, ColorType, Compression, Encoder, EncodingError, Info, PixelDimensions, Unit};

use super::{CheckSize, Loss, Metadata, Picture, PictureError, codec, exif};

const SIGNATURE_BYTES: usize = 8;
const INCHES_A_METRE: f64 = 1.0 / 0.0254;
/// A file that the fast coder shrinks this many times is a drawing, on which the thorough one is quick and far better.
const DRAWING_RATIO: usize = 5;

pub(super) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    let (metadata, is_animated) = read_chunks(bytes).ok_or(PictureError::Cut)?;
    // These limits bound the compressed profile and text, not the pixels.
    let decoder = PngDecoder::with_limits(Cursor::new(bytes), Limits::default())?;
    let mut picture = codec::decode(decoder, metadata, check_size)?;
    picture.losses.extend(is_animated.then_some(Loss::Frames));
    Ok(picture)
}

/// What the decoder does not report, and whether there are further frames. `None` if the end is missing.
fn read_chunks(bytes: &[u8]) -> Option<(Metadata, bool)> {
    let (mut metadata, mut is_animated, mut rest) = (Metadata::default(), false, bytes.get(SIGNATURE_BYTES..)?);
    loop {
        let (length, after) = rest.split_first_chunk()?;
        let (name, after) = after.split_first_chunk()?;
        let (content, after) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        rest = after.get(4..)?;
        match (name, content.as_chunks()) {
            (b"IEND", _) => return Some((metadata, is_animated)),
            (b"acTL", (&[frames, _], _)) => is_animated = u32::from_be_bytes(frames) > 1,
            // It may follow the pixels, where the decoder does not look.
            (b"eXIf", _) => metadata.exif = exif::tidied(content),
            (b"pHYs", (&[across, down], [1])) => {
                metadata.dots_per_inch =
                    Some([across, down].map(|dots| f64::from(u32::from_be_bytes(dots)) / INCHES_A_METRE));
            }
            (b"gAMA" | b"cHRM" | b"sRGB" | b"cICP", _) if metadata.png_chunks.iter().all(|(seen, _)| seen != name) => {
                metadata.png_chunks.push((*name, content.to_vec()));
            }
            (b"tEXt" | b"zTXt" | b"iTXt", _) if is_caption(content) => {
                metadata.png_texts.push((*name, content.to_vec()))
            }
            _ => {}
        }
    }
}

/// Other keywords tell how the file was made, which no longer holds.
fn is_caption(text: &[u8]) -> bool {
    let keywords = ["Title", "Author", "Description", "Copyright", "Disclaimer", "Warning", "Source", "Comment"];
    let keyword = text.split(|&byte| byte == 0).next().unwrap_or_default();
    keywords.iter().any(|known| known.as_bytes().eq_ignore_ascii_case(keyword))
}

pub(super) fn encode(picture: &Picture) -> Result<Vec<u8>, PictureError> {
    let quick = compressed(picture, Compression::Fast).map_err(PictureError::unwritable)?;
    if quick.len() * DRAWING_RATIO > picture.pixels.as_bytes().len() {
        return Ok(quick);
    }
    compressed(picture, Compression::Balanced).map_err(PictureError::unwritable)
}

/// As small as the coder can make it, however long that takes.
pub(crate) fn encode_small(picture: &Picture) -> Result<Vec<u8>, PictureError> {
    compressed(picture, Compression::High).map_err(PictureError::unwritable)
}

fn compressed(Picture { pixels, metadata, .. }: &Picture, effort: Compression) -> Result<Vec<u8>, EncodingError> {
    let mut info = Info::with_size(pixels.width(), pixels.height());
    info.color_type = if pixels.has_alpha() { ColorType::Rgba } else { ColorType::Rgb };
    info.icc_profile = metadata.profile.as_deref().map(Cow::Borrowed);
    info.exif_metadata = metadata.exif.as_deref().map(Cow::Borrowed);
    info.pixel_dims = metadata.dots_per_inch.map(|density| {
        let [xppu, yppu] = density.map(|dots| (dots * INCHES_A_METRE).round() as u32);
        PixelDimensions { xppu, yppu, unit: Unit::Meter }
    });
    let samples: Cow<[u8]>;
    (info.bit_depth, samples) = match pixels.as_flat_samples_u16() {
        Some(wide) => (BitDepth::Sixteen, wide.samples.iter().flat_map(|sample| sample.to_be_bytes()).collect()),
        None => (BitDepth::Eight, pixels.as_bytes().into()),
    };
    let mut bytes = Vec::new();
    let mut encoder = Encoder::with_info(&mut bytes, info)?;
    encoder.set_compression(effort);
    let mut writer = encoder.write_header()?;
    for (name, content) in metadata.png_chunks.iter().chain(&metadata.png_texts) {
        writer.write_chunk(ChunkType(*name), content)?;
    }
    if let Some(xmp) = &metadata.xmp {
        // The keyword, then: not compressed, no language, no translation.
        writer.write_chunk(png::chunk::iTXt, &[b"XML:com.adobe.xmp\0\0\0\0\0", &xmp[..]].concat())?;
    }
    writer.write_image_data(&samples)?;
    writer.finish()?;
    Ok(bytes)
}
