//! Giving up what an output format cannot hold.

use image::{DynamicImage, RgbImage};

use super::metadata::{Resolution, exif, xmp};
use super::{Format, Loss, Metadata, Picture, PictureError, jpeg, profile, tags};

pub(super) fn fit_to(picture: &mut Picture, format: Format) -> Result<(), PictureError> {
    let side = match format {
        Format::Jpeg => jpeg::LONGEST_SIDE,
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
    losses.extend(fit_metadata(metadata, format, room).map(|(name, holder)| Loss::Metadata(format, name, holder)));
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

/// The name of each kind that is lost, and that of a format that holds it. `room` is for EXIF and for XMP.
fn fit_metadata(
    metadata: &mut Metadata,
    format: Format,
    room: [usize; 2],
) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
    use Format::{Bmp, Gif, Jpeg, Png, Ppm, Tiff, Webp};
    let mut is_extension_lost = false;
    if let Some(extension) = metadata.extended_xmp.take_if(|_| format != Jpeg) {
        let whole = metadata.xmp.as_deref().and_then(|packet| xmp::merged(packet, &extension));
        is_extension_lost = whole.is_none();
        metadata.xmp = whole.or(metadata.xmp.take());
    }
    // WebP has no other place for a resolution.
    if format == Webp && metadata.exif.is_none() {
        metadata.exif = metadata.resolution.map(|resolution| tags::write(&mut resolution.to_tags()));
    }
    let holds = |resolution: Resolution| match format {
        Png | Jpeg | Tiff => true,
        Webp => metadata.exif.as_deref().and_then(exif::resolution).is_some_and(|stated| stated.is_like(resolution)),
        Bmp => resolution.per_metre().is_some(),
        Gif | Ppm => false,
    };
    let is_resolution_lost = metadata.resolution.is_some_and(|resolution| !holds(resolution));
    let holds_resources = matches!(format, Jpeg | Png | Tiff);
    let kinds = [
        (metadata.exif.take_if(|exif| exif.len() > room[0]).is_some(), "EXIF", "png"),
        (metadata.xmp.take_if(|xmp| xmp.len() > room[1]).is_some(), "XMP", "png"),
        (is_extension_lost, "extended XMP", "jpeg"),
        (metadata.iptc.is_some() && !holds_resources, "IPTC", "jpeg"),
        (!metadata.resources.is_empty() && !holds_resources, "Photoshop", "jpeg"),
        (!metadata.comments.is_empty() && format != Jpeg, "JPEG comment", "jpeg"),
        (!metadata.png_chunks.is_empty() && format != Png, "PNG text or other", "png"),
        (!metadata.geotiff.is_empty() && format != Tiff, "GeoTIFF", "tiff"),
        (is_resolution_lost, "resolution", "png"),
    ];
    kinds.into_iter().filter_map(|(is_lost, name, holder)| is_lost.then_some((name, holder)))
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
