//! What the user is told of a table that was read: the guesses, and what was passed over or rounded.

use super::Table;
use super::body::Body;
use super::cells::{self, Separator};
use super::notation::is_number;
use crate::formats::lines::line_number;
use crate::formats::message::{Message, Remedy, message};
use crate::formats::point_file::common::loaded::PointFile;
use crate::formats::point_file::common::long_integers;
use crate::formats::point_file::common::options::ReadOptions;
use crate::formats::point_file::common::selection::{Choice, Role, title};
use crate::formats::point_file::common::text::{counted, line_end};

impl Table<'_> {
    pub(super) fn warnings(
        &self,
        body: &Body,
        options: &ReadOptions,
        choice: &Choice,
        file: &PointFile,
    ) -> Vec<Message> {
        let mut warnings = self.warnings.clone();
        if self.has_ambiguous_commas && self.separator == Separator::Space {
            let cause = Message::from("its commas are read as parts of numbers; if they separate columns, give ");
            warnings.push(cause + Remedy::Separator(Separator::Comma));
        }
        if options.columns.is_empty() {
            warnings.extend(self.left_out_warning());
            warnings.extend(self.index_warning(choice, file));
        }
        let line = |start| line_number(self.text, start);
        if let Some(line) = self.gap_among_rows(body, file).map(line) {
            let remedy = "if it stands for missing values, write NaN in it";
            warnings.push(message!("line {line} is blank, so it is passed over and has no index; {remedy}"));
        }
        if let Some(line) = body.first_hidden.map(line) {
            warnings
                .push(message!("line {line} is taken for a comment; if it is a point, put its first cell in quotes"));
        }
        if let Some((start, column)) = body.first_rounded {
            let (line, title, remedy) = (line(start), title(&self.columns, column), long_integers::REMEDY);
            warnings.push(message!(
                "column {title} has whole numbers past 2^53, which are rounded to floats, the first on line {line}; {remedy}"
            ));
        }
        if let Some(line) = body.first_dropped.map(line) {
            warnings.push(message!("skipped {}, the first on line {line}", counted(body.dropped, "invalid row")));
        }
        warnings
    }

    /// Whether the blank row at `start` is what pandas or R write for a row of missing values.
    pub(super) fn could_be_missing_values(&self, start: usize) -> bool {
        let line = &self.text[start..line_end(self.text, start)];
        match &self.columns[..] {
            [column] => line.is_empty() && !column.name.is_empty(),
            _ => {
                let has_cells = self.separator != Separator::Space && line.contains(&self.separator.byte());
                has_cells && cells::comment(line).is_none()
            }
        }
    }

    /// The start of the first such row, if it would shift the index of another.
    fn gap_among_rows(&self, body: &Body, file: &PointFile) -> Option<usize> {
        let start = body.first_gap?;
        let runs = &file.rows.runs;
        let is_double_spaced =
            runs.len() > 2 && runs.len() == file.points.len() && runs.windows(2).all(|pair| pair[1].1 - pair[0].1 == 2);
        (!is_double_spaced && cells::rows(self.text, start, self.separator).next().is_some()).then_some(start)
    }

    /// Whether the line at `start` is a comment only for a name such as `#3` or `% fat`, which no writer quotes.
    pub(super) fn could_be_row(&self, start: usize) -> bool {
        let Some(comment) = cells::comment(&self.text[start..line_end(self.text, start)]) else { return false };
        let mut cells = Vec::new();
        self.columns.len() > 1
            && self.columns[0].role == Role::Other
            && cells::split(comment, 0, self.separator, &mut cells).is_ok()
            && cells.len() == self.columns.len()
            && cells.iter().zip(&self.columns).all(|(cell, column)| column.role != Role::Number || is_number(cell))
    }

    fn left_out_warning(&self) -> Option<Message> {
        let left_out = (0..self.columns.len()).filter(|&column| self.columns[column].role == Role::Other);
        let mut causes =
            left_out.filter_map(|at| Some((at, self.cell_counts[at].warning(!self.columns[at].name.is_empty())?)));
        let (column, cause) = causes.next()?;
        let more = Some(causes.count()).filter(|&more| more > 0).map(|more| format!(", like {more} more"));
        let (title, more) = (title(&self.columns, column), more.unwrap_or_default());
        Some(message!("column {title} {cause} and is left out{more}; ") + Remedy::Columns + " picks the coordinates")
    }
}
