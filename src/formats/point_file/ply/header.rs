//! The header of a PLY file, as its many writers spell it.

use std::ops::Range;

use crate::formats::point_file::block::{Encoding, Property};
use crate::formats::point_file::error::{ReadError, Result};
use crate::formats::point_file::field::Field;
use crate::formats::point_file::limits;
use crate::formats::point_file::scalar::Scalar;
use crate::formats::point_file::text::{self, Line, shown};

/// The first name of each type is the one that all readers know.
const TYPES: [(Scalar, &str, &str); 11] = [
    (Scalar::I8, "char", "int8"),
    (Scalar::U8, "uchar", "uint8"),
    (Scalar::I16, "short", "int16"),
    (Scalar::U16, "ushort", "uint16"),
    (Scalar::I32, "int", "int32"),
    (Scalar::U32, "uint", "uint32"),
    (Scalar::I64, "int64", "long"),
    (Scalar::U64, "uint64", "ulong"),
    (Scalar::F16, "half", "float16"),
    (Scalar::F32, "float", "float32"),
    (Scalar::F64, "double", "float64"),
];

pub(super) fn type_name(scalar: Scalar) -> &'static str {
    TYPES.iter().find(|(known, ..)| *known == scalar).map_or("double", |(_, name, _)| name)
}

fn scalar(word: &[u8]) -> Option<Scalar> {
    let is = |name: &str| word.eq_ignore_ascii_case(name.as_bytes());
    TYPES.iter().find(|(_, name, alias)| is(name) || is(alias)).map(|(scalar, ..)| *scalar)
}

pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: usize,
    pub(super) properties: Vec<Property>,
    /// Where each property is declared, without the line end.
    pub(super) lines: Vec<Range<usize>>,
}

pub(super) struct Header {
    pub(super) encoding: Encoding,
    pub(super) elements: Vec<Element>,
    pub(super) end: usize,
}

impl Header {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let head = &bytes[..bytes.len().min(limits::HEADER_BYTES)];
        let (mut encoding, mut elements) = (None, Vec::<Element>::new());
        let mut lines = text::lines(head, 0);
        // Where lines end in a lone CR, an LF after the last is already data.
        let ends_in_return = lines.next().is_some_and(|magic| &head[magic.text.len()..magic.next] == b"\r");
        for line in lines {
            let damaged =
                |cause: &str| ReadError::damaged_line(bytes, line.start, format!("{} {cause}", shown(line.text)));
            match text::words(line.text).collect::<Vec<_>>()[..] {
                [b"format", b"ascii", ..] => encoding = Some(Encoding::Text),
                [b"format", b"binary_little_endian", ..] => encoding = Some(Encoding::LittleEndian),
                [b"format", b"binary_big_endian", ..] => encoding = Some(Encoding::BigEndian),
                [b"format", ..] => return Err(damaged("is no format of PLY")),
                [b"element", ref rest @ ..] => {
                    elements.push(element(rest).ok_or_else(|| damaged("is not a name and a count"))?)
                }
                [b"property", ref rest @ ..] => {
                    let element = elements.last_mut().ok_or_else(|| damaged("belongs to no element"))?;
                    element.properties.push(property(rest).ok_or_else(|| damaged("is not a known type and a name"))?);
                    element.lines.push(line.start..line.start + line.text.len());
                }
                [b"end_header"] => {
                    let encoding = encoding.ok_or_else(|| damaged("comes before any format"))?;
                    return Ok(Self { encoding, elements, end: body_start(bytes, line, ends_in_return) });
                }
                // Comments, of which some writers leave out the keyword.
                _ => {}
            }
        }
        Err(match head.len() < bytes.len() {
            true => limits::header_too_long(),
            false => ReadError::damaged_line(bytes, bytes.len(), "the header has no end_header"),
        })
    }
}

fn body_start(bytes: &[u8], last: Line, ends_in_return: bool) -> usize {
    if ends_in_return { bytes.len().min(last.start + last.text.len() + 1) } else { last.next }
}

fn element(words: &[&[u8]]) -> Option<Element> {
    let [name, count] = words else { return None };
    let (name, count) = (text::string(name).into_owned(), text::whole_number(count)?);
    Some(Element { name, count, properties: Vec::new(), lines: Vec::new() })
}

fn property(words: &[&[u8]]) -> Option<Property> {
    let (length, kind, name) = match words {
        [b"list", length, kind, name @ ..] => (Some(scalar(length).filter(|it| it.kind() != b'f')?), kind, name),
        [kind, name @ ..] => (None, kind, name),
        [] => return None,
    };
    let field = Field::new(text::string(&name.join(&b' ')), scalar(kind)?);
    (!name.is_empty()).then_some(Property { field, length })
}
