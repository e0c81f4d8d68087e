//! Tables of text, as people and spreadsheets save them.
//!
//! The first rows settle the separator, the header and the kind of each column. The rest must then agree.

mod body;
mod cells;
mod columns;
mod dialect;
mod groups;
mod heading;
mod index;
mod labels;
mod load;
mod notation;
mod rewrite;
mod row;
mod source;
#[cfg(test)]
mod tests;
mod totals;
mod warnings;
mod write;

pub use groups::MAX_GROUPS;
pub(super) use labels::not_a_pair;
pub(super) use source::Source;
pub(super) use write::write;

use super::common::options::ReadOptions;
use super::common::selection::Column;
use super::common::text;
use crate::formats::Separator;
use crate::formats::error::{ReadError, Result};
use crate::formats::lines::line_number;
use crate::formats::message::{Message, message};
use cells::Row;
use columns::CellCounts;
use notation::Kind;

/// The sample: room for an instrument's preamble and enough data, yet a small part of the time of a small file.
const SAMPLE_LINES: usize = 160;
/// A wide table's sample ends after this many bytes, once it has a few lines.
const SAMPLE_BYTES: usize = 128 << 10;
const FEWEST_SAMPLE_LINES: usize = 6;

pub(super) struct Table<'a> {
    text: &'a [u8],
    separator: Separator,
    /// Its commas could be read either as separators or as decimal marks.
    has_ambiguous_commas: bool,
    columns: Vec<Column>,
    cell_counts: Vec<CellCounts>,
    /// Of the data, and of the first row past the sample.
    start: usize,
    sample_end: usize,
    declared_rows: Option<usize>,
    /// Neither a header nor the options say that the first row is data.
    may_start_with_header: bool,
    warnings: Vec<Message>,
}

impl<'a> Table<'a> {
    pub(super) fn open(text: &'a [u8], options: &ReadOptions) -> Result<Self> {
        let declared = dialect::declared_separator(text);
        let top = declared.map_or(0, |(_, next)| next);
        let sample_end = sample_end(text, top);
        let guess = match options.separator.or(declared.map(|(separator, _)| separator)) {
            Some(separator) => dialect::Guess { separator, is_ambiguous: false },
            None => dialect::guess_separator(&text[..sample_end], options.decimal_mark),
        };
        let separator = guess.separator;
        let mut sample = Vec::new();
        for row in cells::rows(text, top, separator) {
            let row = row?;
            if row.start >= sample_end {
                break;
            }
            sample.push(row);
        }
        let totals = totals::find(text, &sample, separator);
        let text = &text[..totals.unwrap_or(text.len())];
        let first_start = sample.first().map_or(top, |row| row.start);
        // A row of empty cells shows nothing. It is a missing value among the data, and a blank line above them.
        sample.retain(|row| row.next <= text.len() && row.cells.iter().any(|cell| !cell.is_empty()));
        let kinds_by = |kind: fn(&[u8]) -> Kind| {
            let kinds = Vec::from_iter(sample.iter().map(|row| Vec::from_iter(row.cells.iter().map(|it| kind(it)))));
            kinds.iter().flatten().any(|&kind| kind == Kind::Number).then_some(kinds)
        };
        // Dates take the place of numbers only in a table that has none.
        let kinds =
            kinds_by(Kind::of).or_else(|| kinds_by(Kind::with_dates)).ok_or_else(|| no_numbers(text, &sample))?;
        let mut heading = heading::find(text, &sample, &kinds, separator, options)?;
        let line = totals.map(|start| line_number(text, start));
        heading.warnings.extend(line.map(|line| message!("line {line} is taken for a row of totals and left out")));
        let (data, kinds) = (&sample[heading.first_row..], &kinds[heading.first_row..]);
        let start = match heading.first_row {
            0 => first_start,
            row if heading.has_header => sample[row - 1].next,
            _ => data[0].start,
        };
        let sample_end = data[data.len() - 1].next;
        let (names, rest) = (&heading.names, cells::rows(text, sample_end, separator));
        let cell_counts = columns::count_cells(data, kinds, names, heading.width.max(names.len()), rest)?;
        let mut columns = columns::classify(names, &cell_counts);
        index::mark(&mut columns, data, text);
        Ok(Self {
            text,
            separator,
            has_ambiguous_commas: guess.is_ambiguous,
            columns,
            cell_counts,
            start,
            sample_end,
            declared_rows: heading.declared_rows,
            may_start_with_header: !heading.has_header && options.header.is_none(),
            warnings: heading.warnings,
        })
    }

    pub(super) fn width(&self) -> usize {
        self.columns.len()
    }

    /// The rows of data.
    fn rows(&self) -> impl Iterator<Item = Result<Row<'a>>> + use<'a> {
        cells::rows(self.text, self.start, self.separator)
    }

    /// The number on a line that counts the points of the next scan. Only a file that starts with one has any,
    /// and in a single column it could not be told from a point.
    fn count_in(&self, cells: &[&[u8]]) -> Option<usize> {
        match cells {
            [cell] if self.declared_rows.is_some() && self.width() > 1 => text::whole_number(cell),
            _ => None,
        }
    }
}

/// Lines with no digit do not count, so that a long title or a long gap leaves room for data.
fn sample_end(text: &[u8], top: usize) -> usize {
    const MOST_LINES_OF_TEXT: usize = 10_000;
    let (mut counted, mut end) = (0, top);
    let lines = text::lines(text, top).filter(|line| !line.text.is_empty() && cells::comment(line.text).is_none());
    for line in lines.take(MOST_LINES_OF_TEXT) {
        counted += usize::from(line.text.iter().any(u8::is_ascii_digit));
        end = line.next;
        if counted >= SAMPLE_LINES || (counted >= FEWEST_SAMPLE_LINES && end > SAMPLE_BYTES) {
            break;
        }
    }
    end
}

fn no_numbers(text: &[u8], sample: &[Row]) -> ReadError {
    match sample {
        [] if text.trim_ascii().is_empty() => ReadError::new("is empty; check the step that made it"),
        [] | [_] if !sample.iter().flat_map(|row| &row.cells).any(|cell| cell.iter().any(u8::is_ascii_digit)) => {
            ReadError::new("has no rows of numbers; check that it is the right file")
        }
        _ => {
            let row = &sample[sample.len().min(2) - 1];
            let line = text::shown(&text[row.start..text::line_end(text, row.start)]);
            let remedy = "write plain numbers, between commas, semicolons, tabs or spaces";
            ReadError::on_line(
                text,
                row.start,
                format!("{line} has no finite number, nor has any row near it; {remedy}"),
            )
        }
    }
}
