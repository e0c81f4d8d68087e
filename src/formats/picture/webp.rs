//! WebP: read lossy or lossless, and written lossless.

use std::io::Cursor;

use image::codecs::webp::WebPDecoder;
use image_webp::{ColorType, WebPEncoder};

use super::{CheckSize, Loss, Metadata, Picture, PictureError, codec};

pub(super) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    check_lengths(bytes).ok_or(PictureError::Cut)?;
    let decoder = WebPDecoder::new(Cursor::new(bytes))?;
    let is_animated = decoder.has_animation();
    let mut picture = codec::decode(decoder, Metadata::default(), check_size)?;
    picture.losses.extend(is_animated.then_some(Loss::Frames));
    Ok(picture)
}

/// The decoder allocates whatever length a chunk states, and pads a cut lossy frame without a word.
fn check_lengths(bytes: &[u8]) -> Option<()> {
    fn split_chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let length = u32::from_le_bytes(*bytes.get(4..)?.first_chunk()?) as usize;
        let (content, rest) = bytes[8..].split_at_checked(length)?;
        Some((content, rest.get(length % 2..).unwrap_or_default()))
    }
    let mut chunks = split_chunk(bytes)?.0.get(4..)?;
    while chunks.len() >= 8 {
        chunks = split_chunk(chunks)?.1;
    }
    Some(())
}

pub(super) fn encode(Picture { pixels, metadata, .. }: &Picture) -> Result<Vec<u8>, PictureError> {
    let mut bytes = Vec::new();
    let mut encoder = WebPEncoder::new(&mut bytes);
    encoder.set_icc_profile(metadata.profile.clone().unwrap_or_default());
    encoder.set_exif_metadata(metadata.exif.clone().unwrap_or_default());
    encoder.set_xmp_metadata(metadata.xmp.clone().unwrap_or_default());
    let layout = if pixels.has_alpha() { ColorType::Rgba8 } else { ColorType::Rgb8 };
    encoder.encode(pixels.as_bytes(), pixels.width(), pixels.height(), layout).map_err(PictureError::unwritable)?;
    Ok(bytes)
}
