//! Writing two point sets as one table.

use crate::cli::context::Context;
use crate::formats::number::push_float;
use crate::formats::rows::axis_names;
use crate::points::Side;

/// Writes `counts` source and target rows, taking `dimension` coordinates from each `point(side, index)`.
pub(super) fn write<P: Iterator<Item = f64>>(
    context: &Context,
    counts: [usize; 2],
    dimension: usize,
    point: impl Fn(Side, usize) -> P + Sync,
) -> anyhow::Result<()> {
    let header = format!("set,{}", axis_names(dimension));
    context.write_table(&header, counts[0] + counts[1], |text, row| {
        let (side, index) = Side::of_row(row, counts[0]);
        text.extend_from_slice(side.name().as_bytes());
        for value in point(side, index).take(dimension) {
            text.push(b',');
            push_float(text, value);
        }
        text.push(b'\n');
    })
}
