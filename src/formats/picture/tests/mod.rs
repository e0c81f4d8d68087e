//! Pictures written and read back, made as other programs make them, and damaged.

mod damage;
mod foreign;
mod round_trips;

use image::{DynamicImage, ImageBuffer, Rgba};
use moxcms::ColorProfile;

use super::tags::{self, Entry, SHORT, Value};
use super::{Format, Loss, Metadata, Picture, PictureError};

const MODEL: u16 = 272;
const ORIENTATION: u16 = 274;

/// Smooth ramps, with a different one in each channel.
fn ramps(width: u32, height: u32) -> DynamicImage {
    let ramp = |step: u32, steps: u32| (step * 65535 / steps) as u16;
    let pixel = |x, y| Rgba([ramp(x, width), ramp(y, height), !ramp(x + y, width + height), !ramp(x, 2 * width)]);
    ImageBuffer::from_fn(width, height, pixel).into()
}

fn camera_exif(orientation: u8) -> Vec<u8> {
    let exposure = Entry::new(33434, 5, [1, 0, 0, 0, 250, 0, 0, 0]);
    tags::write(&mut [
        Entry::new(MODEL, 2, *b"Pinhole\0"),
        Entry::new(ORIENTATION, SHORT, [orientation, 0]),
        Entry { tag: 34665, value: Value::Directory(vec![exposure]) },
    ])
}

fn described(pixels: impl Into<DynamicImage>, orientation: u8) -> Picture {
    let metadata = Metadata {
        profile: ColorProfile::new_display_p3().encode().ok(),
        exif: Some(camera_exif(orientation)),
        xmp: Some(format!("<x tiff:Orientation=\"{orientation}\"/>").into_bytes()),
        dots_per_inch: Some([300.0, 150.0]),
        ..Metadata::default()
    };
    Picture { metadata, ..Picture::bare(pixels) }
}

fn decode(bytes: &[u8]) -> Result<Picture, PictureError> {
    Ok(Picture::decode(bytes, &mut |_| {})?.0)
}

fn saved(mut picture: Picture, format: Format) -> Vec<u8> {
    picture.encode(format, 95).unwrap()
}

/// In 8-bit levels.
fn largest_difference(a: &DynamicImage, b: &DynamicImage) -> u8 {
    assert_eq!((a.width(), a.height()), (b.width(), b.height()));
    a.to_rgba8().iter().zip(b.to_rgba8().iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}
