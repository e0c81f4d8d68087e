//! A plan of two sorted sets: its moves, its leftovers and its cost.

use super::cost::{Cost, Power, with_cost};
use super::region::{Run, total_length};
use super::solver::Sorted;
use super::unweighted::Unweighted;
use crate::simd::with_simd;
use crate::sum::Sum;

/// A best plan of two sorted sets.
#[derive(Clone, Copy)]
pub(crate) struct Matching<'a> {
    pub(super) sets: [Sorted<'a>; 2],
    pub(super) power: Power,
    /// A sliver of a point of up to this many units is rounding error.
    pub(super) round_off: i64,
    /// Counted in units, or in parts of equal points.
    pub(super) runs: &'a [Run],
    pub(super) parts: i64,
    /// A price at which the plan is best.
    pub(crate) price: f64,
    /// The cost of the moves, if the search came by it.
    pub(super) transport: Option<f64>,
}

impl<'a> Matching<'a> {
    pub(crate) fn matched_units(&self) -> i64 {
        total_length(self.runs)
    }

    pub(crate) fn positions(&self) -> [&'a [f64]; 2] {
        self.sets.map(|set| set.positions)
    }

    /// The units of a point of the source (0) or the target (1).
    #[inline(always)]
    pub(crate) fn units_of(&self, side: usize, point: usize) -> i64 {
        self.sets[side].edge(point + 1, self.parts) - self.sets[side].edge(point, self.parts)
    }

    /// Whether so many units of a point that has `whole` are only rounding error.
    #[inline(always)]
    fn is_round_off(&self, units: i64, whole: i64) -> bool {
        units <= self.round_off && units <= whole >> 10
    }

    pub(super) fn has_whole_points(&self) -> bool {
        self.parts == 1 && self.sets[0].edges.is_none()
    }

    /// Calls `visit(source, target, units)` for each move from left to right, by places in the sorted sets.
    #[inline(always)]
    pub(crate) fn for_each_link(&self, mut visit: impl FnMut(usize, usize, i64)) {
        if self.has_whole_points() {
            for run in self.runs {
                (0..run.length).for_each(|k| visit((run.source + k) as usize, (run.target + k) as usize, 1));
            }
            return;
        }
        let ([sources, targets], parts) = (self.sets, self.parts);
        let (mut i, mut j) = (0, 0);
        for run in self.runs {
            (i, j) = (sources.holder(run.source, i, parts), targets.holder(run.target, j, parts));
            let mut done = 0;
            loop {
                let (source_end, target_end) =
                    (sources.edge(i + 1, parts) - run.source, targets.edge(j + 1, parts) - run.target);
                let end = source_end.min(target_end).min(run.length);
                let units = end - done;
                if units > self.round_off || !self.is_round_off(units, self.units_of(0, i).min(self.units_of(1, j))) {
                    visit(i, j, units);
                }
                if end == run.length {
                    break;
                }
                (i, j, done) = (i + usize::from(source_end == end), j + usize::from(target_end == end), end);
            }
        }
    }

    /// Fills `left` with the unmatched units of each point of the source (0) or the target (1), without round-off.
    pub(crate) fn leftovers(&self, side: usize, left: &mut Vec<i64>) {
        left.clear();
        left.extend((0..self.positions()[side].len()).map(|point| self.units_of(side, point)));
        self.for_each_link(|i, j, units| left[[i, j][side]] -= units);
        if self.round_off > 0 {
            for (point, units) in left.iter_mut().enumerate() {
                // Each end of a point can shed its own sliver.
                if self.is_round_off(*units / 2, self.units_of(side, point)) && *units < self.units_of(side, point) {
                    *units = 0;
                }
            }
        }
    }

    /// The cost of the moves, counting each unit as a mass of 1.
    pub(crate) fn transport(&self) -> f64 {
        if let Some(known) = self.transport {
            return known;
        }
        let [sources, targets] = self.positions();
        if self.has_whole_points() {
            return with_simd!(|simd| with_cost!(self.power, |cost| {
                Unweighted { simd, cost, sources, targets, parallel: false }.transport(self.runs)
            }));
        }
        with_cost!(self.power, |cost| {
            let mut sum = Sum::default();
            self.for_each_link(|i, j, units| sum.add(units as f64 * cost.of(targets[j] - sources[i])));
            sum.value()
        })
    }
}

/// The cost of the moves of runs of whole units, which are in order if the points are weighted.
pub(super) fn transport(sets: [Sorted; 2], power: Power, round_off: i64, runs: &[Run]) -> f64 {
    Matching { sets, power, round_off, runs, parts: 1, price: 0.0, transport: None }.transport()
}
