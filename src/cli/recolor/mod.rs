//! `sopt recolor`: give a photo the colours of another.

mod batch;
mod flags;
mod photo;
mod pools;
mod reference;
mod schedule;
mod table_io;

pub(crate) use flags::Flags;
use photo::{Mask, Photo};
use reference::{Reference, SourceColours, Target};
use schedule::{Job, Schedule};

use crate::Watcher;
use crate::cli::context::Context;
use crate::cli::exit::Outcome;
use crate::cli::output::Content;
use crate::formats::picture::Admit;
use crate::parallel;
use crate::recolor::{Lut, Palette};

type Source = (Photo, Option<Palette>);

/// What all the sources of a run share.
struct Run<'a> {
    flags: &'a Flags,
    context: &'a Context,
    schedule: Schedule,
    source_mask: Option<Mask>,
}

pub(crate) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    let schedule = Schedule::new(&flags, context)?;
    let source_mask = flags.fit.source_mask.as_deref().map(Mask::read).transpose()?;
    let run = Run { flags: &flags, context, schedule, source_mask };
    let [job] = &run.schedule.jobs[..] else { return batch::run(&run) };
    let file = context.with_progress("recolouring", |watcher| {
        let read_source = || run.read(job, flags.apply.is_none(), &mut |_| {});
        let (source, reference) =
            parallel::join(read_source, || Reference::read(&run.schedule.reference, &flags, context));
        run.recoloured(job, source?, &reference?, watcher)
    })?;
    job.destination.iter().try_for_each(|destination| destination.write_bytes(Content::Binary, &file))?;
    Ok(Outcome::Done)
}

impl Run<'_> {
    /// A job's source, with its palette if a map is to be fitted to it.
    fn read(&self, job: &Job, is_fitted: bool, admit: Admit) -> anyhow::Result<Source> {
        let mut photo = Photo::read(&job.source, admit)?;
        let palette = is_fitted.then(|| photo.palette(self.source_mask.as_ref(), self.context.seed)).transpose()?;
        Ok((photo, palette))
    }

    /// The content of a job's file: nothing, if only the map is wanted.
    fn recoloured(
        &self,
        job: &Job,
        (source, palette): Source,
        reference: &Reference,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<Vec<u8>> {
        let table = match (reference, palette) {
            (Reference::Table(table), _) => table,
            (Reference::Target(target), Some(palette)) => {
                let profile = source.picture.metadata.profile.as_deref();
                &self.fit_and_save(target, &SourceColours { name: &source.name, palette, profile }, watcher)?
            }
            (Reference::Target(_), None) => unreachable!("a source is sampled whenever there is a target"),
        };
        match job.destination {
            Some(_) => source.recoloured(table, job.format, self.flags.output.quality as u8, self.context),
            None => Ok(Vec::new()),
        }
    }

    fn fit_and_save(&self, target: &Target, sample: &SourceColours, watcher: &dyn Watcher) -> anyhow::Result<Lut> {
        let table = target.fit(sample, self.context, watcher)?;
        self.schedule.tables.iter().try_for_each(|file| file.write(&table))?;
        Ok(table)
    }
}
