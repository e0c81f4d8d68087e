//! Whole numbers that a 64-bit float cannot hold, such as times in nanoseconds.

use super::field::Field;
use super::scalar::Scalar;
use super::selection::{Choice, Column, title};
use crate::formats::message::{Message, message};

/// 2^53. From here on, floats skip whole numbers.
pub(crate) const EXACT_BELOW: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
pub(crate) const REMEDY: &str = "if the last digits matter, subtract one offset from both sets first";

/// Whether `cell` writes out the digits of a number that large, and `value` has others. An exponent promises none.
pub(crate) fn is_rounded(cell: &[u8], mark: u8, value: f64) -> bool {
    if value.abs() < EXACT_BELOW || cell.iter().any(u8::is_ascii_alphabetic) {
        return false;
    }
    let digits = cell.iter().copied().take_while(|&byte| byte != mark).filter(u8::is_ascii_digit);
    let append = |number: u128, digit: u8| number.checked_mul(10)?.checked_add(u128::from(digit - b'0'));
    match digits.clone().try_fold(0, append) {
        Some(number) => number != value.abs() as u128,
        None => !digits.skip_while(|&digit| digit == b'0').eq(format!("{:.0}", value.abs()).bytes()),
    }
}

/// For a binary file, whose `values` are rows of `choice`'s columns.
pub(crate) fn warning(fields: &[Field], columns: &[Column], choice: &Choice, values: &[f64]) -> Option<Message> {
    let width = choice.columns().len();
    let (_, &column) = choice.axes.iter().enumerate().find(|&(slot, &column)| {
        matches!(fields[column].scalar, Scalar::I64 | Scalar::U64)
            && values.chunks_exact(width).any(|row| row[slot].abs() >= EXACT_BELOW)
    })?;
    Some(message!(
        "column {} has whole numbers past 2^53, which are rounded to floats; {REMEDY}",
        title(columns, column)
    ))
}
