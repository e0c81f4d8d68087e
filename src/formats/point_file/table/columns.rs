//! Telling columns of numbers from text, indices and empty columns.

use super::cells::Row;
use super::notation::{Kind, is_number};
use crate::formats::error::Result;
use crate::formats::point_file::common::selection::{Column, Role, bare_name};
use crate::formats::point_file::common::{dates, text};

/// Enough values of a column to judge it by.
const ENOUGH_VALUES: usize = 16;

/// What was seen in one column.
#[derive(Clone, Copy, Default)]
pub(super) struct CellCounts {
    numbers: usize,
    words: usize,
    /// Words that are a number with a unit or a currency.
    quantities: usize,
    /// Words that are `true` or `false`, as in the dummy variables of pandas.
    booleans: usize,
    /// Cells that look like dates, and like times of day.
    dates: [usize; 2],
}

impl CellCounts {
    fn add(&mut self, cell: &[u8], kind: Kind) {
        if dates::looks_like_date(cell) && !is_number(cell) {
            self.dates[usize::from(dates::is_time_of_day(cell))] += 1;
        }
        match kind {
            Kind::Number | Kind::NotFinite => self.numbers += 1,
            Kind::Word => {
                self.words += 1;
                self.quantities += usize::from(is_quantity(cell));
                self.booleans += usize::from(cell.eq_ignore_ascii_case(b"true") || cell.eq_ignore_ascii_case(b"false"));
            }
            Kind::Missing => {}
        }
    }

    /// If most values are dates or times, whether most of those are times of day.
    pub(super) fn mostly_dates(self) -> Option<bool> {
        (2 * (self.dates[0] + self.dates[1]) > self.numbers + self.words).then_some(self.dates[1] > self.dates[0])
    }

    /// Why the user should hear that this column is left out.
    pub(super) fn warning(self, is_named: bool) -> Option<&'static str> {
        match self {
            Self { numbers: 0, words: 0, .. } => is_named.then_some("is empty"),
            Self { numbers: 1.., .. } => Some("has more text than numbers"),
            Self { words, booleans, .. } if booleans == words => Some("has true or false in place of 1 or 0"),
            Self { words, quantities, .. } => (2 * quantities > words).then_some("has numbers with signs or units"),
        }
    }
}

/// As `12.5 mm`, `$3`, `(4)` or `1+2i`, and not as a date, a time or `item 5`.
fn is_quantity(cell: &[u8]) -> bool {
    let cell = text::string(cell);
    let start = cell.trim_start_matches(['$', '€', '£', '¥', '(', '<', '>', '~', '-', ' ']);
    let unit = start.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.' || it == ',');
    let marks = start[..start.len() - unit.len()].matches('.').count();
    let is_complex = unit.trim_end_matches(')').ends_with(['i', 'j']) && unit.contains(['+', '-']);
    unit.len() < start.len() && marks < 2 && (is_complex || !unit.contains(|it: char| it.is_ascii_digit()))
}

/// Counts the kinds of cell in the sampled rows. Columns that show no value there are followed through `rest`.
pub(super) fn count_cells<'a>(
    sample: &[Row],
    kinds: &[Vec<Kind>],
    names: &[String],
    width: usize,
    rest: impl Iterator<Item = Result<Row<'a>>>,
) -> Result<Vec<CellCounts>> {
    let mut cell_counts = vec![CellCounts::default(); width];
    for (row, kinds) in sample.iter().zip(kinds) {
        cell_counts.iter_mut().zip(&row.cells).zip(kinds).for_each(|((counts, cell), &kind)| counts.add(cell, kind));
    }
    // What a separator at the end of each row leaves is no column.
    let is_trace = |cell_counts: &[CellCounts]| {
        cell_counts.last().is_some_and(|last| last.numbers + last.words == 0)
            && names.get(cell_counts.len() - 1).is_none_or(String::is_empty)
    };
    while is_trace(&cell_counts) {
        cell_counts.pop();
    }
    let mut open: Vec<usize> =
        (0..cell_counts.len()).filter(|&at| cell_counts[at].numbers + cell_counts[at].words < 2).collect();
    for row in rest {
        if open.is_empty() {
            break;
        }
        let row = row?;
        for (column, cell) in open.iter().map_while(|&column| Some((column, row.cells.get(column)?))) {
            cell_counts[column].add(cell, Kind::of(cell));
        }
        if row.cells.len() >= open.len() {
            open.retain(|&at| cell_counts[at].numbers + cell_counts[at].words < ENOUGH_VALUES);
        }
    }
    Ok(cell_counts)
}

/// A column is numeric unless it has more words than numbers, so one bad cell never hides it.
pub(super) fn classify(names: &[String], cell_counts: &[CellCounts]) -> Vec<Column> {
    let column = |(index, counts): (usize, &CellCounts)| {
        let name = names.get(index).cloned().unwrap_or_default();
        let is_axis = ["x", "y", "z"].contains(&bare_name(&name).as_str());
        let is_numeric = is_axis || counts.numbers >= counts.words.max(1);
        Column { name, role: if is_numeric { Role::Number } else { Role::Other } }
    };
    cell_counts.iter().enumerate().map(column).collect()
}
