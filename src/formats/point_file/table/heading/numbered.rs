//! Headers whose names are numbers. pandas writes `0,1,2` above columns that have no names.

use super::Sample;
use crate::formats::point_file::common::text::{self, whole_number};
use crate::formats::point_file::table::index::{could_number_rows, counts_rows, is_index_name};
use crate::formats::point_file::table::notation::{Kind, readings};

/// This many rows of nothing but decimals make it unlikely that `0,1` above them is one of their kind.
const TELLING_ROWS: usize = 8;
/// `0` and `0,1` are common points, but `0,1,2` is worth a word whatever follows.
const TELLING_COLUMNS: usize = 3;
const YEARS: std::ops::RangeInclusive<usize> = 1900..=2100;

/// What a first row seems to be, if it can be read as a point as well as a header.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    Point,
    Either,
    Header,
}

impl<'a> Sample<'a> {
    /// The columns in which `row` has numbers.
    fn numbered_columns(&self, row: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.kinds[row].len()).filter(move |&column| self.kinds[row][column] == Kind::Number)
    }

    /// The numbers of `row`, if all are whole.
    fn whole_numbers(&self, row: usize) -> Option<Vec<usize>> {
        self.numbered_columns(row).map(|column| whole_number(self.rows[row].cells[column])).collect()
    }

    fn counts_from_zero(&self, row: usize) -> bool {
        self.whole_numbers(row)
            .is_some_and(|numbers| !numbers.is_empty() && numbers.iter().copied().eq(0..numbers.len()))
    }

    /// The cells of `column`, from `first_row` down.
    pub(super) fn column(&self, column: usize, first_row: usize) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.rows[first_row..].iter().filter_map(move |row| row.cells.get(column).copied())
    }

    /// Whether `row` has numbers for names, and more than its numbers to show for it.
    pub(super) fn is_numbered_header(&self, row: usize) -> bool {
        if row > 1 || row + 1 >= self.rows.len() || !self.kinds[row].contains(&Kind::Number) {
            return false;
        }
        let (cells, below) = (&self.rows[row].cells, &self.rows[row + 1].cells);
        if row == 1 {
            // The second level of a pandas header, whose first level repeats its names.
            let above = &self.rows[0].cells;
            let repeats = above.windows(2).any(|pair| pair[0] == pair[1] && !pair[0].is_empty());
            return repeats && !self.kinds[0].contains(&Kind::Number) && self.counts_from_zero(row);
        }
        let is_quoted = |cell: &[u8]| super::cells::is_quoted(self.text, cell);
        if cells.iter().all(|cell| is_quoted(cell)) && self.cells_of(1, Kind::Number).any(|cell| !is_quoted(cell)) {
            return true;
        }
        if cells.len() + 1 == self.width {
            let is_over_names = self.numeric.first() != Some(&0) || could_number_rows(self.column(0, 1));
            return is_over_names && self.counts_from_zero(row);
        }
        if cells[0].is_empty() {
            // Above a count from 1, the row could be the first of a series, and lack its time of 0.
            let is_over_index =
                counts_rows(self.column(0, 1)) && (below[0] == b"0" || self.whole_numbers(row).is_some());
            return self.column(0, 1).any(|cell| !cell.is_empty()) && (is_over_index || self.counts_from_zero(row));
        }
        let first = text::string(cells[0]);
        let is_known = (is_index_name(&first) || first.eq_ignore_ascii_case("set")) && below[0] != cells[0];
        let has_name = self.cells_of(row, Kind::Word).any(|cell| !super::is_spoiled_number(cell));
        let is_dated = |cell: &[u8]| cell.first().is_some_and(u8::is_ascii_digit) && Kind::of(cell) == Kind::Word;
        let heads_dates = !cells[0].iter().any(u8::is_ascii_digit) && self.column(0, 1).all(is_dated);
        is_known || ((has_name || heads_dates) && self.counts_from_zero(row))
    }

    /// Judges the first row of a table in which no header was found, by how the rows below it are written.
    pub(super) fn likeness(&self, row: usize) -> Likeness {
        let Some(numbers) = self.whole_numbers(row) else { return Likeness::Point };
        let (columns, rows_below) = (self.numbered_columns(row), self.rows.len() - row - 1);
        if rows_below == 0 || numbers.is_empty() || self.has_label_of_data(row) {
            return Likeness::Point;
        }
        // For each column, whether it has numbers that are written without decimals, and with them.
        let spellings = columns.clone().map(|column| {
            let cells = self.column(column, row + 1).filter(|cell| Kind::of(cell) == Kind::Number);
            let is_whole = |cell: &[u8]| cell.iter().all(|byte| byte.is_ascii_digit() || *byte == b'-');
            (cells.clone().any(is_whole), cells.clone().any(|cell| !is_whole(cell)))
        });
        let stands_out = spellings.clone().all(|spelling| spelling == (false, true));
        if !self.counts_from_zero(row) {
            // Years or wavelengths.
            let is_year = |cell: &[u8]| whole_number(cell).is_some_and(|number| YEARS.contains(&number));
            let heads_years = numbers.iter().all(|number| YEARS.contains(number))
                && columns.clone().any(|column| !self.column(column, row + 1).any(is_year));
            let is_odd = numbers.is_sorted_by(|a, b| a < b)
                && (heads_years || (stands_out && numbers.len() > 1 && rows_below > 1));
            return if is_odd { Likeness::Either } else { Likeness::Point };
        }
        // pandas writes a column one way, with `2.0` among decimals.
        let is_mixed = spellings.clone().any(|spelling| spelling == (true, true));
        let first_column = columns.take(1).flat_map(|column| self.column(column, row));
        // A curve may well start at `0,1`, as the cosine does.
        let values = first_column.clone().map(|cell| readings(cell, false).into_iter().flatten().next());
        let is_curve = values.is_sorted_by(|a, b| a < b);
        if numbers.len() < TELLING_COLUMNS && (is_mixed || counts_rows(first_column)) {
            Likeness::Point
        } else if stands_out && !is_curve && numbers.len() > 1 && rows_below >= TELLING_ROWS {
            Likeness::Header
        } else {
            Likeness::Either
        }
    }
}
