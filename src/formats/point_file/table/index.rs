//! The columns in which pandas, R and MATLAB write the names of rows.

use std::collections::HashSet;

use super::Table;
use super::cells::{self, Row};
use super::notation::is_number;
use crate::formats::message::{Message, Remedy, message};
use crate::formats::point_file::common::loaded::PointFile;
use crate::formats::point_file::common::selection::{Choice, Column, Role, bare_name, title};
use crate::formats::point_file::common::text::whole_number;

/// Fewer rows may count up by chance.
pub(super) const TELLING_ROWS: usize = 3;

/// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
pub(super) fn counts_rows<'a>(mut cells: impl Iterator<Item = &'a [u8]>) -> bool {
    let Some(first @ (0 | 1)) = cells.next().and_then(whole_number) else { return false };
    cells.zip(first + 1..).all(|(cell, number)| whole_number(cell) == Some(number))
}

/// Whether the cells are whole numbers that all differ, as the row numbers of a sorted or filtered table do.
pub(super) fn could_number_rows<'a>(mut cells: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut seen = HashSet::new();
    cells.all(|cell| whole_number(cell).is_some_and(|number| seen.insert(number)))
}

/// What pandas and readr call a first column with no name, once they have read it.
fn is_stand_in(name: &str) -> bool {
    name.strip_prefix("Unnamed: 0").is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '_']))
        || name == "...1"
}

/// `stem`, then digits or nothing.
fn is_numbered(name: &str, stem: &str) -> bool {
    name.strip_prefix(stem).is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A name that says of a leading column that it is an index.
pub(super) fn is_index_name(name: &str) -> bool {
    ["", "id", "index", "row.names", "rowname", "rownames"].iter().any(|known| name.eq_ignore_ascii_case(known))
        || is_stand_in(name)
        || ["Unnamed: ", "...", "Unnamed.."].iter().any(|stem| is_numbered(name, stem))
        || name.starts_with("__index_level_")
}

/// What `read.csv`, `writetable` and `reset_index` call row names, and people may call data.
fn is_ambiguous_name(name: &str, columns: &[Column]) -> bool {
    let count = |axis: &str| columns.iter().filter(|column| bare_name(&column.name) == axis).count();
    name == "Row"
        || is_numbered(name, "X.")
        || is_numbered(name, "level_")
        || (name == "X" && (count("y") == 0 || count("x") > 1))
}

/// Gives their role to the indices among `columns`, which `rows` are the first data of.
pub(super) fn mark(columns: &mut [Column], rows: &[Row], text: &[u8]) {
    let cells = |column: usize| rows.iter().filter_map(move |row| row.cells.get(column).copied());
    let is_whole = |column: usize| cells(column).all(|cell| whole_number(cell).is_some());
    let has_header = columns.iter().any(|column| !column.name.is_empty());
    // Each round trip through a file, and each level of a MultiIndex, adds one at the front.
    let is_index = |&at: &usize| match columns[at].name.as_str() {
        _ if !has_header => at == 0 && has_quoted_row_numbers(rows, text),
        name if is_index_name(name) => at == 0 || columns[at].role != Role::Number || is_whole(at),
        name if is_numbered(name, "level_") => {
            columns[..=at].iter().any(|column| column.name == "level_0") && is_whole(at)
        }
        name => is_ambiguous_name(name, columns) && counts_rows(cells(at)),
    };
    let leading = (0..columns.len()).take_while(is_index).count();
    for (at, column) in columns.iter_mut().enumerate() {
        if column.role == Role::Number && (at < leading || is_stand_in(&column.name)) {
            column.role = Role::Index;
        }
    }
}

/// R quotes its row names, and no number.
fn has_quoted_row_numbers(rows: &[Row], text: &[u8]) -> bool {
    let has_bare_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell) && !cells::is_quoted(text, cell));
    rows.iter().all(|row| cells::is_quoted(text, row.cells[0]) && has_bare_number(row))
        && could_number_rows(rows.iter().map(|row| row.cells[0]))
}

impl Table<'_> {
    /// Tells of a column that was left out, or taken for `file`, although it may as well be data as an index.
    pub(super) fn index_warning(&self, choice: &Choice, file: &PointFile) -> Option<Message> {
        let columns = &self.columns;
        let is_ambiguous = |column: usize| is_ambiguous_name(&columns[column].name, columns);
        let mut indices = (0..columns.len()).filter(|&at| columns[at].role == Role::Index);
        let has_header = columns.iter().any(|column| !column.name.is_empty());
        let left_out = indices.find(|&at| (is_ambiguous(at) || !has_header) && !choice.columns().contains(&at));
        let first = choice.axes[0];
        let cause = match left_out {
            Some(column) => format!("column {} is taken for row numbers and left out", title(columns, column)),
            None if choice.axes.len() > 1 && !self.is_named_as_axis(first) => {
                let mut values = file.points.iter().map(|point| point[0]);
                let start = file.points.point(0)[0] - file.rows.row(0) as f64;
                let counts = [0.0, 1.0].contains(&start)
                    && file.points.len() >= TELLING_ROWS
                    && values.clone().zip(0..).all(|(value, at)| value == start + file.rows.row(at) as f64);
                (counts || (is_ambiguous(first) && values.all(|value| value.fract() == 0.0))).then_some(())?;
                format!("column {} looks like row numbers, but is taken as a coordinate", title(columns, first))
            }
            None => return None,
        };
        Some(message!("{cause}; ") + Remedy::Columns + " picks the coordinates")
    }

    fn is_named_as_axis(&self, column: usize) -> bool {
        let name = &self.columns[column].name;
        bare_name(name) == "x" && (name != "X" || self.columns.iter().any(|other| other.name == "Y"))
    }
}
