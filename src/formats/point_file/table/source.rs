//! A table as the source of a moved cloud: what its columns mean, and its values for another format.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Table;
use super::cells::{self, Separator};
use super::labels::Labels;
use super::notation::Notation;
use super::row::RowLayout;
use crate::formats::error::Result;
use crate::formats::point_file::common::affine::{Affine, length};
use crate::formats::point_file::common::attributes::Attributes;
use crate::formats::point_file::common::cloud::{Cloud, Rest};
use crate::formats::point_file::common::field::Field;
use crate::formats::point_file::common::format::Format;
use crate::formats::point_file::common::limits;
use crate::formats::point_file::common::loaded::PointFile;
use crate::formats::point_file::common::motion::Motion;
use crate::formats::point_file::common::options::ReadOptions;
use crate::formats::point_file::common::scalar::Scalar;
use crate::formats::point_file::common::selection::Role;
use crate::formats::point_file::common::text::{self, PIECE_BYTES, shown};
use crate::parallel;

/// Normals saved with three decimals are this close to unit length.
const UNIT_SLACK: f64 = 0.01;
/// How many rows show what an unnamed column holds.
const TELLING_ROWS: usize = 1000;

pub(in crate::formats::point_file) struct Source<'a> {
    pub(super) table: Table<'a>,
    pub(super) layout: RowLayout,
    pub(super) labels: Option<Labels>,
    pub(super) notation: Notation,
    /// For each column, from the header or from its values.
    pub(super) names: Vec<String>,
    /// Runs of whole rows.
    pub(super) pieces: Vec<Range<usize>>,
}

impl<'a> Source<'a> {
    pub(in crate::formats::point_file) fn new(
        mut table: Table<'a>,
        options: &ReadOptions,
        is_pair: bool,
    ) -> Result<Self> {
        let labels =
            is_pair.then(|| Labels::mark_column(&mut table).and_then(|it| Labels::find(&table, it))).transpose()?;
        let layout = table.layout(options)?;
        let notation = table.notation(&layout.choice.columns(), options)?;
        let mut pieces = text::pieces(table.text, table.start, PIECE_BYTES);
        if table.text[table.start..].contains(&b'"') {
            // A quoted cell may hold a line end, so only a pass over the rows finds where they start.
            let rows = table.rows().map_while(Result::ok).map(|row| row.start);
            let mut starts: Vec<usize> = rows.step_by(PIECE_BYTES / 64).collect();
            starts.push(table.text.len());
            pieces = starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
        }
        let names = table.columns.iter().map(|column| column.name.clone()).collect();
        let mut source = Self { table, layout, labels, notation, names, pieces };
        if !source.has_header() {
            source.guess_names(options.extension == "xyzrgb");
        }
        Ok(source)
    }

    pub(super) fn has_header(&self) -> bool {
        self.table.columns.iter().any(|column| !column.name.is_empty())
    }

    /// Whether the table is written in `format` row by row, with its text columns.
    pub(in crate::formats::point_file) fn can_become(&self, format: Format) -> bool {
        let is_spaced = self.table.separator == Separator::Space && self.labels.is_none();
        match format {
            Format::Xyz => is_spaced && self.table.declared_rows.is_none(),
            Format::Pts => is_spaced && self.table.declared_rows.is_some(),
            _ => matches!(format, Format::Csv | Format::Tsv),
        }
    }

    pub(super) fn number(&self, cells: &[&[u8]], column: usize) -> f64 {
        cells.get(column).and_then(|cell| self.notation.read(cell)).unwrap_or(f64::NAN)
    }

    /// Whether a row is a point of the source, if perhaps an invalid one.
    pub(super) fn is_point(&self, cells: &[&[u8]]) -> bool {
        let is_source = |labels: &Labels| cells.get(labels.column).and_then(|cell| labels.side(cell)) == Some(0);
        !cells.is_empty() && self.table.count_in(cells).is_none() && self.labels.as_ref().is_none_or(is_source)
    }

    /// Fills the start of `row` with the coordinates, or with NaN if the row is invalid.
    pub(super) fn read_position(&self, cells: &[&[u8]], row: &mut [f64]) {
        if self.layout.read(&self.table, cells, self.notation, row).is_err() {
            row[..self.layout.width()].fill(f64::NAN);
        }
    }

    /// Calls `visit` with the bytes and the cells of each row of a piece, blank ones and comments too.
    pub(super) fn for_each_row(&self, piece: &Range<usize>, mut visit: impl FnMut(&'a [u8], &[&'a [u8]])) {
        let (text, mut start, mut cells) = (self.table.text, piece.start, Vec::new());
        while start < piece.end {
            // Every row was split without error when the points were read.
            let next = cells::split(text, start, self.table.separator, &mut cells).unwrap_or(piece.end);
            visit(&text[std::mem::replace(&mut start, next)..next], &cells);
        }
    }

    /// Without a header, three columns of unit vectors are a normal, and three of bytes a colour.
    fn guess_names(&mut self, must_have_colour: bool) {
        let rows: Vec<_> =
            self.table.rows().map_while(Result::ok).filter(|it| self.is_point(&it.cells)).take(TELLING_ROWS).collect();
        let axes = &self.layout.choice.axes;
        let mut names = vec![""; self.names.len()];
        axes.iter().zip(["x", "y", "z"]).for_each(|(&axis, name)| names[axis] = name);
        let triples = |first: usize| {
            rows.iter()
                .map(move |row| (row, first))
                .map(|(row, first)| [0, 1, 2].map(|at| self.number(&row.cells, first + at)))
        };
        let is_byte = |triple: [f64; 3]| triple.iter().all(|&value| Scalar::U8.holds_whole(value));
        let is_unit = |triple: [f64; 3]| (length(triple) - 1.0).abs() < UNIT_SLACK;
        let is_normal = |first| {
            triples(first).all(|it| is_unit(it) || it == [0.0; 3] || it[0].is_nan()) && triples(first).any(is_unit)
        };
        let is_colour = |first| must_have_colour || triples(first).all(is_byte);
        let kinds: [(&dyn Fn(usize) -> bool, _); 2] =
            [(&is_normal, ["nx", "ny", "nz"]), (&is_colour, ["red", "green", "blue"])];
        for (test, found) in kinds {
            // Scanners write a dozen columns at most.
            let mut starts = (0..names.len().min(16).saturating_sub(2)).rev();
            if let Some(first) = starts.find(|&first| names[first..first + 3] == [""; 3] && test(first)) {
                names[first..first + 3].copy_from_slice(&found);
            }
        }
        if let ["x", "y", "z", intensity @ ""] | ["x", "y", "z", intensity @ "", "red", ..] = &mut names[..] {
            *intensity = "intensity";
        }
        let name =
            |(name, number): (&str, usize)| if name.is_empty() { format!("column{number}") } else { name.to_owned() };
        self.names = names.into_iter().zip(1..).map(name).collect();
    }

    /// Gives the points that were read from this table their attributes.
    pub(in crate::formats::point_file) fn attach_attributes(&self, file: &mut PointFile) -> Result<()> {
        let attributes = Attributes::among(self.names.iter().map(String::as_str), &self.layout.choice.axes);
        let columns = attributes.fields();
        let read_piece = |piece| {
            let mut values = Vec::new();
            self.for_each_row(piece, |_, cells| {
                let wanted = columns.iter().filter(|_| self.is_point(cells));
                values.extend(wanted.map(|&column| self.number(cells, column) as f32));
            });
            values
        };
        if !columns.is_empty() {
            attributes.attach(&limits::join(parallel::map(&self.pieces, read_piece))?, file);
        }
        Ok(())
    }

    /// The numeric columns, moved.
    pub(in crate::formats::point_file) fn cloud(&self, matrix: &Affine) -> Result<Cloud> {
        let (axes, roles) = (&self.layout.choice.axes, self.table.columns.iter().map(|column| column.role));
        let others = roles.enumerate().filter(|(column, _)| !axes.contains(column));
        let with =
            |wanted: &'static [Role]| others.clone().filter(move |(_, role)| wanted.contains(role)).map(|(at, _)| at);
        let columns: Vec<usize> = axes.iter().copied().chain(with(&[Role::Number, Role::Index])).collect();
        let fields: Vec<Field> = columns.iter().map(|&column| Field::new(&self.names[column], Scalar::F64)).collect();
        let are_rounded: Vec<AtomicBool> = self.names.iter().map(|_| AtomicBool::new(false)).collect();
        let attribute = |cells: &[&[u8]], column: usize| {
            let value = self.number(cells, column);
            if !are_rounded[column].load(Relaxed) && cells.get(column).is_some_and(|it| self.notation.rounds(it, value))
            {
                are_rounded[column].store(true, Relaxed);
            }
            value
        };
        let read_piece = |piece, order: &[usize]| {
            let (mut values, mut row) = (Vec::new(), vec![0.0; self.layout.width()]);
            self.for_each_row(piece, |_, cells| {
                if self.is_point(cells) {
                    self.read_position(cells, &mut row);
                    values.extend(
                        order.iter().map(|&at| if at < axes.len() { row[at] } else { attribute(cells, columns[at]) }),
                    );
                }
            });
            values
        };
        let read = |order: &[usize]| limits::join(parallel::map(&self.pieces, |it| read_piece(it, order)));
        let rest = Rest { lost: with(&[Role::Other]).map(|at| shown(&self.names[at])).collect(), ..Rest::default() };
        let mut cloud = Cloud::new(&fields, read, rest, Motion { matrix, axes: &[0, 1, 2][..axes.len()] })?;
        let rounded = self.names.iter().zip(&are_rounded).filter(|(_, is_rounded)| is_rounded.load(Relaxed));
        cloud.lost.extend(rounded.map(|(name, _)| format!("the last digits of {}", shown(name))));
        Ok(cloud)
    }
}
