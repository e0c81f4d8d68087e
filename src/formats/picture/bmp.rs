//! BMP.

use std::io::Cursor;

use image::codecs::bmp::{BmpDecoder, BmpEncoder};

use super::{CheckSize, Metadata, Picture, PictureError, codec};

pub(super) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    codec::decode(BmpDecoder::new(Cursor::new(bytes))?, Metadata::default(), check_size)
}

pub(super) fn encode(picture: &Picture) -> Result<Vec<u8>, PictureError> {
    let mut bytes = Vec::new();
    picture.pixels.write_with_encoder(BmpEncoder::new(&mut bytes))?;
    Ok(bytes)
}
