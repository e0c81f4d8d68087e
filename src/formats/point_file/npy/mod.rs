//! NumPy's `.npy`: an array of one or two dimensions, or of records.

mod literal;
mod rewrite;

use std::io::{self, Write};
use std::ops::Range;

use super::common::cloud::{Cloud, Rest};
use super::common::cloud_file::{CloudFile, Rewritten};
use super::common::field::Field;
use super::common::format::Format;
use super::common::motion::Motion;
use super::common::records::{self, Slot};
use super::common::scalar::Scalar;
use super::common::text::{self, shown};
use super::common::wholes::{self, Wholes};
use super::common::{limits, normals};
use crate::formats::error::{Place, ReadError, Result};
use crate::formats::rows::write_rows;
use literal::Literal;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// How many rows show whether unnamed columns hold normals, and how many columns may: scanners write a dozen at most.
const TELLING: [usize; 2] = [1000, 16];

/// Columns of one type: a field of a record, or all of a plain array.
struct Group<'a> {
    /// The type, where the header spells it.
    kind: &'a [u8],
    columns: Range<usize>,
}

#[derive(Default)]
struct Row<'a> {
    columns: Vec<(String, Slot)>,
    groups: Vec<Group<'a>>,
    /// The names of fields that hold no numbers.
    others: Vec<&'a [u8]>,
    size: usize,
}

pub(super) struct Npy<'a> {
    /// All before the data.
    head: &'a [u8],
    data: &'a [u8],
    count: usize,
    is_by_columns: bool,
    columns: Vec<(String, Slot)>,
    groups: Vec<Group<'a>>,
    others: Vec<&'a [u8]>,
}

impl<'a> Npy<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let damaged = || ReadError::damaged(Place::Byte(MAGIC.len()), "the header is not that of a NumPy array");
        let (length, rest) = match bytes.get(MAGIC.len()..).ok_or_else(damaged)? {
            [1, _, a, b, rest @ ..] => (u16::from_le_bytes([*a, *b]).into(), rest),
            [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
            _ => return Err(damaged()),
        };
        if length > limits::HEADER_BYTES {
            return Err(limits::header_too_long());
        }
        let (header, data) = rest.split_at_checked(length).ok_or_else(damaged)?;
        let header = Literal::parse(header).ok_or_else(damaged)?;
        let shape = header.get("shape").and_then(Literal::sizes).ok_or_else(damaged)?;
        let by_columns = match header.get("fortran_order") {
            Some(Literal::Atom(b"True")) => true,
            Some(Literal::Atom(b"False")) => false,
            _ => return Err(damaged()),
        };
        let Row { mut columns, groups, others, size: row_bytes } =
            match (header.get("descr").ok_or_else(damaged)?, &shape[..]) {
                (Literal::Atom(kind), [] | [_]) => plain_columns(kind, 1)?,
                (Literal::Atom(kind), &[_, width]) => plain_columns(kind, width)?,
                (Literal::Group(fields), [] | [_] | [_, 1]) => {
                    record_columns(fields).ok_or_else(|| not_real(b"record"))?
                }
                _ => {
                    let cause = format!("is an array of shape {shape:?}");
                    return Err(ReadError::new(format!(
                        "{cause}; reshape it to one row a point and one column an axis"
                    )));
                }
            };
        let count = shape.first().copied().unwrap_or(1);
        let (held, end) = (data.len().checked_div(row_bytes).unwrap_or(0), Place::Byte(bytes.len()));
        if held < count && row_bytes > 0 {
            return Err(ReadError::cut(end, held, count, "rows"));
        }
        if data.len() > count * row_bytes {
            let end = Place::Byte(bytes.len() - data.len() + count * row_bytes);
            return Err(ReadError::at(end, "more data follows the array; save one array in each file"));
        }
        let is_by_columns = by_columns && matches!(header.get("descr"), Some(Literal::Atom(_)));
        for (_, slot) in &mut columns {
            slot.stride = row_bytes;
            if is_by_columns {
                (slot.offset, slot.stride) = (slot.offset * count, slot.scalar.size());
            }
        }
        Ok(Self { head: &bytes[..bytes.len() - data.len()], data, count, is_by_columns, columns, groups, others })
    }

    /// Where a number lies in the data.
    fn cell(&self, row: usize, column: usize) -> Range<usize> {
        let slot = self.columns[column].1;
        let start = slot.offset + row * slot.stride;
        start..start + slot.scalar.size()
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        let slot = self.columns[column].1;
        slot.scalar.read(&self.data[self.cell(row, column)], slot.big_endian)
    }
}

fn not_real(kind: &[u8]) -> ReadError {
    ReadError::new(format!(
        "holds values of type {}, which are not real numbers; save it with astype(float)",
        shown(kind)
    ))
}

/// A type such as `<f4`, at the start of a row.
fn slot(kind: &[u8]) -> Option<Slot> {
    let [order @ (b'<' | b'>' | b'|' | b'='), letter @ (b'b' | b'i' | b'u' | b'f'), size @ ..] = kind else {
        return None;
    };
    let scalar = match (letter, text::whole_number(size)?) {
        (b'b', 1) => Scalar::Bool,
        (&letter, size) => Scalar::from_kind(letter, size)?,
    };
    Some(Slot { scalar, big_endian: *order == b'>', offset: 0, stride: 0 })
}

fn plain_columns(kind: &[u8], width: usize) -> Result<Row<'_>> {
    let slot = slot(kind).ok_or_else(|| not_real(kind))?;
    if width > limits::COLUMNS {
        return Err(ReadError::new(limits::too_many_columns()));
    }
    let column = |index| (String::new(), Slot { offset: index * slot.scalar.size(), ..slot });
    let (columns, groups) = ((0..width).map(column).collect(), vec![Group { kind, columns: 0..width }]);
    Ok(Row { columns, groups, others: Vec::new(), size: width * slot.scalar.size() })
}

/// Strings, times and padding take room, but are no columns.
fn record_columns<'a>(fields: &[Literal<'a>]) -> Option<Row<'a>> {
    let Row { mut columns, mut groups, mut others, size: mut offset } = Row::default();
    for field in fields {
        let Literal::Group(parts) = field else { return None };
        let [Literal::Atom(name), Literal::Atom(kind), shape @ ..] = &parts[..] else { return None };
        let shape = shape.first().map_or(Some(Vec::new()), Literal::sizes)?;
        let repeats = shape.into_iter().try_fold(1usize, usize::checked_mul)?;
        let size = text::whole_number(kind.get(2..)?.split(|&byte| byte == b'[').next()?)?;
        let size = size.checked_mul(if kind[1] == b'U' { 4 } else { 1 })?;
        let end = offset.checked_add(size.checked_mul(repeats)?)?;
        if let Some(slot) = slot(kind) {
            (repeats <= limits::COLUMNS - columns.len()).then_some(())?;
            groups.push(Group { kind, columns: columns.len()..columns.len() + repeats });
            let names = Field::numbered_names(&text::string(name), repeats);
            columns.extend(names.zip(0..).map(|(name, index)| (name, Slot { offset: offset + index * size, ..slot })));
        } else if !name.is_empty() {
            others.push(name);
        }
        offset = end;
    }
    Some(Row { columns, groups, others, size: offset })
}

impl CloudFile for Npy<'_> {
    fn format(&self) -> Format {
        Format::Npy
    }

    fn is_binary(&self) -> bool {
        true
    }

    fn fields(&self) -> Vec<Field> {
        self.columns.iter().map(|(name, slot)| Field::new(name, slot.scalar)).collect()
    }

    fn values(&self, fields: &[usize]) -> Result<Vec<f64>> {
        limits::check_points(self.count)?;
        records::gather(self.data, self.count, &fields.iter().map(|&field| self.columns[field].1).collect::<Vec<_>>())
    }

    fn wholes(&self, field: usize) -> Result<Option<Wholes>> {
        let read = |row| wholes::read(&self.data[self.cell(row, field)], self.columns[field].1.big_endian);
        Ok(Some((0..self.count).map(read).collect()))
    }

    fn is_table(&self) -> bool {
        true
    }

    fn rest(&self) -> Result<Rest> {
        Ok(Rest { lost: self.others.iter().map(shown).collect(), ..Rest::default() })
    }

    /// As in a table with no header, three columns of unit vectors are a normal.
    fn moving_fields(&self, motion: Motion) -> Vec<Field> {
        let (mut fields, rows) = (self.fields(), 0..self.count.min(TELLING[0]));
        let is_free = |column: usize| fields[column].name.is_empty() && !motion.axes.contains(&column);
        let is_normal = |&first: &usize| {
            (first..first + 3).all(is_free)
                && normals::are_units(rows.clone().map(|row| [0, 1, 2].map(|part| self.value(row, first + part))))
        };
        if let Some(first) = (0..fields.len().min(TELLING[1]).saturating_sub(2)).find(is_normal) {
            fields[first..].iter_mut().zip(["nx", "ny", "nz"]).for_each(|(field, name)| field.name = name.into());
        }
        fields
    }

    fn rewrite(&self, motion: Motion, format: Format, output: &mut dyn Write) -> Rewritten {
        if format != Format::Npy {
            return Ok(None);
        }
        self.write_moved(motion, output).map(Some)
    }
}

/// Writes the coordinates as an array of doubles, one row a point.
pub(super) fn write(cloud: &mut Cloud, output: &mut dyn Write) -> io::Result<()> {
    let (count, dimension) = (cloud.len(), cloud.dimension);
    cloud.note_all_lost_but(&[0, 1, 2][..dimension]);
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({count}, {dimension}), }}");
    // Version 1.0 and the header's length, which is padded so that the data starts at byte 128.
    output.write_all(&[MAGIC, &[1, 0, 118, 0], format!("{header:117}\n").as_bytes()].concat())?;
    write_rows(output, count, dimension, |bytes, point| {
        cloud.row(point)[..dimension].iter().for_each(|value| bytes.extend(value.to_le_bytes()));
    })
}
