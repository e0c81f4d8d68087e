//! Whether one palette is a grade of the other, but for things that only one of them shows.
//!
//! This is the paper's registration, in colour space: match a fixed mass, fit a stiff map to the matches, and repeat.
//! Each slice alone could leave out another part of the colours, and so excuse any map. So the slices first vote on which
//! colours are left out, and the rest are then matched nearly whole.

use super::Palette;
use super::flow::{Flow, SLICES_A_STEP, share};
use super::grade::saturation;
use super::space::{Rgb, clipped, mean_and_spread};
use super::spline::{Equations, Spline, Terms};
use crate::parallel;
use crate::random::Random;
use crate::watch::{Cancelled, Watch};

/// The shares of the source and of the target that are matched, and the handicap of each: leaving colours out always
/// fits a little better. They are: everything; a foreign object in either picture.
const CANDIDATES: [([f64; 2], f64); 3] = [([1.0, 1.0], 1.0), ([1.0, 0.84], 1.3), ([0.84, 1.0], 1.3)];
/// A source that is one part of the target. Half of any photo can be fitted fairly well, so it must fit many times better.
const PART: [f64; 2] = [1.0, 0.5];
const PART_HANDICAP: f64 = 6.0;
/// Graded copies mostly stay under this misfit, and unrelated photos over it.
const MOST_MISFIT: f64 = 0.015;
/// No grade spreads the colours by more than this factor, or narrows them so.
const MOST_GAIN: f64 = 2.5;
/// Of the colours that are kept, a slice matches this share, which forgives the errors of the vote.
const MATCHED: f64 = 0.95;
/// Matches by colour alone are rough, so the map is some hundred times stiffer than for pairs.
const STIFFNESS: f64 = 1e-4;
/// Colours a side, votes, and steps after each vote. More of any recovers a grade no better.
const SAMPLES: usize = 600;
const ROUNDS: usize = 10;
const STEPS: usize = 4;
/// The share of a step that is carried into the next, and of a vote.
const MOMENTUM: f32 = 0.5;

pub(super) struct Regrade {
    pub(super) map: Spline,
    /// The share of the target that is matched.
    pub(super) coverage: f64,
    /// The RMS distance of the matches along a slice, over the spread of the mapped colours.
    misfit: f64,
}

/// None if no stiff map explains the target.
pub(super) fn search(
    palettes: [&Palette; 2],
    smoothness: f64,
    seed: u64,
    watch: &Watch,
) -> Result<Option<Regrade>, Cancelled> {
    let [sources, targets] = palettes.map(|palette| Vec::from_iter(palette.spread(SAMPLES, 0.5)));
    // The stiff map would leave traces of colour in a grey picture.
    if saturation(&sources, &targets) < 1.0 {
        return Ok(None);
    }
    let fit = |shares| fitted(palettes, shares, STIFFNESS * (0.01 + smoothness * smoothness), seed, watch);
    let handicapped = |(shares, handicap): ([f64; 2], f64)| {
        fit(shares).map(|found| Regrade { misfit: handicap * found.misfit, ..found })
    };
    let found: Vec<Regrade> = parallel::map(CANDIDATES, handicapped).into_iter().collect::<Result<_, _>>()?;
    let mut best = found.into_iter().min_by(|a, b| a.misfit.total_cmp(&b.misfit));
    if let Some(whole) = best.take_if(|best| best.misfit > MOST_MISFIT) {
        let part = (whole.misfit > PART_HANDICAP * MOST_MISFIT).then(|| fit(PART)).transpose()?;
        best = part.filter(|part| PART_HANDICAP * part.misfit < whole.misfit && part.misfit < 2.0 * MOST_MISFIT);
    }
    let spread = |map: &Spline| {
        f64::from(mean_and_spread(&Vec::from_iter(sources.iter().map(|&colour| clipped(map.map(colour))))).1)
    };
    Ok(best.filter(|best| (1.0 / MOST_GAIN..MOST_GAIN).contains(&(spread(&best.map) / spread(&Spline::identity())))))
}

fn fitted(
    palettes: [&Palette; 2],
    shares: [f64; 2],
    stiffness: f64,
    seed: u64,
    watch: &Watch,
) -> Result<Regrade, Cancelled> {
    let (mut random, mut flow, mut map) = (Random::stream(seed, 1), Flow::default(), Spline::identity());
    let [sources, targets] = [0, 1]
        .map(|side| Vec::from_iter(palettes[side].spread((SAMPLES as f64 / shares[side]) as usize, random.unit())));
    let (terms, targets) = (Vec::from_iter(sources.into_iter().map(Terms::of)), widened(&targets));
    let (mut uses, mut misfit) = ([vec![0.0; terms.len()], vec![0.0; targets.len()]], 0.0);
    for _ in 0..ROUNDS {
        watch.check()?;
        let shown = widened(&Vec::from_iter(terms.iter().map(|terms| clipped(map.of_terms(terms)))));
        uses.iter_mut().flatten().for_each(|uses| *uses *= MOMENTUM);
        (0..2).for_each(|_| flow.count_uses([&shown, &targets], &mut uses, &mut random));
        let [own, partners] = uses.each_ref().map(|uses| most_used(uses, SAMPLES));
        let (terms, targets) =
            (Vec::from_iter(own.map(|at| terms[at])), Vec::from_iter(partners.map(|at| targets[at])));
        // An unmatched colour asks to stay where it is, so the same equations serve every step.
        let (equations, mut pulls) = (Equations::new(&terms, &[1.0; SAMPLES], stiffness), [[0.0; 3]; SAMPLES]);
        misfit = 0.0;
        for _ in 0..STEPS {
            let mapped: Vec<Rgb> = terms.iter().map(|terms| map.of_terms(terms)).collect();
            let shown: Vec<Rgb> = mapped.iter().copied().map(clipped).collect();
            let mut moved = widened(&shown);
            let square = flow.step(&mut moved, &targets, share(MATCHED, SAMPLES), SLICES_A_STEP, &mut random);
            misfit += square.sqrt() / f64::from(mean_and_spread(&shown).1.max(f32::EPSILON)) / STEPS as f64;
            let goal = |at: usize| {
                pulls[at] = [0, 1, 2]
                    .map(|channel| MOMENTUM * pulls[at][channel] + moved[at][channel] as f32 - shown[at][channel]);
                [0, 1, 2].map(|channel| mapped[at][channel] + pulls[at][channel])
            };
            map = equations.solve(&Vec::from_iter((0..SAMPLES).map(goal)));
        }
    }
    Ok(Regrade { map, coverage: shares[1], misfit })
}

fn widened(colours: &[Rgb]) -> Vec<[f64; 3]> {
    colours.iter().map(|colour| colour.map(f64::from)).collect()
}

/// The indices of the `count` greatest.
fn most_used(uses: &[f32], count: usize) -> impl Iterator<Item = usize> + use<> {
    // Ties are spread over the palette, which is in order of colour.
    let mut keys: Vec<u64> = uses
        .iter()
        .zip(0u32..)
        .map(|(uses, at)| u64::from(!uses.to_bits()) << 32 | u64::from(at.reverse_bits()))
        .collect();
    keys.sort_unstable();
    keys.into_iter().take(count).map(|key| (key as u32).reverse_bits() as usize)
}
