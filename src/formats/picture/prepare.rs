//! Giving up what an output format cannot hold.

use image::{DynamicImage, RgbImage};

use super::{Format, Loss, Picture, PictureError, jpeg, profile};

pub(super) fn fit_to(picture: &mut Picture, format: Format) -> Result<(), PictureError> {
    let side = match format {
        // The format allows 65,535, but libjpeg reads no more than this.
        Format::Jpeg => 65_500,
        Format::Webp => 16_383,
        Format::Gif => 65_535,
        Format::Png | Format::Tiff | Format::Bmp | Format::Ppm => u32::MAX,
    };
    if picture.pixels.width().max(picture.pixels.height()) > side {
        return Err(PictureError::TooWide { format, side });
    }
    let room = match format {
        Format::Jpeg => jpeg::MOST_METADATA_BYTES,
        Format::Bmp | Format::Gif | Format::Ppm => [0, 0],
        Format::Png | Format::Tiff | Format::Webp => [usize::MAX; 2],
    };
    // Only in a JPEG does every viewer heed EXIF's orientation.
    if format != Format::Jpeg || picture.metadata.exif.as_ref().is_some_and(|exif| exif.len() > room[0]) {
        picture.turn_upright();
    }
    let Picture { pixels, metadata, losses } = picture;
    for (name, block, room) in [("EXIF", &mut metadata.exif, room[0]), ("XMP", &mut metadata.xmp, room[1])] {
        losses.extend(block.take_if(|block| block.len() > room).map(|_| Loss::Metadata(format, name, "png")));
    }
    if format != Format::Jpeg && metadata.iptc.iter().any(|segment| jpeg::has_captions(segment)) {
        losses.push(Loss::Metadata(format, "IPTC", "jpeg"));
    }
    if format != Format::Jpeg && !metadata.comments.is_empty() {
        losses.push(Loss::Metadata(format, "JPEG comment", "jpeg"));
    }
    if format != Format::Png && !metadata.png_texts.is_empty() {
        losses.push(Loss::Metadata(format, "PNG caption", "png"));
    }
    let holds_depth = matches!(format, Format::Png | Format::Tiff) || format == Format::Ppm && !pixels.has_alpha();
    if pixels.as_flat_samples_u16().is_some() && !holds_depth {
        *pixels = if pixels.has_alpha() { pixels.to_rgba8().into() } else { pixels.to_rgb8().into() };
        losses.push(Loss::Depth(format));
    }
    if pixels.has_alpha() && matches!(format, Format::Jpeg | Format::Ppm) {
        losses.extend((!is_opaque(pixels)).then_some(Loss::Alpha(format)));
        *pixels = on_white(pixels);
    }
    if let Some(found) = metadata.profile.take_if(|_| matches!(format, Format::Bmp | Format::Gif | Format::Ppm)) {
        let channels = pixels.color().channel_count().into();
        let converted = super::with_pixels!(pixels, as_chunks_mut, |all| profile::to_srgb(
            all.as_flattened_mut(),
            channels,
            &found
        ));
        losses.push(converted.map_or(Loss::BadProfile, |()| Loss::Profile(format)));
    }
    Ok(())
}

/// For 8-bit pixels.
pub(super) fn is_opaque(pixels: &DynamicImage) -> bool {
    pixels.as_rgba8().is_none_or(|pixels| pixels.pixels().all(|pixel| pixel[3] == u8::MAX))
}

fn on_white(pixels: &DynamicImage) -> DynamicImage {
    let mut flat = RgbImage::new(pixels.width(), pixels.height());
    for (flat, &[red, green, blue, alpha]) in flat.as_chunks_mut().0.iter_mut().zip(pixels.as_bytes().as_chunks().0) {
        *flat = [red, green, blue].map(|level| !((u32::from(!level) * u32::from(alpha) + 127) / 255) as u8);
    }
    flat.into()
}
