//! `sopt sopt`: the sliced partial distance.

mod flags;
mod inputs;
mod report;

use std::path::PathBuf;

use anyhow::{Context as _, anyhow};

pub(super) use flags::Flags;
use inputs::Inputs;

use super::amount::{explain, remedy};
use super::context::Context;
use super::exit::{Outcome, usage};
use super::input;
use super::output::Content;
use crate::formats::shard::{self, Product};
use crate::line;
use crate::sliced::{Job, Set, Shard, Slice};

const MOST_SHARD_BYTES: u64 = 16 << 30;

pub(super) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    if flags.combine {
        combine(&flags.files, flags.print.map(Product::from), context)?;
        return Ok(Outcome::Done);
    }
    let inputs = Inputs::read(&flags, context)?;
    compute(&inputs, flags.shard, context).map_err(|error| {
        match (error.downcast::<line::Error>(), &inputs.sets[..]) {
            (Ok(error), [source, target]) => explain(error, [source, target]),
            (Ok(error), _) => anyhow!("among the files: {error}; {}", remedy(&error)),
            (Err(other), _) => other,
        }
    })?;
    Ok(Outcome::Done)
}

fn compute(inputs: &Inputs, shard: Option<Shard>, context: &Context) -> anyhow::Result<()> {
    let Inputs { sets, directions, options, study } = inputs;
    let weighted: Vec<Set> =
        sets.iter().map(|set| Set { points: &set.points, weights: set.weights.as_deref() }).collect();
    let mut job = Job::new(&weighted, directions, study.print.per_point())?;
    let pairs: Vec<[usize; 2]> = study.matrix.as_ref().map_or(vec![[0, 1]], |matrix| matrix.pairs().collect());
    for pair in pairs {
        job.compare(pair, options).map_err(|error| explain(error, pair.map(|set| &sets[set])))?;
    }
    let run = |shard, take: &mut dyn FnMut(Slice) -> anyhow::Result<()>| {
        context.with_progress("slicing", |progress| job.run(shard, progress, take))
    };
    let Some(shard) = shard else { return report::write(study, study.print, context, |take| run(Shard::WHOLE, take)) };
    context.output.write(Content::Text, |output| {
        let mut writer = shard::Writer::start(output, study, shard)?;
        let tallies = run(shard, &mut |slice| Ok(writer.slice(slice)?))?;
        Ok(writer.finish(tallies.as_ref())?)
    })
}

fn combine(files: &[PathBuf], print: Option<Product>, context: &Context) -> anyhow::Result<()> {
    let standard_input = [PathBuf::from("-")];
    let files = if files.is_empty() { &standard_input } else { files };
    let mut collection = shard::Collection::default();
    for path in files {
        let bytes = input::read(path, MOST_SHARD_BYTES, |head| Ok(shard::check_start(head)?))?;
        collection.add(&bytes).with_context(|| input::display_name(path))?;
    }
    let names = || if let [only] = files { input::display_name(only) } else { format!("the {} files", files.len()) };
    let whole = collection.complete().with_context(names)?;
    let study = whole.study.clone();
    let print = print.unwrap_or(study.print);
    let is_held = match print {
        Product::Distance | Product::Cost => true,
        Product::Summary | Product::Slices => study.matrix.is_none(),
        Product::Scores | Product::Gradient => print == study.print,
    };
    if !is_held && study.matrix.is_some() {
        return Err(usage("shards of --pairwise print only distance or cost"));
    }
    if !is_held {
        return Err(usage("the shards do not hold what --print asks for; give the same --print to --shard"));
    }
    report::write(&study, print, context, |take| whole.replay(take)).map_err(|error| {
        match error.downcast::<line::Error>() {
            Ok(error) => anyhow!("{}: {error}; {}", names(), remedy(&error)),
            Err(other) => other,
        }
    })
}
