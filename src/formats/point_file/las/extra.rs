//! The Extra Bytes record, which describes the fields that follow those of a point's format.

use super::header::{Header, POINT_SIZES, unpadded};
use super::layout::Stored;
use crate::formats::point_file::common::field::Field;
use crate::formats::point_file::common::scalar::Scalar;
use crate::formats::point_file::common::text;

pub(super) const RECORD: (&str, usize) = ("LASF_Spec", 4);
/// The size of the description of one field.
pub(super) const DESCRIPTION_BYTES: usize = 192;
/// The types, whose codes count from 1.
const TYPES: [Scalar; 10] = {
    use Scalar::*;
    [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64]
};

/// The numbers that a description may give, in the order of their places and of the bits that say they are given.
#[derive(Clone, Copy)]
enum Number {
    NoData,
    Least,
    Largest,
    Scale,
    Offset,
}

/// Where in the record a field is described.
#[derive(Clone, Copy, Debug)]
pub(super) struct Described {
    start: usize,
    /// Its place in a pair or a triple.
    part: usize,
}

impl Described {
    /// Where `number` lies in the record, if it is given.
    fn place(self, record: &[u8], number: Number) -> Option<usize> {
        let is_given = record[self.start + 3] >> number as u8 & 1 == 1;
        is_given.then_some(self.start + 40 + 24 * number as usize + 8 * self.part)
    }
}

/// The type in which a description gives a field's own numbers, which are not scaled.
fn widened(scalar: Scalar) -> Scalar {
    Scalar::from_kind(scalar.kind(), 8).unwrap_or(Scalar::F64)
}

/// The described fields of the points of a file.
pub(super) fn fields(header: &Header) -> Vec<Stored> {
    let record = header.record(RECORD.0, RECORD.1).unwrap_or_default();
    let (mut fields, mut offset) = (Vec::new(), POINT_SIZES[header.point_format]);
    for (index, description) in record.chunks_exact(DESCRIPTION_BYTES).enumerate() {
        let code = usize::from(description[2]);
        if code == 0 {
            // Bytes of no type, counted by the options.
            offset += usize::from(description[3]);
            continue;
        }
        // The codes from 11 to 30 are pairs and triples.
        let (scalar, repeats) = (TYPES[(code - 1) % 10], code.div_ceil(10));
        if repeats > 3 || offset + repeats * scalar.size() > header.point_size {
            break;
        }
        for (name, part) in Field::numbered_names(&text::string(unpadded(&description[4..36])), repeats).zip(0..) {
            let described = Described { start: index * DESCRIPTION_BYTES, part };
            let given = |number, scalar: Scalar| Some(scalar.read(&record[described.place(record, number)?..], false));
            let scaling =
                (given(Number::Scale, Scalar::F64).unwrap_or(1.0), given(Number::Offset, Scalar::F64).unwrap_or(0.0));
            let no_data = given(Number::NoData, widened(scalar));
            fields.push(Stored {
                scaling: Some(scaling).filter(|&scaling| scaling != (1.0, 0.0)),
                no_data: no_data.map(|mark| if scalar == Scalar::F32 { (mark as f32).into() } else { mark }),
                described: Some(described),
                ..Stored::new(&name, scalar, offset)
            });
            offset += scalar.size();
        }
    }
    fields
}

/// The description of a new field, whose name has at most 32 bytes.
pub(super) fn describe(name: &str, scalar: Scalar) -> [u8; DESCRIPTION_BYTES] {
    let mut description = [0; DESCRIPTION_BYTES];
    description[2] = TYPES.iter().position(|&known| known == scalar).map_or(0, |at| at as u8 + 1);
    description[4..][..name.len()].copy_from_slice(name.as_bytes());
    description
}

/// Brings the least and the largest value that `record` may give for `field` up to date with `points`.
pub(super) fn update_range<'a>(record: &mut [u8], field: &Stored, points: impl Iterator<Item = &'a [u8]>) {
    let values = points.map(|point| field.raw(point)).filter(|&raw| !raw.is_nan() && Some(raw) != field.no_data);
    let range = values.map(|raw| (raw, raw)).reduce(|(low, high), (raw, _)| (low.min(raw), high.max(raw)));
    let (Some(described), Some((low, high))) = (field.described, range) else { return };
    for (number, value) in [(Number::Least, low), (Number::Largest, high)] {
        if let Some(place) = described.place(record, number) {
            let mut bytes = Vec::new();
            widened(field.scalar).push(&mut bytes, value, false);
            record[place..][..8].copy_from_slice(&bytes);
        }
    }
}
