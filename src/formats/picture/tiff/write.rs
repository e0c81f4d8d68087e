//! Writing a TIFF in strips, which are compressed on every thread.

use std::borrow::Cow;

use super::{Compression, compression, metadata};
use crate::formats::picture::tags::{self, Entry, RATIONAL, tag};
use crate::formats::picture::{Format, Loss, Picture, PictureError, jpeg};
use crate::parallel;

/// Readers hold a strip at a time, and some refuse long ones.
const STRIP_BYTES: usize = 1 << 19;
/// A strip of JPEG must hold whole blocks.
const JPEG_ROWS: usize = 16;
/// The predictor is tried on so many rows, spread over the picture.
const TRIAL_ROWS: usize = 16;

/// That of a TIFF source where it suits the pixels, and else Deflate.
pub(in crate::formats::picture) fn compression_of(Picture { pixels, metadata, .. }: &Picture) -> Compression {
    match metadata.tiff_compression {
        Some(kept @ (Compression::None | Compression::Lzw)) => kept,
        Some(Compression::Jpeg) if pixels.as_rgb8().is_some() && pixels.width() <= jpeg::LONGEST_SIDE => {
            Compression::Jpeg
        }
        _ => Compression::Deflate,
    }
}

pub(in crate::formats::picture) fn encode(picture: &mut Picture, quality: u8) -> Result<Vec<u8>, PictureError> {
    let (mut entries, is_exif_partial) = metadata::entries(&picture.metadata);
    picture.losses.extend(is_exif_partial.then_some(Loss::Metadata(Format::Tiff, "maker note or private EXIF", "png")));
    let (pixels, compression) = (&picture.pixels, compression_of(picture));
    let (height, channels) = (pixels.height() as usize, usize::from(pixels.color().channel_count()));
    let row_bytes = pixels.as_bytes().len() / height;
    let rows = Rows { row_bytes, channels, is_wide: pixels.as_flat_samples_u16().is_some(), compression };
    let multiple = if compression == Compression::Jpeg { JPEG_ROWS } else { 1 };
    let strip_rows = STRIP_BYTES.div_ceil(row_bytes).min(1 << 15).next_multiple_of(multiple).min(height);
    let predicts = rows.gain_by_prediction(pixels.as_bytes())?;
    let strips = parallel::map(pixels.as_bytes().chunks(strip_rows * row_bytes), |strip| match compression {
        Compression::Jpeg => {
            jpeg::encode_strip(strip, pixels.width() as u16, &picture.metadata, quality).map(Cow::Owned)
        }
        _ => rows.compressed(strip, predicts),
    });
    let strips = strips.into_iter().collect::<Result<Vec<_>, _>>()?;

    const RGB: u16 = 2;
    const YCBCR: u16 = 6;
    const UNASSOCIATED_ALPHA: u16 = 2;
    const HORIZONTAL_DIFFERENCES: u16 = 2;
    entries.extend([
        Entry::longs(tag::WIDTH, &[pixels.width() as usize]),
        Entry::longs(tag::HEIGHT, &[height]),
        Entry::shorts(tag::BITS_PER_SAMPLE, &vec![if rows.is_wide { 16 } else { 8 }; channels]),
        Entry::shorts(tag::COMPRESSION, &[compression as u16]),
        Entry::shorts(tag::PHOTOMETRIC, &[if compression == Compression::Jpeg { YCBCR } else { RGB }]),
        Entry::shorts(tag::SAMPLES_PER_PIXEL, &[channels as u16]),
        Entry::longs(tag::ROWS_PER_STRIP, &[strip_rows]),
    ]);
    entries.extend(pixels.has_alpha().then(|| Entry::shorts(tag::EXTRA_SAMPLES, &[UNASSOCIATED_ALPHA])));
    entries.extend(predicts.then(|| Entry::shorts(tag::PREDICTOR, &[HORIZONTAL_DIFFERENCES])));
    if compression == Compression::Jpeg {
        let full_range = [0u32, 255, 128, 255, 128, 255].into_iter().flat_map(|level| [level, 1]);
        entries.push(Entry::new(tag::REFERENCE_BLACK_WHITE, RATIONAL, full_range.flat_map(u32::to_le_bytes)));
        let sampling = jpeg::luma_sampling(&picture.metadata, quality).map(u16::from);
        entries.push(Entry::shorts(tag::YCBCR_SUBSAMPLING, &sampling));
    }
    assembled(&entries, &strips)
}

/// The directory, and then the strips.
fn assembled(entries: &[Entry], strips: &[Cow<[u8]>]) -> Result<Vec<u8>, PictureError> {
    let lengths: Vec<usize> = strips.iter().map(|strip| strip.len()).collect();
    let directory = |start: usize| {
        let offsets: Vec<_> =
            lengths.iter().scan(start, |next, length| Some(std::mem::replace(next, *next + length))).collect();
        let places = [Entry::longs(tag::STRIP_OFFSETS, &offsets), Entry::longs(tag::STRIP_BYTE_COUNTS, &lengths)];
        tags::write(&mut [entries, &places].concat())
    };
    let mut bytes = directory(directory(0).len());
    let length: usize = lengths.iter().sum();
    u32::try_from(bytes.len() + length).map_err(|_| PictureError::unwritable("a TIFF holds at most 4 GiB"))?;
    bytes.reserve_exact(length);
    strips.iter().for_each(|strip| bytes.extend_from_slice(strip));
    Ok(bytes)
}

/// How rows of pixels are compressed without loss.
struct Rows {
    row_bytes: usize,
    channels: usize,
    /// Whether samples have 16 bits.
    is_wide: bool,
    compression: Compression,
}

impl Rows {
    /// Differences shrink a photo, but swell a drawing or a picture of few levels.
    fn gain_by_prediction(&self, pixels: &[u8]) -> Result<bool, PictureError> {
        if !matches!(self.compression, Compression::Lzw | Compression::Deflate) {
            return Ok(false);
        }
        // In pairs, as a row often repeats parts of the one above.
        let pairs = pixels.chunks(2 * self.row_bytes);
        let step = pairs.len().div_ceil(TRIAL_ROWS / 2);
        let trial = pairs.skip(step / 2).step_by(step).collect::<Vec<_>>().concat();
        Ok(self.compressed(&trial, true)?.len() < self.compressed(&trial, false)?.len())
    }

    fn compressed<'a>(&self, rows: &'a [u8], predicts: bool) -> Result<Cow<'a, [u8]>, PictureError> {
        let mut stored = Cow::Borrowed(rows);
        if predicts {
            let pixel_bytes = self.channels << u8::from(self.is_wide);
            for (row, before) in stored.to_mut().chunks_mut(self.row_bytes).zip(rows.chunks(self.row_bytes)) {
                let row = &mut row[pixel_bytes..];
                if self.is_wide {
                    for (sample, left) in row.as_chunks_mut().0.iter_mut().zip(before.as_chunks().0) {
                        *sample = u16::from_ne_bytes(*sample).wrapping_sub(u16::from_ne_bytes(*left)).to_ne_bytes();
                    }
                } else {
                    row.iter_mut().zip(before).for_each(|(sample, left)| *sample = sample.wrapping_sub(*left));
                }
            }
        }
        if self.is_wide && cfg!(target_endian = "big") {
            stored.to_mut().chunks_exact_mut(2).for_each(<[u8]>::reverse);
        }
        let compressed = match self.compression {
            Compression::Lzw => compression::encode_lzw(&stored),
            Compression::Deflate => compression::deflate(&stored),
            _ => return Ok(stored),
        };
        compressed.map(Cow::Owned).map_err(PictureError::unwritable)
    }
}
