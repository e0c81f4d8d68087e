//! The least transport cost of every mass.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::arranged::Arranged;
use super::choice::LayerVisitor;
use super::cost::{Cost, with_cost};
use super::instance::{Instance, check_underflow};
use super::plan::Summary;
use super::problem::{Demand, Error};
use super::region::Region;
use super::solver::Solver;
use super::span::SpanWeight;
use super::unweighted::Unweighted;
use crate::parallel;
use crate::simd::{Simd, with_simd};
use crate::sort::Sorter;
use crate::sum::Sum;
use crate::watch::{Cancelled, Watch};

const EVEN_STEPS: usize = 100;
const LAYERS_PER_TASK: usize = 64;

/// For points of mass 1: the cost of 0, 1, 2, ... pairs. Every span is priced, which is quadratic at worst.
pub(super) fn by_pairs(arranged: &Arranged, watch: &Watch) -> Result<Vec<(f64, f64)>, Error> {
    let [sources, targets] = arranged.sorted().map(|set| set.positions);
    let most = sources.len().min(targets.len());
    let mut marginals = with_simd!(|simd| with_cost!(arranged.instance.task.power, |cost| {
        marginal_costs(Unweighted { simd, cost, sources, targets, parallel: false }, watch)
    }))?;
    if marginals.len() < most {
        return Err(Error::Overflow);
    }
    Sorter::parallel().sort(&mut marginals);
    let mut sum = Sum::default();
    let costs = std::iter::once(0.0).chain(marginals).map(|marginal| {
        sum.add(marginal);
        sum.value()
    });
    let curve: Vec<(f64, f64)> = costs.enumerate().map(|(pairs, cost)| (pairs as f64, cost)).collect();
    if !curve[most].1.is_finite() {
        return Err(Error::Overflow);
    }
    // Only points that coincide are matched for nothing.
    let first_paid = curve.get(coinciding(sources, targets) + 1);
    first_paid.map_or(Ok(()), |&(_, cost)| check_underflow(cost, true))?;
    Ok(curve)
}

/// For any masses: the cost of 101 evenly spaced masses, each solved by itself.
pub(super) fn by_even_steps(arranged: &Arranged, watch: &Watch) -> Result<Vec<(f64, f64)>, Error> {
    let done = AtomicUsize::new(0);
    let point = |solver: &mut Solver, step: usize| {
        let instance: Instance = arranged.instance.demanding(Demand::Share(step as f64 / EVEN_STEPS as f64))?;
        let summary = Summary::new(&instance, &solver.solve(arranged.sorted(), instance.task, None, watch)?)?;
        watch.report(done.fetch_add(1, Ordering::Relaxed) as f64 / EVEN_STEPS as f64)?;
        Ok((summary.matched_mass, summary.cost))
    };
    parallel::map_with(0..EVEN_STEPS + 1, Solver::default, point).into_iter().collect()
}

fn coinciding(sources: &[f64], targets: &[f64]) -> usize {
    let (mut i, mut j, mut count) = (0, 0, 0);
    while let (Some(x), Some(y)) = (sources.get(i), targets.get(j)) {
        (i, j, count) = (i + usize::from(x <= y), j + usize::from(y <= x), count + usize::from(x == y));
    }
    count
}

/// What each further pair adds to the cost, in no order. Those that overflow are left out.
fn marginal_costs<S: Simd, C: Cost>(sets: Unweighted<S, C>, watch: &Watch) -> Result<Vec<f64>, Cancelled> {
    let whole = Region::whole(sets.sources.len() as i64, sets.targets.len() as i64);
    if whole.capacity() == 0 {
        return Ok(Vec::new());
    }
    let (layers, done) = ((whole.high - whole.low) as usize, AtomicUsize::new(0));
    let price_layers = |task: usize| {
        let first = whole.low + (task * LAYERS_PER_TASK) as i64;
        let mut greedy = Greedy::default();
        sets.simd.enable(
            #[inline(always)]
            || {
                for height in first..whole.high.min(first + LAYERS_PER_TASK as i64) {
                    sets.walk_layer(&whole, height, &mut greedy);
                    greedy.end_layer();
                }
            },
        );
        watch.report(done.fetch_add(LAYERS_PER_TASK, Ordering::Relaxed) as f64 / layers as f64)?;
        Ok(greedy.taken)
    };
    let tasks = parallel::map(0..layers.div_ceil(LAYERS_PER_TASK), price_layers).into_iter();
    Ok(tasks.collect::<Result<Vec<_>, _>>()?.concat())
}

/// Takes a layer's spans, each when it is cheaper than both neighbours. The three then become one span, whose weight
/// is what it costs to swap the middle one for the outer two. The order in which such spans are taken does not matter.
#[derive(Default)]
struct Greedy {
    /// Spans not yet taken, in falling order of weight.
    waiting: Vec<f64>,
    taken: Vec<f64>,
}

impl Greedy {
    fn push(&mut self, mut weight: f64) {
        while let Some(cheapest) = self.waiting.pop_if(|last| *last <= weight) {
            self.taken.push(cheapest);
            weight = self.waiting.pop().unwrap_or(f64::INFINITY) + (weight - cheapest);
        }
        // An infinite weight, like an end of the layer, parts what comes before it from what follows.
        if weight.is_finite() {
            self.waiting.push(weight);
        }
    }

    fn end_layer(&mut self) {
        self.push(f64::INFINITY);
    }
}

impl LayerVisitor for Greedy {
    fn limit(&self) -> f64 {
        f64::INFINITY
    }

    fn point(&mut self, _: usize, weight: SpanWeight) {
        // `min` turns the NaN of an overflow into infinity.
        self.push(weight.value.min(f64::INFINITY));
    }
}
