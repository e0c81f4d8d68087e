//! The smooth map that is fitted to the flow: a tone curve and a chroma field.

use super::Lut;
use super::chroma::ChromaField;
use super::rules::Rules;
use super::space::{Rgb, clipped, clipped_keeping_luma, from_shade, to_shade, to_ycbcr};
use super::tone::ToneCurve;
use crate::parallel;

/// Nodes along each axis of a fitted table: what graders and their tools expect.
const TABLE_SIZE: usize = 33;
/// The field starts from the last round's, so it needs few iterations to follow the samples.
const ITERATIONS_A_ROUND: usize = 6;
const LAST_ITERATIONS: usize = 16;

pub(super) struct Grade {
    tone: ToneCurve,
    chroma: ChromaField,
}

impl Grade {
    /// The identity, ready to be fitted around `colours`.
    pub(super) fn new(colours: impl Iterator<Item = Rgb>, rules: &Rules) -> Self {
        let colours: Vec<_> = colours.map(to_shade).collect();
        let tone = ToneCurve::new(colours.iter().map(|colour| colour[0]), rules.tone);
        Self { tone, chroma: ChromaField::around(&colours, rules.chroma, rules.chroma_stiffness) }
    }

    /// What a colour becomes, which may lie outside the RGB cube.
    pub(super) fn map(&self, colour: Rgb) -> Rgb {
        let colour = to_shade(colour);
        let [blueness, redness] = self.chroma.map(colour);
        from_shade([self.tone.map(colour[0]), blueness, redness])
    }

    /// Refits the map to colours that it sent to `starts` and that have flowed on to `ends`, as far as the rules allow.
    pub(super) fn follow(&mut self, colours: &[Rgb], starts: &[Rgb], ends: impl Iterator<Item = Rgb>) {
        let pull = |(&start, end)| {
            let (start, end) = (to_shade(start), to_shade(end));
            [0, 1, 2].map(|axis| end[axis] - start[axis])
        };
        let pairs: Vec<_> = colours.iter().copied().map(to_shade).zip(starts.iter().zip(ends).map(pull)).collect();
        let follow_tone = || self.tone.fit(pairs.iter().map(|(colour, pull)| (colour[0], pull[0])));
        parallel::join(follow_tone, || {
            self.chroma.aim(pairs.iter().map(|&(colour, [_, blueness, redness])| (colour, [blueness, redness])));
            self.chroma.relax(ITERATIONS_A_ROUND);
        });
    }

    pub(super) fn into_table(mut self, keep_lightness: bool) -> Lut {
        self.chroma.relax(LAST_ITERATIONS);
        self.chroma.confine();
        Lut::from_fn(TABLE_SIZE, |colour| match keep_lightness {
            true => clipped_keeping_luma(self.map(colour), to_ycbcr(colour)[0]),
            false => clipped(self.map(colour)),
        })
    }
}
