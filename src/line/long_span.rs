//! Pricing the inside of a long span of weighted points.
//!
//! As in a span of unit masses, points of `a` move to later points of `b`. The weight rises only where the chain steps
//! from one point of `b` to the next, and the point of `a` there is looked up. So no step waits for the one before.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::cost::Cost;
use super::masses::Masses;
use super::region::Corner;
use super::span::{ROUNDING, SpanWeight};

#[derive(Clone, Copy)]
pub(super) struct LongSpan<'a, C> {
    cost: C,
    a: &'a Masses<'a>,
    b: &'a Masses<'a>,
    /// Whether `a` holds the sources, which come first on a tie.
    above: bool,
    height: i64,
    /// What makes an edge of `b` the unit of `a` that it meets.
    shift: i64,
    /// Where the region ends, in units of `a` and of `b`.
    ends: [i64; 2],
}

/// A stretch of the chain that was passed over.
pub(super) struct Skip {
    /// The source and the target at its end.
    pub(super) cell: [usize; 2],
    pub(super) weight: SpanWeight,
    /// The bottom and top of the heights at which it is the same.
    pub(super) heights: [i64; 2],
}

/// Some steps of `b`, taken one by one.
struct Walk {
    /// The point of `a` at the last.
    point: usize,
    steps: usize,
    rise: f64,
    /// How far the edges of `b` can slide down, and must slide up, to meet other points of `a`.
    slides: [i64; 2],
}

impl<'a, C: Cost> LongSpan<'a, C> {
    #[inline(always)]
    pub(super) fn new(cost: C, sets: [&'a Masses<'a>; 2], above: bool, height: i64, end: Corner) -> Self {
        let [a, b] = swapped_unless(above, sets);
        let (shift, ends) = (if above { height } else { -height - 1 }, swapped_unless(above, [end.source, end.target]));
        Self { cost, a, b, above, height, shift, ends }
    }

    /// Goes on from a cell of the span to near its end, or the region's. A weight of `limit` or more may be too low.
    ///
    /// With a `step`, the weight is estimated from every so many points where their partners lie far away.
    #[inline(never)]
    pub(super) fn skip(&self, cell: [usize; 2], limit: f64, step: Option<usize>) -> Skip {
        let (Self { cost, a, b, above, height, shift, ends }, [mut i, mut j]) =
            (*self, swapped_unless(self.above, cell));
        // The region may end inside its last points, so those are left to the caller.
        let last_edge = ends[1].min(a.edges[a.holder(ends[0] - 1)] - shift) - 1;
        let last = if last_edge > b.edges[j] { b.holder(last_edge) } else { j };
        let goes_on = |from: f64, near: f64| if above { from <= near } else { from < near };
        let (mut value, mut error) = (0.0, 0.0);
        let (mut down, mut up) = (i64::MAX / 2, i64::MAX / 2);
        while j < last {
            let mut until = last;
            if let Some(step) = step {
                let mut stride = step;
                while j + stride <= last {
                    let later = a.holder(b.edges[j + stride] + shift);
                    let (from, near, far) = (a.positions[later], b.positions[j], b.positions[j + stride]);
                    if !goes_on(from, near) {
                        break;
                    }
                    let (least, most) = (cost.rise_of(from, near, far), cost.rise_of(a.positions[i], near, far));
                    (value, error) = (value + (least + most) / 2.0, error + (most - least) / 2.0 + ROUNDING * most);
                    (i, j, down, up) = (later, j + stride, 0, 1);
                    if value - error >= limit {
                        // Only the span's end is still of interest.
                        (value, error, stride) = (f64::INFINITY, 0.0, 2 * stride);
                    }
                }
                if stride > step {
                    continue;
                }
                until = last.min(j + step);
            }
            let walk = self.walk(i, j..until);
            (i, j, value) = (walk.point, j + walk.steps, value + walk.rise);
            (down, up) = (down.min(walk.slides[0]), up.min(walk.slides[1]));
            if j < until {
                break;
            }
        }
        Skip {
            cell: swapped_unless(above, [i, j]),
            weight: SpanWeight { value, error },
            heights: if above { [height - down, height + up] } else { [height - up + 1, height + down + 1] },
        }
    }

    /// Takes the steps of `b` from these points to their next, while the span goes on. `point` of `a` meets the first.
    #[inline(always)]
    fn walk(&self, point: usize, steps: Range<usize>) -> Walk {
        let Self { a, b, shift, .. } = *self;
        let positions = &b.positions[steps.start..=steps.end];
        let Some((size, stride)) = a.even_units().zip(b.even_units()) else {
            let meetings = b.edges[steps.start + 1..=steps.end].iter().map(|&edge| {
                let (unit, point) = (edge + shift, a.holder(edge + shift));
                (point, [unit - a.edges[point], a.edges[point + 1] - unit])
            });
            return self.add_up(point, positions, meetings);
        };
        // Between even points, each meeting follows from the one before, as in Bresenham's lines.
        let (first, whole) = (b.edges[steps.start + 1] + shift, a.holder(stride.min(a.edges[a.positions.len()] - 1)));
        let (mut next, spare) = (a.holder(first), stride - whole as i64 * size);
        let mut inside = first - next as i64 * size;
        let meetings = std::iter::repeat_with(|| {
            let (meeting, carries) = ((next, [inside, size - inside]), inside >= size - spare);
            next += whole + usize::from(carries);
            inside += select_unpredictable(carries, spare - size, spare);
            meeting
        });
        self.add_up(point, positions, meetings)
    }

    /// `meetings` gives the point of `a` at each step between `positions`, and the units of it before and after.
    #[inline(always)]
    fn add_up(&self, point: usize, positions: &[f64], meetings: impl Iterator<Item = (usize, [i64; 2])>) -> Walk {
        let (mut walk, mut near) = (Walk { point, steps: 0, rise: 0.0, slides: [i64::MAX / 2; 2] }, positions[0]);
        for (&far, (point, [before, after])) in positions[1..].iter().zip(meetings) {
            let from = self.a.positions[point];
            if if self.above { from > near } else { from >= near } {
                break;
            }
            let slides = [walk.slides[0].min(before), walk.slides[1].min(after)];
            walk = Walk { point, steps: walk.steps + 1, rise: walk.rise + self.cost.rise_of(from, near, far), slides };
            near = far;
        }
        walk
    }

    /// The sum of the changes in cost at each step of `b`, from a cell to the region's end, whichever way the points move.
    pub(super) fn changes(&self, cell: [usize; 2]) -> f64 {
        let (Self { cost, a, b, shift, ends, .. }, [_, first]) = (*self, swapped_unless(self.above, cell));
        let change = |j: usize| {
            let from = a.position_of(b.edges[j] + shift);
            cost.of(b.positions[j] - from) - cost.of(b.positions[j - 1] - from)
        };
        (first + 1..=b.holder(ends[1] - 1)).map(change).sum()
    }
}

#[inline(always)]
fn swapped_unless<T>(kept: bool, [first, second]: [T; 2]) -> [T; 2] {
    if kept { [first, second] } else { [second, first] }
}
