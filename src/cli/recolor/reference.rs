//! What the sources are to look like: a saved table, or a target's colours.

use std::borrow::Cow;
use std::path::Path;

use super::flags::Flags;
use super::photo::{Mask, Photo};
use super::table_io;
use crate::Watcher;
use crate::cli::context::Context;
use crate::formats::picture::convert_colours;
use crate::recolor::{Lut, Options, Palette, fit_watched};

pub(super) enum Reference {
    Table(Lut),
    Target(Target),
}

impl Reference {
    pub(super) fn read(path: &Path, flags: &Flags, context: &Context) -> anyhow::Result<Self> {
        if flags.apply.is_some() {
            return Ok(Self::Table(table_io::read(path)?.weakened(flags.strength)?));
        }
        let mask = flags.fit.target_mask.as_deref().map(Mask::read).transpose()?;
        let mut photo = Photo::read(path, &mut |_| {})?;
        let palette = photo.palette(mask.as_ref(), context.seed)?;
        let (name, profile) = (photo.name, photo.picture.metadata.profile);
        Ok(Self::Target(Target { name, palette, profile, options: flags.options(context.seed) }))
    }
}

pub(super) struct Target {
    name: String,
    palette: Palette,
    profile: Option<Vec<u8>>,
    options: Options,
}

/// The colours of one source or of several, and the profile that gives their numbers meaning.
pub(super) struct SourceColours<'a> {
    pub(super) name: &'a str,
    pub(super) palette: Palette,
    pub(super) profile: Option<&'a [u8]>,
}

impl Target {
    /// The map is fitted in the source's colour space.
    pub(super) fn fit(&self, source: &SourceColours, context: &Context, watcher: &dyn Watcher) -> anyhow::Result<Lut> {
        let mut target = Cow::Borrowed(&self.palette);
        if source.profile != self.profile.as_deref()
            && target
                .to_mut()
                .convert(|colours| convert_colours(colours, self.profile.as_deref(), source.profile))
                .is_none()
        {
            context.warn(format_args!(
                "{}: its colour profile or that of {} cannot be used, so their numbers are compared as they are",
                source.name, self.name
            ));
        }
        Ok(fit_watched(&source.palette, &target, &self.options, watcher)?)
    }
}
