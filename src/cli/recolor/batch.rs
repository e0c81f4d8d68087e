//! Several sources: each with a map of its own, or all with one. A bad file is reported, and the rest are done.

use std::sync::Mutex;

use anyhow::{anyhow, ensure};

use super::frames::Frames;
use super::pass::Opened;
use super::photo::Sample;
use super::reference::{Reference, Target};
use super::schedule::Job;
use super::{Run, pools};
use crate::UNWATCHED;
use crate::cli::exit::Outcome;
use crate::cli::input::display_name;
use crate::formats::picture::Admit;
use crate::random::Random;
use crate::recolor::{Lut, Pairs, Palette};

pub(super) fn run(run: &Run) -> anyhow::Result<Outcome> {
    let mut jobs: Vec<&Job> = run.schedule.jobs.iter().collect();
    let reference = match Reference::read(&run.schedule.references, run.flags, run.context)? {
        Reference::Target(target) if run.flags.fit.joint => Reference::Table(fit_jointly(run, &target, &mut jobs)?),
        reference => reference,
    };
    if jobs.iter().any(|job| job.destination.is_some()) {
        each(run, "recolouring", &mut jobs, |_, job, admit| {
            Opened::new(run, job, matches!(reference, Reference::Target(_)), admit)?
                .finish(run, job, &reference, UNWATCHED)
        });
    }
    Ok(if jobs.len() == run.schedule.jobs.len() { Outcome::Done } else { Outcome::PartlyFailed })
}

/// The results of the jobs that succeed. The others are reported, and leave `jobs`.
fn each<T: Send>(
    run: &Run,
    label: &str,
    jobs: &mut Vec<&Job>,
    work: impl Fn(usize, &Job, Admit) -> anyhow::Result<T> + Sync,
) -> Vec<T> {
    let results = run.context.with_progress(label, |watcher| {
        pools::run(jobs.len(), watcher, |index, admit| {
            work(index, jobs[index], admit).map_err(|error| run.context.report(&error)).ok()
        })
    });
    let mut succeeded = results.iter().map(Option::is_some);
    jobs.retain(|_| succeeded.next() == Some(true));
    results.into_iter().flatten().collect()
}

fn fit_jointly(run: &Run, target: &Target, jobs: &mut Vec<&Job>) -> anyhow::Result<Lut> {
    let (context, count) = (run.context, jobs.len());
    // The frames of a video share one profile, which is kept once.
    let profiles = Mutex::new(Vec::new());
    let samples = each(run, "sampling", jobs, |index, job, admit| {
        let is_stream = job.source.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        ensure!(
            !is_stream || job.destination.is_none(),
            "{}: --joint reads each source twice; name a file, not a pipe",
            display_name(&job.source)
        );
        let (mut photo, mut random) = (Frames::first(&job.source, admit)?, Random::stream(context.seed, index as u64));
        let sample = run.sample(&mut photo, random.bits())?;
        let (colours, pairs) =
            (sample.palette.share_of(count, random.unit()), target.pairs(&sample).map(|pairs| pairs.share_of(count)));
        let (mut profiles, profile) = (profiles.lock().map_err(|_| anyhow!("a thread failed"))?, sample.profile);
        let known = profiles.iter().position(|known| *known == profile).unwrap_or_else(|| {
            profiles.push(profile);
            profiles.len() - 1
        });
        Ok(((colours, pairs), known))
    });
    let (Some(job), Some(&(_, first)), Ok(profiles)) = (jobs.first(), samples.first(), profiles.into_inner()) else {
        return Err(anyhow!("no source could be read, so there is no map; see the messages above"));
    };
    let name = display_name(&job.source);
    if profiles.len() > 1 {
        context.warn(format_args!("the sources' colour profiles differ; the joint map is fitted in that of {name}"));
    }
    let (palettes, pairs): (Vec<_>, Vec<_>) = samples.into_iter().map(|(sample, _)| sample).unzip();
    let palette =
        if run.flags.method().is_some() { Palette::joint_of_typical(palettes) } else { Palette::joint(palettes) }?;
    let sample = Sample { name, palette, thumbnail: None, profile: profiles[first].clone() };
    context.with_progress("fitting", |watcher| run.fit_and_save(target, &sample, Pairs::joint(&pairs), watcher))
}
