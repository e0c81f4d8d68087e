//! Writing an array again with its points moved: every column stays in its place.

use std::io::Write;
use std::ops::Range;

use super::Npy;
use crate::formats::error::WriteError;
use crate::formats::point_file::common::cloud_file::CloudFile;
use crate::formats::point_file::common::format::Format;
use crate::formats::point_file::common::motion::{Motion, Moved};
use crate::formats::point_file::common::records::Slot;
use crate::formats::point_file::common::scalar::Scalar;
use crate::formats::point_file::common::wholes;
use crate::formats::rows::write_rows;

impl Npy<'_> {
    /// Returns the warnings.
    pub(super) fn write_moved(&self, motion: Motion, output: &mut dyn Write) -> Result<Vec<String>, WriteError> {
        let fields = self.moving_fields(motion);
        let moved = motion.apply(&fields, Format::Npy, |wanted| self.values(wanted))?;
        let (mut head, mut warnings) = (self.head.to_vec(), Vec::new());
        let mut is_widened = vec![false; self.columns.len()];
        // From the last, since a shorter type shifts what follows it.
        for group in self.groups.iter().rev().filter(|group| !self.keeps_type(&group.columns, &moved)) {
            is_widened[group.columns.clone()].fill(true);
            let start = group.kind.as_ptr().addr() - self.head.as_ptr().addr();
            head.splice(start + 1..start + group.kind.len(), *b"f8");
            if head[start] == b'|' {
                head[start] = b'<';
            }
            let still = group.columns.clone().filter(|&column| moved.place_of(column).is_none());
            let values = still.flat_map(|column| (0..self.count).map(move |row| self.value(row, column)));
            if wholes::may_be_rounded(self.columns[group.columns.start].1.scalar, values) {
                warnings.push("left out of the npy output: the digits beyond double precision".to_owned());
            }
        }
        let end = head.len() - 1;
        head.splice(end..end, std::iter::repeat_n(b' ', self.head.len() - head.len()));
        output.write_all(&head)?;

        let places: Vec<_> = (0..self.columns.len()).map(|column| moved.place_of(column)).collect();
        let push_cell = |bytes: &mut Vec<u8>, row: usize, column: usize| {
            let (Slot { scalar, big_endian, .. }, old) = (self.columns[column].1, self.value(row, column));
            let new = places[column].map_or(old, |place| moved.row(row)[place]);
            match is_widened[column] {
                true => Scalar::F64.push(bytes, new, big_endian),
                false if is_same(old, new) => bytes.extend_from_slice(&self.data[self.cell(row, column)]),
                false => scalar.push(bytes, new, big_endian),
            }
        };
        if self.is_by_columns {
            let cells = self.count * self.columns.len();
            write_rows(output, cells, 1, |bytes, cell| push_cell(bytes, cell % self.count, cell / self.count))?;
        } else {
            let row_bytes = self.data.len() / self.count.max(1);
            write_rows(output, self.count, self.columns.len(), |bytes, row| {
                let mut copied = row * row_bytes;
                for column in (0..self.columns.len()).filter(|&it| is_widened[it] || places[it].is_some()) {
                    let cell = self.cell(row, column);
                    bytes.extend_from_slice(&self.data[std::mem::replace(&mut copied, cell.end)..cell.start]);
                    push_cell(bytes, row, column);
                }
                bytes.extend_from_slice(&self.data[copied..(row + 1) * row_bytes]);
            })?;
        }
        let guessed = moved.fields.get(motion.axes.len()).filter(|&&first| self.columns[first].0.is_empty());
        if let Some(first) = guessed.filter(|_| motion.matrix.turns_or_scales()) {
            warnings.push(format!(
                "columns {} to {} hold unit vectors, and are turned as normals",
                first + 1,
                first + 3
            ));
        }
        Ok(warnings)
    }

    /// Whether the type that these columns share holds the moved values exactly.
    fn keeps_type(&self, columns: &Range<usize>, moved: &Moved) -> bool {
        moved.fields.iter().enumerate().filter(|(_, column)| columns.contains(column)).all(|(place, &column)| {
            let scalar = self.columns[column].1.scalar;
            let holds = |value: f64| match scalar {
                Scalar::F64 => true,
                Scalar::F32 => f64::from(value as f32) == value,
                whole => whole == whole.common() && whole.holds_whole(value),
            };
            let mut values = (0..self.count).map(|row| (row, moved.row(row)[place]));
            values.all(|(row, new)| holds(new) || is_same(self.value(row, column), new))
        })
    }
}

fn is_same(old: f64, new: f64) -> bool {
    old == new || (old.is_nan() && new.is_nan())
}
