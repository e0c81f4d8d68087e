//! A moved cloud on its way from one format to another.

use std::collections::HashSet;

use super::faces::Faces;
use super::field::Field;
use super::format::Format;
use super::motion::{self, Motion, normal_fields};
use super::precision::Tolerance;
use super::scalar::Scalar;
use super::selection::find_all;
use super::text::{counted, shown};
use crate::formats::error::Result;
use crate::formats::number::push_float;

/// What a file holds besides the fields of its points.
#[derive(Default)]
pub(crate) struct Rest {
    pub(crate) faces: Faces,
    /// What no other format takes, in words.
    pub(crate) lost: Vec<String>,
}

pub(crate) struct Cloud {
    /// The coordinates come first, named x, y and z. A normal is nx, ny and nz.
    pub(crate) fields: Vec<Field>,
    pub(crate) dimension: usize,
    /// Point after point.
    values: Vec<f64>,
    pub(crate) tolerance: Tolerance,
    pub(crate) faces: Faces,
    /// What was left out on the way, in words.
    pub(crate) lost: Vec<String>,
}

impl Cloud {
    /// Takes all `fields` of a file through `read`, and moves them.
    pub(crate) fn new(
        fields: &[Field],
        read: impl FnOnce(&[usize]) -> Result<Vec<f64>>,
        rest: Rest,
        motion: Motion,
    ) -> Result<Self> {
        let moving = motion.on_rows(&motion::names(fields));
        let mut order = moving.fields.clone();
        order.extend((0..fields.len()).filter(|field| !moving.fields.contains(field)));
        let (mut values, dimension, moved) = (read(&order)?, motion.axes.len(), moving.fields.len());
        let scalars: Vec<Scalar> = motion.axes.iter().map(|&axis| fields[axis].scalar).collect();
        let positions = values.chunks_exact(order.len()).map(|row| &row[..dimension]);
        let tolerance = Tolerance::new(&scalars, positions, motion.matrix);
        values.chunks_exact_mut(order.len()).for_each(|row| moving.apply(&mut row[..moved]));
        let name =
            |at: usize| if fields[at].name.is_empty() { format!("column{}", at + 1) } else { fields[at].name.clone() };
        let fields = order.iter().map(|&at| Field::new(name(at), fields[at].scalar.common())).collect();
        let mut cloud = Self { fields, dimension, values, tolerance, faces: rest.faces, lost: rest.lost };
        cloud.faces.check(cloud.len())?;
        let is_single = cloud.fields[..dimension].iter().all(|field| field.scalar == Scalar::F32);
        let stays_single = is_single && cloud.fits_single(Format::Ply);
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate().take(dimension) {
            cloud.fields[axis] = Field::new(name, if stays_single { Scalar::F32 } else { Scalar::F64 });
        }
        for (at, name) in (dimension..moved).zip(["nx", "ny", "nz"]) {
            let scalar = if cloud.fields[at].scalar == Scalar::F64 { Scalar::F64 } else { Scalar::F32 };
            cloud.fields[at] = Field::new(name, scalar);
        }
        Ok(cloud)
    }

    /// Whether single precision holds the coordinates well enough for `format`.
    pub(crate) fn fits_single(&self, format: Format) -> bool {
        self.tolerance.allows_single(format, self.rows().map(|row| &row[..self.dimension]))
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.fields.len()
    }

    pub(crate) fn row(&self, point: usize) -> &[f64] {
        &self.values[point * self.fields.len()..][..self.fields.len()]
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.values.chunks_exact(self.fields.len())
    }

    pub(crate) fn column(&self, field: usize) -> impl Iterator<Item = f64> + Clone {
        self.rows().map(move |row| row[field])
    }

    /// Appends some values of a point as text. A single-precision attribute gets only the digits that it has.
    pub(crate) fn push_values(&self, text: &mut Vec<u8>, point: usize, fields: &[usize], separator: u8) {
        for &field in fields {
            let value = self.row(point)[field];
            if field >= self.dimension && self.fields[field].scalar == Scalar::F32 {
                let mut buffer = zmij::Buffer::new();
                let digits = buffer.format(value as f32 + 0.0);
                text.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
            } else {
                push_float(text, value);
            }
            text.push(separator);
        }
        text.pop();
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn normal(&self) -> Option<[usize; 3]> {
        normal_fields(motion::names(&self.fields).into_iter(), 3).try_into().ok()
    }

    pub(crate) fn colour(&self) -> Option<[usize; 3]> {
        let spellings = [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
        let found = spellings.into_iter().find_map(|names| find_all(motion::names(&self.fields).into_iter(), names))?;
        // A point without a colour has NaN.
        found
            .iter()
            .all(|&at| !self.column(at).any(|value| !value.is_nan() && !(0.0..=65535.0).contains(&value)))
            .then_some(found)
    }

    /// Scales any colour to a whole number of `scalar`, from 0..1, 0..255 or 0..65535, whichever it seems to be in.
    pub(crate) fn set_colour_depth(&mut self, scalar: Scalar) {
        let Some(channels) = self.colour() else { return };
        let largest = channels.iter().flat_map(|&at| self.column(at)).fold(0.0, f64::max);
        let is_share = largest <= 1.0 && self.fields[channels[0]].scalar.kind() == b'f';
        let old = if is_share {
            1.0
        } else if largest <= 255.0 {
            255.0
        } else {
            65535.0
        };
        let new = if scalar == Scalar::U8 { 255.0 } else { 65535.0 };
        let mut is_coarser = false;
        for row in self.values.chunks_exact_mut(self.fields.len()) {
            for at in channels {
                let value = row[at].max(0.0);
                // Scanners widen 8 bits to 16 by a factor of 256 or of 257, and the high byte undoes both.
                is_coarser |= old > new && value % 256.0 != 0.0 && value % 257.0 != 0.0;
                row[at] = if old > new { (value / 256.0).floor() } else { (value * new / old).round() };
            }
        }
        self.lost.extend(is_coarser.then(|| "the low 8 bits of the colours".to_owned()));
        for (at, name) in channels.into_iter().zip(["red", "green", "blue"]) {
            self.fields[at] = Field::new(name, scalar);
        }
    }

    /// Puts a plane cloud at z = 0, for formats that know only space.
    pub(crate) fn make_spatial(&mut self) {
        if self.dimension == 2 {
            self.values = self.rows().flat_map(|row| row[..2].iter().chain(&[0.0]).chain(&row[2..])).copied().collect();
            self.fields.insert(2, Field::new("z", self.fields[0].scalar));
            self.dimension = 3;
        }
    }

    /// Makes each name one distinct word of at most `longest` ASCII letters, as headers need.
    pub(crate) fn simplify_names(&mut self, longest: usize) {
        let mut taken = HashSet::new();
        for (index, field) in self.fields.iter_mut().enumerate() {
            let letters = field.name.chars().map(|it| if it.is_ascii_alphanumeric() { it } else { '_' });
            let start = if field.name.starts_with(|it: char| it.is_ascii_alphabetic()) { "" } else { "column" };
            let stem: String = start.chars().chain(letters).take(longest).collect();
            field.name.clone_from(&stem);
            for number in index + 1.. {
                if taken.insert(field.name.to_lowercase()) {
                    break;
                }
                field.name = format!("{stem:.0$}_{number}", longest - 10);
            }
        }
    }

    /// Leaves out the points that have no position, and their faces.
    pub(crate) fn drop_invalid(&mut self) {
        let is_valid = |row: &[f64]| row[..self.dimension].iter().all(|value| value.is_finite());
        let invalid = self.rows().filter(|row| !is_valid(row)).count();
        if invalid == 0 {
            return;
        }
        let mut indices = 0u32..;
        let new_indices: Vec<Option<u32>> = self.rows().map(|row| is_valid(row).then(|| indices.next())?).collect();
        let mut faces = Faces::default();
        for face in self.faces.iter() {
            let corners: Option<Vec<f64>> = face.iter().map(|&at| new_indices[at as usize].map(f64::from)).collect();
            corners.inspect(|corners| faces.push(corners));
        }
        self.values = self.rows().filter(|row| is_valid(row)).flatten().copied().collect();
        self.faces = faces;
        self.lost.push(format!("{} with no position", counted(invalid, "point")));
    }

    /// Notes the loss of all fields but `kept`.
    pub(crate) fn note_all_lost_but(&mut self, kept: &[usize]) {
        let lost = self.fields.iter().enumerate().filter(|(at, _)| !kept.contains(at));
        self.lost.extend(lost.map(|(_, field)| shown(&field.name)));
    }
}
