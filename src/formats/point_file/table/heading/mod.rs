//! Telling a table's title, header and units from its data.

mod names;
mod numbered;

use std::cmp::Reverse;

use super::cells::{self, Row, Separator};
use super::notation::Kind;
use crate::formats::error::{ReadError, Result};
use crate::formats::lines::line_number;
use crate::formats::message::{Message, Remedy, message};
use crate::formats::point_file::common::options::ReadOptions;
use crate::formats::point_file::common::selection::bare_name;
use crate::formats::point_file::common::text;
use numbered::Likeness;

/// What stands above the data.
pub(super) struct Heading {
    /// Empty if there is no header.
    pub(super) names: Vec<String>,
    /// The names are those of a row, not of a comment.
    pub(super) has_header: bool,
    /// The index in the sample of the first row of data.
    pub(super) first_row: usize,
    /// The usual number of cells in a row of data.
    pub(super) width: usize,
    /// The number of rows that a first line declares, as in PTS.
    pub(super) declared_rows: Option<usize>,
    pub(super) warnings: Vec<Message>,
}

/// The first rows of a table, and the columns in which they hold numbers.
struct Sample<'a> {
    text: &'a [u8],
    rows: &'a [Row<'a>],
    kinds: &'a [Vec<Kind>],
    width: usize,
    numeric: Vec<usize>,
    options: &'a ReadOptions,
}

/// `kinds` has the kind of each cell of `rows`, and at least one number.
pub(super) fn find(
    text: &[u8],
    rows: &[Row],
    kinds: &[Vec<Kind>],
    separator: Separator,
    options: &ReadOptions,
) -> Result<Heading> {
    let sample = Sample::new(text, rows, kinds, options);
    let mut warnings = Vec::new();
    let (mut first_row, mut names) = match options.header {
        Some(false) => (usize::from(sample.is_count(0) && rows.len() > 1), Vec::new()),
        _ => sample.words_above_data(separator, &mut warnings)?,
    };
    if names.is_empty() && sample.starts_with_header(first_row, separator, &mut warnings) {
        if first_row + 1 == rows.len() {
            let cause = Message::from("is the header, and no row follows; if it is a point, give ");
            return Err(ReadError::on_line(text, rows[first_row].start, cause + Remedy::Header(false)));
        }
        names = sample.names(first_row, first_row + 1, separator, &mut warnings)?;
        if names.is_empty() {
            return Err(sample.misfit(first_row, rows[first_row].cells.len(), |message| message));
        }
        first_row += 1;
    }
    let has_header = !names.is_empty();
    let declared_rows = (!has_header && first_row > 0 && sample.is_count(0)).then(|| rows[0].cells[0]);
    if !has_header {
        names = sample.commented_names(&[separator, Separator::Comma, Separator::Space], first_row);
    }
    let declared_rows = declared_rows.and_then(text::whole_number);
    Ok(Heading { names, has_header, first_row, width: sample.width, declared_rows, warnings })
}

fn is_unit(cell: &[u8]) -> bool {
    const UNITS: [&str; 18] =
        ["m", "mm", "cm", "km", "um", "µm", "nm", "ft", "in", "px", "s", "ms", "kg", "g", "deg", "rad", "%", "°c"];
    matches!(cell, [b'(', first, .., b')'] | [b'[', first, .., b']'] if !first.is_ascii_digit())
        || cell.iter().all(|byte| b"-=:".contains(byte))
        || UNITS.contains(&text::string(cell).to_lowercase().as_str())
}

/// Digits and no letters, as in `1.2.3` or `(5)`: a number that went wrong, and no name.
fn is_spoiled_number(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit) && !text::string(cell).chars().any(|it| it.is_alphabetic() && it != 'e')
}

impl<'a> Sample<'a> {
    fn new(text: &'a [u8], rows: &'a [Row<'a>], kinds: &'a [Vec<Kind>], options: &'a ReadOptions) -> Self {
        let with_numbers: Vec<&Vec<Kind>> = kinds.iter().filter(|row| row.contains(&Kind::Number)).collect();
        // A title with numbers in it is at the top, so only the lower rows vote.
        let voters = &with_numbers[with_numbers.len() / 4..];
        let votes = |&width: &usize| {
            let rows = voters.iter().filter(|row| row.len() == width);
            (
                rows.clone().count(),
                rows.copied().flatten().filter(|&&kind| kind == Kind::Number).count(),
                Reverse(width),
            )
        };
        let mut widths: Vec<usize> = voters.iter().map(|row| row.len()).collect();
        widths.dedup();
        let width = widths.into_iter().max_by_key(votes).unwrap_or(1);
        let count = |column: usize, kind| voters.iter().filter(|row| row.len() == width && row[column] == kind).count();
        let numeric = (0..width).filter(|&at| count(at, Kind::Number) >= count(at, Kind::Word).max(1)).collect();
        Self { text, rows, kinds, width, numeric, options }
    }

    fn line(&self, row: usize) -> usize {
        line_number(self.text, self.rows[row].start)
    }

    /// The cells of `row` of one kind, in the numeric columns.
    fn cells_of(&self, row: usize, kind: Kind) -> impl Iterator<Item = &'a [u8]> {
        let columns = self.numeric.iter().filter(move |&&column| self.kinds[row].get(column) == Some(&kind));
        columns.map(move |&column| self.rows[row].cells[column])
    }

    fn first_clean_row(&self) -> usize {
        let full = (0..self.rows.len()).filter(|&row| self.kinds[row].len() == self.width);
        let mut full = full.filter(|&row| self.kinds[row].contains(&Kind::Number) && !self.is_numbered_header(row));
        let clean = full.clone().find(|&row| self.cells_of(row, Kind::Number).count() == self.numeric.len());
        clean.or_else(|| full.next()).unwrap_or(0)
    }

    /// The first row of data, and the names in the header above it, if there is one.
    fn words_above_data(&self, separator: Separator, warnings: &mut Vec<Message>) -> Result<(usize, Vec<String>)> {
        let mut first_row = self.first_clean_row();
        while first_row > 0 && self.is_data(first_row - 1) {
            first_row -= 1;
        }
        let Some(last) = (0..first_row).rev().find(|&row| !self.is_count(row)) else {
            return Ok((first_row, Vec::new()));
        };
        let header = self.header_row(last, warnings);
        Ok((first_row, self.names(header, first_row, separator, warnings)?))
    }

    /// Whether `row`, which has no header above it and passes for data, is the header itself.
    fn starts_with_header(&self, row: usize, separator: Separator, warnings: &mut Vec<Message>) -> bool {
        let (likeness, line) = (self.likeness(row), self.line(row));
        if let Some(has_header) = self.options.header {
            // NumPy writes its header as a comment, which is no row.
            if has_header && likeness == Likeness::Point && !self.commented_names(&[separator], row).is_empty() {
                let cause = message!("line {line} is the header, not the comment above it; if it is a point, give ");
                warnings.push(cause + Remedy::Header(false));
            }
            return has_header;
        }
        warnings.extend(match likeness {
            Likeness::Point => None,
            Likeness::Either => {
                Some(message!("line {line} is read as a point; if it is a header, give ") + Remedy::Header(true))
            }
            Likeness::Header => {
                Some(message!("line {line} is taken for a header; if it is a point, give ") + Remedy::Header(false))
            }
        });
        likeness == Likeness::Header
    }

    fn is_count(&self, row: usize) -> bool {
        let is_whole = matches!(self.rows[row].cells[..], [cell] if text::whole_number(cell).is_some());
        let is_header = || self.options.header.unwrap_or_else(|| self.is_numbered_header(0));
        is_whole && self.width > 1 && (row == 0 && !is_header() || self.width > 2 && row == 1)
    }

    fn touches_next(&self, row: usize) -> bool {
        self.rows.get(row + 1).is_some_and(|below| below.start == self.rows[row].next)
    }

    /// Whether the row right above `row` has a word over each numeric column, bar an index.
    fn is_under_names(&self, row: usize) -> bool {
        row > 0 && self.touches_next(row - 1) && {
            let above = &self.kinds[row - 1];
            let is_named = |&column: &usize| above.get(column) == Some(&Kind::Word) || (column == 0 && self.width > 1);
            above.contains(&Kind::Word) && self.numeric.iter().all(is_named)
        }
    }

    fn has_known_name(&self, row: usize) -> bool {
        let asked = || self.options.columns.iter().chain(&self.options.weights);
        self.rows[row].cells.iter().map(|cell| bare_name(&cells::string(cell))).any(|name| {
            ["x", "y", "z", "set", "value", "values"].contains(&name.as_str())
                || asked().any(|word| word.parse::<usize>().is_err() && bare_name(word) == name)
        })
    }

    fn is_units(&self, row: usize) -> bool {
        self.is_under_names(row) && self.rows[row].cells.iter().all(|cell| is_unit(cell))
    }

    /// Under a header of several levels, pandas gives the names of the index a row of their own.
    fn is_index_names(&self, row: usize) -> bool {
        let is_level = |above: &Row| above.cells.len() == self.width && above.cells[0].is_empty();
        row >= 2
            && self.rows[row - 2..row].iter().all(is_level)
            && self.rows[row].cells.iter().zip(&self.rows[row - 1].cells).all(|(a, b)| a.is_empty() != b.is_empty())
            && !self.kinds[row].contains(&Kind::Number)
    }

    /// Whether a row above the first clean one is data with a fault, which must be reported and not passed over.
    fn is_data(&self, row: usize) -> bool {
        if self.is_count(row) || self.is_numbered_header(row) || self.is_units(row) || self.is_index_names(row) {
            return false;
        }
        let numbers = self.cells_of(row, Kind::Number).count();
        let words = self.cells_of(row, Kind::Word).filter(|cell| !is_spoiled_number(cell)).count();
        let fits = self.kinds[row].len() == self.width;
        if words == 0 {
            let has_value =
                self.numeric.iter().any(|&at| self.rows[row].cells.get(at).is_some_and(|it| !it.is_empty()));
            return has_value || self.is_under_names(row) || (fits && self.has_label_of_data(row));
        }
        if !self.is_under_names(row) {
            // Where spaces separate, a name of two words shifts the numbers of its row.
            let ends_in_number = self.kinds[row].last() == Some(&Kind::Number) && self.touches_next(row);
            let is_shifted = ends_in_number && self.kinds[row].len() > self.width && self.numeric.len() < self.width;
            return is_shifted || fits && (numbers >= words || (numbers == 0 && self.has_label_of_data(row)));
        }
        if numbers > 0 || self.has_known_name(row - 1) && !self.has_known_name(row) && self.numeric.len() == 1 {
            return true;
        }
        // One word under another: a bad first value, or a header under a title.
        let is_lone_word = |row: usize| self.rows[row].cells.len() == 1;
        let has_digit = self.rows[row].cells.iter().any(|cell| cell.iter().any(u8::is_ascii_digit));
        let looks_like_data = has_digit || self.has_label_of_data(row) || is_lone_word(row - 1);
        self.numeric.len() == 1 && !self.has_known_name(row) && looks_like_data
    }

    /// Whether a text cell of `row` comes again further down, as the labels of a pair table do.
    fn has_label_of_data(&self, row: usize) -> bool {
        let mut columns =
            (0..self.width.min(self.kinds[row].len())).filter(|at| self.numeric.binary_search(at).is_err());
        columns.any(|at| {
            let same = |below: usize| self.rows[below].cells.get(at) == Some(&self.rows[row].cells[at]);
            self.kinds[row][at] == Kind::Word
                && (row + 1..self.rows.len()).any(|below| same(below) && self.kinds[below].contains(&Kind::Number))
        })
    }

    /// `last` is the last row above the data. It holds the names, unless it holds their units.
    fn header_row(&self, last: usize, warnings: &mut Vec<Message>) -> usize {
        if self.is_index_names(last) {
            return last - 1;
        }
        if (last == 0 && self.options.header == Some(true)) || self.is_numbered_header(last) {
            return last;
        }
        let is_second = self.is_under_names(last);
        let is_units =
            self.is_units(last) || (is_second && self.has_known_name(last - 1) && !self.has_known_name(last));
        let header = last - usize::from(is_units);
        let has_numbers = |row: usize| !self.is_count(row) && self.kinds[row].contains(&Kind::Number);
        // A name such as `1O` or `12kg` may be the first value, mistyped.
        let starts_like_number = self
            .cells_of(last, Kind::Word)
            .any(|cell| cell.iter().find(|byte| !b"+-.".contains(byte)).is_some_and(u8::is_ascii_digit));
        let is_ambiguous = if is_units {
            self.cells_of(last, Kind::Word).next().is_none()
        } else {
            (self.numeric.len() == 1 && !self.has_known_name(last) && (is_second || starts_like_number))
                || (0..=last).any(has_numbers)
        };
        if is_ambiguous {
            warnings.push(message!("the text down to line {} is taken for a heading, not for data", self.line(last)));
        }
        header
    }
}
