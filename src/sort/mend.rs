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
    let (from, to) = (&nearly.as_chunks::<4>().0[..4 * blocks], &mut sorted.as_chunks_mut::<4>().0[..4 * blocks]);
    let ((front, back), (new_front, new_back)) = (from.split_at(2 * blocks), to.split_at_mut(2 * blocks));
    let [(a, b), (c, d)] = [front.split_at(blocks), back.split_at(blocks)];
    let [(e, f), (g, h)] = [new_front.split_at_mut(blocks), new_back.split_at_mut(blocks)];
    let (from, mut to) = ([a, &b[..blocks], c, &d[..blocks]], [e, &mut f[..blocks], g, &mut h[..blocks]]);
    let mut held = [simd.pack_quad([f64::NEG_INFINITY; 4]); 8];
    for block in 0..2 {
        pass(simd, &mut held, read(simd, from, block));
    }
    for block in 2..blocks {
        write(simd, pass(simd, &mut held, read(simd, from, block)), &mut to, block - 2);
    }
    write(simd, [held[0], held[1], held[2], held[3]], &mut to, blocks - 2);
    write(simd, [held[4], held[5], held[6], held[7]], &mut to, blocks - 1);
    16 * blocks
}

/// Takes in four rows, and gives out the four least.
#[inline(always)]
fn pass<S: Simd>(simd: S, held: &mut [S::Quad; 8], [i, j, k, l]: [S::Quad; 4]) -> [S::Quad; 4] {
    let [a, b, c, d, e, f, g, h] = *held;
    let mut rows = [a, b, c, d, e, f, g, h, i, j, k, l];
    network!(simd, rows: 8 9, 10 11, 8 10, 9 11, 9 10);
    network!(simd, rows: 0 8, 1 9, 2 10, 3 11, 4 8, 5 9, 6 10, 7 11, 2 4, 3 5, 6 8, 7 9, 1 2, 3 4, 5 6, 7 8, 9 10);
    let [a, b, c, d, greatest @ ..] = rows;
    *held = greatest;
    [a, b, c, d]
}

#[inline(always)]
fn read<S: Simd>(simd: S, [a, b, c, d]: [&[[f64; 4]]; 4], block: usize) -> [S::Quad; 4] {
    simd.transposed([
        simd.pack_quad(a[block]),
        simd.pack_quad(b[block]),
        simd.pack_quad(c[block]),
        simd.pack_quad(d[block]),
    ])
}

#[inline(always)]
fn write<S: Simd>(simd: S, rows: [S::Quad; 4], quarters: &mut [&mut [[f64; 4]]; 4], block: usize) {
    for (quarter, quad) in quarters.iter_mut().zip(simd.transposed(rows)) {
        quarter[block] = simd.unpack_quad(quad);
    }
}

/// An insertion sort that passes over ordered stretches by vectors.
#[inline(always)]
fn insert_stragglers<S: Simd>(simd: S, values: &mut [f64]) {
    let mut next = 1;
    while next < values.len() {
        if let Some(window) = values.get(next - 1..next + 2 * WIDTH) {
            let early = simd.less(simd.load(window, 1), simd.load(window, 0));
            let late = simd.less(simd.load(window, WIDTH + 1), simd.load(window, WIDTH));
            if simd.bits(simd.either(early, late)) == 0 {
                next += 2 * WIDTH;
                continue;
            }
            next += (simd.bits(early) | simd.bits(late) << WIDTH).trailing_zeros() as usize;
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
