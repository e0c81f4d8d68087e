//! The smooth map that is fitted to the flow: a tone curve and a chroma field.

use super::chroma::ChromaField;
use super::rules::Rules;
use super::space::{Rgb, Shade, from_shade, mean_and_spread, to_shade};
use super::tone::ToneCurve;
use crate::parallel;

/// The field can reduce the spread of chroma by this factor with ease.
const FADING_FROM: f32 = 2.5;
/// The field starts from the last round's, so it needs few iterations to follow the samples.
const ITERATIONS_A_ROUND: usize = 6;
const LAST_ITERATIONS: usize = 16;

pub(super) struct Grade {
    tone: ToneCurve,
    chroma: ChromaField,
    /// Chroma is scaled by this first. The field never merges two colours, so alone it could not reach a grey target.
    saturation: f32,
}

impl Grade {
    /// A map that changes no brightness, ready to be fitted from `colours` to `targets`.
    pub(super) fn new(colours: &[Rgb], targets: &[Rgb], rules: &Rules) -> Self {
        let saturation = saturation(colours, targets);
        let colours: Vec<_> = colours.iter().map(|&colour| faded(colour, saturation)).collect();
        let tone = ToneCurve::new(colours.iter().map(|colour| colour[0]), rules.tone);
        Self { tone, saturation, chroma: ChromaField::around(&colours, rules.chroma, rules.chroma_stiffness) }
    }

    /// What a colour becomes, which may lie outside the RGB cube.
    pub(super) fn map(&self, colour: Rgb) -> Rgb {
        let colour = faded(colour, self.saturation);
        let [blueness, redness] = self.chroma.map(colour);
        from_shade([self.tone.map(colour[0]), blueness, redness])
    }

    /// Refits the map to colours that it sent to `starts` and that have flowed on to `ends`, as far as the rules allow.
    pub(super) fn follow(&mut self, colours: &[Rgb], starts: &[Rgb], ends: impl Iterator<Item = Rgb>) {
        let pull = |(&start, end)| {
            let (start, end) = (to_shade(start), to_shade(end));
            [0, 1, 2].map(|axis| end[axis] - start[axis])
        };
        let pairs: Vec<_> = colours
            .iter()
            .map(|&colour| faded(colour, self.saturation))
            .zip(starts.iter().zip(ends).map(pull))
            .collect();
        let follow_tone = || self.tone.fit(pairs.iter().map(|(colour, pull)| (colour[0], pull[0])));
        parallel::join(follow_tone, || {
            self.chroma.aim(pairs.iter().map(|&(colour, [_, blueness, redness])| (colour, [blueness, redness])));
            self.chroma.relax(ITERATIONS_A_ROUND);
        });
    }

    pub(super) fn settle(&mut self) {
        self.chroma.relax(LAST_ITERATIONS);
        self.chroma.confine();
    }
}

fn faded(colour: Rgb, saturation: f32) -> Shade {
    let [brightness, blueness, redness] = to_shade(colour);
    [brightness, saturation * blueness, saturation * redness]
}

/// The factor by which chroma must fade before a map can reach the targets: 1, unless they are nearly of one hue.
pub(super) fn saturation(colours: &[Rgb], targets: &[Rgb]) -> f32 {
    let spread = |colours: &[Rgb]| {
        mean_and_spread(&Vec::from_iter(
            colours.iter().map(|&colour| to_shade(colour)).map(|[_, blue, red]| [0.0, blue, red]),
        ))
        .1
    };
    (FADING_FROM * spread(targets) / spread(colours)).min(1.0)
}
