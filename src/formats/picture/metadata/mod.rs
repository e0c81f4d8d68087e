//! What a picture file says besides its pixels.

pub(super) mod exif;
mod photoshop;
mod resolution;
pub(super) mod xmp;

use std::fmt::Display;

use image::metadata::Orientation;

pub(super) use resolution::{Resolution, Unit};

use super::tags::Entry;
use super::tiff::Compression;

/// A warning names no more things than this.
const MOST_NAMES: usize = 12;

/// A PNG chunk's name and content.
pub(super) type Chunk = ([u8; 4], Vec<u8>);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Metadata {
    /// An RGB ICC profile, as found or made from what else the file says. With none, the colours are taken to be sRGB.
    pub(crate) profile: Option<Vec<u8>>,
    /// EXIF, from its byte-order mark on.
    pub(super) exif: Option<Vec<u8>>,
    pub(super) xmp: Option<Vec<u8>>,
    pub(super) extended_xmp: Option<xmp::Extension>,
    /// IPTC records, where captions and credits are.
    pub(super) iptc: Option<Vec<u8>>,
    /// Photoshop's other resources, such as clipping paths, one after another.
    pub(super) resources: Vec<u8>,
    /// The comments of a JPEG.
    pub(super) comments: Vec<Vec<u8>>,
    pub(super) resolution: Option<Resolution>,
    /// Whether a JPEG held its colour at half the resolution, across and down.
    pub(super) halved_chroma: [bool; 2],
    /// The chunks by which a PNG describes its colours.
    pub(super) png_colours: Vec<Chunk>,
    /// Whether the profile was made from those, so that a PNG needs only them.
    pub(super) is_profile_implied: bool,
    /// A PNG's text, and its other chunks that hold for any pixels.
    pub(super) png_chunks: Vec<Chunk>,
    /// The tags that place a TIFF on the Earth.
    pub(super) geotiff: Vec<Entry>,
    pub(super) tiff_compression: Option<Compression>,
    /// The names of what the file had and no result will.
    pub(super) left_out: Vec<String>,
}

impl Metadata {
    pub(super) fn leave_out(&mut self, name: impl Display) {
        let name = if self.left_out.len() < MOST_NAMES { name.to_string() } else { "and more".to_owned() };
        if !self.left_out.contains(&name) {
            self.left_out.push(name);
        }
    }

    pub(super) fn add_exif(&mut self, found: &[u8]) {
        match (exif::tidied(found), &self.exif) {
            (None, _) => self.leave_out("damaged EXIF"),
            (tidied, None) => self.exif = tidied,
            (tidied, _) if tidied == self.exif => {}
            _ => self.leave_out("a second EXIF block"),
        }
    }

    pub(super) fn add_xmp(&mut self, packet: &[u8]) {
        if self.xmp.get_or_insert_with(|| packet.to_vec()) != packet {
            self.leave_out("a second XMP packet");
        }
    }

    /// How the pixels must be turned for display. The metadata then says that they have been.
    pub(super) fn take_orientation(&mut self) -> Orientation {
        let stated = self.exif.as_deref_mut().and_then(exif::take_orientation).and_then(Orientation::from_exif);
        let orientation = stated.unwrap_or(Orientation::NoTransforms);
        self.note_turn(orientation);
        orientation
    }

    pub(super) fn note_turn(&mut self, orientation: Orientation) {
        if orientation != Orientation::NoTransforms {
            self.xmp.iter_mut().for_each(|packet| xmp::set_upright(packet));
        }
        // EXIF's orientations from 5 on swap the sides.
        if orientation.to_exif() >= 5 {
            self.resolution.iter_mut().for_each(|resolution| resolution.dots.reverse());
            self.halved_chroma.reverse();
        }
    }
}
