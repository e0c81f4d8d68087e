//! One source on its way through: each of its frames, under one map.

use std::borrow::Cow;
use std::collections::VecDeque;

use anyhow::bail;

use super::Run;
use super::frames::Frames;
use super::photo::{Photo, Sample};
use super::reference::Reference;
use super::schedule::Job;
use crate::Watcher;
use crate::cli::input::display_name;
use crate::cli::output::Content;
use crate::formats::picture::{Admit, Format};
use crate::recolor::Lut;

/// Flat frames wait for the map up to this size. Beyond it the earliest go out as they came.
const MOST_WAITING_BYTES: usize = 64 << 20;

/// A source whose first frame is read.
pub(super) struct Opened {
    frames: Frames,
    first: Photo,
    sample: Option<Sample>,
}

impl Opened {
    pub(super) fn new(run: &Run, job: &Job, is_fitted: bool, admit: Admit) -> anyhow::Result<Self> {
        let mut frames = Frames::open(&job.source)?;
        let mut first = frames.next(admit)?;
        let sample = is_fitted.then(|| run.sample(&mut first, run.context.seed)).transpose()?;
        Ok(Self { frames, first, sample })
    }

    /// Fits the map if there is none, and writes every frame.
    pub(super) fn finish(
        self,
        run: &Run,
        job: &Job,
        reference: &Reference,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<()> {
        let Self { frames, first, sample } = self;
        let table = if let Reference::Table(table) = reference { Some(Cow::Borrowed(table)) } else { None };
        let waiting = VecDeque::from([(first, 1)]);
        let mut pass =
            Pass { run, job, reference, watcher, frames, table, waiting, sample, warned: Vec::new(), written: 0 };
        let Some(destination) = &job.destination else {
            while pass.table.is_none() {
                pass.seek_map()?;
                pass.waiting.drain(..pass.waiting.len() - 1);
            }
            return Ok(());
        };
        // A source that fails at its first frame leaves no trace.
        let mut file = pass.next()?;
        destination.write(Content::Binary, |output| {
            while let Some(bytes) = file.take() {
                output.write_all(&bytes)?;
                output.flush()?;
                drop(bytes);
                file = pass.next()?;
            }
            Ok(())
        })
    }
}

struct Pass<'a> {
    run: &'a Run<'a>,
    job: &'a Job,
    reference: &'a Reference,
    watcher: &'a dyn Watcher,
    frames: Frames,
    table: Option<Cow<'a, Lut>>,
    /// Frames that are read and not written, each with how often it came in a row.
    waiting: VecDeque<(Photo, usize)>,
    /// Of the last frame read, while there is no map.
    sample: Option<Sample>,
    warned: Vec<String>,
    written: usize,
}

impl Pass<'_> {
    /// Fits the map to the last frame read, or if that is flat and another follows, reads that.
    fn seek_map(&mut self) -> anyhow::Result<()> {
        let (Some(sample), Reference::Target(target)) = (self.sample.take(), self.reference) else {
            unreachable!("a source is sampled until there is a map")
        };
        if !(sample.palette.is_flat() && self.frames.has_more()?) {
            self.table =
                Some(Cow::Owned(self.run.fit_and_save(target, &sample, target.pairs(&sample), self.watcher)?));
            return Ok(());
        }
        let mut photo = self.frames.next(&mut |_| {})?;
        self.sample = Some(self.run.sample(&mut photo, self.run.context.seed)?);
        match self.waiting.back_mut() {
            Some((last, times)) if last.picture.pixels == photo.picture.pixels => *times += 1,
            _ => self.waiting.push_back((photo, 1)),
        }
        Ok(())
    }

    /// The file of the next frame.
    fn next(&mut self) -> anyhow::Result<Option<Vec<u8>>> {
        let size = |(photo, _): &(Photo, usize)| photo.picture.pixels.as_bytes().len();
        while self.table.is_none() && self.waiting.iter().rev().skip(1).map(size).sum::<usize>() <= MOST_WAITING_BYTES {
            self.seek_map()?;
        }
        let mut photo = match self.waiting.pop_front() {
            Some((photo, 1)) => photo,
            Some((photo, times)) => {
                self.waiting.push_front((photo.clone(), times - 1));
                photo
            }
            None if self.frames.has_more()? => self.frames.next(&mut |_| {})?,
            None => {
                if self.frames.has_passed_over_data() {
                    self.run.context.warn(format_args!(
                        "{}: what follows the picture's end, such as a preview, a gain map or a clip, is not copied",
                        display_name(&self.job.source)
                    ));
                }
                return Ok(None);
            }
        };
        let (format, name) = (self.job.format.unwrap_or(photo.format), photo.name.clone());
        if self.written > 0 && !matches!(format, Format::Png | Format::Jpeg | Format::Ppm) {
            bail!("{name}: {format} pictures cannot follow one another; use --format png, jpeg or ppm");
        }
        if let Some(table) = &self.table {
            photo.recolour(table, self.run.region.as_ref())?;
        }
        let (file, warnings) = photo.encoded(format, self.run.flags.output.quality)?;
        for warning in warnings {
            if !self.warned.contains(&warning) {
                self.run.context.warn(format_args!("{name}: {warning}"));
                self.warned.push(warning);
            }
        }
        self.written += 1;
        Ok(Some(file))
    }
}
