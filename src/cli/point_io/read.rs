//! Reading point files and matrices.

use std::path::{Path, PathBuf};

use anyhow::Context as _;

use super::flags::extension;
use super::{ColumnFlags, Original, PointSet, Purpose, Request, pair_columns};
use crate::Side;
use crate::cli::context::Context;
use crate::cli::failure::usage;
use crate::cli::input::{self, display_name, is_stdin};
use crate::cli::remedy::{refusal, refusal_of_target, worded};
use crate::formats::point_file::{Affine, check_head};
use crate::formats::{self, Message, PointFile, ReadOptions, Remedy};
use crate::parallel;

/// A file is held in memory whole. Its length is known beforehand, so the limit costs no wait.
const FILE_BYTES: u64 = 16 << 30;
/// A stream may never end, so it is given up on sooner.
const STREAM_BYTES: u64 = 2 << 30;
/// Room for comments, or for the whole summary of `register`.
const MATRIX_BYTES: u64 = 1 << 20;

/// Reads two files at once, or the pair table in one file or on standard input. Dimensions are not compared.
pub(crate) fn read_pair(files: &[PathBuf], request: &Request, context: &Context) -> anyhow::Result<[PointSet; 2]> {
    let [source, target] = match files {
        [] => return read_pair_table(Path::new("-"), request, context),
        [table] => return read_pair_table(table, request, context),
        [source, target] if is_stdin(source) && is_stdin(target) => {
            return Err(usage("only one of the two files can be standard input; for a pair table, give no file"));
        }
        [source, target] => [source, target],
        _ => return Err(usage("give two files, or one pair table")),
    };
    let (source, target) = context.with_progress("reading", |_| {
        parallel::join(|| read_set(source, Side::Source, request), || read_set(target, Side::Target, request))
    });
    let mut sets = [source?, target?].map(|(set, warnings)| announce(set, &warnings, context));
    pair_columns(&mut sets, request.columns, context);
    Ok(sets)
}

pub(crate) fn read_one(path: &Path, request: &Request, context: &Context) -> anyhow::Result<PointSet> {
    let (set, warnings) = read_set(path, Side::Source, request)?;
    Ok(announce(set, &warnings, context))
}

/// All columns of a table of directions. `--header` is meant for the sets, so here it only settles a doubt.
pub(crate) fn read_directions(path: &Path, flags: &ColumnFlags, context: &Context) -> anyhow::Result<PointSet> {
    let columns = &flags.with_all_columns();
    let request = Request { columns, weights: None, purpose: Purpose::Distance, faces: false, keep_source: false };
    let (bytes, options) = (read_bytes(path)?, request.options(path, Side::Source));
    let mut loaded = formats::read(&bytes, &ReadOptions { header: None, ..options.clone() });
    let asks = |message: &Message| message.remedies().any(|remedy| matches!(remedy, Remedy::Header(_)));
    let is_in_doubt = loaded.as_ref().map_or_else(|error| asks(error.message()), |it| it.warnings.iter().any(asks));
    if is_in_doubt && options.header.is_some() {
        loaded = formats::read(&bytes, &options);
    }
    let mut loaded = loaded.map_err(refusal).with_context(|| display_name(path))?;
    let warnings = std::mem::take(&mut loaded.warnings);
    Ok(announce(PointSet::new(display_name(path), loaded, None), &warnings, context))
}

/// A finite, affine and invertible matrix, 3 x 3 or 4 x 4.
pub(crate) fn read_matrix(path: &Path) -> anyhow::Result<Affine> {
    Affine::parse(&input::read(path, MATRIX_BYTES, |_| Ok(()))?).map_err(refusal).with_context(|| display_name(path))
}

fn read_bytes(path: &Path) -> anyhow::Result<Vec<u8>> {
    let limit = if !is_stdin(path) && path.is_file() { FILE_BYTES } else { STREAM_BYTES };
    input::read(path, limit, |head| check_head(head, &extension(path)).map_err(refusal))
}

fn read_set(path: &Path, side: Side, request: &Request) -> anyhow::Result<(PointSet, Vec<Message>)> {
    let (bytes, options) = (read_bytes(path)?, request.options(path, side));
    let refusal = if side == Side::Source { refusal } else { refusal_of_target };
    let mut loaded = formats::read(&bytes, &options).map_err(refusal).with_context(|| display_name(path))?;
    let warnings = std::mem::take(&mut loaded.warnings);
    let original =
        (request.keep_source && side == Side::Source).then_some(Original { bytes, options, is_pair_table: false });
    Ok((PointSet::new(display_name(path), loaded, original), warnings))
}

fn read_pair_table(path: &Path, request: &Request, context: &Context) -> anyhow::Result<[PointSet; 2]> {
    let (bytes, name) = (read_bytes(path)?, display_name(path));
    let [options, for_target] = [Side::Source, Side::Target].map(|side| request.options(path, side));
    let sets = context.with_progress("reading", |_| formats::read_pair(&bytes, &options, &for_target));
    let [source, target] = sets.map_err(refusal).with_context(|| name.clone())?;
    source.warnings.iter().for_each(|warning| context.warn(format_args!("{name}: {}", worded(warning))));
    let original = request.keep_source.then_some(Original { bytes, options, is_pair_table: true });
    Ok([PointSet::new(name.clone(), source, original), PointSet::new(name, target, None)])
}

/// Warnings wait until both files are read, so that their order is fixed.
fn announce(set: PointSet, warnings: &[Message], context: &Context) -> PointSet {
    warnings.iter().for_each(|warning| context.warn(format_args!("{}: {}", set.name, worded(warning))));
    set
}

impl PointSet {
    fn new(name: String, loaded: PointFile, original: Option<Original>) -> Self {
        let PointFile { points, weights, column_names, triangles, rows, .. } = loaded;
        Self { name, points, weights, column_names, triangles, rows, original }
    }
}
