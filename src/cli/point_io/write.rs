//! Writing a cloud that a matrix has moved.

use std::path::Path;

use super::{ColumnFlags, PointSet, Purpose, Request, read_matrix, read_one};
use crate::cli::context::Context;
use crate::cli::output::{Content, Destination};
use crate::formats::number::push_float;
use crate::formats::point_file::Matrix;
use crate::formats::rows::{axis_names, write_rows};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum CloudFormat {
    Csv,
}

pub(crate) fn write_moved(
    source: &PointSet,
    matrix: &Matrix,
    _format: Option<CloudFormat>,
    to: &Destination,
    _context: &Context,
) -> anyhow::Result<()> {
    let dimension = matrix.dimension();
    anyhow::ensure!(dimension == source.points.dimension(), "the matrix and the points differ in dimension");
    to.write(Content::Text, |output| {
        writeln!(output, "{}", axis_names(dimension))?;
        Ok(write_rows(output, source.points.len(), dimension, |text, index| {
            for (axis, row) in matrix.entries().chunks(dimension + 1).take(dimension).enumerate() {
                let point = source.points.point(index).iter().chain(&[1.0]);
                push_float(text, point.zip(row).map(|(a, b)| a * b).sum());
                text.push(if axis + 1 == dimension { b'\n' } else { b',' });
            }
        })?)
    })
}

/// All of `register --apply`.
pub(crate) fn apply(
    matrix: &Path,
    cloud: &Path,
    columns: &ColumnFlags,
    format: Option<CloudFormat>,
    context: &Context,
) -> anyhow::Result<()> {
    let matrix = read_matrix(matrix)?;
    let request = Request { columns, weights: None, purpose: Purpose::Cloud, keep_source: true };
    write_moved(&read_one(cloud, &request, context)?, &matrix, format, &context.output, context)
}
