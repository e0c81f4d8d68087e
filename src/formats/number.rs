//! Numbers as text, with the shortest digits that read back exactly.

/// Appends a float. Whole numbers get no `.0`, and negative zero is plain `0`.
pub(crate) fn push_float(text: &mut Vec<u8>, value: f64) {
    // Masses and penalties are mostly small whole numbers, which print several times faster as integers.
    if f64::from(value as i32) == value {
        return push_integer(text, value as i32);
    }
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value).as_bytes();
    text.extend_from_slice(digits.strip_suffix(b".0").unwrap_or(digits));
}

pub(crate) fn push_integer(text: &mut Vec<u8>, value: impl itoa::Integer) {
    text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

pub(crate) fn float_text(value: f64) -> String {
    let mut text = Vec::new();
    push_float(&mut text, value);
    String::from_utf8_lossy(&text).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn floats_are_short_and_read_back_exactly() {
        assert_eq!([3.0, -0.0, 0.1, 1e-7, -4e9].map(float_text), ["3", "0", "0.1", "1e-7", "-4000000000"]);
        let mut random = Random::new(0);
        for value in (0..2000).map(|_| f64::from_bits(random.bits())).filter(|value| value.is_finite()) {
            assert_eq!(float_text(value).parse(), Ok(value));
        }
    }
}
