//! Columns of numbers at fixed strides in binary data.

use rayon::prelude::*;

use super::error::Result;
use super::limits;
use super::scalar::Scalar;

/// Values that one task converts: they and their bytes stay in cache from one column to the next.
const VALUES_PER_TASK: usize = 1 << 14;

/// Where one column lies: the value of row `r` starts at `offset + r * stride`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) scalar: Scalar,
    pub(super) big_endian: bool,
    pub(super) offset: usize,
    pub(super) stride: usize,
}

impl Slot {
    fn fill(self, bytes: &[u8], first_row: usize, values: &mut [f64], width: usize) {
        #[inline(always)]
        fn run(bytes: &[u8], stride: usize, values: &mut [f64], width: usize, read: impl Fn(&[u8]) -> f64) {
            for row in 0..values.len().div_ceil(width) {
                values[row * width] = read(&bytes[row * stride..]);
            }
        }
        let (bytes, stride) = (&bytes[self.offset + first_row * self.stride..], self.stride);
        // The usual types get loops of their own.
        match (self.scalar, self.big_endian) {
            (Scalar::F32, false) => run(bytes, stride, values, width, |at| Scalar::F32.read(at, false)),
            (Scalar::F64, false) => run(bytes, stride, values, width, |at| Scalar::F64.read(at, false)),
            (Scalar::I32, false) => run(bytes, stride, values, width, |at| Scalar::I32.read(at, false)),
            (scalar, big_endian) => run(bytes, stride, values, width, |at| scalar.read(at, big_endian)),
        }
    }
}

/// The values of `slots`, row after row. The caller has checked that `bytes` holds `count` rows.
pub(super) fn gather(bytes: &[u8], count: usize, slots: &[Slot]) -> Result<Vec<f64>> {
    let width = slots.len().max(1);
    let mut values = limits::zeroed(count * slots.len())?;
    let rows = VALUES_PER_TASK.div_ceil(width);
    values.par_chunks_mut(rows * width).enumerate().for_each(|(task, values)| {
        for (column, slot) in slots.iter().enumerate() {
            slot.fill(bytes, task * rows, &mut values[column..], width);
        }
    });
    Ok(values)
}
