//! An affine map in 2-D or 3-D, and the text file that holds one.

use super::text::{self, shown};
use crate::formats::error::{ReadError, Result};
use crate::formats::number::float_text;
use crate::points::Points;

/// Rounding leaves a determinant near 1e-16 of the product of the rows' lengths where the true one is zero.
const FLATTEST: f64 = 1e-14;
/// A last row that went through single precision, or an inversion, is off by less than this.
const LAST_ROW_SLACK: f64 = 1e-6;

/// A homogeneous matrix that acts on column vectors.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Affine {
    dimension: usize,
    entries: Vec<f64>,
    /// The linear part and the shift as a map of 3-D space, which leaves z alone in 2-D.
    linear: [[f64; 3]; 3],
    shift: [f64; 3],
    /// A positive multiple of the inverse transpose of `linear`.
    for_normals: [[f64; 3]; 3],
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn length(vector: [f64; 3]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The linear part with its largest entry scaled to 1, so that products of entries neither overflow nor vanish.
fn levelled(mut linear: [[f64; 3]; 3], dimension: usize) -> [[f64; 3]; 3] {
    let rows = linear[..dimension].as_flattened_mut();
    let largest = rows.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
    rows.iter_mut().for_each(|entry| *entry /= largest);
    linear
}

impl Affine {
    /// Takes the `dimension + 1` rows one after another. The dimension is 2 or 3.
    pub(crate) fn new(dimension: usize, entries: Vec<f64>) -> Self {
        assert!((2..=3).contains(&dimension) && entries.len() == (dimension + 1).pow(2));
        let (mut linear, mut shift) = ([[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 1.0]], [0.0; 3]);
        for (axis, row) in entries.chunks(dimension + 1).take(dimension).enumerate() {
            linear[axis][..dimension].copy_from_slice(&row[..dimension]);
            shift[axis] = row[dimension];
        }
        let [a, b, c] = levelled(linear, dimension);
        let sign = dot(a, cross(b, c)).signum();
        let for_normals = [cross(b, c), cross(c, a), cross(a, b)].map(|row| row.map(|entry| entry * sign));
        Self { dimension, entries, linear, shift, for_normals }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// One line of space-separated numbers for each row.
    pub(crate) fn text(&self) -> String {
        let line = |row: &[f64]| row.iter().map(|&entry| float_text(entry)).collect::<Vec<_>>().join(" ") + "\n";
        self.entries().chunks(self.dimension + 1).map(line).collect()
    }

    /// Reads rows of numbers, or JSON with a `matrix` in it. Commas and brackets count as spaces.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes);
        let mut entries = if text.trim_ascii_start().starts_with(b"{") { from_json(&text)? } else { from_rows(&text)? };
        if entries.len() == 12 {
            entries.extend([0.0, 0.0, 0.0, 1.0]);
        }
        let dimension = match entries.len() {
            9 => 2,
            16 => 3,
            count => return Err(wrong_shape(&format!("has {}", text::counted(count, "number")))),
        };
        for (column, entry) in entries[dimension * (dimension + 1)..].iter_mut().enumerate() {
            let wanted = f64::from(column == dimension);
            if (std::mem::replace(entry, wanted) - wanted).abs() > LAST_ROW_SLACK {
                let cause = format!("its last row is not {}1", "0 ".repeat(dimension));
                return Err(ReadError::new(format!("{cause}; put the translation in the last column")));
            }
        }
        let matrix = Self::new(dimension, entries);
        let [a, b, c] = levelled(matrix.linear, dimension);
        if dot(a, cross(b, c)).abs() > FLATTEST * length(a) * length(b) * length(c) {
            return Ok(matrix);
        }
        Err(ReadError::new("is singular, so it would flatten the cloud; check its numbers"))
    }

    /// The same map in space, where its axes are these of x, y and z.
    pub(crate) fn on_axes(&self, axes: &[usize]) -> Self {
        let mut entries: Vec<f64> = (0..16).map(|at| f64::from(at % 5 == 0)).collect();
        for (row, &to) in axes.iter().enumerate() {
            axes.iter().enumerate().for_each(|(column, &from)| entries[4 * to + from] = self.linear[row][column]);
            entries[4 * to + 3] = self.shift[row];
        }
        Self::new(3, entries)
    }

    /// Whether every point stays finite.
    pub(crate) fn keeps_finite(&self, points: &Points) -> bool {
        let spatial = points.iter().map(|point| [point[0], point[1], point.get(2).copied().unwrap_or(0.0)]);
        spatial.flat_map(|point| self.move_point(point)).all(f64::is_finite)
    }

    pub(crate) fn move_point(&self, point: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| dot(self.linear[axis], point) + self.shift[axis])
    }

    /// A vector between two points.
    pub(crate) fn move_vector(&self, vector: [f64; 3]) -> [f64; 3] {
        self.linear.map(|row| dot(row, vector))
    }

    /// What each of x, y and z adds to this axis of a moved point.
    pub(crate) fn row(&self, axis: usize) -> [f64; 3] {
        self.linear[axis]
    }

    /// How much lengths grow that end up along this axis.
    pub(crate) fn stretch(&self, axis: usize) -> f64 {
        length(self.row(axis))
    }

    /// Keeps the normal's length, and its right angle to the surface. A filler that stands for none stays as it is.
    pub(crate) fn turn_normal(&self, normal: [f64; 3]) -> [f64; 3] {
        if is_filler(normal) {
            return normal;
        }
        let turned = self.for_normals.map(|row| dot(row, normal));
        let factor = length(normal) / length(turned);
        if factor.is_finite() { turned.map(|part| part * factor) } else { normal }
    }

    /// Whether it does more than shift.
    pub(crate) fn turns_or_scales(&self) -> bool {
        self.linear != [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
    }
}

/// Whether all parts are one of the numbers that survey software writes for no data, with no header to say so.
fn is_filler([x, y, z]: [f64; 3]) -> bool {
    x == y && y == z && ([999.0, 9999.0, 99_999.0, 32_767.0, 32_768.0].contains(&x.abs()) || x.abs() >= 1e30)
}

fn wrong_shape(cause: &str) -> ReadError {
    ReadError::new(format!("{cause}; a matrix is four lines of four numbers, or three of three in 2-D"))
}

fn from_json(text: &[u8]) -> Result<Vec<f64>> {
    #[derive(serde::Deserialize)]
    struct Summary {
        matrix: serde_json::Value,
    }
    let summary: Summary = serde_json::from_slice(text).map_err(|cause| wrong_shape(&cause.to_string()))?;
    from_rows(summary.matrix.to_string().as_bytes())
}

fn from_rows(text: &[u8]) -> Result<Vec<f64>> {
    let (mut entries, mut widths) = (Vec::new(), Vec::new());
    for line in text::lines(text, 0) {
        let content = line.text.split(|&byte| byte == b'#').next().unwrap_or_default();
        let before = entries.len();
        for word in content.split(|byte| b" \t,;[]".contains(byte)).filter(|word| !word.is_empty()) {
            let entry = fast_float2::parse(word).ok().filter(|entry: &f64| entry.is_finite());
            let message = || format!("{} is not a finite number; a matrix file holds only its entries", shown(word));
            entries.push(entry.ok_or_else(|| ReadError::on_line(text, line.start, message()))?);
        }
        widths.extend(Some(entries.len() - before).filter(|&width| width > 0));
    }
    match widths[..] {
        [] | [_] | [3, 3, 3] | [4, 4, 4] | [4, 4, 4, 4] => Ok(entries),
        _ => Err(wrong_shape(&format!("its lines have {} numbers", text::listed(widths.iter().map(usize::to_string))))),
    }
}
