//! BMP.

use std::io::Cursor;

use image::codecs::bmp::{BmpDecoder, BmpEncoder};

use super::metadata::Resolution;
use super::{CheckSize, Metadata, Picture, PictureError, codec};

const HEADER: usize = 14;
const RESOLUTION: usize = HEADER + 24;

pub(super) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    codec::decode(BmpDecoder::new(Cursor::new(bytes))?, metadata(bytes), check_size)
}

fn metadata(bytes: &[u8]) -> Metadata {
    let number = |place: usize| bytes.get(place..).and_then(<[u8]>::first_chunk).map_or(0, |&n| u32::from_le_bytes(n));
    let field = |offset: usize| if offset < number(HEADER) as usize { number(HEADER + offset) } else { 0 };
    let mut metadata =
        Metadata { resolution: Resolution::from_dots_a_metre([24, 28].map(field)), ..Metadata::default() };
    match &field(56).to_be_bytes() {
        b"MBED" => {
            let profile = bytes.get(HEADER + field(112) as usize..).and_then(|rest| rest.get(..field(116) as usize));
            metadata.profile = Some(profile.unwrap_or_default().to_vec());
        }
        b"LINK" => metadata.leave_out("the link to a colour profile"),
        _ => {}
    }
    metadata
}

pub(super) fn encode(picture: &Picture) -> Result<Vec<u8>, PictureError> {
    let mut bytes = Vec::new();
    picture.pixels.write_with_encoder(BmpEncoder::new(&mut bytes))?;
    let dots = picture.metadata.resolution.and_then(Resolution::per_metre).unwrap_or_default();
    bytes[RESOLUTION..][..8].copy_from_slice(dots.map(u32::to_le_bytes).as_flattened());
    Ok(bytes)
}
