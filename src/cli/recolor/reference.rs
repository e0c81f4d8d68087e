//! What the sources are to look like: a saved table, or the targets' colours.

use std::path::PathBuf;

use anyhow::anyhow;

use super::flags::Flags;
use super::frames::Frames;
use super::photo::{Mask, Sample};
use super::table_io;
use crate::Watcher;
use crate::cli::context::Context;
use crate::formats::picture::{Loss, convert_colours};
use crate::recolor::{Lut, Matched, Method, Options, Pairs, Palette, RecolorError, fit_watched, match_colours};

pub(super) enum Reference {
    Table(Lut),
    Target(Target),
}

impl Reference {
    pub(super) fn read(paths: &[PathBuf], flags: &Flags, context: &Context) -> anyhow::Result<Self> {
        if let Some(path) = &flags.apply {
            return Ok(Self::Table(table_io::read(path)?.weakened(flags.strength)?));
        }
        let mask = flags.fit.target_mask.as_deref().map(Mask::read).transpose()?;
        let sample = |path: &PathBuf| {
            let mut photo = Frames::first(path, &mut |_| {})?;
            // A target's other losses do not reach the result.
            for loss in photo.picture.losses.iter().filter(|loss| matches!(loss, Loss::BadProfile | Loss::ColourSpace))
            {
                context.warn(format_args!("{}: {loss}", photo.name));
            }
            photo.sample(mask.as_ref(), flags.seeks_pairs(), context.seed)
        };
        let samples = paths.iter().map(sample).collect::<anyhow::Result<_>>()?;
        Ok(Self::Target(Target { samples, method: flags.method(), options: flags.options(context.seed) }))
    }
}

pub(super) struct Target {
    /// Not empty.
    samples: Vec<Sample>,
    /// None if a coverage or a penalty is given.
    method: Option<Method>,
    options: Options,
}

/// What `--print summary` says of a map.
#[derive(serde::Serialize)]
pub(super) struct Summary {
    method: &'static str,
    coverage: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    shared: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    residual: Option<f64>,
}

impl Target {
    pub(super) fn pairs(&self, source: &Sample) -> Option<Pairs> {
        Pairs::find(source.thumbnail.as_ref()?, self.samples[0].thumbnail.as_ref()?, self.options.seed)
    }

    /// The map is fitted in the source's colour space.
    pub(super) fn fit(
        &self,
        source: &Sample,
        mut pairs: Option<Pairs>,
        context: &Context,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<(Lut, Summary)> {
        let mut palettes = Vec::new();
        for Sample { name, palette, profile, .. } in &self.samples {
            let mut palette =
                if self.samples.len() > 1 { palette.share_of(self.samples.len(), 0.5) } else { palette.clone() };
            let convert =
                |colours: &mut [[f32; 3]]| convert_colours(colours, profile.as_deref(), source.profile.as_deref());
            if source.profile != *profile {
                pairs.as_mut().map(|pairs| pairs.convert(convert));
                if palette.convert(convert).is_none() {
                    context.warn(format_args!("{}: its colour profile or that of {name} cannot be used, so their numbers are compared as they are", source.name));
                }
            }
            palettes.push(palette);
        }
        let target = if palettes.len() > 1 { Palette::joint(palettes)? } else { palettes.remove(0) };
        let Some(method) = self.method else {
            let summary =
                Summary { method: "transport", coverage: self.options.coverage, shared: None, residual: None };
            return Ok((fit_watched(&source.palette, &target, &self.options, watcher)?, summary));
        };
        match match_colours(&source.palette, &target, pairs.as_ref(), method, &self.options, watcher) {
            Ok(Matched { lut, method, coverage, shared, residual, .. }) => {
                let method = if method == Method::Paired { "paired" } else { "transport" };
                Ok((lut, Summary { method, coverage, shared, residual }))
            }
            Err(error @ RecolorError::NothingShared) => {
                Err(anyhow!("{} and {}: {error}; use --method transport", source.name, self.samples[0].name))
            }
            Err(error) => Err(error.into()),
        }
    }
}
