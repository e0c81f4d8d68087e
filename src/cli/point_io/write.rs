//! Writing a cloud that a matrix has moved.

use std::path::Path;

use anyhow::{Context as _, bail};
use clap::builder::PossibleValue;

use super::flags::{extension, is_gzipped};
use super::{CloudFormat, ColumnFlags, PointSet, Purpose, Request, read_matrix, read_one};
use crate::cli::context::Context;
use crate::cli::output::{Content, Destination};
use crate::cli::remedy::refusal;
use crate::formats::point_file::{Affine, Conversion, WriteError};

impl clap::ValueEnum for CloudFormat {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.extension()))
    }
}

/// Writes `source`, which was read with `keep_source`, in `format`, else by the extension of `to`, else in its own.
pub(crate) fn write_moved(
    source: &PointSet,
    matrix: &Affine,
    format: Option<CloudFormat>,
    to: &Destination,
    context: &Context,
) -> anyhow::Result<()> {
    let (name, dimension) = (&source.name, matrix.dimension());
    let original = source.original.as_ref().with_context(|| format!("{name}: its content was not kept"))?;
    if source.points.dimension() != dimension {
        let found = source.points.dimension();
        bail!(
            "{name}: its points are {found}-D but the matrix is for {dimension}-D; pick {dimension} columns with --columns"
        );
    }
    if !matrix.keeps_finite(&source.points) {
        bail!("{name}: the matrix moves it out of the range of numbers; check the matrix");
    }
    // An extension like the source's asks for the same spelling, be it semicolons in .csv or `v` lines in .pts.
    let named = to.path().map(extension).filter(|extension| *extension != original.options.extension);
    let conversion = Conversion {
        bytes: &original.bytes,
        options: &original.options,
        is_pair_table: original.is_pair_table,
        matrix,
        format: format.or(named.as_deref().and_then(CloudFormat::from_extension)),
    };
    if let Some(unknown) = named.filter(|named| !named.is_empty() && conversion.format.is_none()) {
        context.warn(format_args!(
            ".{unknown} is not a format that sopt writes, so that of {name} is kept; --format picks one"
        ));
    }
    let mut warnings = Vec::new();
    let written = conversion.run(|is_binary, write| {
        to.write(if is_binary { Content::Binary } else { Content::Text }, |output| {
            let written = match to.path().is_some_and(is_gzipped) {
                true => {
                    let mut packer = flate2::write::GzEncoder::new(output, flate2::Compression::default());
                    write(&mut packer).and_then(|warnings| Ok(packer.finish().map(|_| warnings)?))
                }
                false => write(output),
            };
            warnings = written.map_err(|error| match error {
                WriteError::Source(cause) => refusal(cause).context(name.clone()),
                WriteError::Output(cause) => cause.into(),
            })?;
            Ok(())
        })
    });
    written.map_err(refusal).with_context(|| name.clone())??;
    warnings.iter().for_each(|warning| context.warn(format_args!("{name}: {warning}")));
    Ok(())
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
    let request = Request { keep_source: true, ..Request::new(columns, Purpose::Cloud) };
    let source = read_one(cloud, &request, context)?;
    let write = || write_moved(&source, &matrix, format, &context.output, context);
    // Behind a pipe, the reader may be using the terminal.
    if context.output.path().is_some() { context.with_progress("writing", |_| write()) } else { write() }
}
