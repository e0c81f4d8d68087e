//! Moving a fixed mass: a search for the price at which that much is matched.
//!
//! Plans are nested in the price. So a plan that matches too much confines the search to its runs, and a run that a
//! cheaper price already matches whole is settled.

use super::region::{Region, Run, total_length};
use crate::watch::Cancelled;

/// Prices this close are one price: what lies between them is a tie.
const SAME_PRICE: f64 = 1e-14;
/// After this many probes the search only bisects, which bounds its length.
const MOST_GUESSES: usize = 40;

/// A solver for a given price.
pub(super) trait Pricing {
    /// Appends, from left to right, a best plan of each region when matching a pair saves `price`.
    fn solve(&mut self, regions: &[Region], price: f64, runs: &mut Vec<Run>) -> Result<(), Cancelled>;

    /// The cost of a plan's moves.
    fn transport(&self, runs: &[Run]) -> f64;
}

/// How much to match, in parts of which `parts` make one unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) wanted: i64,
    pub(crate) tolerance: i64,
    pub(crate) parts: i64,
}

#[derive(Clone, Copy)]
struct Probe {
    price: f64,
    matched: i64,
    /// How far it misses the quota, as interpolation weighs it.
    miss: f64,
}

/// Working memory.
#[derive(Clone, Default)]
pub(super) struct MassSearch {
    /// The regions still undecided, and for each the most pairs that the answer can lack.
    open: Vec<Region>,
    slacks: Vec<i64>,
    settled: Vec<Run>,
    previous: (Vec<Region>, Vec<i64>),
    larger: Vec<Run>,
    stretches: [Vec<[i64; 2]>; 2],
}

impl MassSearch {
    /// Fills `runs`, counted in parts, with a cheapest plan that meets the quota, and returns a price at which it is best.
    ///
    /// The quota lies strictly between nothing and everything. If costs overflow, the plan falls short of it.
    pub(super) fn solve(
        &mut self,
        solver: &mut impl Pricing,
        whole: Region,
        quota: Quota,
        guess: f64,
        runs: &mut Vec<Run>,
    ) -> Result<f64, Cancelled> {
        let wanted = quota.wanted as f64 / quota.parts as f64;
        let probe = |price, matched: i64| Probe { price, matched, miss: (matched as f64 - wanted).abs() };
        let (mut low, mut high) = (probe(0.0, 0), None::<Probe>);
        self.settled.clear();
        self.open.clear();
        self.slacks.clear();
        self.open.push(whole);
        self.slacks.push(whole.capacity());
        let (mut price, mut step, mut was_over) = (guess.clamp(f64::MIN_POSITIVE, f64::MAX), 0.0, false);
        for round in 0.. {
            runs.clear();
            solver.solve(&self.open, price, runs)?;
            let matched = total_length(&self.settled) + total_length(runs);
            let surplus = matched * quota.parts - quota.wanted;
            if surplus.abs() <= quota.tolerance || (surplus < 0 && price == f64::INFINITY) {
                break;
            }
            let is_over = surplus > 0;
            let stalled = matched == low.matched || high.is_some_and(|high| matched == high.matched);
            if is_over {
                self.confine_to(runs);
                high = Some(probe(price, matched));
            } else {
                self.settle_full_regions(runs);
                low = probe(price, matched);
            }
            if is_over == was_over
                && let Some(high) = &mut high
            {
                let kept = if is_over { &mut low } else { high };
                kept.miss /= 2.0; // The Illinois rule: an end that stays twice loses half its weight.
            }
            was_over = is_over;
            price = match high {
                Some(high) if is_one_step(low, high) => return self.bridge(solver, low.price, high.price, quota, runs),
                Some(high) if low.price > 0.0 => between(low, high, stalled || round > MOST_GUESSES),
                _ => {
                    // The matched and the unmatched mass each change about as the root of the price, or more slowly.
                    let scale = wanted.min(whole.capacity() as f64 - wanted);
                    step = (2.0 * (matched as f64 - wanted).abs() / scale).min(2.0).max(2.5 * step).max(1e-9);
                    (price * libm::exp(if is_over { -step } else { step })).max(f64::MIN_POSITIVE)
                }
            };
        }
        self.add_settled(runs, quota.parts);
        Ok(price)
    }

    /// Makes each run of a plan that matches too much a region.
    fn confine_to(&mut self, runs: &[Run]) {
        self.revise(runs, |search, region, slack, runs| {
            let slack = slack - (region.capacity() - total_length(runs));
            for &run in runs {
                if slack > 0 {
                    search.open.push(Region::of_run(run, slack));
                    search.slacks.push(slack.min(run.length));
                } else {
                    search.settled.push(run);
                }
            }
        });
    }

    /// Narrows each region by a plan that matches too little.
    fn settle_full_regions(&mut self, runs: &[Run]) {
        self.revise(runs, |search, mut region, slack, runs| {
            let slack = slack.min(region.capacity() - total_length(runs));
            if slack > 0 {
                region.limit_slack(slack);
                search.open.push(region);
                search.slacks.push(slack);
            } else {
                search.settled.extend(runs);
            }
        });
    }

    /// Replaces each open region with what `keep` makes of it, its slack and its share of the runs.
    fn revise(&mut self, mut runs: &[Run], keep: impl Fn(&mut Self, Region, i64, &[Run])) {
        let (mut open, mut slacks) = std::mem::take(&mut self.previous);
        std::mem::swap(&mut open, &mut self.open);
        std::mem::swap(&mut slacks, &mut self.slacks);
        for (region, slack) in open.drain(..).zip(slacks.drain(..)) {
            let (inside, rest) = runs.split_at(runs.iter().take_while(|run| run.source < region.end.source).count());
            keep(self, region, slack, inside);
            runs = rest;
        }
        self.previous = (open, slacks);
    }

    /// Meets the quota between two plans that are both best at one price, and returns that price.
    fn bridge(
        &mut self,
        solver: &mut impl Pricing,
        low: f64,
        high: f64,
        quota: Quota,
        runs: &mut Vec<Run>,
    ) -> Result<f64, Cancelled> {
        let mut margin = 0.0;
        let lacking = loop {
            runs.clear();
            solver.solve(&self.open, low * (1.0 - margin), runs)?;
            let lacking = quota.wanted - (total_length(&self.settled) + total_length(runs)) * quota.parts;
            if lacking >= 0 {
                break lacking;
            }
            // Rounding decided a tie differently this time. Take nothing as settled, and try a little cheaper.
            runs.clear();
            runs.extend(self.open.drain(..).map(|region| region.as_run()));
            self.add_settled(runs, 1);
            self.open.extend(runs.iter().map(|&run| Region::of_run(run, run.length)));
            margin = (64.0 * margin).clamp(SAME_PRICE, 1.0);
        };
        self.larger.clear();
        self.larger.extend(self.open.iter().map(Region::as_run));
        let added = (total_length(&self.larger) - total_length(runs)).max(1);
        let marginal = (solver.transport(&self.larger) - solver.transport(runs)) / added as f64;

        // The first new units of each side join the smaller plan, and all are matched again in order.
        let sides: [fn(&Run) -> i64; 2] = [|run| run.source, |run| run.target];
        for (stretches, start_of) in self.stretches.iter_mut().zip(sides) {
            let stretch = |run: &Run| [start_of(run), start_of(run) + run.length].map(|unit| unit * quota.parts);
            grow(runs.iter().map(stretch), self.larger.iter().map(stretch), lacking, stretches);
        }
        runs.clear();
        pair_in_order(&mut self.stretches, runs);
        self.settled.iter_mut().for_each(|run| *run = in_parts(*run, quota.parts));
        self.add_settled(runs, 1);
        Ok(marginal.max(low).min(high))
    }

    fn add_settled(&mut self, runs: &mut Vec<Run>, parts: i64) {
        runs.append(&mut self.settled);
        runs.sort_unstable_by_key(|run| run.source);
        runs.iter_mut().for_each(|run| *run = in_parts(*run, parts));
    }
}

fn in_parts(run: Run, parts: i64) -> Run {
    Run { source: run.source * parts, target: run.target * parts, length: run.length * parts }
}

/// Whether no best plan lies between the two, other than by a tie.
fn is_one_step(low: Probe, high: Probe) -> bool {
    high.matched - low.matched <= 1
        || high.price.min(f64::MAX) <= (low.price * (1.0 + SAME_PRICE)).max(f64::MIN_POSITIVE)
}

/// The next price inside the bracket, on a logarithmic scale.
fn between(low: Probe, high: Probe, bisect: bool) -> f64 {
    let (least, most) = (low.price, high.price.min(f64::MAX));
    let share = if bisect { 0.5 } else { low.miss / (low.miss + high.miss) };
    let price = least * libm::pow(most / least, share);
    if least < price && price < most { price } else { least.sqrt() * most.sqrt() }
}

/// The stretches of `smaller`, and the first `extra` other units of `larger`, which contains it.
fn grow(
    smaller: impl Iterator<Item = [i64; 2]>,
    larger: impl Iterator<Item = [i64; 2]>,
    mut extra: i64,
    grown: &mut Vec<[i64; 2]>,
) {
    grown.clear();
    let mut push = |start: i64, end: i64| match grown.last_mut() {
        Some(last) if last[1] == start => last[1] = end,
        _ if start < end => grown.push([start, end]),
        _ => {}
    };
    let mut smaller = smaller.peekable();
    for [mut from, to] in larger {
        while from < to {
            let [start, end] = smaller.next_if(|inner| inner[0] < to).unwrap_or([to, to]);
            let added = extra.min(start - from);
            push(from, from + added);
            push(start, end);
            (extra, from) = (extra - added, end);
        }
    }
}

/// Matches two lists of stretches of equal total length, using them up.
fn pair_in_order([sources, targets]: &mut [Vec<[i64; 2]>; 2], runs: &mut Vec<Run>) {
    let (mut i, mut j) = (0, 0);
    while let (Some(source), Some(target)) = (sources.get_mut(i), targets.get_mut(j)) {
        let length = (source[1] - source[0]).min(target[1] - target[0]);
        runs.push(Run { source: source[0], target: target[0], length });
        (source[0], target[0]) = (source[0] + length, target[0] + length);
        (i, j) = (i + usize::from(source[0] == source[1]), j + usize::from(target[0] == target[1]));
    }
}
