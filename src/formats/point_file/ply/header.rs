//! The header of a PLY file, as its many writers spell it.

use std::ops::Range;

use ply_rs::parser::Parser;
use ply_rs::ply::{self, DefaultElement, ElementDef, PropertyDef, PropertyType, ScalarType};

use crate::formats::error::{ReadError, Result};
use crate::formats::point_file::common::block::{Encoding, Property};
use crate::formats::point_file::common::field::Field;
use crate::formats::point_file::common::limits;
use crate::formats::point_file::common::scalar::Scalar;
use crate::formats::point_file::common::text::{self, Line, shown};

/// The first name of each type is the one that all readers know.
const TYPES: [(Scalar, &str, &str); 12] = [
    (Scalar::Bool, "bool", "boolean"),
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
        let mut lines = text::lines(head, 0);
        // Where lines end in a lone CR, an LF after the last is already data.
        let ends_in_return = lines.next().is_some_and(|magic| &head[magic.text.len()..magic.next] == b"\r");
        let mut declarations = Vec::new();
        for line in lines {
            match text::words(line.text).collect::<Vec<_>>()[..] {
                [b"format" | b"element" | b"property", ..] => declarations.push(line),
                [b"end_header"] => {
                    let (encoding, elements) = match standard(&declarations) {
                        Some((encoding, elements)) => (Some(encoding), elements),
                        None => lenient(bytes, &declarations)?,
                    };
                    let encoding = encoding.ok_or_else(|| damaged(bytes, line, "comes before any format"))?;
                    return Ok(Self { encoding, elements, end: body_start(bytes, line, ends_in_return) });
                }
                // Comments, of which some writers leave out the keyword.
                _ => {}
            }
        }
        lenient(bytes, &declarations)?;
        Err(match head.len() < bytes.len() {
            true => limits::header_too_long(),
            false => ReadError::damaged_line(bytes, bytes.len(), "the header has no end_header"),
        })
    }
}

/// What `ply-rs` makes of the declarations, once they are spaced as it expects.
fn standard(declarations: &[Line]) -> Option<(Encoding, Vec<Element>)> {
    let tidied = declarations.iter().map(|line| text::words(line.text).collect::<Vec<_>>().join(&b' '));
    let tidied = [&b"ply"[..], &tidied.collect::<Vec<_>>().join(&b'\n'), b"end_header\n"].join(&b'\n');
    let header = Parser::<DefaultElement>::new().read_ply_header(&mut &tidied[..]).ok()?;
    // It keeps one of each name, which would shift the data.
    let declared: usize = header.elements.values().map(|element| 1 + element.properties.len()).sum();
    (1 + declared == declarations.len()).then_some(())?;
    let mut lines = declarations.iter().filter(|line| text::words(line.text).next() == Some(b"property"));
    let element = |element: &ElementDef| {
        let property = |PropertyDef { name, data_type }: &PropertyDef| match data_type {
            PropertyType::Scalar(kind) => Some(Property { field: Field::new(name, of_standard(kind)), length: None }),
            PropertyType::List(ScalarType::Float | ScalarType::Double, _) => None,
            PropertyType::List(length, kind) => {
                Some(Property { field: Field::new(name, of_standard(kind)), length: Some(of_standard(length)) })
            }
        };
        let properties: Vec<_> = element.properties.values().map(property).collect::<Option<_>>()?;
        let lines = lines.by_ref().take(properties.len()).map(span).collect();
        Some(Element { name: element.name.clone(), count: element.count, properties, lines })
    };
    let encoding = match header.encoding {
        ply::Encoding::Ascii => Encoding::Text,
        ply::Encoding::BinaryLittleEndian => Encoding::LittleEndian,
        ply::Encoding::BinaryBigEndian => Encoding::BigEndian,
    };
    Some((encoding, header.elements.values().map(element).collect::<Option<_>>()?))
}

fn of_standard(kind: &ScalarType) -> Scalar {
    match kind {
        ScalarType::Char => Scalar::I8,
        ScalarType::UChar => Scalar::U8,
        ScalarType::Short => Scalar::I16,
        ScalarType::UShort => Scalar::U16,
        ScalarType::Int => Scalar::I32,
        ScalarType::UInt => Scalar::U32,
        ScalarType::Float => Scalar::F32,
        ScalarType::Double => Scalar::F64,
    }
}

/// For what `ply-rs` rejects: 64-bit integers, half floats, booleans, odd or repeated names, and faults, which need their line.
fn lenient(bytes: &[u8], declarations: &[Line]) -> Result<(Option<Encoding>, Vec<Element>)> {
    let (mut encoding, mut elements) = (None, Vec::<Element>::new());
    for line in declarations {
        let damaged = |cause| damaged(bytes, *line, cause);
        match text::words(line.text).collect::<Vec<_>>()[..] {
            [b"format", b"ascii", ..] => encoding = Some(Encoding::Text),
            [b"format", b"binary_little_endian", ..] => encoding = Some(Encoding::LittleEndian),
            [b"format", b"binary_big_endian", ..] => encoding = Some(Encoding::BigEndian),
            [b"element", ref rest @ ..] => {
                elements.push(element(rest).ok_or_else(|| damaged("is not a name and a count"))?)
            }
            [b"property", ref rest @ ..] => {
                let element = elements.last_mut().ok_or_else(|| damaged("belongs to no element"))?;
                element.properties.push(property(rest).ok_or_else(|| damaged("is not a known type and a name"))?);
                element.lines.push(span(line));
            }
            _ => return Err(damaged("is no format of PLY")),
        }
    }
    Ok((encoding, elements))
}

fn span(line: &Line) -> Range<usize> {
    line.start..line.start + line.text.len()
}

fn damaged(bytes: &[u8], line: Line, cause: &str) -> ReadError {
    ReadError::damaged_line(bytes, line.start, format!("{} {cause}", shown(line.text)))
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
