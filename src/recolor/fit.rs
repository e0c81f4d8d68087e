//! From two palettes to a table: rounds of the sliced flow, each followed by a refit of the map.
//!
//! Every round starts from where the map puts the samples, so the flow looks for a match that a smooth map can make.

use super::difference::as_light_as;
use super::flow::{Flow, SLICES_A_STEP, share};
use super::grade::Grade;
use super::rules::Rules;
use super::space::{Rgb, clipped};
use super::{Lut, Options, Palette, RecolorError};
use crate::random::Random;
use crate::sliced::Amount;
use crate::watch::{Cancelled, UNWATCHED, Watch, Watcher};

/// Nodes along each axis of a fitted table: what graders and their tools expect.
const TABLE_SIZE: usize = 33;
/// A map that nobody asked to match all colours is held as at this coverage, at which bright things keep their shading.
const HELD_AS: f64 = 0.65;
/// At very low coverage, the source gets fewer samples so that the target needs no more than this.
const MOST_TARGETS: usize = 200_000;
/// Colours that show which tones and how much chroma the source has.
const RANGE_SAMPLES: usize = 10_000;
/// Steps of the flow between two refits. More refits cost time, and get no closer.
const STEPS_A_ROUND: usize = 5;
/// The last round has all the samples and so costs the most. It only refines, for which fewer steps will do.
const LAST_STEPS: usize = 3;
/// Early rounds only find the broad shape, which this many samples show as well as all.
const FEWEST_SAMPLES: usize = 300;

/// Fits the map that gives a picture with the `source` palette the colours of `target`.
///
/// The result is the same for the same palettes and options, at any number of threads.
pub fn fit(source: &Palette, target: &Palette, options: &Options) -> Result<Lut, RecolorError> {
    fit_watched(source, target, options, UNWATCHED)
}

/// [`fit`], with a watcher.
pub fn fit_watched(
    source: &Palette,
    target: &Palette,
    options: &Options,
    watcher: &dyn Watcher,
) -> Result<Lut, RecolorError> {
    options.check()?;
    let grade = by_flow(source, target, Amounts::Penalty, options, &Watch::new(watcher))?;
    Ok(table(|colour| grade.map(colour), options))
}

/// The table of a fitted map, with the options' strength and lightness.
pub(super) fn table(map: impl Fn(Rgb) -> Rgb + Sync, options: &Options) -> Lut {
    let finished =
        |colour| if options.keep_lightness { as_light_as(map(colour), colour) } else { clipped(map(colour)) };
    Lut::from_fn(TABLE_SIZE, finished).blended(options.strength as f32)
}

/// How much is matched along each slice.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Amounts {
    /// What the options' penalty allows of the source, with their coverage of the target.
    Penalty,
    /// The options' coverage of both.
    Coverage,
}

pub(super) fn by_flow(
    source: &Palette,
    target: &Palette,
    amounts: Amounts,
    options: &Options,
    watch: &Watch,
) -> Result<Grade, Cancelled> {
    let mut random = Random::stream(options.seed, 0);
    let [colours, mut targets] = [source, target].map(|palette| Vec::from_iter(palette.spread(RANGE_SAMPLES, 0.5)));
    // A penalty may leave every colour where it is, so then nothing fades beforehand.
    if options.lambda.is_finite() {
        targets.clone_from(&colours);
    }
    let held = if amounts == Amounts::Coverage { &Options { coverage: HELD_AS, ..*options } } else { options };
    let (mut grade, mut flow) = (Grade::new(&colours, &targets, &Rules::new(held)), Flow::default());
    let rounds = rounds(options);
    for (round, &Round { slices, samples }) in rounds.iter().enumerate() {
        let phase = random.unit();
        let colours: Vec<_> = source.spread(samples, phase).collect();
        let (target_count, amount) = match amounts {
            Amounts::Penalty => ((samples as f64 / options.coverage).round() as usize, Amount::Penalty(options.lambda)),
            Amounts::Coverage => (samples, share(options.coverage, samples)),
        };
        let targets: Vec<_> = target.spread(target_count, phase).map(|colour| colour.map(f64::from)).collect();
        let starts: Vec<_> = colours.iter().map(|&colour| grade.map(colour)).collect();
        let mut moving: Vec<_> = starts.iter().map(|start| start.map(f64::from)).collect();
        for done in (0..slices).step_by(SLICES_A_STEP) {
            watch.check()?;
            flow.step(&mut moving, &targets, amount, SLICES_A_STEP.min(slices - done), &mut random);
        }
        grade.follow(&colours, &starts, moving.iter().map(|end| end.map(|channel| channel as f32)));
        watch.report((round + 1) as f64 / rounds.len() as f64)?;
    }
    grade.settle();
    Ok(grade)
}

struct Round {
    slices: usize,
    samples: usize,
}

/// Going back from the last, the rounds have all the samples, a quarter, and then a sixteenth.
fn rounds(options: &Options) -> Vec<Round> {
    let all = options.samples.min((MOST_TARGETS as f64 * options.coverage) as usize);
    let (mut rounds, mut left) = (Vec::new(), options.slices);
    while left > 0 {
        let slices = left.min(SLICES_A_STEP * if rounds.is_empty() { LAST_STEPS } else { STEPS_A_ROUND });
        rounds.push(Round { slices, samples: (all >> (2 * rounds.len().min(2))).max(all.min(FEWEST_SAMPLES)) });
        left -= slices;
    }
    rounds.reverse();
    rounds
}
