//! Reading the rows of a table on every thread.
//!
//! Each row is first tried as plain numbers between separators. Any surprise sends that row, and no other, through the
//! general splitter, so the two ways cannot disagree on what a file means.

use crate::formats::lines::{count_line_ends, line_number};
use crate::parallel;
use std::ops::Range;

use super::Table;
use super::cells::{self, Separator};
use super::groups::Groups;
use super::labels::Labels;
use super::notation::Notation;
use super::row::{Fault, RowLayout, Use};
use crate::formats::error::{ReadError, Result};
use crate::formats::point_file::common::limits;
use crate::formats::point_file::common::loaded::RowMap;
use crate::formats::point_file::common::long_integers::EXACT_BELOW;
use crate::formats::point_file::common::text::{self, is_line_end};

/// The rows of one set, in a piece of the table or in all of it.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Rows {
    pub(super) values: Vec<f64>,
    count: usize,
    pub(super) map: RowMap,
    /// The line that would carry on the last run of `map`.
    next_line: usize,
}

impl Rows {
    #[inline(always)]
    fn accept(&mut self, line: usize) -> Result<()> {
        if line != self.next_line || self.count == 0 {
            limits::reserve(&mut self.map.runs, 1)?;
            self.map.runs.push((self.count, line));
        }
        (self.count, self.next_line) = (self.count + 1, line + 1);
        Ok(())
    }
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Body {
    /// The rows of each group, or the source's and the target's. A table without labels has only the first.
    pub(super) sets: Vec<Rows>,
    /// How many rows were dropped, and the start of the first.
    pub(super) dropped: usize,
    pub(super) first_dropped: Option<usize>,
    /// The start of the first blank row that could stand for missing values.
    pub(super) first_gap: Option<usize>,
    /// The start of the first comment that could be a row of data.
    pub(super) first_hidden: Option<usize>,
    /// The start of the first row that is passed over although its label is much like a chosen group's, and that group.
    pub(super) first_misspelt: Option<(usize, usize)>,
    /// The start of the row, and the column, of the first coordinate too long for a float.
    pub(super) first_rounded: Option<(usize, usize)>,
    /// The sum of the count lines between the scans of a PTS file.
    pub(super) declared: usize,
    lines: usize,
    end: usize,
}

/// Why the reading stopped. Messages need line numbers, so only the first stop is put into words.
#[derive(Debug, PartialEq)]
pub(super) enum Stop {
    /// The start of the row, and its fault.
    Row(usize, Fault),
    Error(ReadError),
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Self::Error(error)
    }
}

pub(super) struct Reader<'a> {
    pub(super) table: &'a Table<'a>,
    /// The first set's, and if there are others, theirs.
    pub(super) layouts: &'a [RowLayout],
    pub(super) labels: Option<&'a Labels>,
    pub(super) groups: Option<&'a Groups>,
    pub(super) notation: Notation,
    pub(super) skip_invalid: bool,
}

impl Reader<'_> {
    pub(super) fn layout(&self, set: usize) -> &RowLayout {
        &self.layouts[set.min(1)]
    }

    fn empty_body(&self) -> Body {
        let count = self.groups.map_or(2, |groups| groups.names.len());
        Body { sets: (0..count).map(|_| Rows::default()).collect(), ..Body::default() }
    }

    pub(super) fn read(&self, piece_bytes: usize) -> Result<Body, Stop> {
        let (text, start) = (self.table.text, self.table.start);
        let pieces = text::pieces(text, start, piece_bytes);
        let results: Vec<_> = parallel::map(pieces.iter(), |piece| self.read_piece(piece.clone(), true));
        let mut bodies: Vec<Body> = Vec::new();
        for (piece, result) in pieces.into_iter().zip(results) {
            // A quoted cell with a line break may have run on into this piece, whose start was then no row's.
            let start = bodies.last().map_or(start, |last| last.end);
            bodies.push(if start == piece.start { result? } else { self.read_piece(start..piece.end, true)? });
        }
        Ok(join(Body { lines: line_number(text, start), ..self.empty_body() }, bodies)?)
    }

    /// Reads the rows that start in `piece`. Tests turn `try_plain` off, to compare the two ways.
    pub(super) fn read_piece(&self, piece: Range<usize>, try_plain: bool) -> Result<Body, Stop> {
        let text = self.table.text;
        let mut body = Body { end: piece.start, ..self.empty_body() };
        let mut cells = Vec::new();
        // The plain way learns the set from the label, so both sets must want the same columns.
        let try_plain = try_plain
            && self.layouts.iter().all(|layout| layout.uses == self.layouts[0].uses && !layout.repeats_a_column());
        let mut row = vec![0.0; self.layouts.iter().map(RowLayout::width).max().unwrap_or(0)];
        while body.end < piece.end {
            let (start, line) = (body.end, body.lines);
            let side = match if try_plain { self.plain_row(start, &mut row, &body) } else { None } {
                Some((side, next)) => {
                    (body.end, body.lines) = (next, line + 1);
                    Some(side)
                }
                None => {
                    body.end = cells::split(text, start, self.table.separator, &mut cells)?;
                    body.lines += count_line_ends(&text[start..body.end]).max(1);
                    self.general_row(start, &cells, &mut row, &mut body)?
                }
            };
            if let Some(side) = side {
                let (set, row) = (&mut body.sets[side], &row[..self.layout(side).width()]);
                if set.values.capacity() - set.values.len() < row.len() {
                    let rows_left = piece.end.saturating_sub(start) / (body.end - start).max(2 * row.len());
                    // Any one group has few of the rows that are left.
                    let rows_left = if self.groups.is_some() { 0 } else { rows_left };
                    limits::reserve(&mut set.values, (rows_left + rows_left / 8 + 1) * row.len())?;
                }
                // A call to copy a few values would cost more than parsing them.
                row.iter().for_each(|&value| set.values.push(value));
                set.accept(line)?;
            }
        }
        Ok(body)
    }

    /// Fills `row`, and returns its set and the start of the next row, if the row holds no surprise.
    #[inline(always)]
    fn plain_row(&self, start: usize, row: &mut [f64], body: &Body) -> Option<(usize, usize)> {
        let (text, separator, layout) = (self.table.text, self.table.separator, &self.layouts[0]);
        let (mut at, mut side) = (separator.skip_padding(text, start), 0);
        for (column, usage) in layout.uses.iter().enumerate() {
            if column > 0 {
                if is_line_end(*text.get(at)?) {
                    return None;
                }
                let next = separator.skip_padding(text, at + usize::from(separator != Separator::Space));
                let is_separated = if separator == Separator::Space { next > at } else { text[at] == separator.byte() };
                at = is_separated.then_some(next)?;
            }
            let length = match *usage {
                Use::Value(slot) => {
                    let is_quoted = text.get(at) == Some(&b'"');
                    if is_quoted {
                        at += 1;
                    }
                    let (value, length) = self.notation.read_start(&text[at..])?;
                    let is_plain =
                        value.abs() < EXACT_BELOW || self.is_plain_if_large(&text[at..][..length], value, body);
                    row[slot] = is_plain.then_some(value)?;
                    if is_quoted { (text.get(at + length) == Some(&b'"')).then_some(length + 1)? } else { length }
                }
                Use::Date { .. } => return None,
                // Quotes around a label are no part of it, though another label may hold some.
                Use::Label if text.get(at) == Some(&b'"') => return None,
                Use::Label if self.groups.is_some() => {
                    let length = plain_text(&text[at..], separator)?;
                    side = self.groups?.of_plain(&text[at..at + length])?;
                    length
                }
                Use::Label => {
                    let length;
                    (side, length) = self.labels?.side_at(&text[at..])?;
                    plain_text(&text[at..], separator).filter(|&cell| cell == length)?
                }
                Use::Nothing => plain_text(&text[at..], separator)?,
            };
            at += length;
        }
        while text.get(at).is_some_and(|&byte| byte == b' ' || byte == separator.byte()) {
            at += 1;
        }
        let is_sound = text.get(at).is_none_or(|&byte| is_line_end(byte)) && at - start <= limits::LINE_BYTES;
        (is_sound && layout.negative_weight(row).is_none()).then(|| (side, text::after_line_end(text, at)))
    }

    /// The general way reports what is not finite, and the first number that is rounded.
    #[cold]
    fn is_plain_if_large(&self, cell: &[u8], value: f64, body: &Body) -> bool {
        value.is_finite() && (body.first_rounded.is_some() || !self.notation.rounds(cell, value))
    }

    /// Fills `row` and returns its set, unless the row is blank, a count or dropped.
    fn general_row(
        &self,
        start: usize,
        cells: &[&[u8]],
        row: &mut [f64],
        body: &mut Body,
    ) -> Result<Option<usize>, Stop> {
        if let Some(count) = self.table.count_in(cells) {
            body.declared = body.declared.saturating_add(count);
            return Ok(None);
        }
        if cells.is_empty() {
            if body.first_gap.is_none() && self.table.could_be_missing_values(start) {
                body.first_gap = Some(start);
            }
            if body.first_hidden.is_none() && self.table.could_be_row(start) {
                body.first_hidden = Some(start);
            }
            return Ok(None);
        }
        let side = match self.groups {
            None => self.side(cells),
            Some(groups) => match cells.get(groups.column).and_then(|cell| groups.of_cell(cell)) {
                // A row of another length may have its label elsewhere.
                None if groups.are_chosen && self.layouts[0].fits(self.table, cells) => {
                    let alike = || Some((start, groups.much_like(cells.get(groups.column)?)?));
                    body.first_misspelt = body.first_misspelt.or_else(alike);
                    return Ok(None);
                }
                None if groups.are_chosen => Err(Fault::Ragged),
                group => group.ok_or(Fault::NoLabel),
            },
        };
        let Err(fault) = side.and_then(|side| self.layout(side).read(self.table, cells, self.notation, row)) else {
            let mut axes = side.iter().flat_map(|&side| &self.layout(side).choice.axes).zip(&*row);
            let is_rounded = |cell: &&[u8]| {
                self.notation.read(cell).is_some_and(|value| value.is_finite() && self.notation.rounds(cell, value))
            };
            let rounded =
                axes.find(|&(&column, &value)| value.abs() >= EXACT_BELOW && cells.get(column).is_some_and(is_rounded));
            body.first_rounded = body.first_rounded.or(rounded.map(|(&column, _)| (start, column)));
            return Ok(side.ok());
        };
        if !self.skip_invalid || fault == Fault::UnknownLabel {
            return Err(Stop::Row(start, fault));
        }
        if let Ok(side) = side {
            let set = &mut body.sets[side];
            limits::reserve(&mut set.map.skipped, 1)?;
            set.map.skipped.push(set.count);
        }
        body.dropped += 1;
        body.first_dropped.get_or_insert(start);
        Ok(None)
    }

    fn side(&self, cells: &[&[u8]]) -> Result<usize, Fault> {
        let Some(labels) = self.labels else { return Ok(0) };
        let label = cells.get(labels.column).filter(|cell| !cell.is_empty()).ok_or(Fault::NoLabel)?;
        labels.side(label).ok_or(Fault::UnknownLabel)
    }
}

/// The length of the cell at the start of `text`, unless it might be a comment, or hide a separator.
#[inline(always)]
fn plain_text(text: &[u8], separator: Separator) -> Option<usize> {
    let length = text.iter().position(|&byte| separator.ends_cell(byte) || byte == b'#' || byte == b'"');
    let length = length.unwrap_or(text.len());
    match text.get(length) {
        Some(b'"') if length == 0 => {
            let (content, end) = cells::quoted(text, 0, separator)?;
            (!text[content].iter().any(|&byte| is_line_end(byte))).then_some(end)
        }
        Some(b'#' | b'"') => None,
        _ if length == 0 => (separator != Separator::Space).then_some(0),
        _ => (!matches!(text[0], b'%' | b'/' | b'`')).then_some(length),
    }
}

/// Joins the pieces, and makes their points and lines count from the start of the table.
fn join(mut whole: Body, bodies: Vec<Body>) -> Result<Body> {
    let mut values = vec![Vec::new(); whole.sets.len()];
    for body in bodies {
        for ((all, set), values) in whole.sets.iter_mut().zip(body.sets).zip(&mut values) {
            limits::reserve(&mut all.map.skipped, set.map.skipped.len())?;
            limits::reserve(&mut all.map.runs, set.map.runs.len())?;
            all.map.skipped.extend(set.map.skipped.iter().map(|before| all.count + before));
            all.map.runs.extend(set.map.runs.iter().map(|(point, line)| (all.count + point, whole.lines + line)));
            all.count += set.count;
            values.push(set.values);
        }
        whole.dropped += body.dropped;
        whole.first_dropped = whole.first_dropped.or(body.first_dropped);
        whole.first_gap = whole.first_gap.or(body.first_gap);
        whole.first_hidden = whole.first_hidden.or(body.first_hidden);
        whole.first_misspelt = whole.first_misspelt.or(body.first_misspelt);
        whole.first_rounded = whole.first_rounded.or(body.first_rounded);
        whole.declared = whole.declared.saturating_add(body.declared);
        whole.lines += body.lines;
    }
    for (set, values) in whole.sets.iter_mut().zip(parallel::map(values, limits::join)) {
        set.values = values?;
    }
    Ok(whole)
}
