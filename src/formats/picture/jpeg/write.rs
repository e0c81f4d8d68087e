//! Writing a JPEG on every thread: bands are coded as pictures of their own, then joined by restart markers.

use jpeg_encoder::{ChromaSubsamplingMethod, Encoder, EncodingError, PixelDensity, PixelDensityUnit, SamplingFactor};

use super::XMP_PREFIX;
use super::band::Band;
use super::segments::{
    self, BASELINE_FRAME, COMMENT, END_OF_IMAGE, FIRST_RESTART, RESTART_INTERVAL, START_OF_IMAGE, START_OF_SCAN,
    Segment,
};
use crate::formats::picture::{Metadata, Picture, PictureError};
use crate::parallel;

/// Whole blocks at any sampling. At the greatest width, a band's blocks still fit a restart interval's 16 bits.
const BAND_ROWS: usize = 48;
/// From this quality on, colour keeps the resolution that it had in the source.
const HIGH_QUALITY: u8 = 90;

/// The pixels must be 8-bit RGB, and the metadata must fit.
pub(in crate::formats::picture) fn encode(picture: &Picture, quality: u8) -> Result<Vec<u8>, PictureError> {
    let (width, height) = (picture.pixels.width() as u16, picture.pixels.height() as u16);
    let (sampling, [block_width, block_height]) = match picture.metadata.halved_chroma {
        [true, false] if quality >= HIGH_QUALITY => (SamplingFactor::R_4_2_2, [16, 8]),
        [false, _] if quality >= HIGH_QUALITY => (SamplingFactor::R_4_4_4, [8, 8]),
        _ => (SamplingFactor::R_4_2_0, [16, 16]),
    };
    let row_bytes = 3 * usize::from(width);
    let bands = parallel::map(picture.pixels.as_bytes().chunks(BAND_ROWS * row_bytes).enumerate(), |(index, band)| {
        let mut bytes = Vec::new();
        let mut encoder = Encoder::new(&mut bytes, quality);
        encoder.set_sampling_factor(sampling);
        encoder.set_chroma_subsampling_method(ChromaSubsamplingMethod::Average);
        if index == 0 {
            describe(&mut encoder, &picture.metadata)?;
        }
        encoder.encode_image(Band { pixels: band.as_chunks().0, width })?;
        Ok(bytes)
    });
    let bands = bands.into_iter().collect::<Result<Vec<_>, EncodingError>>().map_err(PictureError::unwritable)?;
    join(&bands, &picture.metadata.comments, height, width.div_ceil(block_width) * (BAND_ROWS as u16 / block_height))
}

fn describe(encoder: &mut Encoder<&mut Vec<u8>>, metadata: &Metadata) -> Result<(), EncodingError> {
    if let Some([across, down]) = metadata.dots_per_inch.map(|density| density.map(|dots| (dots.round() as u16).max(1)))
    {
        encoder.set_density(PixelDensity { density: (across, down), unit: PixelDensityUnit::Inches });
    }
    metadata.exif.iter().try_for_each(|exif| encoder.add_exif_metadata(exif))?;
    metadata.xmp.iter().try_for_each(|xmp| encoder.add_app_segment(1, [XMP_PREFIX, xmp].concat()))?;
    metadata.profile.iter().try_for_each(|profile| encoder.add_icc_profile(profile))?;
    metadata.iptc.iter().try_for_each(|segment| encoder.add_app_segment(13, segment.clone()))
}

/// The first band's headers, with the comments and the whole height, and then every band's scan.
fn join(bands: &[Vec<u8>], comments: &[Vec<u8>], height: u16, blocks_a_band: u16) -> Result<Vec<u8>, PictureError> {
    let mut bytes = Vec::with_capacity(bands.iter().map(Vec::len).sum::<usize>() + 6);
    bytes.extend([0xff, START_OF_IMAGE]);
    for segment in segments::split(&bands[0])? {
        if segment.marker == START_OF_SCAN {
            Segment { marker: RESTART_INTERVAL, content: &blocks_a_band.to_be_bytes(), scan: &[] }
                .append_to(&mut bytes);
        }
        if segment.marker == BASELINE_FRAME {
            comments.iter().for_each(|content| Segment { marker: COMMENT, content, scan: &[] }.append_to(&mut bytes));
        }
        let start = bytes.len();
        segment.append_to(&mut bytes);
        if segment.marker == BASELINE_FRAME {
            // After the marker, the length and the precision.
            bytes[start + 5..start + 7].copy_from_slice(&height.to_be_bytes());
        }
    }
    for (index, band) in bands[1..].iter().enumerate() {
        bytes.extend([0xff, FIRST_RESTART + (index % 8) as u8]);
        segments::split(band)?.iter().for_each(|segment| bytes.extend_from_slice(segment.scan));
    }
    bytes.extend([0xff, END_OF_IMAGE]);
    Ok(bytes)
}
