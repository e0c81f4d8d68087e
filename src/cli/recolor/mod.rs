//! `sopt recolor`: give a photo the colours of another.

mod batch;
mod flags;
mod frames;
mod pass;
mod photo;
mod pools;
mod reference;
mod schedule;
mod table_io;

pub(crate) use flags::Flags;
use flags::Print;
use pass::Opened;
use photo::{Mask, Photo, Sample};
use reference::{Reference, Target};
use schedule::Schedule;

use crate::cli::context::Context;
use crate::cli::exit::Outcome;
use crate::recolor::{Lut, Pairs};
use crate::{Watcher, parallel};

/// What all the sources of a run share.
struct Run<'a> {
    flags: &'a Flags,
    context: &'a Context,
    schedule: Schedule,
    source_mask: Option<Mask>,
    region: Option<Mask>,
}

pub(crate) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    let schedule = Schedule::new(&flags, context)?;
    let [source_mask, region] =
        [&flags.fit.source_mask, &flags.region].map(|path| path.as_deref().map(Mask::read).transpose());
    let run = Run { flags: &flags, context, schedule, source_mask: source_mask?, region: region? };
    let [job] = &run.schedule.jobs[..] else { return batch::run(&run) };
    context.with_progress("recolouring", |watcher| {
        let open = || Opened::new(&run, job, flags.apply.is_none(), &mut |_| {});
        let (source, reference) = parallel::join(open, || Reference::read(&run.schedule.references, &flags, context));
        source?.finish(&run, job, &reference?, watcher)
    })?;
    Ok(Outcome::Done)
}

impl Run<'_> {
    fn sample(&self, source: &mut Photo, seed: u64) -> anyhow::Result<Sample> {
        source.sample(self.source_mask.as_ref(), self.flags.seeks_pairs(), seed)
    }

    fn fit_and_save(
        &self,
        target: &Target,
        source: &Sample,
        pairs: Option<Pairs>,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<Lut> {
        let (table, summary) = target.fit(source, pairs, self.context, watcher)?;
        self.schedule.tables.iter().try_for_each(|file| file.write(&table))?;
        if self.flags.output.print == Print::Summary {
            self.context.output.write_json(&summary)?;
        }
        Ok(table)
    }
}
