//! Attributes of 64-bit whole numbers, such as times in nanoseconds, whose last digits a double would round.

use super::long_integers::EXACT_BELOW;
use super::scalar::Scalar;

/// The bits of each point's number.
pub(crate) type Wholes = Vec<u64>;

/// Whether any of `values`, read from a field of this type, may have been rounded.
pub(crate) fn may_be_rounded(scalar: Scalar, mut values: impl Iterator<Item = f64>) -> bool {
    scalar == Scalar::LongDouble
        || (matches!(scalar, Scalar::I64 | Scalar::U64) && values.any(|value| value.abs() >= EXACT_BELOW))
}

/// The bits of the number at the start of `bytes`.
pub(crate) fn read(bytes: &[u8], big_endian: bool) -> u64 {
    let bits = bytes.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    if big_endian { bits.swap_bytes() } else { bits }
}

/// The bits of a number in text, if it is one of this type.
pub(crate) fn parse(scalar: Scalar, word: &[u8]) -> Option<u64> {
    let word = str::from_utf8(word).ok()?;
    if scalar == Scalar::I64 { word.parse().ok().map(i64::cast_unsigned) } else { word.parse().ok() }
}

pub(crate) fn number(scalar: Scalar, bits: u64) -> i128 {
    if scalar == Scalar::I64 { bits.cast_signed().into() } else { bits.into() }
}
