//! Sorting values that each lie a few places from their own.

use crate::simd::{Simd, WIDTH, with_simd};

/// Orders four values, and merges them with eight that are in order. Both networks are Batcher's.
macro_rules! network {
    ($simd:ident, $rows:ident: $($a:literal $b:literal),+) => {$(
        [$rows[$a], $rows[$b]] = $simd.ordered($rows[$a], $rows[$b]);
    )+};
}

/// Fills `sorted`. The time grows with how far values lie from their places.
pub(super) fn mend(nearly: &[f64], sorted: &mut [f64]) {
    with_simd!(|simd| simd.enable(
        #[inline(always)]
        || {
            let mended = mend_quarters(simd, nearly, sorted);
            sorted[mended..].copy_from_slice(&nearly[mended..]);
            insert_stragglers(simd, sorted);
        }
    ));
}

/// Each of four lanes passes over a quarter, and holds back the eight greatest values so far. Returns how many it wrote.
#[inline(always)]
fn mend_quarters<S: Simd>(simd: S, nearly: &[f64], sorted: &mut [f64]) -> usize {
    let blocks = nearly.len() / 16;
    if blocks < 2 {
        return 0;
    }
    let (from, to) = (nearly.as_chunks::<4>().0, sorted.as_chunks_mut::<4>().0);
    let mut rows = [simd.pack_quad([f64::NEG_INFINITY; 4]); 12];
    for block in 0..blocks + 2 {
        [rows[8], rows[9], rows[10], rows[11]] = if block < blocks {
            simd.transposed([
                simd.pack_quad(from[block]),
                simd.pack_quad(from[blocks + block]),
                simd.pack_quad(from[2 * blocks + block]),
                simd.pack_quad(from[3 * blocks + block]),
            ])
        } else {
            [simd.pack_quad([f64::INFINITY; 4]); 4]
        };
        network!(simd, rows: 8 9, 10 11, 8 10, 9 11, 9 10);
        network!(simd, rows: 0 8, 1 9, 2 10, 3 11, 4 8, 5 9, 6 10, 7 11, 2 4, 3 5, 6 8, 7 9, 1 2, 3 4, 5 6, 7 8, 9 10);
        if let Some(block) = block.checked_sub(2) {
            let least = simd.transposed([rows[0], rows[1], rows[2], rows[3]]);
            for (quarter, quad) in least.into_iter().enumerate() {
                to[quarter * blocks + block] = simd.unpack_quad(quad);
            }
        }
        rows.copy_within(4.., 0);
    }
    16 * blocks
}

/// An insertion sort that passes over ordered stretches by vectors.
#[inline(always)]
fn insert_stragglers<S: Simd>(simd: S, values: &mut [f64]) {
    let mut next = 1;
    while next < values.len() {
        if let Some(window) = values.get(next - 1..next + 2 * WIDTH) {
            let falls = simd.less(simd.load(window, 1), simd.load(window, 0))
                | simd.less(simd.load(window, WIDTH + 1), simd.load(window, WIDTH)) << WIDTH;
            if falls == 0 {
                next += 2 * WIDTH;
                continue;
            }
            next += falls.trailing_zeros() as usize;
        }
        let (value, mut place) = (values[next], next);
        while place > 0 && value < values[place - 1] {
            values[place] = values[place - 1];
            place -= 1;
        }
        values[place] = value;
        next += 1;
    }
}
