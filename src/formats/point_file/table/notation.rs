//! The ways in which a cell spells a number, or the lack of one.

pub(super) use crate::formats::DecimalMark;
use crate::formats::point_file::common::{dates, decimal, long_integers, text};

impl DecimalMark {
    /// This mark, and the other, which may then stand between thousands.
    #[inline]
    fn bytes(self) -> (u8, u8) {
        if self == Self::Point { (b'.', b',') } else { (b',', b'.') }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Notation {
    pub(super) mark: DecimalMark,
    /// Whether the other mark is known to stand between thousands. If not, `1,234` beside `0.5` may be a slip.
    pub(super) grouped: bool,
}

/// What a spreadsheet leaves in a cell whose formula failed. These start like comments, but are data.
const FORMULA_ERRORS: [&str; 16] = [
    "#N/A", "#DIV/0", "#VALUE", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#NV", "#WERT!",
    "#ZAHL!", "#BEZUG!", "#VALEUR!", "#¡",
];

pub(super) fn is_formula_error(cell: &[u8]) -> bool {
    FORMULA_ERRORS.iter().any(|error| cell.starts_with(error.as_bytes()))
}

/// Unusual spellings longer than this are not numbers.
const LONGEST_SPELLING: usize = 64;

impl Notation {
    pub(super) const PLAIN: Self = Self { mark: DecimalMark::Point, grouped: false };

    /// The value of a cell, which may be infinite or NaN.
    pub(super) fn read(self, cell: &[u8]) -> Option<f64> {
        match self.read_start(cell) {
            Some((value, length)) if length == cell.len() => Some(value),
            _ => self.read_unusual(cell),
        }
    }

    /// The value and the length of the plainly spelled number at the start of `text`.
    #[inline(always)]
    pub(super) fn read_start(self, text: &[u8]) -> Option<(f64, usize)> {
        decimal::read_start(text, self.mark.bytes().0)
    }

    /// Whether `value`, which was read from `cell`, lost digits of its whole part.
    pub(super) fn rounds(self, cell: &[u8], value: f64) -> bool {
        long_integers::is_rounded(cell, self.mark.bytes().0, value)
    }

    /// Thousands in groups, typographic signs, full-width digits and Fortran's exponents.
    fn read_unusual(self, cell: &[u8]) -> Option<f64> {
        if cell.len() > LONGEST_SPELLING || cell.first().is_none_or(u8::is_ascii_alphabetic) {
            return None;
        }
        let ascii: Vec<u8> = text::string(cell).chars().map(to_ascii).collect::<Option<_>>()?;
        let (mark, other) = self.mark.bytes();
        let (sign, unsigned) = ascii.split_at(usize::from(matches!(ascii[0], b'+' | b'-')));
        let whole_length = unsigned.iter().position(|&byte| byte == mark || byte.is_ascii_alphabetic());
        let (whole, rest) = unsigned.split_at(whole_length.unwrap_or(unsigned.len()));
        if let Some(&between) = whole.iter().find(|byte| !byte.is_ascii_digit()) {
            let groups: Vec<&[u8]> = whole.split(|&byte| byte == between).collect();
            let well_formed = [other, b' ', b'\''].contains(&between)
                && groups.iter().all(|group| group.iter().all(u8::is_ascii_digit))
                && matches!(groups[0], [b'1'..=b'9'] | [b'1'..=b'9', _] | [b'1'..=b'9', _, _])
                && groups[1..].iter().all(|group| group.len() == 3);
            let ambiguous = between == other && groups.len() == 2 && rest.first() != Some(&mark);
            if !well_formed || (ambiguous && !(self.grouped && rest.is_empty())) {
                return None;
            }
        }
        if rest.contains(&other) || rest == b"," {
            return None;
        }
        let digits = whole.iter().copied().filter(u8::is_ascii_digit);
        let is_fortran = rest.first() == Some(&mark);
        let rest = rest.iter().map(|&byte| match byte {
            b',' => b'.',
            b'D' | b'd' if is_fortran => b'e',
            _ => byte,
        });
        fast_float2::parse(sign.iter().copied().chain(digits).chain(rest).collect::<Vec<u8>>()).ok()
    }
}

fn to_ascii(character: char) -> Option<u8> {
    match character {
        '\u{2212}' | '\u{2013}' => Some(b'-'),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(b' '),
        '\u{2019}' => Some(b'\''),
        '\u{ff0b}'..='\u{ff19}' => Some((character as u32 - 0xfee0) as u8),
        _ => character.is_ascii().then_some(character as u8),
    }
}

/// The finite values of a cell with a decimal point and with a decimal comma.
pub(super) fn readings(cell: &[u8], grouped: bool) -> [Option<f64>; 2] {
    [DecimalMark::Point, DecimalMark::Comma]
        .map(|mark| Notation { mark, grouped }.read(cell).filter(|value| value.is_finite()))
}

pub(super) fn is_number(cell: &[u8]) -> bool {
    Kind::of(cell) == Kind::Number
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Finite, in some notation.
    Number,
    NotFinite,
    /// Empty, or a sign that a value is missing.
    Missing,
    Word,
}

impl Kind {
    pub(super) fn with_dates(cell: &[u8]) -> Self {
        if dates::looks_like_date(cell) { Self::Number } else { Self::of(cell) }
    }

    pub(super) fn of(cell: &[u8]) -> Self {
        const MISSING: [&str; 10] = ["", "-", "--", ".", "?", "na", "n/a", "<na>", "null", "none"];
        let read = |mark| Notation { mark, grouped: false }.read(cell);
        match read(DecimalMark::Point).or_else(|| read(DecimalMark::Comma)) {
            Some(value) if value.is_finite() => Self::Number,
            Some(_) => Self::NotFinite,
            None if is_formula_error(cell) => Self::Missing,
            None if MISSING.iter().any(|sign| cell.eq_ignore_ascii_case(sign.as_bytes())) => Self::Missing,
            None => Self::Word,
        }
    }
}
