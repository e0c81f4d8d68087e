//! Solving sorted sets, by the method and on the instructions that suit them.

use super::bisect::{Bisection, Layered};
use super::cost::{Power, with_cost};
use super::mass::{MassSearch, Pricing, Quota};
use super::primal_dual;
use super::problem::Method;
use super::region::{Region, Run, total_length};
use super::unweighted::Unweighted;
use super::weighted::{Masses, Weighted};
use crate::simd::with_simd;
use crate::sum::Sum;
use crate::watch::{Cancelled, Watch};

/// Points in rising order.
#[derive(Clone, Copy)]
pub(crate) struct Sorted<'a> {
    pub(crate) positions: &'a [f64],
    /// The units before each point and after the last. Either both sets have them, or all points are equal.
    pub(crate) edges: Option<&'a [i64]>,
}

impl Sorted<'_> {
    #[inline(always)]
    fn edge(&self, point: usize, parts: i64) -> i64 {
        self.edges.map_or(point as i64 * parts, |edges| edges[point])
    }

    fn total(&self) -> i64 {
        self.edge(self.positions.len(), 1)
    }

    #[inline(always)]
    fn holder(&self, unit: i64, from: usize, parts: i64) -> usize {
        match self.edges {
            Some(edges) => Masses { positions: self.positions, edges }.holder(unit, from),
            None => (unit / parts) as usize,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    /// What matching a pair saves: the sum of the two penalties.
    Price(f64),
    Quota(Quota),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) goal: Goal,
    pub(crate) power: Power,
    pub(crate) method: Method,
    /// A sliver of a point of up to this many units is rounding error.
    pub(crate) round_off: i64,
}

/// Working memory. Once it has grown, the layer method on one thread allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct Solver {
    /// Whether large inputs use the thread pool. The result is the same.
    parallel: bool,
    bisection: Bisection,
    search: MassSearch,
    runs: Vec<Run>,
    thinned: [Vec<f64>; 2],
}

impl Solver {
    pub(super) fn parallel() -> Self {
        Self { parallel: true, ..Self::default() }
    }

    /// For a quota on large sets of equal points, the price that meets it on thinned copies. That saves several probes.
    fn pilot_price(&mut self, sets: [Sorted; 2], task: Task, watch: &Watch) -> Option<f64> {
        const THINNING: usize = 32;
        const LEAST_PILOT: usize = 128;
        let Goal::Quota(Quota { wanted, parts, .. }) = task.goal else { return None };
        if sets.iter().any(|set| set.edges.is_some() || set.positions.len() < THINNING * LEAST_PILOT) {
            return None;
        }
        let mut thinned = std::mem::take(&mut self.thinned);
        for (thin, set) in thinned.iter_mut().zip(sets) {
            thin.clear();
            thin.extend(set.positions[THINNING / 2..].iter().step_by(THINNING));
        }
        let quota = Quota { wanted: wanted / parts / THINNING as i64, tolerance: 1, parts: 1 };
        let (sets, task) = (
            thinned.each_ref().map(|positions| Sorted { positions, edges: None }),
            Task { goal: Goal::Quota(quota), ..task },
        );
        let price = self.solve(sets, task, Some(Pair { sets, task }.typical_price()), watch).map(|it| it.price);
        self.thinned = thinned;
        price.ok().filter(|price| price.is_normal())
    }

    /// `guess` is a price near the one that meets a quota, if one is known.
    pub(crate) fn solve<'a>(
        &'a mut self,
        sets: [Sorted<'a>; 2],
        task: Task,
        guess: Option<f64>,
        watch: &Watch,
    ) -> Result<Matching<'a>, Cancelled> {
        let guess = guess.or_else(|| self.pilot_price(sets, task, watch));
        let Self { parallel, ref mut bisection, ref mut search, ref mut runs, .. } = *self;
        let pair = Pair { sets, task };
        let mut pricing = Dispatch { pair, parallel, bisection, watch };
        let whole = Region::whole(sets[0].total(), sets[1].total());
        runs.clear();
        let price = match task.goal {
            Goal::Price(price) => price,
            Goal::Quota(Quota { wanted: ..=0, .. }) => 0.0,
            Goal::Quota(Quota { wanted, parts: 1, .. }) if wanted + task.round_off >= whole.capacity() => f64::INFINITY,
            Goal::Quota(quota) => {
                let price =
                    search.solve(&mut pricing, whole, quota, guess.unwrap_or_else(|| pair.typical_price()), runs)?;
                return Ok(Matching { pair, runs, parts: quota.parts, price });
            }
        };
        if whole.capacity() > 0 && price > 0.0 {
            pricing.solve(&[whole], price, runs)?;
        }
        Ok(Matching { pair, runs, parts: 1, price })
    }
}

#[derive(Clone, Copy)]
struct Pair<'a> {
    sets: [Sorted<'a>; 2],
    task: Task,
}

impl Pair<'_> {
    /// The mean cost between a few like quantiles.
    fn typical_price(&self) -> f64 {
        const QUANTILES: usize = 8;
        let quantile = |side: usize, k: usize| {
            self.sets[side].positions[self.sets[side].positions.len() * (2 * k + 1) / (2 * QUANTILES)]
        };
        let gaps: f64 = (0..QUANTILES).map(|k| (quantile(0, k) - quantile(1, k)).abs()).sum();
        self.task.power.cost(gaps / QUANTILES as f64)
    }
}

/// A best plan of two sorted sets.
#[derive(Clone, Copy)]
pub(crate) struct Matching<'a> {
    pair: Pair<'a>,
    /// Counted in units, or in parts of equal points.
    runs: &'a [Run],
    parts: i64,
    /// A price at which the plan is best.
    pub(crate) price: f64,
}

impl<'a> Matching<'a> {
    pub(crate) fn matched_units(&self) -> i64 {
        total_length(self.runs)
    }

    pub(crate) fn positions(&self) -> [&'a [f64]; 2] {
        self.pair.sets.map(|set| set.positions)
    }

    /// The units of a point of the source (0) or the target (1).
    #[inline(always)]
    pub(crate) fn units_of(&self, side: usize, point: usize) -> i64 {
        self.pair.sets[side].edge(point + 1, self.parts) - self.pair.sets[side].edge(point, self.parts)
    }

    /// Whether so many units of a point that has `whole` are only rounding error.
    #[inline(always)]
    fn is_round_off(&self, units: i64, whole: i64) -> bool {
        units <= self.pair.task.round_off && units <= whole >> 10
    }

    fn has_whole_points(&self) -> bool {
        self.parts == 1 && self.pair.sets[0].edges.is_none()
    }

    /// Calls `visit(source, target, units)` for each move from left to right, by places in the sorted sets.
    #[inline]
    pub(crate) fn for_each_link(&self, mut visit: impl FnMut(usize, usize, i64)) {
        if self.has_whole_points() {
            for run in self.runs {
                (0..run.length).for_each(|k| visit((run.source + k) as usize, (run.target + k) as usize, 1));
            }
            return;
        }
        let ([sources, targets], parts) = (self.pair.sets, self.parts);
        let (mut i, mut j) = (0, 0);
        for run in self.runs {
            (i, j) = (sources.holder(run.source, i, parts), targets.holder(run.target, j, parts));
            let mut done = 0;
            loop {
                let (source_end, target_end) =
                    (sources.edge(i + 1, parts) - run.source, targets.edge(j + 1, parts) - run.target);
                let end = source_end.min(target_end).min(run.length);
                let units = end - done;
                if units > self.pair.task.round_off
                    || !self.is_round_off(units, self.units_of(0, i).min(self.units_of(1, j)))
                {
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
        if self.pair.task.round_off > 0 {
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
        let ([sources, targets], Pair { task, .. }) = (self.positions(), self.pair);
        if self.has_whole_points() {
            return with_simd!(|simd| with_cost!(task.power, |cost| {
                Unweighted { simd, cost, sources, targets, parallel: false }.transport(self.runs)
            }));
        }
        let mut sum = Sum::default();
        self.for_each_link(|i, j, units| sum.add(units as f64 * task.power.cost(targets[j] - sources[i])));
        sum.value()
    }
}

struct Dispatch<'a> {
    pair: Pair<'a>,
    parallel: bool,
    bisection: &'a mut Bisection,
    watch: &'a Watch<'a>,
}

impl Dispatch<'_> {
    fn bisect(&mut self, sets: &impl Layered, regions: &[Region], price: f64, runs: &mut Vec<Run>) {
        if self.parallel && rayon::current_num_threads() > 1 {
            Bisection::solve_in_parallel(sets, regions, price, runs);
        } else {
            self.bisection.solve(sets, regions, price, runs);
        }
    }
}

impl Pricing for Dispatch<'_> {
    fn solve(&mut self, regions: &[Region], price: f64, runs: &mut Vec<Run>) -> Result<(), Cancelled> {
        self.watch.check()?;
        let Pair { sets, task } = self.pair;
        let [sources, targets] = sets.map(|set| set.positions);
        let masses = sets.map(|Sorted { positions, edges }| edges.map(|edges| Masses { positions, edges }));
        let parallel = self.parallel;
        with_cost!(task.power, |cost| match (masses, task.method) {
            ([Some(sources), Some(targets)], _) =>
                self.bisect(&Weighted { cost, sources, targets }, regions, price, runs),
            (_, Method::Layers) => with_simd!(|simd| {
                self.bisect(&Unweighted { simd, cost, sources, targets, parallel }, regions, price, runs);
            }),
            (_, Method::PrimalDual) => {
                for region in regions {
                    primal_dual::solve(cost, sources, targets, region, price, runs, self.watch)?;
                }
            }
        });
        Ok(())
    }

    fn transport(&self, runs: &[Run]) -> f64 {
        Matching { pair: self.pair, runs, parts: 1, price: 0.0 }.transport()
    }
}
