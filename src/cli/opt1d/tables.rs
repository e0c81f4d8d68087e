//! The tables that `opt1d` prints.

use crate::cli::context::Context;
use crate::cli::csv_table::{side_of_row, write_numbers};
use crate::cli::point_io::PointSet;
use crate::formats::number::{push_float, push_integer};
use crate::formats::rows::{push_numbers, push_point_value, push_text_cell};
use crate::line::{Demand, Options, Plan, Potentials};
use crate::{Points, Side};

/// `solved` are the positions that the plan was found for. Those shown are as they were written.
pub(super) fn write_plan(
    plan: &Plan,
    sets: &[PointSet; 2],
    solved: [&Points; 2],
    options: &Options,
    with_unmatched: bool,
    context: &Context,
) -> anyhow::Result<()> {
    let positions = sets.each_ref().map(|set| set.points.coordinates());
    let is_scaled = !std::ptr::eq(solved[0], &sets[0].points);
    let unmatched = [&plan.unmatched_source, &plan.unmatched_target];
    let penalties = match options.demand {
        Demand::Mass(_) | Demand::Share(_) => [0.0; 2],
        _ => [plan.summary.lambda_source, plan.summary.lambda_target],
    };
    let mut first_links = vec![0u32; positions[0].len() + 1];
    plan.links.iter().for_each(|link| first_links[link.source + 1] += 1);
    (1..first_links.len()).for_each(|source| first_links[source] += first_links[source - 1]);
    // Fetched in a loop of their own, the partners' cache misses overlap.
    let partners: Vec<f64> = plan.links.iter().map(|link| positions[1][link.target]).collect();

    let push_row = |text: &mut Vec<u8>, ends: [Option<(usize, f64)>; 2], mass: f64, unit_cost: f64| {
        for (end, set) in ends.iter().zip(sets) {
            end.inspect(|&(index, _)| push_integer(text, set.row(index)));
            text.push(b',');
        }
        for (end, set) in ends.iter().zip(sets) {
            end.inspect(|&(index, position)| match &set.dates[0] {
                Some(dates) => push_text_cell(text, dates.cell(index)),
                None => push_float(text, position),
            });
            text.push(b',');
        }
        push_numbers(text, &[mass, mass * unit_cost]);
    };
    let count = positions[0].len() + if with_unmatched { positions[1].len() } else { 0 };
    write_numbers(&["source", "target", "x", "y", "mass", "cost"], count, context, |text, row| {
        let (side, index) = side_of_row(row, positions[0].len());
        let (position, left) = (positions[side as usize][index], unmatched[side as usize][index]);
        let mut ends = [None; 2];
        ends[side as usize] = Some((index, position));
        if side == Side::Source {
            let own = first_links[index] as usize..first_links[index + 1] as usize;
            for (link, &partner) in plan.links[own.clone()].iter().zip(&partners[own]) {
                let gap = match is_scaled {
                    true => solved[1].coordinates()[link.target] - solved[0].coordinates()[index],
                    false => partner - position,
                };
                push_row(text, [ends[0], Some((link.target, partner))], link.mass, options.cost(gap));
            }
        }
        if with_unmatched && left > 0.0 {
            push_row(text, ends, left, penalties[side as usize]);
        }
    })
}

pub(super) fn write_duals(potentials: &Potentials, sets: &[PointSet; 2], context: &Context) -> anyhow::Result<()> {
    let values = [&potentials.source, &potentials.target];
    write_numbers(&["set", "index", "potential"], values[0].len() + values[1].len(), context, |text, row| {
        let (side, index) = side_of_row(row, values[0].len());
        push_point_value(text, side, sets[side as usize].row(index), values[side as usize][index]);
    })
}
