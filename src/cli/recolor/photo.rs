//! A picture from a file: reading it, sampling it through a mask, recolouring it.

use std::path::Path;

use anyhow::{Context as _, anyhow, ensure};
use image::GenericImageView;

use crate::cli::context::Context;
use crate::cli::input;
use crate::formats::picture::{Admit, Format, Loss, Picture, PictureError, with_pixels};
use crate::recolor::{Lut, Palette};

/// The largest picture, uncompressed, with room for its metadata.
const MOST_BYTES: u64 = 2 << 30;

pub(super) struct Photo {
    pub(super) name: String,
    pub(super) picture: Picture,
    format: Format,
}

impl Photo {
    pub(super) fn read(path: &Path, admit: Admit) -> anyhow::Result<Self> {
        let bytes = input::read(path, MOST_BYTES, |head| Ok(Format::of_content(head).map(drop)?))?;
        let name = input::display_name(path);
        let (picture, format) = Picture::decode(&bytes, admit).with_context(|| name.clone())?;
        Ok(Self { name, picture, format })
    }

    pub(super) fn palette(&mut self, mask: Option<&Mask>, seed: u64) -> anyhow::Result<Palette> {
        let Some(mask) = mask else {
            let palette = with_pixels!(&self.picture.pixels, as_chunks, |pixels| Palette::new(pixels, seed));
            return palette
                .map_err(|_| anyhow!("{}: is wholly transparent, so it has no colours; leave it out", self.name));
        };
        self.picture.turn_upright();
        let (name, (width, height)) = (&self.name, self.picture.pixels.dimensions());
        let Mask { name: mask_name, size: (mask_width, mask_height), is_white } = mask;
        ensure!(
            (width, height) == mask.size,
            "{name}: has {width} x {height} pixels, but the mask {mask_name} has {mask_width} x {mask_height}; \
             resize the mask"
        );
        with_pixels!(&self.picture.pixels, as_chunks, |pixels| Palette::masked(pixels, |index| is_white[index], seed))
            .map_err(|_| {
                anyhow!("{name}: the mask {mask_name} leaves no visible pixel; paint what is to be sampled white")
            })
    }

    /// The recoloured file, in `format` or else the photo's own. It warns of what is lost.
    pub(super) fn recoloured(
        mut self,
        table: &Lut,
        format: Option<Format>,
        quality: u8,
        context: &Context,
    ) -> anyhow::Result<Vec<u8>> {
        with_pixels!(&mut self.picture.pixels, as_chunks_mut, |pixels| table.apply(pixels));
        let bytes = self
            .picture
            .encode(format.unwrap_or(self.format), quality)
            .map_err(unwritable)
            .with_context(|| self.name.clone())?;
        self.picture
            .losses
            .iter()
            .for_each(|loss| context.warn(format_args!("{}: {loss}{}", self.name, keeping(loss))));
        Ok(bytes)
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
        _ => return String::new(),
    };
    format!("; use --format {formats} to keep {what}")
}

pub(super) struct Mask {
    name: String,
    size: (u32, u32),
    is_white: Vec<bool>,
}

impl Mask {
    /// White is whatever is nearer white than black, and more opaque than not.
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let Photo { name, mut picture, .. } = Photo::read(path, &mut |_| {})?;
        picture.turn_upright();
        let size = picture.pixels.dimensions();
        let is_white = picture.pixels.into_luma_alpha8().pixels().map(|pixel| pixel[0].min(pixel[1]) >= 128).collect();
        Ok(Self { name, size, is_white })
    }
}
