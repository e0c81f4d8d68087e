//! LAS 1.0 to 1.4 in all point formats, and LAZ.

mod extra;
mod grid;
mod header;
mod layout;
mod laz;
mod rewrite;
mod write;

use std::io::Write;

use super::common::block::{self, Encoding};
use super::common::cloud::Rest;
use super::common::cloud_file::{CloudFile, Rewritten};
use super::common::field::Field;
use super::common::format::Format;
use super::common::limits;
use super::common::motion::Motion;
use super::common::records::{self, Slot};
use super::common::wholes::{self, Wholes};
use crate::formats::error::{Place, ReadError, Result};
use crate::parallel;
use header::{Header, POINT_SIZES};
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

    fn wholes(&self, field: usize) -> Result<Option<Wholes>> {
        let (offset, size) = (self.stored[field].offset, self.header.point_size);
        self.collect(|points| Ok(points.chunks(size).map(|it| wholes::read(&it[offset..], false)).collect())).map(Some)
    }

    fn rest(&self) -> Result<Rest> {
        let header = &self.header;
        let has_system = header.records.iter().chain(&header.extended).any(|it| it.user() == b"LASF_Projection");
        let described: usize = self.stored.iter().filter(|it| it.described.is_some()).map(|it| it.scalar.size()).sum();
        Ok(Rest::losing([
            (has_system, "the reference system"),
            (layout::waveform_direction(header.point_format).is_some(), "waveforms"),
            (POINT_SIZES[header.point_format] + described < header.point_size, "extra bytes of no type"),
        ]))
    }

    fn rewrite(&self, motion: Motion, format: Format, output: &mut dyn Write) -> Rewritten {
        if !matches!(format, Format::Las | Format::Laz) {
            return Ok(None);
        }
        self.write_moved(&motion.upright()?, format, output).map(Some)
    }
}
