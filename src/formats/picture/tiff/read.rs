//! Reading the first page of a TIFF.

use std::io::Cursor;

use image::metadata::Orientation;
use tiff::decoder::ifd::Value;
use tiff::decoder::{DecodingResult, Limits};
use tiff::tags::{CompressionMethod, ExtraSamples, PhotometricInterpretation, ResolutionUnit, Tag};
use tiff::{ColorType, TiffError};

use super::samples;
use crate::formats::picture::raster::{Colours, Depth, Raster};
use crate::formats::picture::tags::{self, Reader};
use crate::formats::picture::{CheckSize, Loss, Metadata, Picture, PictureError, exif, jpeg};

type Decoder<'a> = tiff::decoder::Decoder<Cursor<&'a [u8]>>;

/// Five channels of 32 bits.
const MOST_BYTES_A_PIXEL: usize = 20;
/// Room for tables of strips and for profiles, which the decoder holds at many bytes a value.
const SPARE_BYTES: usize = 128 << 20;
const DNG_VERSION: u16 = 50706;

impl From<TiffError> for PictureError {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => Self::Cut,
            TiffError::UnsupportedError(cause) => Self::unsupported(cause),
            cause => Self::damaged(cause),
        }
    }
}

pub(in crate::formats::picture) fn decode(bytes: &[u8], check_size: CheckSize) -> Result<Picture, PictureError> {
    let as_grey = palette_as_grey(bytes);
    let mut decoder = Decoder::new(Cursor::new(as_grey.as_deref().unwrap_or(bytes)))?;
    // A camera's raw file is a TIFF too, whose first page is only a preview.
    let is_preview = decoder.find_tag_unsigned::<u32>(Tag::NewSubfileType)?.is_some_and(|kind| kind & 1 == 1);
    if is_preview || decoder.find_tag(Tag::Unknown(DNG_VERSION))?.is_some() || bytes.get(8..12) == Some(b"CR\x02\0") {
        return Err(PictureError::unsupported("a raw file, or a preview"));
    }
    let (width, height) = decoder.dimensions()?;
    check_size(width, height)?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size =
        (width as usize * height as usize).saturating_mul(MOST_BYTES_A_PIXEL).max(SPARE_BYTES);
    limits.intermediate_buffer_size = bytes.len().max(SPARE_BYTES);
    let mut decoder = decoder.with_limits(limits);

    let metadata = metadata(&mut decoder, bytes);
    let mut picture = read_page(&mut decoder, metadata, as_grey.is_some())?;
    if let Some(orientation) =
        decoder.find_tag_unsigned(Tag::Orientation).ok().flatten().and_then(Orientation::from_exif)
    {
        picture.pixels.apply_orientation(orientation);
        picture.metadata.note_turn(orientation);
    }
    picture.losses.extend(decoder.more_images().then_some(Loss::Frames));
    Ok(picture)
}

fn read_page(decoder: &mut Decoder, metadata: Metadata, has_palette: bool) -> Result<Picture, PictureError> {
    let (width, height) = decoder.dimensions()?;
    let is_jpeg = decoder.find_tag_unsigned(Tag::Compression)? == Some(CompressionMethod::ModernJPEG.to_u16());
    let stored = decoder.colortype()?;
    let (colours, has_alpha) = match stored {
        ColorType::Gray(1 | 2 | 4 | 8 | 16 | 32) => (Colours::Grey, false),
        ColorType::GrayA(8 | 16 | 32) | ColorType::Multiband { bit_depth: 8 | 16 | 32, num_samples: 2 } => {
            (Colours::Grey, true)
        }
        ColorType::RGB(8 | 16 | 32) => (Colours::Rgb, false),
        ColorType::YCbCr(8) if is_jpeg => (Colours::Rgb, false),
        ColorType::RGBA(8 | 16 | 32) => (Colours::Rgb, true),
        ColorType::CMYK(8 | 16) => (Colours::Cmyk, false),
        ColorType::CMYKA(8 | 16) => (Colours::Cmyk, true),
        other => return Err(PictureError::unsupported(format_args!("a TIFF of {other:?} pixels"))),
    };
    let mut decoded = DecodingResult::U8(Vec::new());
    let planes = decoder.read_image_to_buffer(&mut decoded)?.planes;
    let extras = decoder.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples)?.unwrap_or_default();
    let is_premultiplied = has_alpha && extras.first() == Some(&ExtraSamples::AssociatedAlpha.to_u16());
    let page = Page { width, height, colours, has_alpha, planes, is_premultiplied };
    match (decoded, stored) {
        (DecodingResult::U8(packed), ColorType::Gray(bits)) if has_palette => {
            let table = decoder.get_tag_u16_vec(Tag::ColorMap)?;
            let samples = samples::looked_up(&samples::unpacked(packed, width, bits), &table, bits);
            let samples = samples.ok_or_else(|| PictureError::damaged("the palette has the wrong length"))?;
            Page { colours: Colours::Rgb, ..page }.picture(samples, metadata)
        }
        _ if has_palette => Err(PictureError::unsupported("a TIFF with a palette and alpha, or of over 256 colours")),
        (DecodingResult::U8(packed), ColorType::Gray(bits @ ..8)) => {
            let step = u8::MAX / ((1 << bits) - 1);
            page.picture(samples::unpacked(packed, width, bits).iter().map(|level| level * step).collect(), metadata)
        }
        (DecodingResult::U8(samples), ColorType::YCbCr(_)) => {
            let mut samples = samples::interleaved(samples, planes);
            samples.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = jpeg::to_rgb(*pixel));
            Page { planes: 1, ..page }.picture(samples, metadata)
        }
        (DecodingResult::U8(samples), _) => page.picture(samples, metadata),
        (DecodingResult::U16(samples), _) => page.picture(samples, metadata),
        (DecodingResult::F32(samples), _) => {
            let mut picture =
                page.picture(samples.iter().map(|sample| (sample * 65535.0 + 0.5) as u16).collect(), metadata)?;
            picture.losses.push(Loss::Float);
            Ok(picture)
        }
        _ => Err(PictureError::unsupported("a TIFF of signed, half-float or 32-bit whole samples")),
    }
}

struct Page {
    width: u32,
    height: u32,
    colours: Colours,
    has_alpha: bool,
    planes: usize,
    is_premultiplied: bool,
}

impl Page {
    fn picture<C: Depth>(self, samples: Vec<C>, metadata: Metadata) -> Result<Picture, PictureError> {
        let Self { width, height, colours, has_alpha, .. } = self;
        let mut samples = samples::interleaved(samples, self.planes);
        if self.is_premultiplied {
            samples::divide_by_alpha(&mut samples, colours as usize);
        }
        Raster { width, height, colours, has_alpha, samples }.into_picture(metadata)
    }
}

/// The decoder refuses a palette, but reads its indices gladly from a copy that calls them grey.
fn palette_as_grey(bytes: &[u8]) -> Option<Vec<u8>> {
    let reader = Reader::new(bytes)?;
    let (_, place) =
        reader.entries(reader.first_directory()?).find(|&(tag, _)| tag == Tag::PhotometricInterpretation.to_u16())?;
    (reader.number(place + 8, 2)? == usize::from(PhotometricInterpretation::RGBPalette.to_u16())).then(|| {
        let mut copy = bytes.to_vec();
        copy[place + 8..place + 10].iter_mut().for_each(|byte| *byte = u8::from(*byte != 0));
        copy
    })
}

fn metadata(decoder: &mut Decoder, bytes: &[u8]) -> Metadata {
    let mut block = |tag| decoder.get_tag_u8_vec(tag).ok();
    let (profile, xmp) = (block(Tag::IccProfile), block(Tag::Unknown(super::XMP)));
    let mut entries = exif::entries(bytes);
    let exif = (!entries.is_empty()).then(|| tags::write(&mut entries));
    Metadata { profile, xmp, exif, dots_per_inch: density(decoder), ..Metadata::default() }
}

fn density(decoder: &mut Decoder) -> Option<[f64; 2]> {
    let scale = match decoder.find_tag_unsigned(Tag::ResolutionUnit).ok()?.and_then(ResolutionUnit::from_u16) {
        None | Some(ResolutionUnit::Inch) => 1.0,
        Some(ResolutionUnit::Centimeter) => 2.54,
        Some(_) => return None,
    };
    let mut along = |tag| match decoder.find_tag(tag) {
        Ok(Some(Value::Rational(dots @ 1.., length @ 1..))) => Some(scale * f64::from(dots) / f64::from(length)),
        _ => None,
    };
    Some([along(Tag::XResolution)?, along(Tag::YResolution)?])
}
