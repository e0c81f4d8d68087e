//! Pictures written and read back, made as other programs make them, and damaged.

mod colours;
mod damage;
mod foreign;
mod jpeg;
mod metadata;
mod round_trips;
mod tiff;

use image::{DynamicImage, ImageBuffer, Rgba};
use moxcms::ColorProfile;

use super::metadata::{Resolution, Unit, exif};
use super::tags::{self, Directory, Entry, SHORT, Value, tag};
use super::{Format, Loss, Metadata, Picture, PictureError};

const MODEL: u16 = 272;

/// Smooth ramps, with a different one in each channel.
fn ramps(width: u32, height: u32) -> DynamicImage {
    let ramp = |step: u32, steps: u32| (step * 65535 / steps) as u16;
    let pixel = |x, y| Rgba([ramp(x, width), ramp(y, height), !ramp(x + y, width + height), !ramp(x, 2 * width)]);
    ImageBuffer::from_fn(width, height, pixel).into()
}

/// One pixel of the levels 16, 126 and 235, with chunks before and after it.
fn png(before: &[(&[u8; 4], &[u8])], after: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().unwrap();
    before.iter().for_each(|&(name, content)| writer.write_chunk(png::chunk::ChunkType(*name), content).unwrap());
    writer.write_image_data(&[16, 126, 235]).unwrap();
    after.iter().for_each(|&(name, content)| writer.write_chunk(png::chunk::ChunkType(*name), content).unwrap());
    writer.finish().unwrap();
    file
}

fn directory(tag: u16, entries: Vec<Entry>) -> Entry {
    Entry { tag, value: Value::Directory(Directory { entries, ..Directory::default() }) }
}

/// What a TIFF would take of this EXIF.
fn portable(exif: &[u8]) -> Vec<u8> {
    tags::write(&mut exif::portable(Directory::read(exif).unwrap_or_default()).0)
}

fn camera_exif(orientation: u8) -> Vec<u8> {
    let exposure = Entry::new(33434, 5, [1, 0, 0, 0, 250, 0, 0, 0]);
    tags::write(&mut [
        Entry::new(MODEL, 2, *b"Pinhole\0"),
        Entry::new(tag::ORIENTATION, SHORT, [orientation, 0]),
        directory(tag::EXIF_DIRECTORY, vec![exposure]),
    ])
}

fn described(pixels: impl Into<DynamicImage>, orientation: u8) -> Picture {
    let metadata = Metadata {
        profile: ColorProfile::new_display_p3().encode().ok(),
        exif: Some(camera_exif(orientation)),
        xmp: Some(format!("<x tiff:Orientation=\"{orientation}\"/>").into_bytes()),
        resolution: Resolution::new([300.0, 150.0], Unit::Inch),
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
