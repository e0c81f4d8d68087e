//! The limits on input, and allocation that fails with an error.

use crate::formats::error::{ReadError, Result};
use crate::formats::memory::attempt;

/// Indices are stored in 32 bits, and the two sets of a problem are counted together.
pub(crate) const POINTS: usize = 1_000_000_000;
/// A flattened 512 x 512 colour image fits.
pub(crate) const COLUMNS: usize = 1_000_000;
/// Room for the most columns, at 17 digits each.
pub(crate) const LINE_BYTES: usize = 32 << 20;
/// The header of a Gaussian splat, the longest in common use, has 1.5 KiB.
pub(crate) const HEADER_BYTES: usize = 1 << 20;

pub(crate) fn check_points(count: usize) -> Result<()> {
    if count > POINTS {
        return Err(ReadError::new(format!("has {count} points, over the limit of {POINTS}; split or thin it")));
    }
    Ok(())
}

pub(crate) fn too_many_columns() -> String {
    format!("has more than the limit of {COLUMNS} columns; write one point a row")
}

pub(crate) fn line_too_long() -> String {
    format!("is longer than the limit of {} MiB; write one point a line", LINE_BYTES >> 20)
}

pub(crate) fn header_too_long() -> ReadError {
    ReadError::new(format!("its header is longer than the limit of {} MiB; export it again", HEADER_BYTES >> 20))
}

pub(crate) fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>> {
    attempt(|| bytemuck::allocation::try_zeroed_vec(length)).map_err(|()| ReadError::out_of_memory())
}

pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    attempt(|| items.try_reserve(more)).map_err(|_| ReadError::out_of_memory())
}

/// Joins the results of parallel tasks, freeing each as it goes.
pub(crate) fn join<T: Copy>(mut parts: Vec<Vec<T>>) -> Result<Vec<T>> {
    parts.retain(|part| !part.is_empty());
    if parts.len() == 1 {
        return Ok(parts.swap_remove(0));
    }
    let mut whole = Vec::new();
    reserve(&mut whole, parts.iter().map(Vec::len).sum())?;
    parts.into_iter().for_each(|part| whole.extend_from_slice(&part));
    Ok(whole)
}
