//! From two palettes to a table: rounds of the sliced flow, each followed by a refit of the map.
//!
//! Every round starts from where the map puts the samples, so the flow looks for a match that a smooth map can make.

use super::flow::{Flow, SLICES_A_STEP};
use super::grade::Grade;
use super::rules::Rules;
use super::{Lut, Options, Palette, RecolorError};
use crate::progress::{Progress, UNWATCHED};
use crate::random::Random;

/// At very low coverage, the source gets fewer samples so that the target needs no more than this.
const MOST_TARGETS: usize = 200_000;
/// Colours that show which tones and how much chroma the source has.
const SURVEYED: usize = 10_000;
/// Steps of the flow between two refits. More refits cost time, and get no closer.
const STEPS_A_ROUND: usize = 5;
/// Going back from the last round, each has half the samples of the next, down to either of these floors.
const MOST_HALVINGS: usize = 3;
const FEWEST_SAMPLES: usize = 500;

/// Fits the map that gives a picture with the `source` palette the colours of `target`.
///
/// The result is the same for the same palettes and options, at any number of threads.
pub fn fit(source: &Palette, target: &Palette, options: &Options) -> Result<Lut, RecolorError> {
    fit_watched(source, target, options, UNWATCHED)
}

pub(crate) fn fit_watched(
    source: &Palette,
    target: &Palette,
    options: &Options,
    progress: Progress,
) -> Result<Lut, RecolorError> {
    options.check()?;
    let mut random = Random::stream(options.seed, 0);
    let mut grade = Grade::new(source.spread(SURVEYED, 0.5), &Rules::new(options));
    let mut flow = Flow::new(options.lambda);
    let steps = options.slices.div_ceil(SLICES_A_STEP);
    let rounds = steps.div_ceil(STEPS_A_ROUND);
    for round in 0..rounds {
        let (count, phase) = (sample_count(options, rounds - 1 - round), random.unit());
        let colours: Vec<_> = source.spread(count, phase).collect();
        let target_count = (count as f64 / options.coverage).round() as usize;
        let targets: Vec<_> = target.spread(target_count, phase).map(|colour| colour.map(f64::from)).collect();
        let starts: Vec<_> = colours.iter().map(|&colour| grade.map(colour)).collect();
        let mut moving: Vec<_> = starts.iter().map(|start| start.map(f64::from)).collect();
        for step in round * steps / rounds..(round + 1) * steps / rounds {
            flow.step(&mut moving, &targets, SLICES_A_STEP.min(options.slices - step * SLICES_A_STEP), &mut random);
        }
        grade.follow(&colours, &starts, moving.iter().map(|end| end.map(|channel| channel as f32)));
        progress((round + 1) as f64 / rounds as f64);
    }
    Ok(grade.into_table(options.keep_lightness).weakened(options.strength as f32))
}

/// Early rounds only find the broad shape, which a part of the samples shows as well as all.
fn sample_count(options: &Options, rounds_left: usize) -> usize {
    let all = options.samples.min((MOST_TARGETS as f64 * options.coverage) as usize);
    (all >> rounds_left.min(MOST_HALVINGS)).max(all.min(FEWEST_SAMPLES))
}
