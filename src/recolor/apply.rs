//! Applying a table to many pixels, with vector code on every thread.

use super::Lut;
use super::pixel::Channel;
use super::space::Rgb;
use crate::parallel;
use crate::simd::vectorized;

/// Pixels that go through each stage together. Their scratch space stays in the first cache.
const BLOCK: usize = 64;
/// Pixels that a thread takes at once.
const TASK: usize = 1 << 15;
/// Adding this to a small float rounds it and leaves the integer in the low bits. Unlike `as`, that vectorises.
const ROUNDER: f32 = (1 << 23) as f32;

/// A table laid out for vector loads, in the pixels' own levels.
struct Prepared {
    entries: Vec<[f32; 4]>,
    /// What a shaper makes of each level. Empty if there is none.
    shaped: Vec<Rgb>,
    size: u32,
    scale: Rgb,
    offset: Rgb,
}

impl Lut {
    /// Recolours RGB (`N` = 3) or RGBA (`N` = 4) pixels in place. Alpha is left alone.
    pub fn apply<C: Channel, const N: usize>(&self, pixels: &mut [[C; N]]) {
        let table = Prepared::new::<C, N>(self);
        parallel::for_each(pixels.chunks_mut(TASK), |task| table.apply(task));
    }

    /// [`Lut::apply`], with each pixel going only so many 255ths of the way. Panics unless each has an amount.
    pub fn apply_in_region<C: Channel, const N: usize>(&self, pixels: &mut [[C; N]], amounts: &[u8]) {
        assert_eq!(pixels.len(), amounts.len(), "the region does not fit the pixels");
        let table = Prepared::new::<C, N>(self);
        parallel::map_with(pixels.chunks_mut(TASK).zip(amounts.chunks(TASK)), Vec::new, |whole, (task, amounts)| {
            task[..].clone_into(whole);
            table.apply(whole);
            for ((pixel, whole), &amount) in task.iter_mut().zip(&*whole).zip(amounts) {
                for channel in 0..3 {
                    let [old, new]: [u32; 2] = [pixel[channel].into(), whole[channel].into()];
                    pixel[channel] = C::from_low_bits((old * u32::from(!amount) + new * u32::from(amount) + 127) / 255);
                }
            }
        });
    }
}

impl Prepared {
    fn new<C: Channel, const N: usize>(table: &Lut) -> Self {
        const { assert!(N == 3 || N == 4, "pixels are RGB or RGBA") };
        let (scale, offset) = table.to_grid();
        let entries = table.entries().iter().map(|&[r, g, b]| [r, g, b, 0.0].map(|value| value * C::WHITE)).collect();
        let levels = if table.has_shaper() { C::WHITE as u32 + 1 } else { 0 };
        let shaped =
            (0..levels).map(|level| table.shaped([level as f32 / C::WHITE; 3]).map(|value| value * C::WHITE)).collect();
        Self { entries, shaped, size: table.size() as u32, scale: scale.map(|scale| scale / C::WHITE), offset }
    }

    fn apply<C: Channel, const N: usize>(&self, pixels: &mut [[C; N]]) {
        let (blocks, rest) = pixels.as_chunks_mut();
        apply_to_blocks(self, blocks);
        if let Some(&first) = rest.first() {
            let mut padded = [[first; BLOCK]];
            padded[0][..rest.len()].copy_from_slice(rest);
            apply_to_blocks(self, &mut padded);
            rest.copy_from_slice(&padded[0][..rest.len()]);
        }
    }
}

fn apply_to_blocks<C: Channel, const N: usize>(table: &Prepared, blocks: &mut [[[C; N]; BLOCK]]) {
    vectorized!({
        let (mut corners, mut weights) = ([[0; BLOCK]; 4], [[0.0; BLOCK]; 4]);
        let mut mixed = [[0.0; 4]; BLOCK];
        for block in blocks {
            if table.shaped.is_empty() {
                locate(table, block, &mut corners, &mut weights);
            } else {
                let shaped =
                    |pixel: [C; N]| [0, 1, 2].map(|axis| table.shaped[Into::<u32>::into(pixel[axis]) as usize][axis]);
                locate(table, &block.map(shaped), &mut corners, &mut weights);
            }
            for (pixel, colour) in mixed.iter_mut().enumerate() {
                let part = |corner: usize| {
                    let (entry, weight) = (table.entries[corners[corner][pixel] as usize], weights[corner][pixel]);
                    [entry[0] * weight, entry[1] * weight, entry[2] * weight, entry[3] * weight]
                };
                let (a, b, c, d) = (part(0), part(1), part(2), part(3));
                for lane in 0..4 {
                    colour[lane] = (a[lane] + b[lane]) + (c[lane] + d[lane]);
                }
            }
            let mut levels = [[C::from_low_bits(0); 4]; BLOCK];
            for (level, &value) in levels.as_flattened_mut().iter_mut().zip(mixed.as_flattened()) {
                *level = C::from_low_bits((lesser(greater(value, 0.0), C::WHITE) + ROUNDER).to_bits());
            }
            for (pixel, levels) in block.iter_mut().zip(&levels) {
                (pixel[0], pixel[1], pixel[2]) = (levels[0], levels[1], levels[2]);
            }
        }
    })
}

/// Finds the corners of each pixel's tetrahedron and their weights, without a branch.
#[inline(always)]
fn locate<C: Copy + Into<f32>, const N: usize>(
    table: &Prepared,
    block: &[[C; N]; BLOCK],
    corners: &mut [[u32; BLOCK]; 4],
    weights: &mut [[f32; BLOCK]; 4],
) {
    let (row, plane, last) = (table.size, table.size * table.size, (table.size - 1) as f32);
    for (index, pixel) in block.iter().enumerate() {
        let split = |axis: usize| {
            let place = Into::<f32>::into(pixel[axis]) * table.scale[axis] + table.offset[axis];
            let place = lesser(greater(place, 0.0), last);
            // Exactly on a node, either of its cells will do.
            let cell = lesser(greater(place - 0.5, 0.0), last - 1.0) + ROUNDER;
            (cell.to_bits() & 0xff, place - (cell - ROUNDER))
        };
        let ((red_cell, red), (green_cell, green), (blue_cell, blue)) = (split(0), split(1), split(2));
        let (high, low) = (greater(red, green), lesser(red, green));
        let (most, middle, least) = (greater(high, blue), greater(low, lesser(high, blue)), lesser(low, blue));
        let (high_stride, low_stride) = if red > green { (1, row) } else { (row, 1) };
        let first = red_cell + green_cell * row + blue_cell * plane;
        let opposite = first + 1 + row + plane;
        corners[0][index] = first;
        corners[1][index] = first + if high > blue { high_stride } else { plane };
        corners[2][index] = opposite - if low < blue { low_stride } else { plane };
        corners[3][index] = opposite;
        weights[0][index] = 1.0 - most;
        weights[1][index] = most - middle;
        weights[2][index] = middle - least;
        weights[3][index] = least;
    }
}

/// One instruction, where `f32::max` needs three to treat NaN alike on both sides.
#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn agrees_with_one_at_a_time<C: Channel, const N: usize>(random: &mut Random) {
        let size = [2, 3, 16, 18, 33][random.below(5)];
        let entries = (0..size * size * size).map(|_| [(); 3].map(|()| random.between(-0.2, 1.2) as f32)).collect();
        let mut lut = Lut::new(size, entries).unwrap();
        if random.below(2) == 0 {
            lut = lut.with_domain([0.1, -0.5, 0.0], [0.8, 1.0, 2.0]);
        }
        if random.below(3) == 0 {
            let entries = vec![[0.0, 0.1, 0.0], [0.2, 0.6, 0.5], [1.0, 0.9, 1.0]];
            lut = lut.with_shaper(Some(crate::recolor::lut::Shaper { entries, domain: [[0.0; 3], [1.0, 0.9, 1.1]] }));
        }
        let count = random.below(300);
        let mut level = || C::from_low_bits([0, u32::MAX, 0x3333, random.bits() as u32][random.below(6).min(3)]);
        let before: Vec<[C; N]> = (0..count).map(|_| [(); N].map(|()| level())).collect();
        let mut after = before.clone();
        lut.apply(&mut after);
        for (before, after) in before.iter().zip(&after) {
            let [before, after] = [before, after].map(|pixel| pixel.map(Into::<f32>::into));
            let wanted = lut.map([0, 1, 2].map(|channel| before[channel] / C::WHITE));
            for channel in 0..3 {
                let error = (wanted[channel].clamp(0.0, 1.0) * C::WHITE - after[channel]).abs();
                assert!(error <= 0.5 + 1e-5 * C::WHITE, "{before:?} became {after:?}, not {wanted:?}");
            }
            assert_eq!(before.get(3), after.get(3));
        }
    }

    #[test]
    fn vector_code_agrees_with_mapping_one_colour_at_a_time() {
        let mut random = Random::new(3);
        for _ in 0..20 {
            agrees_with_one_at_a_time::<u8, 3>(&mut random);
            agrees_with_one_at_a_time::<u8, 4>(&mut random);
            agrees_with_one_at_a_time::<u16, 3>(&mut random);
            agrees_with_one_at_a_time::<u16, 4>(&mut random);
        }
    }
}
