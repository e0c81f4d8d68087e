//! LAS 1.0 to 1.4 in all point formats, and LAZ.

mod grid;
mod header;
mod layout;
mod laz;
mod write;

use std::io::Write;

use super::common::affine::length;
use super::common::block::{self, Encoding};
use super::common::cloud::Rest;
use super::common::cloud_file::{CloudFile, Rewritten};
use super::common::field::Field;
use super::common::format::Format;
use super::common::limits;
use super::common::motion::{Motion, Moved, normal_fields};
use super::common::records::{self, Slot};
use crate::formats::error::{Place, ReadError, Result};
use crate::parallel;
use grid::Grid;
use header::Header;
use layout::Stored;
use laz::Packed;
pub(super) use write::write;

pub(super) const MAGIC: &[u8] = b"LASF";

enum Points<'a> {
    Plain(&'a [u8]),
    Packed(Packed<'a>),
}

pub(super) struct Las<'a> {
    header: Header<'a>,
    stored: Vec<Stored>,
    points: Points<'a>,
}

impl<'a> Las<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let header = Header::parse(bytes)?;
        let (range, count, size) = (header.points.clone(), header.count, header.point_size);
        let points = if header.is_compressed {
            Points::Packed(Packed::open(bytes, &header)?)
        } else if range.len() / size < count {
            return Err(ReadError::cut(Place::Byte(range.end), range.len() / size, count, "points"));
        } else {
            block::check_end(&bytes[..range.end], range.start + count * size, Encoding::LittleEndian, size)?;
            Points::Plain(&bytes[range.start..][..count * size])
        };
        limits::check_points(count)?;
        Ok(Self { stored: layout::of_file(&header), header, points })
    }

    /// Joins what `take` makes of each run of points. Compressed runs are unpacked on every thread, and then dropped.
    fn collect<T: Copy + Send>(&self, take: impl Fn(&[u8]) -> Result<Vec<T>> + Sync) -> Result<Vec<T>> {
        match &self.points {
            Points::Plain(points) => take(points),
            Points::Packed(packed) => {
                let parts: Vec<_> = parallel::map(packed.chunks.iter(), |chunk| take(&packed.unpack(chunk)?));
                limits::join(parts.into_iter().collect::<Result<_>>()?)
            }
        }
    }

    fn read(&self, points: &[u8], fields: &[usize]) -> Result<Vec<f64>> {
        let (stored, stride) = (fields.iter().map(|&field| &self.stored[field]), self.header.point_size);
        let slots: Vec<Slot> =
            stored.clone().map(|it| Slot { scalar: it.scalar, big_endian: false, offset: it.offset, stride }).collect();
        let mut values = records::gather(points, points.len() / stride, &slots)?;
        let stored: Vec<&Stored> = stored.collect();
        parallel::for_each_row(&mut values, fields.len(), |(), _, row| {
            row.iter_mut().zip(&stored).for_each(|(value, stored)| *value = stored.decode(*value));
        });
        Ok(values)
    }

    /// Maps the vector in the fields `parts` of every point.
    fn map_vectors(&self, points: &mut [u8], parts: [&Stored; 3], change: impl Fn([f64; 3]) -> [f64; 3] + Sync) {
        parallel::for_each_row(points, self.header.point_size, |scratch, _, point| {
            let changed = change(parts.map(|part| part.read(point)));
            parts.iter().zip(changed).for_each(|(part, value)| part.write(point, value, scratch));
        });
    }
}

impl CloudFile for Las<'_> {
    fn format(&self) -> Format {
        if self.header.is_compressed { Format::Laz } else { Format::Las }
    }

    fn is_binary(&self) -> bool {
        true
    }

    fn fields(&self) -> Vec<Field> {
        self.stored.iter().map(Stored::field).collect()
    }

    fn values(&self, fields: &[usize]) -> Result<Vec<f64>> {
        self.collect(|points| self.read(points, fields))
    }

    fn rest(&self) -> Result<Rest> {
        let has_system =
            self.header.records.iter().chain(&self.header.extended).any(|it| it.user() == b"LASF_Projection");
        let has_waveforms = layout::waveform_direction(self.header.point_format).is_some();
        let lost = [(has_system, "the reference system"), (has_waveforms, "waveforms")].into_iter();
        Ok(Rest { lost: lost.filter(|(has, _)| *has).map(|(_, what)| what.to_owned()).collect(), ..Rest::default() })
    }

    fn rewrite(&self, motion: Motion, format: Format, output: &mut dyn Write) -> Rewritten {
        if !matches!(format, Format::Las | Format::Laz) {
            return Ok(None);
        }
        let (header, matrix) = (&self.header, motion.upright()?);
        let mut points = self.collect(|points| Ok(points.to_vec()))?;
        let positions = Moved::triples(self.read(&points, &[0, 1, 2])?, |point| matrix.move_point(point)).values;
        let positions = positions.as_chunks().0;
        if matrix.turns_or_scales() {
            if let [x, y, z] = normal_fields(self.stored.iter().map(|it| it.name.as_str()), 3)[..] {
                self.map_vectors(&mut points, [x, y, z].map(|at| &self.stored[at]), |normal| {
                    matrix.turn_normal(normal)
                });
            }
            if let Some(direction) = layout::waveform_direction(header.point_format) {
                self.map_vectors(&mut points, direction.each_ref(), |vector| matrix.move_vector(vector));
            }
        }
        let stretch = length(matrix.move_vector([1.0; 3])) / length([1.0; 3]);
        let old = Grid { scales: header.scales, offsets: header.offsets };
        let grid = old.after_move(positions, matrix.move_point(header.offsets), stretch);
        write::assemble(header, points, positions, grid, format, output)?;
        let had_index = header.records.iter().chain(&header.extended).any(write::is_spatial_index);
        Ok(Some(had_index.then(|| format!("left out of the {format} output: the spatial index")).into_iter().collect()))
    }
}
