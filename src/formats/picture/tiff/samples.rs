//! The ways in which a TIFF may arrange its samples, undone.

use crate::recolor::Channel;

/// One byte for each sample of `bits` bits. Every row starts on a byte.
pub(super) fn unpacked(packed: Vec<u8>, width: u32, bits: u8) -> Vec<u8> {
    let (width, bits) = (width as usize, usize::from(bits));
    if bits == 8 {
        return packed;
    }
    let sample = move |row: &[u8], index: usize| row[index * bits / 8] << (index * bits % 8) >> (8 - bits);
    packed
        .chunks_exact((width * bits).div_ceil(8))
        .flat_map(|row| (0..width).map(move |index| sample(row, index)))
        .collect()
}

/// The 8-bit RGB of each index. The table holds all reds, then all greens, then all blues, in 16 bits.
pub(super) fn looked_up(indices: &[u8], table: &[u16], bits: u8) -> Option<Vec<u8>> {
    let colour = |&index: &u8| [0, 1, 2].map(|channel| (table[(channel << bits) + usize::from(index)] >> 8) as u8);
    (table.len() == 3 << bits).then(|| indices.iter().flat_map(colour).collect())
}

/// Pixel after pixel, from plane after plane.
pub(super) fn interleaved<C: Copy>(samples: Vec<C>, planes: usize) -> Vec<C> {
    if planes <= 1 {
        return samples;
    }
    let pixels = samples.len() / planes;
    (0..pixels * planes).map(|index| samples[index % planes * pixels + index / planes]).collect()
}

pub(super) fn divide_by_alpha<C: Channel>(samples: &mut [C], colours: usize) {
    let white = C::WHITE as u32;
    for pixel in samples.chunks_exact_mut(colours + 1) {
        let alpha = Into::<u32>::into(pixel[colours]).max(1);
        for level in &mut pixel[..colours] {
            *level = C::from_low_bits(((Into::<u32>::into(*level) * white + alpha / 2) / alpha).min(white));
        }
    }
}
