//! Columns of numbers at fixed strides in binary data.

use super::limits;
use super::scalar::Scalar;
use crate::formats::error::Result;
use crate::parallel;

/// Values that one task converts: they and their bytes stay in cache from one column to the next.
const VALUES_PER_TASK: usize = 1 << 14;

/// Where one column lies: the value of row `r` starts at `offset + r * stride`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Slot {
    pub(crate) scalar: Scalar,
    pub(crate) big_endian: bool,
    pub(crate) offset: usize,
    pub(crate) stride: usize,
}

/// Fills `run` adjacent columns at the start of each row of `width` values, from adjacent numbers of `N` bytes.
#[inline(always)]
fn convert<const N: usize>(
    bytes: &[u8],
    stride: usize,
    values: &mut [f64],
    [run, width]: [usize; 2],
    read: impl Fn([u8; N]) -> f64,
) {
    let copy = |values: &mut [f64], bytes: &[u8]| {
        values.iter_mut().zip(bytes.as_chunks().0).for_each(|(value, &number)| *value = read(number));
    };
    let rows = values.chunks_mut(width).zip(bytes.chunks(stride));
    // A fixed length unrolls the loop, and one long run is vectorised.
    match run {
        _ if run == width && run * N == stride => copy(values, bytes),
        1 => rows.for_each(|(row, bytes)| copy(&mut row[..1], &bytes[..N])),
        3 => rows.for_each(|(row, bytes)| copy(&mut row[..3], &bytes[..3 * N])),
        _ => rows.for_each(|(row, bytes)| copy(&mut row[..run], bytes)),
    }
}

impl Slot {
    fn is_followed_by(&self, next: &Self) -> bool {
        *next == Self { offset: self.offset + self.scalar.size(), ..*self } && self.stride > self.scalar.size()
    }

    fn fill(self, bytes: &[u8], first_row: usize, values: &mut [f64], shape @ [run, width]: [usize; 2]) {
        let (bytes, stride) = (&bytes[self.offset + first_row * self.stride..], self.stride);
        // The usual types get loops of their own.
        match (self.scalar, self.big_endian) {
            (Scalar::F32, false) => convert(bytes, stride, values, shape, |it| f32::from_le_bytes(it).into()),
            (Scalar::F64, false) => convert(bytes, stride, values, shape, f64::from_le_bytes),
            (Scalar::I32, false) => convert(bytes, stride, values, shape, |it| i32::from_le_bytes(it).into()),
            (scalar, big_endian) => {
                for (row, bytes) in values.chunks_mut(width).zip(bytes.chunks(stride)) {
                    let numbers = bytes.chunks(scalar.size()).map(|number| scalar.read(number, big_endian));
                    row[..run].iter_mut().zip(numbers).for_each(|(value, number)| *value = number);
                }
            }
        }
    }
}

/// The values of `slots`, row after row. The caller has checked that `bytes` holds `count` rows.
pub(crate) fn gather(bytes: &[u8], count: usize, slots: &[Slot]) -> Result<Vec<f64>> {
    let width = slots.len().max(1);
    let mut values = limits::zeroed(count * slots.len())?;
    let rows = VALUES_PER_TASK.div_ceil(width);
    parallel::for_each(values.chunks_mut(rows * width).enumerate(), |(task, values)| {
        let mut column = 0;
        for run in slots.chunk_by(Slot::is_followed_by) {
            run[0].fill(bytes, task * rows, &mut values[column..], [run.len(), width]);
            column += run.len();
        }
    });
    Ok(values)
}
