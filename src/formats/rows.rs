//! Writing many rows on every thread, in order and in bounded memory.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use super::number::{push_float, push_integer};
use crate::parallel;
use crate::points::Side;

/// Rows of about this many cells make one task: enough to hide scheduling, and still in cache when written.
const CELLS_PER_TASK: usize = 32_768;

/// Writes what `push_row` appends for each of `0..count`. `cells` is roughly how many values a row holds.
pub(crate) fn write_rows(
    output: &mut dyn Write,
    count: usize,
    cells: usize,
    push_row: impl Fn(&mut Vec<u8>, usize) + Sync,
) -> io::Result<()> {
    write_tasks(output, count, cells, &|text, rows| rows.for_each(|row| push_row(text, row)))
}

fn write_tasks(
    output: &mut dyn Write,
    count: usize,
    cells: usize,
    push_rows: &(dyn Fn(&mut Vec<u8>, Range<usize>) + Sync),
) -> io::Result<()> {
    let task = (CELLS_PER_TASK / cells.max(1)).max(1);
    let tasks = (4 * rayon::current_num_threads()).min(count.div_ceil(task)).max(1);
    let (mut filling, mut filled) = (vec![Vec::new(); tasks], vec![Vec::new(); tasks]);
    for first in (0..count).step_by(task * tasks) {
        // The pool formats this round while the calling thread writes the last one.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                parallel::for_each(filling.iter_mut().enumerate(), |(place, slot)| {
                    // A local vector keeps its length off the cache line of its neighbours'.
                    let mut text = std::mem::take(slot);
                    text.clear();
                    let start = first + place * task;
                    push_rows(&mut text, start..count.min(start + task));
                    *slot = text;
                });
            });
            filled.iter().try_for_each(|text: &Vec<u8>| output.write_all(text))
        })?;
        std::mem::swap(&mut filling, &mut filled);
    }
    filled.iter().try_for_each(|text| output.write_all(text))
}

/// Numbers with commas between them, and the end of the row.
pub(crate) fn push_numbers(text: &mut Vec<u8>, numbers: &[f64]) {
    for (place, &number) in numbers.iter().enumerate() {
        push_float(text, number);
        text.push(if place + 1 < numbers.len() { b',' } else { b'\n' });
    }
}

/// A row of a `set,index,value` table.
pub(crate) fn push_point_value(text: &mut Vec<u8>, side: Side, index: usize, value: f64) {
    text.extend_from_slice(side.name().as_bytes());
    text.push(b',');
    push_integer(text, index);
    text.push(b',');
    push_numbers(text, &[value]);
}

/// Users' text for a cell. A leading apostrophe keeps a spreadsheet from running it as a formula.
pub(crate) fn disarmed(cell: &str) -> Cow<'_, str> {
    let is_formula = cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{cell}").into() } else { cell.into() }
}

/// Users' text as one cell, in a table with any of the usual separators.
pub(crate) fn push_text_cell(text: &mut Vec<u8>, cell: &str) {
    let cell = disarmed(cell);
    if !cell.contains([',', ';', '\t', '"', '\n', '\r']) {
        return text.extend_from_slice(cell.as_bytes());
    }
    let start = text.len() + 1;
    text.resize(start + 2 * cell.len() + 1, b'"');
    let (_, _, length) = csv_core::quote(cell.as_bytes(), &mut text[start..], b'"', b'"', true);
    text.truncate(start + length + 1);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_out_whole_and_in_order() {
        for count in [0, 1, 31, 32, 33, 1000] {
            let mut output = Vec::new();
            write_rows(&mut output, count, 1000, |text, row| text.extend(format!("{row}\n").bytes())).unwrap();
            assert_eq!(output, (0..count).flat_map(|row| format!("{row}\n").into_bytes()).collect::<Vec<u8>>());
        }
    }

    #[test]
    fn text_cells_are_never_formulas() {
        for (cell, want) in [("a.csv", "a.csv"), ("=1+1", "'=1+1"), ("@a,\"b\"", "\"'@a,\"\"b\"\"\"")] {
            let mut text = Vec::new();
            push_text_cell(&mut text, cell);
            assert_eq!(text, want.as_bytes());
        }
    }
}
