//! A picture from a file: sampling it through a mask, and recolouring it.

use std::path::Path;

use anyhow::{Context as _, anyhow, ensure};
use image::GenericImageView;

use super::frames::Frames;
use crate::formats::picture::{Format, Loss, Picture, PictureError, with_pixels};
use crate::parallel;
use crate::recolor::{Lut, Palette, Thumbnail};

const USUAL_QUALITY: u8 = 92;

#[derive(Clone)]
pub(super) struct Photo {
    pub(super) name: String,
    pub(super) picture: Picture,
    pub(super) format: Format,
}

/// What a fit needs of a picture.
pub(super) struct Sample {
    pub(super) name: String,
    pub(super) palette: Palette,
    /// If shared content is to be looked for.
    pub(super) thumbnail: Option<Thumbnail>,
    /// What gives the colours' numbers meaning.
    pub(super) profile: Option<Vec<u8>>,
}

impl Photo {
    pub(super) fn sample(&mut self, mask: Option<&Mask>, with_thumbnail: bool, seed: u64) -> anyhow::Result<Sample> {
        let levels = mask.map(|mask| mask.laid_on(self)).transpose()?;
        let (name, pixels, width) = (&self.name, &self.picture.pixels, self.picture.pixels.width() as usize);
        // White is whatever is nearer white than black, and more opaque than not.
        let selects = |index: usize| levels.is_none_or(|levels| levels[index] >= 128);
        let (palette, thumbnail) = with_pixels!(pixels, as_chunks, |pixels| parallel::join(
            || if mask.is_some() { Palette::masked(pixels, selects, seed) } else { Palette::new(pixels, seed) },
            || with_thumbnail.then(|| Thumbnail::new(pixels, width, selects)).transpose(),
        ));
        let palette = palette.map_err(|_| match mask {
            Some(mask) => {
                anyhow!("{name}: the mask {} leaves no visible pixel; paint what is to be sampled white", mask.name)
            }
            None => anyhow!("{name}: is wholly transparent, so it has no colours; leave it out"),
        })?;
        Ok(Sample {
            name: name.clone(),
            palette,
            thumbnail: thumbnail?,
            profile: self.picture.metadata.profile.clone(),
        })
    }

    pub(super) fn recolour(&mut self, table: &Lut, region: Option<&Mask>) -> anyhow::Result<()> {
        let amounts = region.map(|region| region.laid_on(self)).transpose()?;
        with_pixels!(&mut self.picture.pixels, as_chunks_mut, |pixels| match amounts {
            Some(amounts) => table.apply_in_region(pixels, amounts),
            None => table.apply(pixels),
        });
        Ok(())
    }

    /// The file, and warnings of what it lacks.
    pub(super) fn encoded(mut self, format: Format, quality: Option<usize>) -> anyhow::Result<(Vec<u8>, Vec<String>)> {
        let encoded = self.picture.encode(format, quality.map_or(USUAL_QUALITY, |quality| quality as u8));
        let bytes = encoded.map_err(unwritable).with_context(|| self.name.clone())?;
        let mut warnings: Vec<_> = self.picture.losses.iter().map(|loss| format!("{loss}{}", keeping(loss))).collect();
        if quality.is_some() && !self.picture.takes_quality(format) {
            let kind = if format == Format::Gif { "has a palette" } else { "is written lossless" };
            warnings.push(format!("--quality has no effect, as {format} {kind}; use --format jpeg for a smaller file"));
        }
        Ok((bytes, warnings))
    }
}

fn unwritable(error: PictureError) -> anyhow::Error {
    match error {
        PictureError::TooWide { .. } => anyhow!("{error}; use --format png or tiff"),
        PictureError::Unwritable(_) => anyhow!("{error}; try another --format"),
        _ => error.into(),
    }
}

/// The end of a warning: how to keep what is lost, if a flag can.
fn keeping(loss: &Loss) -> String {
    let (formats, what) = match loss {
        Loss::Alpha(_) | Loss::Profile(_) => ("png", "it"),
        Loss::Depth(_) => ("png or tiff", "them"),
        Loss::Metadata(_, _, holder) => (*holder, "it"),
        Loss::Palette => ("png", "them all"),
        Loss::NoData => return "; use --region to leave them out".to_owned(),
        _ => return String::new(),
    };
    format!("; use --format {formats} to keep {what}")
}

pub(super) struct Mask {
    name: String,
    size: (u32, u32),
    /// Each pixel's grey level, or its alpha if that is less.
    levels: Vec<u8>,
}

impl Mask {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let Photo { name, mut picture, .. } = Frames::first(path, &mut |_| {})?;
        picture.turn_upright();
        let size = picture.pixels.dimensions();
        Ok(Self {
            name,
            size,
            levels: picture.pixels.into_luma_alpha8().pixels().map(|pixel| pixel[0].min(pixel[1])).collect(),
        })
    }

    /// A level for each pixel of the photo, which is turned the way it is shown.
    fn laid_on(&self, Photo { name, picture, .. }: &mut Photo) -> anyhow::Result<&[u8]> {
        picture.turn_upright();
        let ((width, height), (mask_width, mask_height)) = (picture.pixels.dimensions(), self.size);
        ensure!(
            (width, height) == self.size,
            "{name}: has {width} x {height} pixels, but the mask {} has {mask_width} x {mask_height}; \
             resize the mask",
            self.name
        );
        Ok(&self.levels)
    }
}
