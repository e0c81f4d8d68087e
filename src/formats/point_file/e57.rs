//! E57, which terrestrial scanners export: all scans of a file as one cloud, each moved by its own pose.

use std::io::Cursor;

use e57::{CartesianCoordinate, E57Reader, PointCloud, RecordDataType};

use super::common::cloud::Rest;
use super::common::cloud_file::CloudFile;
use super::common::field::Field;
use super::common::format::Format;
use super::common::limits;
use super::common::scalar::Scalar;
use super::common::text::shown;
use crate::formats::error::{ReadError, Result};
use crate::formats::guard::guarded;
use crate::parallel;

pub(super) const MAGIC: &[u8] = b"ASTM-E57";
/// The XML parser recurses, and the standard's own elements nest six deep.
const MOST_DEPTH: usize = 64;
/// A record has about ten fields. The reader keeps a queue for each, even if it takes no room in the file.
const MOST_FIELDS: usize = 64;
/// The values of a point, of which a file may lack the last four.
const NAMES: [&str; 7] = ["x", "y", "z", "red", "green", "blue", "intensity"];

pub(super) struct E57<'a> {
    bytes: &'a [u8],
    scans: Vec<PointCloud>,
    /// Those of [`NAMES`] that some scan has.
    present: Vec<usize>,
    has_pictures: bool,
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("is a damaged E57 file ({cause}); copy or export it again"))
}

/// Runs the crate's reader, whose errors may quote the file.
fn attempted<T>(work: impl FnOnce() -> e57::Result<T>) -> Result<T> {
    let cause = |error: e57::Error| match error {
        e57::Error::Invalid { desc, .. } | e57::Error::Read { desc, .. } => damaged(shown(desc)),
        other => damaged(shown(other.to_string())),
    };
    guarded(|| Some(work())).ok_or_else(|| damaged("its data cannot be unpacked"))?.map_err(cause)
}

/// At least the depth to which elements nest.
fn depth(xml: &[u8]) -> usize {
    let (mut rest, mut depth, mut deepest) = (xml, 0usize, 0);
    while let Some(start) = memchr::memchr(b'<', rest) {
        rest = &rest[start + 1..];
        let closing: &[u8] = match rest {
            [b'!', b'[', ..] => b"]]>",
            [b'!', b'-', ..] => b"-->",
            [b'?', ..] => b"?>",
            _ => b">",
        };
        let (tag, after) = rest.split_at(memchr::memmem::find(rest, closing).unwrap_or(rest.len()));
        // An odd quote means that the tag goes on past this `>`.
        let is_whole =
            [b'"', b'\''].iter().all(|quote| tag.iter().filter(|&byte| byte == quote).count().is_multiple_of(2));
        depth = match tag {
            [b'!' | b'?', ..] => depth,
            [b'/', ..] => depth.saturating_sub(1),
            [.., b'/'] if is_whole => depth,
            _ => depth + 1,
        };
        (rest, deepest) = (after, deepest.max(depth));
    }
    deepest
}

fn bits(kind: &RecordDataType) -> u32 {
    match *kind {
        RecordDataType::Single { .. } => 32,
        RecordDataType::Double { .. } => 64,
        RecordDataType::Integer { min, max } | RecordDataType::ScaledInteger { min, max, .. } => {
            64 - max.abs_diff(min).leading_zeros()
        }
    }
}

impl<'a> E57<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        if depth(&attempted(|| E57Reader::raw_xml(Cursor::new(bytes)))?) > MOST_DEPTH {
            return Err(damaged("its XML nests too deeply"));
        }
        let reader = attempted(|| E57Reader::new(Cursor::new(bytes)))?;
        let (scans, mut declared_bits) = (reader.pointclouds(), 0u128);
        for scan in &scans {
            let record: u128 = scan.prototype.iter().map(|field| u128::from(bits(&field.data_type))).sum();
            if scan.prototype.len() > MOST_FIELDS || record < scan.prototype.len().max(1) as u128 {
                return Err(damaged("a scan's records have too many fields, or take no room"));
            }
            declared_bits += record * u128::from(scan.records);
        }
        if declared_bits > 8 * bytes.len() as u128 {
            return Err(damaged("it declares more points than it holds"));
        }
        limits::check_points(scans.iter().map(|scan| scan.records as usize).sum())?;
        let (colour, intensity) =
            (scans.iter().any(PointCloud::has_color), scans.iter().any(PointCloud::has_intensity));
        let present = (0..NAMES.len()).filter(|&at| [true, colour, intensity][at / 3]).collect();
        Ok(Self { bytes, scans, present, has_pictures: !reader.images().is_empty() })
    }

    /// Fills `values` with those of each point of a scan. Returns how many points there were.
    fn read_scan(
        &self,
        reader: &mut E57Reader<Cursor<&[u8]>>,
        scan: &PointCloud,
        wanted: &[usize],
        values: &mut [f64],
    ) -> e57::Result<usize> {
        let mut points = reader.pointcloud_simple(scan)?;
        points.intensity_to_color(false);
        points.normalize_intensity(false);
        // The crate takes a packet that completes no point for a fault of its own, but goes on rightly after it.
        let (points, mut count) = (points.filter(|point| !matches!(point, Err(e57::Error::Internal { .. }))), 0);
        for (row, point) in values.chunks_exact_mut(wanted.len()).zip(points) {
            let (point, mut all) = (point?, [f64::NAN; NAMES.len()]);
            if let CartesianCoordinate::Valid { x, y, z } = point.cartesian {
                all[..3].copy_from_slice(&[x, y, z]);
            }
            if let Some(e57::Color { red, green, blue }) = point.color {
                all[3..6].copy_from_slice(&[red, green, blue].map(|share| (65535.0 * f64::from(share)).round()));
            }
            all[6] = point.intensity.map_or(f64::NAN, f64::from);
            row.iter_mut().zip(wanted).for_each(|(value, &field)| *value = all[self.present[field]]);
            count += 1;
        }
        Ok(count)
    }
}

impl CloudFile for E57<'_> {
    /// E57 is not written.
    fn format(&self) -> Format {
        Format::Ply
    }

    fn is_binary(&self) -> bool {
        true
    }

    fn fields(&self) -> Vec<Field> {
        self.present.iter().map(|&at| Field::new(NAMES[at], [Scalar::F64, Scalar::U16, Scalar::F32][at / 3])).collect()
    }

    fn values(&self, fields: &[usize]) -> Result<Vec<f64>> {
        let mut values = limits::zeroed(self.scans.iter().map(|scan| scan.records as usize * fields.len()).sum())?;
        let mut rest = &mut values[..];
        let parts = self
            .scans
            .iter()
            .filter_map(|scan| Some((scan, rest.split_off_mut(..scan.records as usize * fields.len())?)));
        let opened = || attempted(|| E57Reader::new(Cursor::new(self.bytes)));
        let results = parallel::map_with(Vec::from_iter(parts), opened, |reader, (scan, part)| {
            let reader = reader.as_mut().map_err(|error| error.clone())?;
            let count = if part.is_empty() { 0 } else { attempted(|| self.read_scan(reader, scan, fields, part))? };
            if count * fields.len() < part.len() {
                Err(damaged("a scan has fewer points than it declares"))
            } else {
                Ok(())
            }
        });
        results.into_iter().collect::<Result<()>>().map(|()| values)
    }

    fn rest(&self) -> Result<Rest> {
        let has_grid = self.scans.iter().any(PointCloud::has_row_column);
        Ok(Rest::losing([
            (self.scans.len() > 1, "which scan a point is from"),
            (has_grid, "the scans' rows and columns"),
            (self.has_pictures, "the pictures"),
        ]))
    }
}
