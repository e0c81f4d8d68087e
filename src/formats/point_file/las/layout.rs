//! The fields of a LAS point: where each lies, and how its number is stored.

use super::extra::{self, Described};
use super::header::{Header, POINT_SIZES};
use crate::formats::point_file::common::field::Field;
use crate::formats::point_file::common::scalar::Scalar;

#[derive(Clone, Debug)]
pub(super) struct Stored {
    pub(super) name: String,
    pub(super) scalar: Scalar,
    pub(super) offset: usize,
    /// The lowest bit and the number of bits, of a field that shares a byte.
    pub(super) bits: Option<(u8, u8)>,
    /// What the stored number is multiplied by, and what is then added.
    pub(super) scaling: Option<(f64, f64)>,
    /// The stored number that stands for none.
    pub(super) no_data: Option<f64>,
    /// Of extra bytes.
    pub(super) described: Option<Described>,
}

impl Stored {
    pub(super) fn new(name: &str, scalar: Scalar, offset: usize) -> Self {
        Self { name: name.to_owned(), scalar, offset, bits: None, scaling: None, no_data: None, described: None }
    }

    pub(super) fn field(&self) -> Field {
        let scalar = if self.scaling.is_some() { Scalar::F64 } else { self.scalar };
        Field { no_data: self.no_data.map(|raw| self.decode(raw)), ..Field::new(&self.name, scalar) }
    }

    #[inline]
    pub(super) fn decode(&self, raw: f64) -> f64 {
        match (self.bits, self.scaling) {
            (Some((lowest, count)), _) => f64::from(raw as u8 >> lowest & ((1 << count) - 1)),
            (_, Some((scale, offset))) => raw * scale + offset,
            _ => raw,
        }
    }

    fn encode(&self, value: f64) -> f64 {
        let raw = self.scaling.map_or(value, |(scale, offset)| (value - offset) / scale);
        if self.scalar.kind() == b'f' { raw } else { raw.round() }
    }

    pub(super) fn raw(&self, point: &[u8]) -> f64 {
        self.scalar.read(&point[self.offset..], false)
    }

    pub(super) fn read(&self, point: &[u8]) -> f64 {
        self.decode(self.raw(point))
    }

    /// Whether `value` is within the range of the field, if perhaps between its steps.
    pub(super) fn reaches(&self, value: f64) -> bool {
        self.scalar.kind() == b'f' || self.scalar.holds_whole(self.encode(value))
    }

    pub(super) fn holds(&self, value: f64) -> bool {
        let fits_bits = self.bits.is_none_or(|(_, count)| value < f64::from(1 << count));
        self.scalar == Scalar::F64 || (self.scalar.holds_whole(value) && fits_bits)
    }

    /// Stores the nearest value that the field holds. `scratch` saves an allocation.
    pub(super) fn write(&self, point: &mut [u8], value: f64, scratch: &mut Vec<u8>) {
        if let Some((lowest, count)) = self.bits {
            point[self.offset] = point[self.offset] & !(((1 << count) - 1) << lowest) | (value as u8) << lowest;
            return;
        }
        scratch.clear();
        self.scalar.push(scratch, self.encode(value), false);
        point[self.offset..][..scratch.len()].copy_from_slice(scratch);
    }

    /// The same, but bytes that give `value` already stay: on a very fine grid, scaling back might find others.
    pub(super) fn replace(&self, point: &mut [u8], value: f64, scratch: &mut Vec<u8>) {
        if self.read(point) != value {
            self.write(point, value, scratch);
        }
    }
}

/// The fields of a point format, x, y and z first and not yet scaled.
pub(super) fn standard(format: usize) -> Vec<Stored> {
    use Scalar::*;
    let mut fields = Vec::new();
    let mut add = |mut offset: usize, scalar: Scalar, names: &[&str]| {
        for name in names {
            fields.push(Stored::new(name, scalar, offset));
            offset += scalar.size();
        }
    };
    add(0, I32, &["x", "y", "z"]);
    add(12, U16, &["intensity"]);
    if format < 6 {
        add(16, I8, &["scan_angle_rank"]);
        add(17, U8, &["user_data"]);
        add(18, U16, &["point_source_id"]);
    } else {
        add(16, U8, &["classification", "user_data"]);
        add(18, I16, &["scan_angle"]);
        add(20, U16, &["point_source_id"]);
    }
    let has_time = format != 0 && format != 2;
    let time_at = if format < 6 { 20 } else { 22 };
    if has_time {
        add(time_at, F64, &["gps_time"]);
    }
    let channels = [0, 0, 3, 3, 0, 3, 0, 3, 4, 0, 4][format];
    add(time_at + 8 * usize::from(has_time), U16, &["red", "green", "blue", "nir"][..channels]);

    let classes = [("synthetic", 1), ("key_point", 1), ("withheld", 1)];
    let sweep = [("scan_direction_flag", 1), ("edge_of_flight_line", 1)];
    let returns = |bits| [("return_number", bits), ("number_of_returns", bits)];
    let flags = match format {
        ..6 => [&returns(3)[..], &sweep, &[("classification", 5)], &classes].concat(),
        _ => [&returns(4)[..], &classes, &[("overlap", 1), ("scanner_channel", 2)], &sweep].concat(),
    };
    let mut bit = 0;
    for (name, count) in flags {
        fields.push(Stored { bits: Some((bit % 8, count)), ..Stored::new(name, U8, 14 + usize::from(bit / 8)) });
        bit += count;
    }
    fields
}

/// The direction along which a point's waveform lies, in the formats that have one.
pub(super) fn waveform_direction(format: usize) -> Option<[Stored; 3]> {
    let axis = |axis: usize| Stored::new("", Scalar::F32, POINT_SIZES[format] - 12 + 4 * axis);
    [4, 5, 9, 10].contains(&format).then(|| [0, 1, 2].map(axis))
}

/// All fields of the points of a file.
pub(super) fn of_file(header: &Header) -> Vec<Stored> {
    let mut fields = standard(header.point_format);
    (0..3).for_each(|axis| fields[axis].scaling = Some((header.scales[axis], header.offsets[axis])));
    fields.extend(extra::fields(header));
    fields
}
