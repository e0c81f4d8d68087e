//! The frame header of a JPEG: its size and its components.

use super::segments::Segment;
use crate::formats::picture::PictureError;

const PROGRESSIVE_FRAME: u8 = 0xc2;

pub(super) struct Frame<'a> {
    marker: u8,
    pub(super) width: usize,
    pub(super) height: usize,
    /// Of each: its name, its sampling across and down in a half each, and the number of its quantisation table.
    pub(super) components: &'a [[u8; 3]],
}

impl<'a> Frame<'a> {
    pub(super) fn is_header(segment: &Segment) -> bool {
        // The gaps in this range are tables.
        matches!(segment.marker, 0xc0..=0xc3 | 0xc5..=0xc7 | 0xc9..=0xcb | 0xcd..=0xcf)
    }

    pub(super) fn find(segments: &[Segment<'a>]) -> Result<Self, PictureError> {
        let mut headers = segments.iter().filter(|segment| Self::is_header(segment));
        let (Some(&Segment { marker, content, .. }), None) = (headers.next(), headers.next()) else {
            return Err(PictureError::damaged("it does not state one size"));
        };
        let (..=PROGRESSIVE_FRAME, &[8, a, b, c, d, _, ref rest @ ..]) = (marker, content) else {
            return Err(PictureError::unsupported("a 12-bit, lossless or arithmetic-coded JPEG"));
        };
        let [height, width] = [[a, b], [c, d]].map(|side| u16::from_be_bytes(side).into());
        let frame = Self { marker, width, height, components: rest.as_chunks().0 };
        let is_valid = frame.components.iter().flat_map(sampling).all(|factor| (1..=4).contains(&factor));
        is_valid.then_some(frame).ok_or_else(|| PictureError::damaged("a sampling factor is out of range"))
    }

    pub(super) fn is_progressive(&self) -> bool {
        self.marker == PROGRESSIVE_FRAME
    }

    /// Across and down: a component's samples, and the pixels that they cover.
    pub(super) fn ratios(&self, component: &[u8; 3]) -> [(usize, usize); 2] {
        let finest = |axis: usize| self.components.iter().map(|other| sampling(other)[axis]).fold(1, usize::max);
        [0, 1].map(|axis| (sampling(component)[axis], finest(axis)))
    }

    /// The width of one component alone, and the header of a grey picture of its size.
    pub(super) fn alone(&self, component: &[u8; 3]) -> (usize, Vec<u8>) {
        let [across, down] = self.ratios(component);
        let [width, height] = [(self.width, across), (self.height, down)]
            .map(|(side, (samples, pixels))| (side * samples).div_ceil(pixels) as u16);
        let header = [&[8][..], &height.to_be_bytes(), &width.to_be_bytes(), &[1, component[0], 0x11, component[2]]];
        (width.into(), header.concat())
    }
}

fn sampling(component: &[u8; 3]) -> [usize; 2] {
    [component[1] >> 4, component[1] & 15].map(usize::from)
}
