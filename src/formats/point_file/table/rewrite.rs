//! Writing a moved table as a table, with all its columns.

use std::io::Write;

use super::cells::{self, Separator, push_cell, push_text};
use super::notation::{DecimalMark, Kind, Notation};
use super::source::Source;
use super::write::{separator_of, write_header};
use crate::formats::error::WriteError;
use crate::formats::number::push_float;
use crate::formats::point_file::common::affine::Affine;
use crate::formats::point_file::common::format::Format;
use crate::formats::point_file::common::motion::Motion;
use crate::formats::point_file::common::selection::Role;
use crate::formats::point_file::common::text::{self, PIECE_BYTES};
use crate::formats::rows::write_rows;

/// How the output is spelled.
#[derive(Clone, Copy)]
struct Style {
    separator: Separator,
    mark: DecimalMark,
    /// As the source is, so its title, comments and counts stay.
    is_own: bool,
}

impl Style {
    fn push_number(self, text: &mut Vec<u8>, value: f64) {
        let start = text.len();
        push_float(text, value);
        if self.mark == DecimalMark::Comma {
            text[start..].iter_mut().filter(|byte| **byte == b'.').for_each(|byte| *byte = b',');
        }
    }

    /// Copies a cell that does not move. Numbers keep their digits, and text cannot turn into a formula.
    fn push_unmoved(self, text: &mut Vec<u8>, cell: &[u8], notation: Notation) {
        match notation.read(cell) {
            Some(value) if !self.is_own && fast_float2::parse(cell) != Ok(value) => self.push_number(text, value),
            None if Kind::of(cell) == Kind::Word => push_text(text, &cells::string(cell), self.separator),
            _ => push_cell(text, text::string(cell).as_bytes(), self.separator),
        }
    }
}

impl Source<'_> {
    /// Writes every row of the source, in `format` or else as it was spelled. Invalid rows get NaN for coordinates.
    pub(in crate::formats::point_file) fn rewrite(
        &self,
        matrix: &Affine,
        format: Option<Format>,
        output: &mut dyn Write,
    ) -> Result<Vec<String>, WriteError> {
        let table = &self.table;
        let separator = format.map_or(table.separator, separator_of);
        let is_own = separator == table.separator
            && self.labels.is_none()
            && (separator != Separator::Comma || self.notation.mark == DecimalMark::Point);
        let style = Style { separator, mark: if is_own { self.notation.mark } else { DecimalMark::Point }, is_own };
        let is_written = |column: &usize| table.columns.get(*column).is_none_or(|column| column.role != Role::Label);
        if is_own {
            let mut heading = Vec::new();
            self.for_each_row(&(0..table.start), |line, cells| self.push_other_row(&mut heading, line, cells, style));
            output.write_all(&heading)?;
        } else {
            write_header((0..self.names.len()).filter(is_written).map(|at| &self.names[at]), separator, output)?;
        }

        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let motion = Motion { matrix, axes: &self.layout.choice.axes }.on_rows(&names);
        let places: Vec<_> = (0..names.len()).map(|column| motion.fields.iter().position(|&at| at == column)).collect();
        write_rows(output, self.pieces.len(), PIECE_BYTES, |text, piece| {
            let mut row = vec![0.0; motion.fields.len().max(self.layout.width())];
            self.for_each_row(&self.pieces[piece], |line, cells| {
                if !self.is_point(cells) {
                    return if is_own {
                        self.push_other_row(text, line, cells, style)
                    };
                }
                self.read_position(cells, &mut row);
                (matrix.dimension()..motion.fields.len())
                    .for_each(|at| row[at] = self.number(cells, motion.fields[at]));
                motion.apply(&mut row[..motion.fields.len()]);
                for column in (0..names.len()).filter(is_written) {
                    match places[column] {
                        Some(place) => style.push_number(text, row[place]),
                        // Their quotes are all that tells R's row names from data.
                        None if is_own && column == 0 && self.is_quoted_row_number(cells[0]) => {
                            [b"\"", cells[0], b"\""].iter().for_each(|part| text.extend_from_slice(part));
                        }
                        None => style.push_unmoved(text, cells.get(column).unwrap_or(&&b""[..]), self.notation),
                    }
                    text.push(separator.byte());
                }
                text.pop();
                text.push(b'\n');
            });
        })?;
        Ok(Vec::new())
    }

    fn is_quoted_row_number(&self, cell: &[u8]) -> bool {
        self.table.columns[0].role == Role::Index
            && cells::is_quoted(self.table.text, cell)
            && text::whole_number(cell).is_some()
    }

    /// A comment, a blank line, a count, or a row of the heading.
    fn push_other_row(&self, text: &mut Vec<u8>, line: &[u8], cells: &[&[u8]], style: Style) {
        let could_run = cells.iter().any(|cell| matches!(cell, [b'=' | b'+' | b'-' | b'@', _, ..]));
        if !could_run {
            text.extend_from_slice(text::string(line).trim_end_matches(['\r', '\n']).as_bytes());
        } else {
            for cell in cells {
                style.push_unmoved(text, cell, self.notation);
                text.push(style.separator.byte());
            }
            text.pop();
        }
        text.push(b'\n');
    }
}
