//! A moved cloud on its way from one format to another.

use std::collections::{BTreeMap, HashSet};

use super::faces::Faces;
use super::field::Field;
use super::format::Format;
use super::limits;
use super::motion::{self, Motion};
use super::normals;
use super::precision::Tolerance;
use super::scalar::Scalar;
use super::text::{counted, listed, shown};
use super::wholes::{self, Wholes};
use crate::formats::error::Result;
use crate::formats::number::{push_float, push_integer};

/// What a file holds besides the fields of its points.
#[derive(Default)]
pub(crate) struct Rest {
    pub(crate) faces: Faces,
    /// What no other format takes, in words.
    pub(crate) lost: Vec<String>,
}

impl Rest {
    /// With no faces. Each thing is lost if the file has it.
    pub(crate) fn losing<const N: usize>(things: [(bool, &str); N]) -> Self {
        let lost = things.into_iter().filter(|(has, _)| *has).map(|(_, what)| what.to_owned());
        Self { lost: lost.collect(), ..Self::default() }
    }
}

pub(crate) struct Cloud {
    /// The coordinates come first, named x, y and z. A normal is nx, ny and nz.
    pub(crate) fields: Vec<Field>,
    pub(crate) dimension: usize,
    /// Point after point.
    pub(super) values: Vec<f64>,
    /// By field, the attributes that `values` has only rounded.
    wholes: BTreeMap<usize, Wholes>,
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
        let has_gaps = |&(slot, &at): &(usize, &usize)| {
            fields[at].no_data.is_some_and(|mark| values.iter().skip(slot).step_by(order.len()).any(|&it| it == mark))
        };
        let marked = listed(order.iter().enumerate().filter(has_gaps).map(|(_, &at)| shown(&fields[at].name)));
        let mut lost = rest.lost;
        lost.extend((!marked.is_empty()).then(|| format!("which values mean no data (in {marked})")));
        let marks: Vec<_> = order[dimension..moved].iter().map(|&at| fields[at].no_data).collect();
        for row in values.chunks_exact_mut(order.len()) {
            let end = if normals::is_marked(&row[dimension..moved], &marks) { dimension } else { moved };
            moving.apply(&mut row[..end]);
        }
        let name =
            |at: usize| if fields[at].name.is_empty() { format!("column{}", at + 1) } else { fields[at].name.clone() };
        let fields = order.iter().map(|&at| Field::new(name(at), fields[at].scalar.common())).collect();
        let mut cloud = Self { fields, dimension, values, wholes: BTreeMap::new(), tolerance, faces: rest.faces, lost };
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

    /// Gives a field that was read rounded its exact values, or notes that there are none.
    pub(crate) fn set_wholes(&mut self, field: usize, exact: Option<Wholes>) {
        let scalar = self.fields[field].scalar;
        let is_same = |(&bits, value): (&u64, f64)| wholes::number(scalar, bits) == value as i128;
        match exact {
            Some(exact) if exact.iter().zip(self.column(field)).all(is_same) => {}
            Some(exact) => drop(self.wholes.insert(field, exact)),
            None => self.lost.push(format!("the last digits of {}", shown(&self.fields[field].name))),
        }
    }

    /// The exact values of a field, if those in the rows are rounded.
    pub(crate) fn wholes(&self, field: usize) -> Option<&Wholes> {
        self.wholes.get(&field)
    }

    /// Does without the exact values, for a format that has no 64-bit whole numbers.
    pub(crate) fn round_wholes(&mut self) {
        std::mem::take(&mut self.wholes).into_keys().for_each(|field| self.set_wholes(field, None));
    }

    /// Appends a value of a point in the type of its field, little-endian.
    pub(crate) fn push_binary(&self, bytes: &mut Vec<u8>, point: usize, field: usize) {
        match self.wholes(field) {
            Some(exact) => bytes.extend(exact[point].to_le_bytes()),
            None => self.fields[field].scalar.push(bytes, self.row(point)[field], false),
        }
    }

    /// Appends some values of a point as text. A single-precision attribute gets only the digits that it has.
    pub(crate) fn push_values(&self, text: &mut Vec<u8>, point: usize, fields: &[usize], separator: u8) {
        for &field in fields {
            let (value, scalar) = (self.row(point)[field], self.fields[field].scalar);
            if let Some(exact) = self.wholes(field) {
                push_integer(text, wholes::number(scalar, exact[point]));
            } else if matches!(scalar, Scalar::I64 | Scalar::U64) && scalar.holds_whole(value) {
                push_integer(text, value as i128);
            } else if field >= self.dimension && scalar == Scalar::F32 {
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
        normals::fields(motion::names(&self.fields).into_iter(), 3).try_into().ok()
    }

    /// Puts a plane cloud at z = 0, for formats that know only space.
    pub(crate) fn make_spatial(&mut self) {
        if self.dimension == 2 {
            self.values = self.rows().flat_map(|row| row[..2].iter().chain(&[0.0]).chain(&row[2..])).copied().collect();
            self.fields.insert(2, Field::new("z", self.fields[0].scalar));
            self.wholes = std::mem::take(&mut self.wholes).into_iter().map(|(at, exact)| (at + 1, exact)).collect();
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
        for exact in self.wholes.values_mut() {
            *exact = exact.iter().zip(&new_indices).filter_map(|(&bits, index)| index.map(|_| bits)).collect();
        }
        self.faces = faces;
        self.lost.push(format!("{} with no position", counted(invalid, "point")));
    }

    /// Both clouds, which have one dimension, with the fields that both have.
    pub(crate) fn followed_by(mut self, mut other: Self) -> Result<Self> {
        limits::check_points(self.len() + other.len())?;
        let depths = [&self, &other].map(|cloud| cloud.colour().map(|channels| cloud.fields[channels[0]].scalar));
        if depths[0] != depths[1] && !depths.contains(&None) {
            [&mut self, &mut other].into_iter().for_each(|cloud| cloud.set_colour_depth(Scalar::U8));
        }
        [&mut self, &mut other].into_iter().for_each(Self::round_wholes);
        let (own, theirs): (Vec<usize>, Vec<usize>) =
            self.fields.iter().enumerate().filter_map(|(at, field)| Some((at, other.find(&field.name)?))).unzip();
        self.note_all_lost_but(&own);
        other.note_all_lost_but(&theirs);
        let first = self.len() as f64;
        if own.len() < self.fields.len() {
            self.values = self.rows().flat_map(|row| own.iter().map(|&at| row[at])).collect();
        }
        let common = |(&own, &theirs): (&usize, &usize)| match &self.fields[own] {
            field if field.scalar == other.fields[theirs].scalar => field.clone(),
            field => Field::new(&field.name, Scalar::F64),
        };
        self.fields = own.iter().zip(&theirs).map(common).collect();
        limits::reserve(&mut self.values, other.len() * theirs.len())?;
        self.values.extend(other.rows().flat_map(|row| theirs.iter().map(|&at| row[at])));
        other
            .faces
            .iter()
            .for_each(|face| self.faces.push(&Vec::from_iter(face.iter().map(|&at| first + f64::from(at)))));
        other.lost.retain(|what| !self.lost.contains(what));
        self.lost.extend(other.lost);
        Ok(self)
    }

    /// Notes the loss of all fields but `kept`.
    pub(crate) fn note_all_lost_but(&mut self, kept: &[usize]) {
        let lost = self.fields.iter().enumerate().filter(|(at, _)| !kept.contains(at));
        self.lost.extend(lost.map(|(_, field)| shown(&field.name)));
    }
}
