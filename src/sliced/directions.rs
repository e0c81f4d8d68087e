//! The directions of the slices: evenly spread in independent random blocks, or given.

use std::f64::consts::PI;

use super::problem::Error;
use crate::random::Random;

/// The sums over slices are exact for up to 2^24 terms.
pub(crate) const MOST_SLICES: usize = 10_000_000;
/// Fewer, larger blocks are more even; the error bar needs several to compare.
const LEAST_BLOCKS: usize = 4;
/// An orthogonal frame takes time quadratic in its size to draw.
const LARGEST_FRAME: usize = 256;

/// A division of the slices into consecutive blocks, of which the first few hold one more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blocks {
    pub(crate) slices: usize,
    pub(crate) count: usize,
}

impl Blocks {
    /// A slice's block, its place in that block, and the block's size.
    pub(super) fn locate(self, slice: usize) -> (usize, usize, usize) {
        let (size, larger) = (self.slices / self.count, self.slices % self.count);
        match slice.checked_sub(larger * (size + 1)) {
            None => (slice / (size + 1), slice % (size + 1), size + 1),
            Some(rest) => (larger + rest / size, rest % size, size),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Directions {
    pub(super) dimension: usize,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    /// `frame` holds the random orthonormal rows of the block that was last asked for.
    Spread {
        seed: u64,
        blocks: Blocks,
        frame: (Option<usize>, Vec<f64>),
    },
    Given {
        vectors: Vec<f64>,
        penalties: Option<Vec<f64>>,
    },
}

impl Directions {
    /// Each direction is uniform on the sphere, and depends only on the seed, the count and its index.
    pub(crate) fn spread(dimension: usize, slices: usize, seed: u64) -> Result<Self, Error> {
        if !(1..=MOST_SLICES).contains(&slices) {
            return Err(Error::Slices);
        }
        let frames = if dimension > 3 { slices.div_ceil(dimension.min(LARGEST_FRAME)) } else { 0 };
        let blocks = Blocks { slices, count: frames.max(LEAST_BLOCKS).min(slices) };
        Ok(Self { dimension, kind: Kind::Spread { seed, blocks, frame: (None, Vec::new()) } })
    }

    /// Normalises finite `vectors`, which come one after another. Each may have its own penalty.
    pub(crate) fn given(dimension: usize, mut vectors: Vec<f64>, penalties: Option<Vec<f64>>) -> Result<Self, Error> {
        if !(1..=MOST_SLICES).contains(&(vectors.len() / dimension)) {
            return Err(Error::Slices);
        }
        for (index, vector) in vectors.chunks_exact_mut(dimension).enumerate() {
            // Dividing by the largest component first keeps the squares within range.
            let largest = vector.iter().fold(0.0, |largest, component| component.abs().max(largest));
            if largest == 0.0 {
                return Err(Error::ZeroDirection(index));
            }
            let length = vector.iter().map(|component| (component / largest).powi(2)).sum::<f64>().sqrt();
            vector.iter_mut().for_each(|component| *component = *component / largest / length);
        }
        Ok(Self { dimension, kind: Kind::Given { vectors, penalties } })
    }

    pub(crate) fn count(&self) -> usize {
        match &self.kind {
            Kind::Spread { blocks, .. } => blocks.slices,
            Kind::Given { vectors, .. } => vectors.len() / self.dimension,
        }
    }

    /// The independent blocks, if the directions are random.
    pub(crate) fn blocks(&self) -> Option<Blocks> {
        match self.kind {
            Kind::Spread { blocks, .. } => Some(blocks),
            Kind::Given { .. } => None,
        }
    }

    pub(super) fn penalty(&self, slice: usize) -> Option<f64> {
        match &self.kind {
            Kind::Given { penalties: Some(penalties), .. } => Some(penalties[slice]),
            _ => None,
        }
    }

    /// Writes the unit vector of a slice. Asking in rising order is fastest.
    pub(super) fn write(&mut self, slice: usize, direction: &mut [f64]) {
        let dimension = self.dimension;
        let (seed, blocks, (drawn_for, rows)) = match &mut self.kind {
            Kind::Given { vectors, .. } => {
                return direction.copy_from_slice(&vectors[slice * dimension..][..dimension]);
            }
            Kind::Spread { .. } if dimension == 1 => return direction.fill(1.0),
            Kind::Spread { seed, blocks, frame } => (*seed, *blocks, frame),
        };
        let (block, place, size) = blocks.locate(slice);
        if drawn_for.replace(block) != Some(block) {
            let count = if dimension > 3 { size } else { dimension };
            *rows = Random::stream(seed, block as u64).orthonormal_rows(count, dimension);
        }
        // A direction and its opposite are one slice, so half the circle or sphere is covered.
        let pattern = match dimension {
            2 => {
                let (sine, cosine) = libm::sincos(PI * place as f64 / size as f64);
                [cosine, sine, 0.0]
            }
            3 => {
                let height = (place as f64 + 0.5) / size as f64;
                let (sine, cosine) = libm::sincos(PI * (3.0 - 5f64.sqrt()) * place as f64);
                let radius = (1.0 - height * height).sqrt();
                [radius * cosine, radius * sine, height]
            }
            _ => return direction.copy_from_slice(&rows[place * dimension..][..dimension]),
        };
        for (axis, component) in direction.iter_mut().enumerate() {
            *component = rows.chunks_exact(dimension).zip(pattern).map(|(row, share)| row[axis] * share).sum();
        }
    }
}
