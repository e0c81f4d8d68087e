//! Layers of points of unit mass.
//!
//! Source i lies in layer t when it falls between targets i - t - 1 and i - t. So a layer is found by comparing two
//! shifted slices, with no merge and no index.

use super::band;
use super::bisect::Ground;
use super::cost::Cost;
use super::layer::{Gain, Layer};
use super::region::{Region, Run};
use super::span::Span;
use crate::lanes::{Lanes, WIDTH};

#[derive(Clone, Copy)]
pub(super) struct Units<'a, L, C> {
    pub(super) lanes: L,
    pub(super) cost: C,
    pub(super) sources: &'a [f64],
    pub(super) targets: &'a [f64],
    /// Whether very long spans are priced on the thread pool.
    pub(super) parallel: bool,
}

/// What is done with the points of a layer, from left to right.
pub(super) trait LayerVisitor {
    /// The weight from which on the next span's exact weight is of no interest.
    fn limit(&self) -> f64;

    /// A point with `passed` points of the other set before it, and the weight of the span that it ends, if any.
    fn point(&mut self, passed: usize, weight: Option<f64>);
}

struct Chooser<'a> {
    gain: Gain,
    layer: &'a mut Layer,
}

impl LayerVisitor for Chooser<'_> {
    #[inline(always)]
    fn limit(&self) -> f64 {
        self.gain.limit()
    }

    #[inline(always)]
    fn point(&mut self, passed: usize, weight: Option<f64>) {
        let taken = match weight {
            Some(weight) => self.gain.pass(weight),
            None => false,
        };
        self.layer.push(passed as i64, [0; 2], taken);
    }
}

impl<L: Lanes, C: Cost> Units<'_, L, C> {
    /// Visits the region's points between `height` and `height + 1`, where a pair of the region has such an offset.
    #[inline(always)]
    pub(super) fn walk_layer(&self, region: &Region, height: i64, visitor: &mut impl LayerVisitor) {
        let Self { lanes, cost, sources, targets, parallel } = *self;
        let (source_end, target_end) = (region.end.source as usize, region.end.target as usize);
        let ends_above = region.end.height() > height;
        let span = |above: bool, i: usize, j: usize| {
            let (a, b) = if above { (&sources[i..], &targets[j..]) } else { (&targets[j..], &sources[i..]) };
            Span {
                lanes,
                cost,
                a,
                b,
                room: (source_end - i).min(target_end - j),
                overhangs: above == ends_above,
                from_source: above,
            }
        };
        // The walk goes from pair to pair: (i, j) is the first pair of a span above the layer, or below it.
        let mut above = region.start.height() > height;
        let (mut i, mut j) = if above {
            (region.start.source as usize, (region.start.source - height - 1) as usize)
        } else {
            ((region.start.target + height) as usize, region.start.target as usize)
        };
        // What comes before the layer's first point is no span, and is skipped unpriced.
        if (sources[i] <= targets[j]) == above {
            (i, j) = (i + usize::from(!above), j + usize::from(above));
            if i == source_end || j == target_end {
                return;
            }
            let first = span(above, i, j);
            let length = first.length_from(1);
            if first.is_open(length) {
                return;
            }
            (i, j) = (i + length - usize::from(!above), j + length - usize::from(above));
        }
        above = !above;
        visitor.point(if above { j } else { i }, None);
        while i < source_end && j < target_end {
            let next = span(above, i, j);
            let (length, weight) = next.measure(visitor.limit(), parallel);
            if next.is_open(length) {
                return;
            }
            (i, j) = (i + length - usize::from(!above), j + length - usize::from(above));
            above = !above;
            visitor.point(if above { j } else { i }, Some(weight));
        }
    }

    /// The cost of a plan's moves.
    pub(super) fn transport(&self, runs: &[Run]) -> f64 {
        // Sums of this many terms are added up apart, which keeps the rounding error small.
        const BLOCK: usize = 1024;
        let Self { lanes, cost, sources, targets, .. } = *self;
        lanes.enable(
            #[inline(always)]
            || {
                let (mut total, mut sum, mut terms) = (0.0, lanes.splat(0.0), 0);
                for run in runs {
                    let (mut i, mut j, mut left) = (run.source as usize, run.target as usize, run.length as usize);
                    loop {
                        let gaps = lanes.sub(lanes.load_padded(targets, j), lanes.load_padded(sources, i));
                        sum = lanes.add(sum, lanes.first(cost.of_lanes(lanes, gaps), left));
                        terms += 1;
                        if terms % BLOCK == 0 {
                            total += lanes.sum(std::mem::replace(&mut sum, lanes.splat(0.0)));
                        }
                        if left <= WIDTH {
                            break;
                        }
                        (i, j, left) = (i + WIDTH, j + WIDTH, left - WIDTH);
                    }
                }
                total + lanes.sum(sum)
            },
        )
    }
}

impl<L: Lanes, C: Cost> Ground for Units<'_, L, C> {
    #[inline(always)]
    fn enable<R>(&self, work: impl FnOnce() -> R) -> R {
        self.lanes.enable(work)
    }

    #[inline(always)]
    fn shortcut(&self, region: &mut Region, price: f64, runs: &mut Vec<Run>) -> bool {
        let sources = &self.sources[region.start.source as usize..region.end.source as usize];
        let targets = &self.targets[region.start.target as usize..region.end.target as usize];
        let (left, right) = (sources[0].min(targets[0]), sources[sources.len() - 1].max(targets[targets.len() - 1]));
        // One more pair never costs more than a move across the whole region.
        let dearest = self.cost.of(right - left);
        if dearest < price {
            region.limit_slack(0);
        }
        let price = price.min((2.0 * dearest).max(f64::MIN_POSITIVE));
        C::VECTORISES && region.low < region.high && band::solve(self, region, price, runs)
    }

    #[inline(always)]
    fn scan(&self, region: &Region, height: i64, price: f64, layer: &mut Layer) -> [i64; 2] {
        self.walk_layer(region, height, &mut Chooser { gain: Gain::new(price), layer });
        [height, height + 1]
    }

    fn points_between(&self, first: &Region, last: &Region) -> i64 {
        (last.end.source - first.start.source) + (last.end.target - first.start.target)
    }
}
