//! One step of a sliced flow: which source points are matched along a direction, and how far they are pulled.

use super::projection::Projection;
use crate::line::{Goal, Method, Power, Quota, Solver, Sorted, Task};
use crate::watch::{UNWATCHED, Watch};

/// How much of two projections is matched, at a squared cost.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Amount {
    /// The penalty of an unmatched point on either side. Infinity matches the smaller set whole.
    Penalty(f64),
    /// About so many pairs.
    Pairs { count: usize, tolerance: usize },
}

/// Working memory, and the price that last met a count of pairs.
#[derive(Clone, Default)]
pub(crate) struct Matcher {
    solver: Solver,
    last_price: Option<f64>,
}

impl Matcher {
    /// Calls `visit(source point, its partner's value less its own)` for each pair, and returns their number.
    pub(crate) fn pull(
        &mut self,
        source: &Projection,
        target: &Projection,
        share: Amount,
        mut visit: impl FnMut(usize, f64),
    ) -> usize {
        let goal = match share {
            Amount::Penalty(penalty) => Goal::Price(2.0 * penalty),
            Amount::Pairs { count, tolerance } => {
                Goal::Quota(Quota { wanted: count as i64, tolerance: tolerance as i64, parts: 1 })
            }
        };
        let task = Task { goal, power: Power(2.0), method: Method::Layers, round_off: 0 };
        let (from, to, order) = (source.values(), target.values(), source.order());
        let sets = [from, to].map(|positions| Sorted { positions, edges: None });
        let Ok(matching) = self.solver.solve(sets, task, self.last_price, &Watch::new(UNWATCHED)) else {
            unreachable!("nobody watches, so nobody cancels")
        };
        self.last_price = Some(matching.price).filter(|price| price.is_normal());
        matching.for_each_link(|i, j, _| visit(order[i] as usize, to[j] - from[i]));
        matching.matched_units() as usize
    }
}
