//! Solving all layers of a small, thin region at once, one layer a vector lane.
//!
//! Where unmatched points lie close together, bisection spends its time on mispredicted branches. This pass has none.
//! Each lane holds what the plan so far costs with the offset above its layer, less what it costs with the offset
//! below, plus half the price. Changing sides costs half the price, so that value stays between 0 and the price. The
//! sources at which it touches a bound are recorded, and read backwards they give the plan.

use super::cost::Cost;
use super::region::{Region, Run};
use super::units::Units;
use crate::lanes::{Lanes, WIDTH};

const MOST_LAYERS: usize = 2 * WIDTH;
const MOST_SOURCES: usize = 256;
/// With more sources than this for each layer, bisection's sums are cheaper.
const SOURCES_PER_LAYER: usize = 16;
/// Lanes round to the price's last bit. A plan that costs less than this share of the price is left to bisection.
const LEAST_COST_SHARE: f64 = 1.0 / 65536.0;

/// For one source, the lanes that touched each bound.
#[derive(Clone, Copy, Default)]
struct Touches {
    /// The offset came down through this layer, by leaving a target unmatched after the source.
    floor: u16,
    /// The offset went up through this layer, by leaving the source unmatched.
    ceiling: u16,
}

/// Appends the region's plan and returns true, if the region suits this method.
#[inline(always)]
pub(super) fn solve<L: Lanes, C: Cost>(units: &Units<L, C>, region: &Region, price: f64, runs: &mut Vec<Run>) -> bool {
    let layers = (region.high - region.low) as usize;
    let count = (region.end.source - region.start.source) as usize;
    if layers > MOST_LAYERS || count > MOST_SOURCES.min(SOURCES_PER_LAYER * layers) {
        return false;
    }
    let sources = &units.sources[region.start.source as usize..][..count];
    // Lane k of source i compares the targets i + k and i + k + 1 of this window, which overhangs the region.
    let Ok(first) = usize::try_from(region.start.source - region.high) else { return false };
    let Some(window) = units.targets.get(first..first + count + MOST_LAYERS) else { return false };
    let (entry, exit) = ((region.start.target as usize) - first, (region.end.target as usize) - first);
    // The overhang must lie outside the region on the line too, and no cost may overflow.
    let (leftmost, rightmost) = (sources[0], sources[count - 1]);
    let enclosed = window[entry.saturating_sub(1)] <= leftmost || entry == 0;
    let enclosed = enclosed && window.get(exit).is_none_or(|&after| after >= rightmost);
    let extent = window[window.len() - 1].max(rightmost) - window[0].min(leftmost);
    if !enclosed || !(4.0 * units.cost.of(extent)).is_finite() {
        return false;
    }
    let mut touches = [Touches::default(); MOST_SOURCES];
    if layers <= WIDTH {
        sweep::<L, C, 1>(units, sources, window, entry, price, &mut touches);
    } else {
        sweep::<L, C, 2>(units, sources, window, entry, price, &mut touches);
    }

    let before = runs.len();
    let (mut place, mut length, mut transport) = (exit - count, 0, 0.0);
    // Runs are written backwards, each over itself as it grows, and an unmatched source writes to the spare slot.
    runs.resize(before + count + 1, Run::default());
    let (slots, mut found) = (&mut runs[before..], 0);
    for (row, &source) in sources.iter().enumerate().rev() {
        let Touches { floor, ceiling } = touches[row];
        let skipped = (!((u64::from(floor) << 32) << (32 - place))).leading_zeros() as usize;
        let skipped = skipped.min((row + place + 1).saturating_sub(entry));
        place -= skipped;
        let unmatched = ((u32::from(ceiling) >> place & 1 == 1) & (place < layers)) | (row + place < entry);
        let continues = (length > 0) & (skipped == 0);
        length = if unmatched { 0 } else { 1 + length * i64::from(continues) };
        found += usize::from(length == 1);
        let (source_index, target) = (region.start.source + row as i64, (first + row + place) as i64);
        slots[if unmatched { 0 } else { found }] = Run { source: source_index, target, length };
        transport += units.cost.of(window[row + place] - source) * f64::from(!unmatched);
        place += usize::from(unmatched);
    }
    if transport > 0.0 && transport < LEAST_COST_SHARE * price {
        runs.truncate(before);
        return false;
    }
    slots[..=found].reverse();
    runs.truncate(before + found);
    true
}

/// The forward pass, over `VECTORS` vectors of lanes. The offset starts above the layers from lane `entry` on.
#[inline(always)]
fn sweep<L: Lanes, C: Cost, const VECTORS: usize>(
    units: &Units<L, C>,
    sources: &[f64],
    window: &[f64],
    entry: usize,
    price: f64,
    touches: &mut [Touches],
) {
    let Units { lanes, cost, .. } = *units;
    let (zero, price) = (lanes.splat(0.0), lanes.splat(price));
    let mut values = [zero; VECTORS];
    for (vector, value) in values.iter_mut().enumerate() {
        *value = lanes.first(price, entry.saturating_sub(vector * WIDTH));
    }
    for ((&source, targets), touches) in sources.iter().zip(window.windows(MOST_LAYERS + 1)).zip(touches) {
        let source = lanes.splat(source);
        let (mut off_floors, mut ceilings) = (0, 0);
        for (vector, value) in values.iter_mut().enumerate() {
            let gap_above = lanes.sub(lanes.load(targets, vector * WIDTH), source);
            let gap_below = lanes.sub(lanes.load(targets, vector * WIDTH + 1), source);
            let change = lanes.sub(cost.of_lanes(lanes, gap_above), cost.of_lanes(lanes, gap_below));
            let ceiling = lanes.sub(price, cost.of_lanes(lanes, lanes.max(gap_below, zero)));
            let free = lanes.add(*value, change);
            let capped = lanes.min(free, ceiling);
            *value = lanes.max(capped, zero);
            // Among equal targets a lane can rest on a bound with no cause, so only a push towards the bound counts.
            ceilings |= (!lanes.less(free, ceiling) & lanes.less(gap_above, zero)) << (vector * WIDTH);
            off_floors |= (lanes.less(zero, capped) | lanes.less(gap_below, zero)) << (vector * WIDTH);
        }
        *touches = Touches { floor: !off_floors as u16, ceiling: ceilings as u16 };
    }
}
