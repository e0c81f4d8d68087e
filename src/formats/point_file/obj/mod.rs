//! Wavefront OBJ. Its points are the `v` lines, whether or not a face uses them.

mod continuation;

use std::borrow::Cow;
use std::io::{self, Write};

use super::common::cloud::{Cloud, Rest};
use super::common::cloud_file::{CloudFile, Rewritten};
use super::common::field::Field;
use super::common::format::Format;
use super::common::motion::{Motion, Moved};
use super::common::scalar::Scalar;
use super::common::text::{self, PIECE_BYTES, shown};
use super::common::text_rows::{self, Pieces, Shape};
use crate::formats::error::{ReadError, Result};
use crate::formats::number::{push_float, push_integer};
use crate::formats::rows::write_rows;

const KEYWORDS: [&[u8]; 12] = [b"v", b"vn", b"vt", b"vp", b"f", b"l", b"p", b"o", b"g", b"s", b"mtllib", b"usemtl"];
/// How many lines are looked at to recognise the format.
const TELLING_LINES: usize = 64;

pub(super) fn is_obj(text: &[u8], extension: &str) -> bool {
    let end = text_rows::rows(text, 0).take(TELLING_LINES).last().map_or(0, |line| line.next);
    let start = continuation::for_reading(&text[..end]);
    let mut lines = text_rows::rows(&start, 0).map(|line| text::words(line.text));
    let statements = lines.clone().filter(|words| words.clone().next().is_some_and(|key| KEYWORDS.contains(&key)));
    let is_known = extension == "obj" || 2 * statements.count() > lines.clone().count();
    is_known && lines.any(|mut words| matches!(words.next(), Some([b'v'] | [b'v', b'n' | b't'])) && words.count() >= 2)
}

pub(super) struct Obj<'a> {
    original: &'a [u8],
    /// With continued lines joined.
    text: Cow<'a, [u8]>,
    pieces: Pieces,
    /// Three numbers, or six where a colour follows.
    vertices: Shape,
}

impl<'a> Obj<'a> {
    pub(super) fn open(original: &'a [u8]) -> Self {
        let text = continuation::for_reading(original);
        let first = text_rows::rows(&text, 0)
            .map(|line| text_rows::words(line.text))
            .find(|it| it.clone().next() == Some(b"v"));
        let width = if first.is_some_and(|words| words.count() > 6) { 6 } else { 3 };
        Self { original, pieces: text::pieces(&text, 0, PIECE_BYTES), text, vertices: Shape::loose(b"v", width) }
    }

    fn normals(&self) -> Result<Vec<f64>> {
        Shape::loose(b"vn", 3).values(&self.text, &self.pieces, &[0, 1, 2])
    }

    /// The faces, and the normal of each vertex if every vertex has exactly one.
    fn surface(&self) -> Result<(Rest, Option<Vec<f64>>)> {
        let (mut rest, mut face, mut has_more) = (Rest::default(), Vec::new(), false);
        let (mut normal_of, mut normal_count, mut is_smooth) = (Vec::new(), 0, true);
        for line in text_rows::rows(&self.text, 0) {
            let mut words = text_rows::words(line.text);
            match words.next().unwrap_or_default() {
                b"v" => {
                    // A weight of 1 is the default.
                    has_more |= words.skip(self.vertices.is_list.len()).any(|it| fast_float2::parse(it) != Ok(1.0));
                    normal_of.push(None);
                }
                b"vn" => normal_count += 1,
                b"f" => {
                    face.clear();
                    for word in words {
                        let mut parts = word.split(|&byte| byte == b'/');
                        let damaged =
                            || ReadError::damaged_line(&self.text, line.start, format!("{} is no vertex", shown(word)));
                        let vertex = parts.next().and_then(|part| index(part, normal_of.len())).ok_or_else(damaged)?;
                        let normal = parts.nth(1).and_then(|part| index(part, normal_count));
                        if let (Some(known), Some(normal)) = (normal_of.get_mut(vertex), normal) {
                            is_smooth &= *known.get_or_insert(normal) == normal;
                        }
                        face.push(vertex as f64);
                    }
                    rest.faces.push(&face);
                }
                other => {
                    let lost = only_in_obj(other).filter(|lost| !rest.lost.iter().any(|known| known == lost));
                    rest.lost.extend(lost.map(str::to_owned));
                }
            }
        }
        rest.lost.extend(has_more.then(|| "further numbers of some vertices".to_owned()));
        let (normals, is_parallel) = (self.normals()?, normal_count == normal_of.len());
        let of_vertex = |(vertex, normal): (usize, &Option<usize>)| {
            normals.as_chunks::<3>().0.get(normal.or(is_parallel.then_some(vertex))?).copied()
        };
        let by_vertex: Option<Vec<[f64; 3]>> = normal_of.iter().enumerate().map(of_vertex).collect();
        let by_vertex = by_vertex.filter(|_| is_smooth).map(Vec::into_flattened);
        rest.lost.extend((by_vertex.is_none() && normal_count > 0).then(|| "the normals of corners".to_owned()));
        Ok((rest, by_vertex))
    }
}

/// What a statement gives that no other format takes.
fn only_in_obj(keyword: &[u8]) -> Option<&'static str> {
    match keyword {
        b"vt" => Some("texture coordinates"),
        b"mtllib" | b"usemtl" => Some("materials"),
        b"g" | b"o" => Some("groups"),
        b"l" | b"curv" | b"curv2" | b"surf" => Some("lines and curves"),
        _ => None,
    }
}

/// Indices count from 1, or back from the last of the `count` so far.
fn index(word: &[u8], count: usize) -> Option<usize> {
    match word.strip_prefix(b"-") {
        Some(back) => count.checked_sub(text::whole_number(back)?),
        None => text::whole_number(word)?.checked_sub(1),
    }
}

impl CloudFile for Obj<'_> {
    fn format(&self) -> Format {
        Format::Obj
    }

    fn is_binary(&self) -> bool {
        false
    }

    fn fields(&self) -> Vec<Field> {
        Field::doubles(&["x", "y", "z", "red", "green", "blue"][..self.vertices.is_list.len()])
    }

    fn values(&self, fields: &[usize]) -> Result<Vec<f64>> {
        self.vertices.values(&self.text, &self.pieces, fields)
    }

    fn rest(&self) -> Result<Rest> {
        Ok(self.surface()?.0)
    }

    fn cloud(&self, motion: Motion) -> Result<Cloud> {
        let (rest, normals) = self.surface()?;
        let mut fields = self.fields();
        let width = fields.len();
        fields.extend(normals.iter().flat_map(|_| Field::doubles(&["nx", "ny", "nz"])));
        let (own, normals) = (self.values(&Vec::from_iter(0..width))?, normals.unwrap_or_default());
        let value = |point: usize, field: usize| match field.checked_sub(width) {
            Some(axis) => normals.get(3 * point + axis).copied().unwrap_or(0.0),
            None => own[width * point + field],
        };
        let read = |order: &[usize]| {
            Ok((0..own.len() / width).flat_map(|at| order.iter().map(move |&it| value(at, it))).collect())
        };
        Cloud::new(&fields, read, rest, motion)
    }

    fn rewrite(&self, motion: Motion, format: Format, output: &mut dyn Write) -> Rewritten {
        if format != Format::Obj {
            return Ok(None);
        }
        let matrix = motion.upright()?;
        let points = Moved::triples(self.values(&[0, 1, 2])?, |point| matrix.move_point(point));
        let normals = Moved::triples(self.normals()?, |normal| matrix.turn_normal(normal));
        let text = continuation::for_rewriting(self.original);
        text_rows::rewrite(
            &text,
            &text::pieces(&text, 0, PIECE_BYTES),
            &[(&self.vertices, &points), (&Shape::loose(b"vn", 3), &normals)],
            output,
        )?;
        Ok(Some(Vec::new()))
    }
}

pub(super) fn write(cloud: &mut Cloud, output: &mut dyn Write) -> io::Result<()> {
    cloud.set_colour_depth(Scalar::U8);
    let (colour, normal) = (cloud.colour(), cloud.normal());
    cloud.note_all_lost_but(&[[0, 1, 2]].into_iter().chain(colour).chain(normal).flatten().collect::<Vec<_>>());
    write_rows(output, cloud.len(), 6, |text, point| {
        text.extend_from_slice(b"v ");
        cloud.push_values(text, point, &[0, 1, 2], b' ');
        for channel in colour.into_iter().flatten() {
            text.push(b' ');
            // Colours run from 0 to 1, and four decimals tell 256 levels apart.
            push_float(text, (cloud.row(point)[channel] / 255.0 * 1e4).round() / 1e4);
        }
        text.push(b'\n');
        if let Some(normal) = normal {
            text.extend_from_slice(b"vn ");
            cloud.push_values(text, point, &normal, b' ');
            text.push(b'\n');
        }
    })?;
    write_rows(output, cloud.faces.len(), 4, |text, face| {
        text.push(b'f');
        for corner in cloud.faces.get(face) {
            for before in [" ", "//"].into_iter().take(1 + usize::from(normal.is_some())) {
                text.extend_from_slice(before.as_bytes());
                push_integer(text, corner + 1);
            }
        }
        text.push(b'\n');
    })
}
