//! What a picture file says besides its pixels.

use image::metadata::Orientation;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Metadata {
    /// An RGB ICC profile. With none, the colours are taken to be sRGB.
    pub(crate) profile: Option<Vec<u8>>,
    /// EXIF, from its byte-order mark on.
    pub(super) exif: Option<Vec<u8>>,
    pub(super) xmp: Option<Vec<u8>>,
    /// The APP13 segments of a JPEG, where captions and credits are.
    pub(super) iptc: Vec<Vec<u8>>,
    /// The comments of a JPEG.
    pub(super) comments: Vec<Vec<u8>>,
    /// The text chunks of a PNG that hold a caption or a credit.
    pub(super) png_texts: Vec<([u8; 4], Vec<u8>)>,
    /// Across and down.
    pub(super) dots_per_inch: Option<[f64; 2]>,
    /// Whether a JPEG held its colour at half the resolution, across and down.
    pub(super) halved_chroma: [bool; 2],
    /// The chunks by which a PNG describes its colours without a profile.
    pub(super) png_chunks: Vec<([u8; 4], Vec<u8>)>,
}

impl Metadata {
    /// How the pixels must be turned for display. The metadata then says that they have been.
    pub(super) fn take_orientation(&mut self) -> Orientation {
        let stated = self.exif.as_deref_mut().and_then(Orientation::remove_from_exif_chunk);
        let orientation = stated.unwrap_or(Orientation::NoTransforms);
        self.note_turn(orientation);
        orientation
    }

    pub(super) fn note_turn(&mut self, orientation: Orientation) {
        if let Some(xmp) = self.xmp.as_mut().filter(|_| orientation != Orientation::NoTransforms) {
            const NAME: &[u8] = b"tiff:Orientation";
            let value = memchr::memmem::find(xmp, NAME).map(|start| &mut xmp[start + NAME.len()..]);
            if let Some([b'=', _, digit @ b'2'..=b'8', ..] | [b'>', digit @ b'2'..=b'8', ..]) = value {
                *digit = b'1';
            }
        }
        // EXIF's orientations from 5 on swap the sides.
        if orientation.to_exif() >= 5 {
            self.dots_per_inch.iter_mut().for_each(|density| density.reverse());
            self.halved_chroma.reverse();
        }
    }
}
