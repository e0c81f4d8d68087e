//! Pictures and colour tables as files.

mod bmp;
mod codec;
mod error;
mod format;
mod gif;
pub(crate) mod hald;
mod jpeg;
mod metadata;
mod png;
mod ppm;
mod prepare;
mod profile;
mod raster;
pub(crate) mod stream;
mod tags;
#[cfg(test)]
mod tests;
mod tiff;
mod webp;

use image::DynamicImage;

pub(crate) use error::{Loss, PictureError};
pub(crate) use format::Format;
pub(crate) use metadata::Metadata;
pub(crate) use png::encode_small as encode_small_png;
pub(crate) use profile::convert_colours;

use super::guard::guarded;

/// More than any camera takes in one shot. At 16 bits with alpha, such a picture fills 2 GB.
pub(crate) const MOST_PIXELS: u64 = 250_000_000;

#[derive(Clone)]
pub(crate) struct Picture {
    /// RGB or RGBA, of 8 or 16 bits, in the order stored: EXIF may say that it is shown turned.
    pub(crate) pixels: DynamicImage,
    pub(crate) metadata: Metadata,
    /// What reading or writing it has cost so far.
    pub(crate) losses: Vec<Loss>,
}

/// Runs `$body` with `$name` bound to a picture's pixels as a slice of arrays, whichever of the four types they are.
macro_rules! with_pixels {
    ($image:expr, $chunks:ident, |$name:ident| $body:expr) => {
        match $image {
            image::DynamicImage::ImageRgb8(buffer) => {
                let $name = buffer.$chunks::<3>().0;
                $body
            }
            image::DynamicImage::ImageRgba8(buffer) => {
                let $name = buffer.$chunks::<4>().0;
                $body
            }
            image::DynamicImage::ImageRgb16(buffer) => {
                let $name = buffer.$chunks::<3>().0;
                $body
            }
            image::DynamicImage::ImageRgba16(buffer) => {
                let $name = buffer.$chunks::<4>().0;
                $body
            }
            _ => unreachable!("a picture is RGB or RGBA, of 8 or 16 bits"),
        }
    };
}
pub(crate) use with_pixels;

/// Told the number of pixels before any memory is spent on them. It may wait until there is room.
pub(crate) type Admit<'a> = &'a mut dyn FnMut(u64);

impl Picture {
    pub(crate) fn bare(pixels: impl Into<DynamicImage>) -> Self {
        Self { pixels: pixels.into(), metadata: Metadata::default(), losses: Vec::new() }
    }

    pub(crate) fn decode(bytes: &[u8], admit: Admit) -> Result<(Self, Format), PictureError> {
        contained(|| Self::decode_unguarded(bytes, admit))
    }

    fn decode_unguarded(bytes: &[u8], admit: Admit) -> Result<(Self, Format), PictureError> {
        let format = Format::of_content(bytes)?;
        let mut check_size = |width: u32, height: u32| match u64::from(width) * u64::from(height) {
            0 => Err(PictureError::damaged("it has no pixels")),
            pixels @ ..=MOST_PIXELS => {
                admit(pixels);
                Ok(())
            }
            _ => Err(PictureError::TooLarge { width, height }),
        };
        let decode = match format {
            Format::Png => png::decode,
            Format::Jpeg => jpeg::decode,
            Format::Tiff => tiff::decode,
            Format::Webp => webp::decode,
            Format::Bmp => bmp::decode,
            Format::Gif => gif::decode,
            Format::Ppm => ppm::decode,
        };
        Ok((decode(bytes, &mut check_size)?, format))
    }

    /// Turns the pixels the way they are shown.
    pub(crate) fn turn_upright(&mut self) {
        self.pixels.apply_orientation(self.metadata.take_orientation());
    }

    /// Whether it would be written with JPEG's compression, the only one that has a quality.
    pub(crate) fn takes_quality(&self, format: Format) -> bool {
        format == Format::Jpeg || format == Format::Tiff && tiff::compression_of(self) == tiff::Compression::Jpeg
    }

    /// Gives up what `format` cannot hold, and notes it in `losses`. `quality` is JPEG's, from 1 to 100.
    pub(crate) fn encode(&mut self, format: Format, quality: u8) -> Result<Vec<u8>, PictureError> {
        prepare::fit_to(self, format)?;
        match format {
            Format::Png => png::encode(self),
            Format::Jpeg => jpeg::encode(self, quality),
            Format::Tiff => tiff::encode(self, quality),
            Format::Webp => webp::encode(self),
            Format::Bmp => bmp::encode(self),
            Format::Gif => gif::encode(self),
            Format::Ppm => Ok(ppm::encode(self)),
        }
    }
}

/// A decoder's panic costs one file, and not the batch.
fn contained<T>(decode: impl FnOnce() -> Result<T, PictureError>) -> Result<T, PictureError> {
    guarded(|| Some(decode())).unwrap_or(Err(PictureError::Panicked))
}

/// Every decoder calls this with the width and the height before it allocates.
type CheckSize<'a> = &'a mut dyn FnMut(u32, u32) -> Result<(), PictureError>;
