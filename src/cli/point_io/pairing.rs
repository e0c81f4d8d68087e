//! Putting the columns of several tables in one order, so that like is compared with like.

use anyhow::bail;

use super::{ColumnFlags, PointSet};
use crate::Points;
use crate::cli::context::Context;
use crate::cli::csv_table::axis_names;
use crate::formats::Dates;
use crate::formats::point_file::Pairing;

/// Pairs the columns of each set with those of the sets before it. The first keeps its order.
pub(super) fn pair_columns(sets: &mut [PointSet], flags: &ColumnFlags, context: &Context) {
    if flags.names_target_columns() {
        return;
    }
    for at in 1..sets.len() {
        let (earlier, [set, ..]) = sets.split_at_mut(at) else { continue };
        let Some((pairing, other)) = set.column_names.as_ref().and_then(|names| closest(names, earlier)) else {
            continue;
        };
        if !flags.names_columns() {
            let order = announce(pairing, set, other, context);
            set.reorder_columns(&order);
        } else if let Some(pairs) = pairing.unlike_by_position().filter(|_| pairing.shared > 0) {
            let (name, other) = (&set.name, &other.name);
            context.warn(format_args!("{name}: --columns pairs its {pairs} of {other}; check that they are alike"));
        }
    }
}

/// Pairs the first columns of `table`, which are the components of vectors, with the coordinates of `sets`.
pub(crate) fn pair_components(table: &mut PointSet, sets: &[PointSet], context: &Context) {
    let dimension = sets[0].points.dimension();
    let Some(names) = table.column_names.as_ref().map(|names| &names[..dimension]) else { return };
    let mut order = match closest(names, sets).filter(|(pairing, _)| pairing.shared > 0) {
        Some((pairing, other)) => announce(pairing, table, other, context),
        // Results call the axes so, whatever the sets call them.
        None => match Pairing::new(names, &axis_names(dimension)) {
            Pairing { order, shared, .. } if shared == dimension => order,
            _ => return,
        },
    };
    order.extend(dimension..table.points.dimension());
    table.reorder_columns(&order);
}

/// The first of `sets` that shares the most names.
fn closest<'a>(names: &'a [String], sets: &'a [PointSet]) -> Option<(Pairing<'a>, &'a PointSet)> {
    let mut best: Option<(Pairing, &PointSet)> = None;
    for set in sets {
        let Some(wanted) = set.column_names.as_ref().filter(|wanted| wanted.len() == names.len()) else { continue };
        let pairing = Pairing::new(names, wanted);
        if pairing.shared == names.len() {
            return Some((pairing, set));
        }
        if best.as_ref().is_none_or(|(best, _)| pairing.shared > best.shared) {
            best = Some((pairing, set));
        }
    }
    best
}

/// Tells of what was guessed, and gives the order.
fn announce(pairing: Pairing, set: &PointSet, other: &PointSet, context: &Context) -> Vec<usize> {
    if let Some(pairs) = pairing.guesses() {
        context.warn(format_args!(
            "{}: its columns are paired by name where they can be, which leaves {pairs} of {}; if those are unlike, \
             correct the header, or pair them with --columns and --target-columns",
            set.name, other.name
        ));
    }
    pairing.order
}

impl PointSet {
    /// Refuses to compare an axis of dates with one of numbers, or of times of day.
    pub(crate) fn check_alike(axes: [(&Self, usize); 2]) -> anyhow::Result<()> {
        let kinds = axes.map(|(set, axis)| match set.dates[axis].as_ref().map(Dates::are_times_of_day) {
            None => "numbers",
            Some(false) => "dates",
            Some(true) => "times of day",
        });
        if kinds[0] != kinds[1] {
            let [first, second] = axes.map(|(set, axis)| format!("column {} of {}", set.column_name(axis), set.name));
            bail!("{first} holds {}, but {second} holds {}; write both one way", kinds[0], kinds[1]);
        }
        Ok(())
    }

    /// `order` names each column once, in its new place.
    pub(crate) fn reorder_columns(&mut self, order: &[usize]) {
        if order.is_sorted() {
            return;
        }
        let coordinates = self.points.iter().flat_map(|point| order.iter().map(|&axis| point[axis])).collect();
        self.points = Points::new(order.len(), coordinates).expect("the same finite numbers, in another order");
        self.dates = order.iter().map(|&at| self.dates[at].take()).collect();
        self.column_names = self.column_names.take().map(|names| order.iter().map(|&at| names[at].clone()).collect());
    }
}
