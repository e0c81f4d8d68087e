//! PLY: elements with any properties, in any order, as text or in either byte order.

mod header;
mod write;

use std::io::Write;
use std::ops::Range;

use super::common::affine::Affine;
use super::common::block::{self, Block, Encoding};
use super::common::cloud::Rest;
use super::common::cloud_file::{CloudFile, Rewritten};
use super::common::field::Field;
use super::common::format::Format;
use super::common::motion::{self, Motion, Moved, normal_scalar};
use super::common::normals;
use super::common::text::{self, shown};
use super::common::wholes::Wholes;
use crate::formats::error::{ReadError, Result};
use header::Header;
pub(super) use write::write;

pub(super) fn is_ply(text: &[u8]) -> bool {
    let mut lines = text::lines(text, 0).map(|line| line.text.trim_ascii());
    // A table may have one column, named "ply".
    lines.next().is_some_and(|line| line.eq_ignore_ascii_case(b"ply"))
        && lines.find_map(<[u8]>::first).is_none_or(u8::is_ascii_alphabetic)
}

struct Element {
    name: String,
    block: Block,
    lines: Vec<Range<usize>>,
}

pub(super) struct Ply<'a> {
    bytes: &'a [u8],
    encoding: Encoding,
    header_end: usize,
    elements: Vec<Element>,
    /// The index of the element of the points.
    vertex: usize,
}

impl<'a> Ply<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let Header { encoding, elements: declared, end: header_end } = Header::parse(bytes)?;
        let has_x =
            |element: &header::Element| element.properties.iter().any(|it| it.field.name.eq_ignore_ascii_case("x"));
        let vertex = declared.iter().position(|element| element.name == "vertex").or(declared.iter().position(has_x));
        let vertex = vertex.ok_or_else(|| ReadError::new("has no vertex element; export it with its points"))?;
        let (mut elements, mut end) = (Vec::new(), header_end);
        for header::Element { name, count, properties, lines } in declared {
            let block = Block::locate(bytes, end, count, properties, encoding, &format!("{} rows", shown(&name)))?;
            end = block.range.end;
            elements.push(Element { name, block, lines });
        }
        let smallest_row = elements.iter().map(|it| it.block.row_bytes().unwrap_or(4)).filter(|&size| size > 0).min();
        block::check_end(bytes, end, encoding, smallest_row.unwrap_or(1))?;
        Ok(Self { bytes, encoding, header_end, elements, vertex })
    }

    fn read(&self, element: usize, fields: &[usize]) -> Result<Vec<f64>> {
        let block = &self.elements[element].block;
        let properties = block.fields().1;
        block.values(self.bytes, &fields.iter().map(|&field| properties[field]).collect::<Vec<_>>())
    }

    /// The normals of an element other than the points, such as the faces.
    fn turn_normals(&self, element: usize, fields: &[Field], upright: &Affine) -> Result<Moved> {
        let normal = normals::fields(motion::names(fields).into_iter(), 3);
        if normal.is_empty() {
            return Ok(Moved::default());
        }
        let values = Moved::triples(self.read(element, &normal)?, |normal| upright.turn_normal(normal)).values;
        let scalars = normal.iter().map(|&field| normal_scalar(fields[field].scalar, values.iter())).collect();
        Ok(Moved { fields: normal, scalars, values })
    }
}

impl CloudFile for Ply<'_> {
    fn format(&self) -> Format {
        Format::Ply
    }

    fn is_binary(&self) -> bool {
        self.encoding != Encoding::Text
    }

    fn fields(&self) -> Vec<Field> {
        self.elements[self.vertex].block.fields().0
    }

    fn values(&self, fields: &[usize]) -> Result<Vec<f64>> {
        self.read(self.vertex, fields)
    }

    fn wholes(&self, field: usize) -> Result<Option<Wholes>> {
        let block = &self.elements[self.vertex].block;
        Ok(block.wholes(self.bytes, block.fields().1[field]))
    }

    fn rest(&self) -> Result<Rest> {
        let mut rest = Rest::default();
        for (index, Element { name, block, .. }) in
            self.elements.iter().enumerate().filter(|(_, it)| it.block.count > 0)
        {
            let is_corners = |it: &block::Property| it.length.is_some() && it.field.name.starts_with("vertex_ind");
            let corners = block.properties.iter().position(is_corners).filter(|_| name == "face");
            if let Some(corners) = corners {
                block.lists(self.bytes, corners, |face| rest.faces.push(face))?;
            } else if index != self.vertex {
                rest.lost.push(format!("the {} element", shown(name)));
                continue;
            }
            let others = block.properties.iter().filter(|it| corners.map_or(it.length.is_some(), |_| !is_corners(it)));
            rest.lost.extend(others.map(|property| shown(format!("{name} {}", property.field.name))));
        }
        Ok(rest)
    }

    fn rewrite(&self, motion: Motion, format: Format, output: &mut dyn Write) -> Rewritten {
        if format != Format::Ply {
            return Ok(None);
        }
        let upright = motion.on_rows(&motion::names(&self.fields())).upright;
        let (mut header, mut copied, mut changes) = (Vec::new(), 0, Vec::new());
        for (index, Element { block, lines, .. }) in self.elements.iter().enumerate() {
            let (fields, properties) = block.fields();
            let mut moved = match index == self.vertex {
                true => motion.apply(&fields, format, |wanted| self.read(index, wanted))?,
                false => self.turn_normals(index, &fields, &upright)?,
            };
            moved.fields.iter_mut().for_each(|field| *field = properties[*field]);
            for (at, (property, line)) in block.properties.iter().zip(lines).enumerate() {
                let scalar = moved.place_of(at).map(|place| moved.scalars[place]);
                if let Some(scalar) = scalar.filter(|&scalar| scalar != property.field.scalar) {
                    header.extend_from_slice(&self.bytes[std::mem::replace(&mut copied, line.end)..line.start]);
                    write!(header, "property {} {}", header::type_name(scalar), property.field.name)?;
                }
            }
            changes.push(moved);
        }
        output.write_all(&header)?;
        output.write_all(&self.bytes[copied..self.header_end])?;
        for (element, moved) in self.elements.iter().zip(&changes) {
            element.block.rewrite(self.bytes, moved, output)?;
        }
        Ok(Some(Vec::new()))
    }
}
