//! PPM and PGM.

use std::io::Cursor;

use image::codecs::pnm::PnmDecoder;

use super::{CheckSize, Metadata, Picture, PictureError, codec};

pub(super) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    codec::decode(PnmDecoder::new(Cursor::new(bytes))?, Metadata::default(), check_size)
}

/// For pixels with no alpha.
pub(super) fn encode(Picture { pixels, .. }: &Picture) -> Vec<u8> {
    let header = |white: u16| format!("P6\n{} {}\n{white}\n", pixels.width(), pixels.height()).into_bytes();
    match pixels.as_flat_samples_u16() {
        Some(wide) => {
            header(u16::MAX).into_iter().chain(wide.samples.iter().flat_map(|sample| sample.to_be_bytes())).collect()
        }
        None => [&header(255), pixels.as_bytes()].concat(),
    }
}
