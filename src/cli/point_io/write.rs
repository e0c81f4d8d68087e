//! Writing a cloud that a matrix has moved.

use std::path::Path;

use anyhow::{Context as _, bail};
use clap::builder::PossibleValue;

use super::flags::{extension, is_gzipped};
use super::{CloudFormat, ColumnFlags, Original, PointSet, Purpose, Request, read_matrix, read_one};
use crate::cli::context::Context;
use crate::cli::output::{Content, Destination};
use crate::cli::remedy::refusal;
use crate::formats::point_file::{Affine, Conversion, Merged, WriteError};

impl clap::ValueEnum for CloudFormat {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.extension()))
    }
}

type Write<'a> = &'a mut dyn FnMut(&mut dyn std::io::Write) -> Result<Vec<String>, WriteError>;

/// `source` was read with `keep_source`.
fn conversion<'a>(source: &'a PointSet, matrix: &'a Affine) -> anyhow::Result<Conversion<'a>> {
    let (name, dimension, found) = (&source.name, matrix.dimension(), source.points.dimension());
    let Original { bytes, options, is_pair_table } =
        source.original.as_ref().with_context(|| format!("{name}: its content was not kept"))?;
    if found != dimension {
        bail!(
            "{name}: its points are {found}-D but the matrix is for {dimension}-D; pick {dimension} columns with --columns"
        );
    }
    if !matrix.keeps_finite(&source.points) {
        bail!("{name}: the matrix moves it out of the range of numbers; check the matrix");
    }
    Ok(Conversion { bytes, options, is_pair_table: *is_pair_table, matrix, format: None })
}

/// Writes `source`, which was read with `keep_source`, in `format`, else by the extension of `to`, else in its own.
pub(crate) fn write_moved(
    source: &PointSet,
    matrix: &Affine,
    format: Option<CloudFormat>,
    to: &Destination,
    context: &Context,
) -> anyhow::Result<()> {
    let (name, mut conversion) = (&source.name, conversion(source, matrix)?);
    // An extension like the source's asks for the same spelling, be it semicolons in .csv or `v` lines in .pts.
    let named = to.path().map(extension).filter(|extension| *extension != conversion.options.extension);
    conversion.format = format.or(named.as_deref().and_then(CloudFormat::from_extension));
    if let Some(unknown) = named.filter(|named| !named.is_empty() && conversion.format.is_none()) {
        context.warn(format_args!(
            ".{unknown} is not a format that sopt writes, so that of {name} is kept; --format picks one"
        ));
    }
    let written = conversion.run(|is_binary, mut write| write_to(to, is_binary, name, &mut write, context));
    written.map_err(refusal).with_context(|| name.clone())?
}

/// Gzips the cloud if its file is named so, and shows the warnings under `name`.
fn write_to(to: &Destination, is_binary: bool, name: &str, write: Write, context: &Context) -> anyhow::Result<()> {
    let mut warnings = Vec::new();
    to.write(if is_binary { Content::Binary } else { Content::Text }, |output| {
        let written = match to.path().is_some_and(is_gzipped) {
            true => {
                let mut packer = flate2::write::GzEncoder::new(output, flate2::Compression::default());
                write(&mut packer).and_then(|warnings| Ok(packer.finish().map(|_| warnings)?))
            }
            false => write(output),
        };
        warnings = written.map_err(|error| match error {
            WriteError::Source(cause) => refusal(cause).context(name.to_owned()),
            WriteError::Output(cause) => cause.into(),
        })?;
        Ok(())
    })?;
    warnings.iter().for_each(|warning| context.warn(format_args!("{name}: {warning}")));
    Ok(())
}

/// Several moved clouds, on their way into one file.
#[derive(Default)]
pub(crate) struct MergedCloud(Merged);

impl MergedCloud {
    pub(crate) fn add(&mut self, source: &PointSet, matrix: &Affine) -> anyhow::Result<()> {
        self.0.add(&conversion(source, matrix)?).map_err(refusal).with_context(|| source.name.clone())
    }

    /// In `format`, else by the extension of `to`, else as PLY. With no cloud, nothing is written.
    pub(crate) fn write(
        mut self,
        format: Option<CloudFormat>,
        to: &Destination,
        context: &Context,
    ) -> anyhow::Result<()> {
        let named = to.path().map(extension).unwrap_or_default();
        let format = format.or(CloudFormat::from_extension(&named)).unwrap_or_else(|| {
            if !named.is_empty() {
                context.warn(format_args!(".{named} is not a format that sopt writes, so PLY is; --format picks one"));
            }
            CloudFormat::Ply
        });
        if self.0.is_empty() {
            return Ok(());
        }
        let mut write = |output: &mut dyn std::io::Write| std::mem::take(&mut self.0).write(format, output);
        write_to(to, format.is_binary(), "the joined scans", &mut write, context)
    }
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
