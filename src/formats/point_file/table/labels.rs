//! The column of a pair table that says which set a row belongs to.

use super::Table;
use super::notation::Kind;
use crate::formats::error::{ReadError, Result};
use crate::formats::lines::line_number;
use crate::formats::point_file::common::selection::{Role, title};
use crate::formats::point_file::common::text::{self, shown};

const SIDES: [&[u8]; 2] = [b"source", b"target"];
const REMEDY: &str = "give two files, or one table whose first column labels each row source or target";

#[derive(Clone, Debug)]
pub(super) struct Labels {
    pub(super) column: usize,
    /// Of the source and of the target.
    names: [Vec<u8>; 2],
}

fn named_side(cell: &[u8]) -> Option<usize> {
    SIDES.iter().position(|side| side.eq_ignore_ascii_case(cell))
}

pub(in crate::formats::point_file) fn not_a_pair(cause: &str) -> ReadError {
    ReadError::new(format!("{cause}; {REMEDY}"))
}

impl Labels {
    /// Finds the column, and gives it its role.
    pub(super) fn mark_column(table: &mut Table) -> Result<usize> {
        let first = table.rows().next().transpose()?.map(|row| row.cells).unwrap_or_default();
        let holds_side = first.iter().position(|cell| named_side(cell).is_some());
        let columns = &mut table.columns;
        let is_set = columns.iter().position(|column| column.name.eq_ignore_ascii_case("set"));
        if columns.len() < 2 {
            return Err(not_a_pair("has one column, so it holds one set"));
        }
        let after_index = columns.iter().position(|column| column.role != Role::Index);
        let after_index = after_index.filter(|&column| columns[column].role == Role::Other).unwrap_or(0);
        let column = is_set.or(holds_side).filter(|&column| column < columns.len()).unwrap_or(after_index);
        if column == 0 && !columns[0].name.is_empty() {
            columns[1].mark_if_index();
        }
        columns[column].role = Role::Label;
        Ok(column)
    }

    /// The usual labels, which need no search.
    pub(super) fn usual(column: usize) -> Self {
        Self { column, names: SIDES.map(<[u8]>::to_vec) }
    }

    /// The first two labels in the table.
    pub(super) fn find(table: &Table, column: usize) -> Result<Self> {
        let mut first: Option<&[u8]> = None;
        for row in table.rows() {
            let Some(&cell) = row?.cells.get(column).filter(|cell| !cell.is_empty()) else { continue };
            let cell = named_side(cell).map_or(cell, |side| SIDES[side]);
            let first = *first.get_or_insert(cell);
            if !text::is_same(first, cell) {
                let is_reversed = first == SIDES[1] || cell == SIDES[0];
                let names = if is_reversed { [cell, first] } else { [first, cell] };
                return Ok(Self { column, names: names.map(<[u8]>::to_vec) });
            }
        }
        Err(not_a_pair(
            &first.map_or("no row has a label".to_owned(), |it| format!("every row is labelled {}", shown(it))),
        ))
    }

    /// Numbers under any name but `set` may be measurements, in a file that was meant to be one of two.
    pub(super) fn warning(&self, table: &Table) -> Option<String> {
        let are_numbers = self.names.iter().all(|name| Kind::of(name) == Kind::Number);
        (are_numbers && !table.columns[self.column].name.eq_ignore_ascii_case("set")).then(|| {
            let ([source, target], title) = (self.names.each_ref().map(shown), title(&table.columns, self.column));
            format!("{source} and {target} in column {title} are taken to label the two sets; if they are data, give two files")
        })
    }

    /// The side whose label, spelled as in the table, starts `text`, and the label's length.
    #[inline]
    pub(super) fn side_at(&self, text: &[u8]) -> Option<(usize, usize)> {
        let matches = |side: usize| {
            let name = &self.names[side];
            text.get(..name.len()).is_some_and(|start| start.iter().zip(name).all(|(a, b)| a == b))
        };
        (0..2).find(|&side| matches(side)).map(|side| (side, self.names[side].len()))
    }

    pub(super) fn side(&self, cell: &[u8]) -> Option<usize> {
        let cell = named_side(cell).map_or(cell, |side| SIDES[side]);
        self.names.iter().position(|name| text::is_same(name, cell))
    }

    /// Whether one of these labels is a usual one, and `cell` is the other.
    pub(super) fn is_completed_by(&self, cell: &[u8]) -> bool {
        named_side(cell).is_some_and(|side| self.names[1 - side] == SIDES[1 - side])
    }

    pub(super) fn third_label(&self, text: &[u8], start: usize, cell: &[u8]) -> ReadError {
        let [source, target] = self.names.each_ref().map(shown);
        let line = line_number(text, start);
        not_a_pair(&format!("line {line}: {} is a third label, beside {source} and {target}", shown(cell)))
    }
}
