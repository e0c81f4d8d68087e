//! Layers of weighted points.
//!
//! A point stands for a stretch of equal units. Sliding the two sets' stretches against each other by a layer's height
//! gives a chain of cells, each one source against one target. Neighbouring heights with the same chain have the same
//! answer, so they are solved as one thick layer, and the depth of the recursion does not depend on the size of a unit.

use super::bisect::Layered;
use super::choice::Gain;
use super::cost::Cost;
use super::layer::Layer;
use super::region::{Corner, Region, Run};

/// Sorted points. Point k holds the units `edges[k]..edges[k + 1]`, which may be none.
#[derive(Clone, Copy)]
pub(super) struct Masses<'a> {
    pub(super) positions: &'a [f64],
    pub(super) edges: &'a [i64],
}

impl Masses<'_> {
    /// The point that holds `unit`, searching from `point` on in steps that double.
    #[inline(always)]
    pub(super) fn holder(&self, unit: i64, mut point: usize) -> usize {
        let mut step = 1;
        while self.edges.get(point + step).is_some_and(|&edge| edge <= unit) {
            point += step;
            step *= 2;
        }
        let candidates = &self.edges[point + 1..self.edges.len().min(point + step)];
        point + candidates.partition_point(|&edge| edge <= unit)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Weighted<'a, C> {
    pub(super) cost: C,
    pub(super) sources: Masses<'a>,
    pub(super) targets: Masses<'a>,
}

impl<C: Cost> Layered for Weighted<'_, C> {
    fn enable<R>(&self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn shortcut(&self, _: &mut Region, _: f64, _: &mut Vec<Run>) -> bool {
        false
    }

    fn scan(&self, region: &Region, height: i64, price: f64, layer: &mut Layer) -> [i64; 2] {
        let Self { cost, sources, targets } = *self;
        let Region { start, end, .. } = *region;
        let mut above = start.height() > height;
        let entry = if above {
            Corner { source: start.source, target: start.source - height - 1 }
        } else {
            Corner { source: start.target + height, target: start.target }
        };
        let [i, j] = region.cell.unwrap_or_default();
        let (mut i, mut j) = (sources.holder(entry.source, i as usize), targets.holder(entry.target, j as usize));
        // The last edge passed on each side. Each height at which two edges would meet bounds the thick layer.
        let mut passed =
            Corner { source: sources.edges[i].max(start.source), target: targets.edges[j].max(start.target) };
        let (mut bottom, mut top) = (region.low, region.high);
        if above {
            bottom = bottom.max(start.source - targets.edges[j + 1].min(end.target));
            top = top.min(passed.height());
        } else {
            bottom = bottom.max(passed.height());
            top = top.min(sources.edges[i + 1].min(end.source) - start.target);
        }

        let mut gain = Gain::new(price);
        // What comes before the layer's first point is no span, so it is never taken.
        let (mut weight, mut last_cost) = (f64::INFINITY, 0.0);
        loop {
            let gap = targets.positions[j] - sources.positions[i];
            let cell_cost = cost.of(gap);
            if (gap >= 0.0) != above {
                above = !above;
                layer.push(if above { passed.target } else { passed.source }, [i as u32, j as u32], gain.pass(weight));
                weight = cell_cost;
            } else {
                let rise = cell_cost - last_cost;
                weight += if rise > 0.0 { rise } else { 0.0 };
            }
            last_cost = cell_cost;

            let next =
                Corner { source: sources.edges[i + 1].min(end.source), target: targets.edges[j + 1].min(end.target) };
            let source_ends_first = next.height() <= height;
            let pick = |a: i64, b: i64| std::hint::select_unpredictable(source_ends_first, a, b);
            bottom = bottom.max(pick(next.height(), bottom));
            top = top.min(pick(top, next.height()));
            passed = Corner { source: pick(next.source, passed.source), target: pick(passed.target, next.target) };
            if (passed.source == end.source) | (passed.target == end.target) {
                // Past the last source the chain is below the layer; past the last target, above it.
                if above == source_ends_first {
                    layer.push(pick(end.source, end.target), [i as u32, j as u32], gain.pass(weight));
                }
                return [bottom, top];
            }
            (i, j) = (i + usize::from(source_ends_first), j + usize::from(!source_ends_first));
        }
    }

    fn points_between(&self, first: &Region, last: &Region) -> i64 {
        let count = |masses: Masses, from: i64, to: i64| masses.holder(to - 1, 0) - masses.holder(from, 0);
        (count(self.sources, first.start.source, last.end.source)
            + count(self.targets, first.start.target, last.end.target)) as i64
    }
}
