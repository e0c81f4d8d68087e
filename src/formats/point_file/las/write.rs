//! Putting a LAS or LAZ file together, from a moved one or from another format.

use std::io::{self, Write};

use super::extra::{self, DESCRIPTION_BYTES};
use super::grid::{Axis, Grid, bounds};
use super::header::{self, COMPRESSED, Header, POINT_SIZES, Record, SIZES, at, put_whole, whole};
use super::layout::{self, Stored};
use super::laz::{self, Packer};
use crate::formats::error::WriteError;
use crate::formats::point_file::common::cloud::Cloud;
use crate::formats::point_file::common::format::Format;
use crate::formats::point_file::common::limits;
use crate::formats::point_file::common::scalar::Scalar;
use crate::parallel;

/// The index of a cloud-optimised file describes chunks and places that are gone.
pub(super) fn is_spatial_index(record: &Record) -> bool {
    record.user() == b"copc" || record.is("LAStools", 30)
}

/// Writes the file of `header`, with `points` at `positions`, and `descriptions` in place of those of its extra bytes.
pub(super) fn assemble<'a>(
    header: &Header<'a>,
    descriptions: &[u8],
    mut points: Vec<u8>,
    positions: &[[f64; 3]],
    grid: [Axis; 3],
    format: Format,
    output: &mut dyn Write,
) -> io::Result<()> {
    let axes = [0, 1, 2].map(|axis| Stored {
        scaling: Some((grid[axis].scale, grid[axis].offset)),
        ..Stored::new("", Scalar::I32, 4 * axis)
    });
    parallel::for_each_row(&mut points, header.point_size, |scratch, index, point| {
        axes.iter().zip(positions[index]).for_each(|(axis, value)| axis.replace(point, value, scratch));
    });
    let bounds = bounds(points.chunks(header.point_size).map(|point| axes.each_ref().map(|axis| axis.read(point))));
    let (scales, offsets) = (grid.map(|axis| axis.scale), grid.map(|axis| axis.offset));
    let doubles = [&scales[..], &offsets, bounds.map(|[low, high]| [high, low]).as_flattened()].concat();
    let mut start = header.bytes.to_vec();
    start.splice(at::SCALES..SIZES[0], doubles.into_iter().flat_map(f64::to_le_bytes));

    let is_kept = |record: &&Record| !is_spatial_index(record) && !record.is(laz::RECORD.0, laz::RECORD.1);
    let described = header.records.iter().chain(&header.extended).find(|it| it.is(extra::RECORD.0, extra::RECORD.1));
    let described = described.map(|record| (record.start, [record.head(), descriptions].concat()));
    let bytes_of = |record: &Record<'a>| match &described {
        Some((start, bytes)) if *start == record.start => &bytes[..],
        _ => record.bytes,
    };
    let packer = (format == Format::Laz).then(|| Packer::new(header.point_format, header.point_size)).transpose()?;
    let mut records: Vec<Vec<u8>> =
        header.records.iter().filter(is_kept).map(|record| bytes_of(record).to_vec()).collect();
    if let Some(packer) = &packer {
        records.push(Record::build(laz::RECORD.0, laz::RECORD.1, &packer.description()?));
    }
    start.extend(records.iter().flatten().chain(header.gap));
    let points_start = start.len();
    put_whole(&mut start, at::RECORD_COUNT, 4, records.len());
    put_whole(&mut start, at::POINTS_START, 4, points_start);
    start[at::POINT_FORMAT] = header.point_format as u8 | packer.as_ref().map_or(0, |_| COMPRESSED);
    if let Some(packer) = &packer {
        points = packer.pack(&points, points_start)?;
    }

    let extended: Vec<&Record> = header.extended.iter().filter(is_kept).collect();
    let mut place = points_start + points.len();
    if header::has_version(header.bytes, 4) {
        put_whole(&mut start, at::EXTENDED_START, 8, if extended.is_empty() { 0 } else { place });
        put_whole(&mut start, at::EXTENDED_COUNT, 4, extended.len());
    }
    for record in &extended {
        if record.start == whole(header.bytes, at::WAVEFORM_START, 8) {
            put_whole(&mut start, at::WAVEFORM_START, 8, place);
        }
        place += record.bytes.len();
    }
    [&start[..], &points]
        .into_iter()
        .chain(extended.into_iter().map(bytes_of))
        .try_for_each(|part| output.write_all(part))
}

/// Writes LAS 1.4. An attribute goes to the standard field of its name if that holds it, and else to extra bytes.
pub(in crate::formats::point_file) fn write(
    cloud: &mut Cloud,
    format: Format,
    output: &mut dyn Write,
) -> Result<Vec<String>, WriteError> {
    cloud.set_colour_depth(Scalar::U16);
    // A name has 32 bytes, of which a suffix may need some.
    cloud.simplify_names(26);
    let point_format = if cloud.colour().is_some() { 7 } else { 6 };
    let standard = layout::standard(point_format);
    let (mut stored, mut descriptions, mut size) = (Vec::new(), Vec::new(), POINT_SIZES[point_format]);
    for (index, field) in cloud.fields.iter().enumerate().skip(3) {
        let letters = |name: &str| name.to_lowercase().replace('_', "");
        let namesake = standard[3..].iter().find(|known| letters(&known.name) == letters(&field.name));
        let is_free = |known: &&Stored| !stored.iter().any(|(_, taken): &(_, Stored)| taken.name == known.name);
        let holds = |known: &&Stored| cloud.wholes(index).is_none() && cloud.column(index).all(|it| known.holds(it));
        if let Some(known) = namesake.filter(is_free).filter(holds) {
            stored.push((index, known.clone()));
        } else if descriptions.len() + DESCRIPTION_BYTES <= usize::from(u16::MAX) {
            let name = format!("{}{}", field.name, namesake.map_or("", |_| "_extra"));
            descriptions.extend(extra::describe(&name, field.scalar));
            stored.push((index, Stored::new(&name, field.scalar, size)));
            size += field.scalar.size();
        }
    }
    cloud.note_all_lost_but(&(0..3).chain(stored.iter().map(|(index, _)| *index)).collect::<Vec<_>>());

    let mut points: Vec<u8> = limits::zeroed(cloud.len() * size)?;
    parallel::for_each_row(&mut points, size, |scratch, index, point| {
        // The first return of one, unless the cloud says otherwise.
        point[14] = 0x11;
        for (field, place) in &stored {
            match cloud.wholes(*field) {
                Some(exact) => point[place.offset..][..8].copy_from_slice(&exact[index].to_le_bytes()),
                None => place.write(point, cloud.row(index)[*field], scratch),
            }
        }
    });
    let positions: Vec<[f64; 3]> = cloud.rows().map(|row| [row[0], row[1], row[2]]).collect();
    let start = new_start(point_format, size, &points, &descriptions);
    let grid = Grid::around(&positions);
    assemble(&Header::parse(&start)?, &descriptions, points, &positions, grid.axes, format, output)?;
    Ok(Vec::from_iter(grid.warning()))
}

/// The header and the records of a new file. It bears no date, so that the same input gives the same bytes.
fn new_start(point_format: usize, point_size: usize, points: &[u8], descriptions: &[u8]) -> Vec<u8> {
    let mut start = vec![0; SIZES[2]];
    // Bit 4 of the global encoding, which these point formats require, says that any reference system is in WKT.
    for (place, bytes) in [(0, &b"LASF\0\0\x10"[..]), (24, b"\x01\x04TRANSFORMATION"), (58, b"sopt")] {
        start[place..][..bytes.len()].copy_from_slice(bytes);
    }
    start[at::POINT_FORMAT] = point_format as u8;
    start.splice(at::SCALES..at::SCALES + 24, [1f64; 3].into_iter().flat_map(f64::to_le_bytes));
    if !descriptions.is_empty() {
        start.extend(Record::build(extra::RECORD.0, extra::RECORD.1, descriptions));
        put_whole(&mut start, at::RECORD_COUNT, 4, 1);
    }
    let mut by_return = [0; 16];
    points.chunks(point_size).for_each(|point| by_return[usize::from(point[14] & 0xf)] += 1);
    by_return[0] = points.len() / point_size;
    (0..16).for_each(|number| put_whole(&mut start, at::COUNT + 8 * number, 8, by_return[number]));
    for (place, size, value) in
        [(at::HEADER_SIZE, 2, SIZES[2]), (at::POINTS_START, 4, start.len()), (at::POINT_SIZE, 2, point_size)]
    {
        put_whole(&mut start, place, size, value);
    }
    start
}
