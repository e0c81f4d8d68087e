//! Lines of space-separated numbers, as the text forms of clouds and meshes hold them.

use crate::formats::lines::line_number;
use crate::parallel;
use std::io::{self, Write};
use std::ops::Range;

use super::motion::Moved;
use super::text::{self, Line, PIECE_BYTES, is_blank, is_line_end, shown};
use super::{decimal, limits};
use crate::formats::error::{Place, ReadError, Result};
use crate::formats::memory::attempt;
use crate::formats::number::push_float;
use crate::formats::rows::write_rows;

/// Which lines are rows, and what a row holds.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The word that starts each row, as `v` does in OBJ. If it is empty, all but blank lines and comments are rows.
    pub(crate) keyword: &'static [u8],
    /// For each value, whether it is a length and then that many words.
    pub(crate) is_list: Vec<bool>,
    /// If set, a row may end after this many values, or go on past the last.
    pub(crate) least: Option<usize>,
}

/// Runs of whole lines, which are parsed at once.
pub(crate) type Pieces = Vec<Range<usize>>;

#[inline]
fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| is_blank(byte)) {
        at += 1;
    }
    at
}

#[inline]
fn ends_row(text: &[u8], at: usize) -> bool {
    // Old editors end a file with Ctrl-Z, and some writers pad it with zeros.
    text.get(at).is_none_or(|&byte| is_line_end(byte) || matches!(byte, b'#' | 0 | 0x1a))
}

#[inline]
fn word_end(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| !is_blank(byte) && !is_line_end(byte)) {
        at += 1;
    }
    at
}

/// The lines from `start` that are neither blank nor comments.
pub(crate) fn rows(text: &[u8], start: usize) -> impl Iterator<Item = Line<'_>> + Clone {
    text::lines(text, start).filter(|line| !ends_row(line.text, skip_blanks(line.text, 0)))
}

/// The words of a line, up to any comment.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text::words(line).take_while(|word| !ends_row(word, 0))
}

/// Finds the next `count` rows, which a message calls `things`.
pub(crate) fn locate(text: &[u8], start: usize, count: usize, shape: &Shape, things: &str) -> Result<Pieces> {
    let (mut pieces, mut found, mut end) = (Vec::new(), 0, start);
    while found < count && end < text.len() {
        let mut piece = end..text::piece_end(text, end, PIECE_BYTES);
        match plain_row_count(&text[piece.clone()]).filter(|rows| found + rows < count) {
            Some(rows) => found += rows,
            None => {
                let taken = rows(&text[..piece.end], piece.start).take(count - found);
                let (rows, next) = taken.fold((0, piece.end), |(rows, _), line| (rows + 1, line.next));
                (found, piece.end) = (found + rows, next);
            }
        }
        end = piece.end;
        pieces.push(piece);
    }
    if found < count {
        return Err(ReadError::cut(Place::Line(line_number(text, end.saturating_sub(1))), found, count, things));
    }
    // A cut or a wrong count shows in the first or the last row, even of a block that is never parsed.
    if count > 0 {
        let last_line =
            memchr::memrchr2(b'\n', b'\r', text[start..end].trim_ascii_end()).map_or(start, |at| start + at + 1);
        for line in [start, last_line].into_iter().filter_map(|from| rows(text, from).next()) {
            let first = skip_blanks(text, line.start);
            shape.walk(text, first, |_, at| Some(word_end(text, at))).map_err(|fault| fault.explain(text))?;
        }
    }
    pieces.extend(pieces.is_empty().then_some(start..start));
    Ok(pieces)
}

/// The number of lines, if a number starts each of them. This is vectorised, unlike a walk over the lines.
fn plain_row_count(text: &[u8]) -> Option<usize> {
    let starts_number = |byte: u8| byte.wrapping_sub(b'+') <= b'9' - b'+';
    let is_odd =
        |(&byte, &next): (&u8, &u8)| (byte == b'\n') & !starts_number(next) | (byte == b'\r') & (next != b'\n');
    let has_odd_line = text.iter().zip(text.get(1..)?).fold(false, |found, pair| found | is_odd(pair));
    (starts_number(text[0]) && text.ends_with(b"\n") && !has_odd_line).then(|| memchr::memchr_iter(b'\n', text).count())
}

/// Where a row breaks its shape. Putting it into words takes a count of lines, so only the first is explained.
enum Fault {
    At(usize),
    OutOfMemory,
}

impl Fault {
    fn explain(self, text: &[u8]) -> ReadError {
        let Self::At(at) = self else { return ReadError::out_of_memory() };
        let word = &text[at..word_end(text, at)];
        let cause = match number(text, at) {
            _ if ends_row(text, at) => "the line has too few values".to_owned(),
            None => format!("{} is not a number", shown(word)),
            Some(_) => format!("the value {} is not one that the header declares", shown(word)),
        };
        ReadError::damaged_line(text, at, cause)
    }
}

/// The number at `at`, and its end.
#[inline(always)]
fn number(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let (value, length) = decimal::read_start(&text[at..], b'.')?;
    match &text[at + length..] {
        [] | [b' ' | b'\t' | b'\r' | b'\n', ..] => Some((value, at + length)),
        // Windows' C library prints NaN as `-nan(ind)` or `1.#QNAN`.
        [b'(', ..] if value.is_nan() => Some((value, word_end(text, at))),
        [b'#', b'I' | b'Q' | b'S', b'N', ..] => Some((f64::NAN, word_end(text, at))),
        _ => ends_row(text, at + length).then_some((value, at + length)),
    }
}

impl Shape {
    /// Rows of `most` plain values after `keyword`, of which all but the first three may be missing.
    pub(crate) fn loose(keyword: &'static [u8], most: usize) -> Self {
        Self { keyword, is_list: vec![false; most], least: Some(3) }
    }

    /// The start of the first value, if the line at `start` is a row.
    #[inline]
    fn first_value(&self, text: &[u8], start: usize) -> Option<usize> {
        let at = skip_blanks(text, start);
        if self.keyword.is_empty() {
            return (!ends_row(text, at)).then_some(at);
        }
        let mut end = at;
        for &wanted in self.keyword {
            end = match *text.get(end)? {
                b' ' | b'\t' if wanted == b' ' => skip_blanks(text, end),
                found => (found.to_ascii_lowercase() == wanted).then_some(end + 1)?,
            };
        }
        (word_end(text, end) == end).then(|| skip_blanks(text, end))
    }

    /// Calls `visit` with the index and the start of each word, and expects its end. Returns where it stopped.
    #[inline(always)]
    fn walk(
        &self,
        text: &[u8],
        mut at: usize,
        mut visit: impl FnMut(usize, usize) -> Option<usize>,
    ) -> Result<usize, Fault> {
        for (index, &is_list) in self.is_list.iter().enumerate() {
            if ends_row(text, at) {
                return if self.least.is_some_and(|least| index >= least) { Ok(at) } else { Err(Fault::At(at)) };
            }
            let mut words = 1;
            if is_list {
                let end = word_end(text, at);
                (words, at) = (text::whole_number(&text[at..end]).ok_or(Fault::At(at))?, skip_blanks(text, end));
            }
            for _ in 0..words {
                at = skip_blanks(text, if ends_row(text, at) { None } else { visit(index, at) }.ok_or(Fault::At(at))?);
            }
        }
        if self.least.is_some() || ends_row(text, at) { Ok(at) } else { Err(Fault::At(at)) }
    }

    /// Calls `row` with the first value of each row in `piece`, and expects a place on the same line.
    #[inline(always)]
    fn for_each_row(
        &self,
        text: &[u8],
        piece: &Range<usize>,
        mut row: impl FnMut(usize) -> Result<usize, Fault>,
    ) -> Result<(), Fault> {
        let mut start = piece.start;
        while start < piece.end {
            let at = self.first_value(text, start).map_or(Ok(start), &mut row)?;
            start = if text.get(at) == Some(&b'\n') {
                at + 1
            } else {
                text::after_line_end(text, text::line_end(text, at))
            };
        }
        Ok(())
    }

    pub(crate) fn count(&self, text: &[u8], piece: &Range<usize>) -> usize {
        text::lines(&text[..piece.end], piece.start).filter(|line| self.first_value(line.text, 0).is_some()).count()
    }

    /// For each value of a row, its first place among `wanted`.
    fn places(&self, wanted: &[usize]) -> Vec<Option<usize>> {
        let mut places = vec![None; self.is_list.len()];
        wanted.iter().enumerate().rev().for_each(|(place, &index)| places[index] = Some(place));
        places
    }

    /// The `wanted` values, row after row. Those that a row lacks are NaN.
    pub(crate) fn values(&self, text: &[u8], pieces: &Pieces, wanted: &[usize]) -> Result<Vec<f64>> {
        let places = self.places(wanted);
        let firsts: Vec<usize> = wanted.iter().filter_map(|&index| places[index]).collect();
        let read_piece = |piece: &Range<usize>| {
            let (mut values, mut row) = (Vec::new(), vec![f64::NAN; wanted.len()]);
            // A value takes two bytes at least. What is not filled is never touched, and is given back.
            let most_rows = piece.len() / (2 * self.least.unwrap_or(self.is_list.len()).max(1)) + 1;
            attempt(|| values.try_reserve_exact(most_rows * wanted.len())).map_err(|_| Fault::OutOfMemory)?;
            self.for_each_row(text, piece, |at| {
                let end = self.walk(text, at, |index, at| match places[index] {
                    Some(place) => number(text, at).inspect(|&(value, _)| row[place] = value).map(|(_, end)| end),
                    None => Some(word_end(text, at)),
                })?;
                firsts.iter().for_each(|&place| values.push(row[place]));
                if self.least.is_some() {
                    row.fill(f64::NAN);
                }
                Ok(end)
            })?;
            values.shrink_to_fit();
            Ok(values)
        };
        let parts: Vec<Result<Vec<f64>, Fault>> = parallel::map(pieces.iter(), read_piece);
        limits::join(parts.into_iter().collect::<Result<_, _>>().map_err(|fault| fault.explain(text))?)
    }

    /// Calls `visit` with the numbers of the list at `wanted` in each row.
    pub(crate) fn lists(
        &self,
        text: &[u8],
        pieces: &Pieces,
        wanted: usize,
        mut visit: impl FnMut(&[f64]),
    ) -> Result<()> {
        let mut list = Vec::new();
        let mut row = |at| {
            list.clear();
            let end = self.walk(text, at, |index, at| match index == wanted {
                true => number(text, at).inspect(|&(value, _)| list.push(value)).map(|(_, end)| end),
                false => Some(word_end(text, at)),
            })?;
            visit(&list);
            Ok(end)
        };
        pieces.iter().try_for_each(|piece| self.for_each_row(text, piece, &mut row)).map_err(|it| it.explain(text))
    }
}

/// Copies `pieces`, with new numbers in the rows of each shape. A number that did not change keeps its spelling.
pub(crate) fn rewrite(
    text: &[u8],
    pieces: &Pieces,
    edits: &[(&Shape, &Moved)],
    output: &mut dyn Write,
) -> io::Result<()> {
    let first_rows = |shape: &Shape| {
        let counts: Vec<usize> = parallel::map(pieces.iter(), |piece| shape.count(text, piece));
        counts.iter().scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect::<Vec<usize>>()
    };
    let plans: Vec<_> = edits.iter().map(|(shape, moved)| (first_rows(shape), shape.places(&moved.fields))).collect();
    write_rows(output, pieces.len(), PIECE_BYTES, |output, index| {
        let piece = &pieces[index];
        let mut next_rows: Vec<usize> = plans.iter().map(|(first_rows, _)| first_rows[index]).collect();
        let mut copied = piece.start;
        for line in text::lines(&text[..piece.end], piece.start) {
            for (((shape, moved), (_, places)), row) in edits.iter().zip(&plans).zip(&mut next_rows) {
                let Some(at) = shape.first_value(text, line.start) else { continue };
                let values = moved.row(std::mem::replace(row, *row + 1));
                // Every row was walked without fault when its values were read.
                let _ = shape.walk(text, at, |index, at| {
                    let Some(place) = places[index] else { return Some(word_end(text, at)) };
                    let (old, end) = number(text, at)?;
                    if old != values[place] && !old.is_nan() {
                        output.extend_from_slice(&text[std::mem::replace(&mut copied, end)..at]);
                        push_float(output, values[place]);
                    }
                    Some(end)
                });
            }
        }
        output.extend_from_slice(&text[copied..piece.end]);
    })
}
