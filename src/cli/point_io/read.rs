//! Reading point files and matrices.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, anyhow};

use super::flags::extension;
use super::pairing::pair_columns;
use super::{ColumnFlags, Original, PointSet, Purpose, Request};
use crate::Side;
use crate::cli::context::Context;
use crate::cli::failure::usage;
use crate::cli::input::{self, display_name, is_stdin};
use crate::cli::remedy::{refusal, refusal_of_target, worded};
use crate::formats::point_file::{Affine, check_head, listed, shown, unpacked};
use crate::formats::{self, Message, PointFile, ReadOptions, Remedy};
use crate::parallel;

/// A file is held in memory whole. Its length is known beforehand, so the limit costs no wait.
const FILE_BYTES: u64 = 16 << 30;
/// A stream may never end, so it is given up on sooner.
const STREAM_BYTES: u64 = 2 << 30;
/// Room for comments, or for the whole summary of `register`.
const MATRIX_BYTES: u64 = 1 << 20;

/// A file as it was read, before its dates are counted and its warnings shown.
struct Loaded {
    name: String,
    label: Option<String>,
    file: PointFile,
    original: Option<Original>,
}

/// Reads two files at once, or two sets from one table, which may be on standard input. Dimensions are not compared.
pub(crate) fn read_pair(files: &[PathBuf], request: &Request, context: &Context) -> anyhow::Result<[PointSet; 2]> {
    let sets = match files {
        _ if request.by.is_some() && ![0, 2].contains(&request.groups.len()) => {
            return Err(usage("--groups takes two labels, the source's and the target's"));
        }
        _ if request.by.is_some() => read_groups(files, request, context)?,
        [] | [_] => {
            finish(context.with_progress("reading", |_| load_pair_table(table(files), request))?, request, context)?
        }
        [source, target] if is_stdin(source) && is_stdin(target) => {
            return Err(usage("only one of the two files can be standard input; for a pair table, give no file"));
        }
        [source, target] => {
            let (source, target) = context.with_progress("reading", |_| {
                parallel::join(|| load(source, Side::Source, request), || load(target, Side::Target, request))
            });
            finish(vec![source?, target?], request, context)?
        }
        _ => return Err(usage("give two files, or one pair table")),
    };
    sets.try_into().map_err(|sets: Vec<PointSet>| {
        let (name, count) = (display_name(table(files)), sets.len());
        let labels = listed(sets.iter().flat_map(|set| &set.label).map(shown));
        anyhow!(
            "{name}: has {count} groups ({labels}); pick two with --groups, or compare all with `sopt sopt --pairwise`"
        )
    })
}

/// The groups of the one table, by [`Request::by`].
pub(crate) fn read_groups(files: &[PathBuf], request: &Request, context: &Context) -> anyhow::Result<Vec<PointSet>> {
    if files.len() > 1 {
        return Err(usage("--by splits one table into groups; name one file, or drop --by"));
    }
    let path = table(files);
    let (bytes, name, by) = (read_bytes(path)?, display_name(path), request.by.unwrap_or_default().trim());
    let [source, target] = [Side::Source, Side::Target].map(|side| request.options(path, side));
    let groups =
        context.with_progress("reading", |_| formats::read_groups(&bytes, by, request.groups, &source, &target));
    let groups = groups.map_err(refusal).with_context(|| name.clone())?.into_iter();
    let loaded = |(label, file)| Loaded { name: name.clone(), label: Some(label), file, original: None };
    finish(groups.map(loaded).collect(), request, context)
}

/// Each file as a source.
pub(crate) fn read_files(files: &[PathBuf], request: &Request, context: &Context) -> anyhow::Result<Vec<PointSet>> {
    let loaded = files.iter().map(|path| load(path, Side::Source, request));
    finish(loaded.collect::<anyhow::Result<_>>()?, request, context)
}

pub(crate) fn read_one(path: &Path, request: &Request, context: &Context) -> anyhow::Result<PointSet> {
    Ok(load(path, Side::Source, request)?.announced(context))
}

/// A file whose warnings were shown before.
pub(crate) fn read_again(path: &Path, request: &Request) -> anyhow::Result<PointSet> {
    Ok(load(path, Side::Source, request)?.into_set())
}

/// All columns of a table of directions. `--header` is meant for the sets, so here it only settles a doubt.
pub(crate) fn read_directions(path: &Path, flags: &ColumnFlags, context: &Context) -> anyhow::Result<PointSet> {
    let columns = &flags.with_all_columns();
    let request = Request::new(columns, Purpose::Distance);
    let (bytes, options) = (read_bytes(path)?, request.options(path, Side::Source));
    let mut loaded = formats::read(&bytes, &ReadOptions { header: None, ..options.clone() });
    let asks = |message: &Message| message.remedies().any(|remedy| matches!(remedy, Remedy::Header(_)));
    let is_in_doubt = loaded.as_ref().map_or_else(|error| asks(error.message()), |it| it.warnings.iter().any(asks));
    if is_in_doubt && options.header.is_some() {
        loaded = formats::read(&bytes, &options);
    }
    let file = loaded.map_err(refusal).with_context(|| display_name(path))?;
    Ok(Loaded { name: display_name(path), label: None, file, original: None }.announced(context))
}

/// A finite, affine and invertible matrix, 3 x 3 or 4 x 4.
pub(crate) fn read_matrix(path: &Path) -> anyhow::Result<Affine> {
    Affine::parse(&input::read(path, MATRIX_BYTES, |_| Ok(()))?).map_err(refusal).with_context(|| display_name(path))
}

/// The one file, or with none standard input.
fn table(files: &[PathBuf]) -> &Path {
    files.first().map_or(Path::new("-"), PathBuf::as_path)
}

fn read_bytes(path: &Path) -> anyhow::Result<Vec<u8>> {
    let limit = if !is_stdin(path) && path.is_file() { FILE_BYTES } else { STREAM_BYTES };
    let bytes = input::read(path, limit, |head| check_head(head, &extension(path)).map_err(refusal))?;
    Ok(unpacked(bytes.into(), &extension(path)).map_err(refusal).with_context(|| display_name(path))?.into_owned())
}

fn load(path: &Path, side: Side, request: &Request) -> anyhow::Result<Loaded> {
    let (bytes, options) = (read_bytes(path)?, request.options(path, side));
    let refusal = if side == Side::Source { refusal } else { refusal_of_target };
    let file = formats::read(&bytes, &options).map_err(refusal).with_context(|| display_name(path))?;
    let original =
        (request.keep_source && side == Side::Source).then_some(Original { bytes, options, is_pair_table: false });
    Ok(Loaded { name: display_name(path), label: None, file, original })
}

fn load_pair_table(path: &Path, request: &Request) -> anyhow::Result<Vec<Loaded>> {
    let (bytes, name) = (read_bytes(path)?, display_name(path));
    let [options, for_target] = [Side::Source, Side::Target].map(|side| request.options(path, side));
    let files = formats::read_pair(&bytes, &options, &for_target).map_err(refusal).with_context(|| name.clone())?;
    let mut original = request.keep_source.then_some(Original { bytes, options, is_pair_table: true });
    Ok(files.map(|file| Loaded { name: name.clone(), label: None, file, original: original.take() }).into())
}

/// Warnings wait until all files are read, so that their order is fixed.
fn finish(mut loaded: Vec<Loaded>, request: &Request, context: &Context) -> anyhow::Result<Vec<PointSet>> {
    formats::recount_dates(loaded.iter_mut().map(|loaded| &mut loaded.file), request.seconds);
    let mut sets: Vec<PointSet> = loaded.into_iter().map(|loaded| loaded.announced(context)).collect();
    if request.pairs_columns {
        pair_columns(&mut sets, request.columns, context);
        for set in &sets[1..] {
            let axes = 0..set.dates.len().min(sets[0].dates.len());
            axes.into_iter().try_for_each(|axis| PointSet::check_alike([(&sets[0], axis), (set, axis)]))?;
        }
    }
    if request.seconds != 1 && sets[0].dates.iter().all(Option::is_none) {
        context.warn("--time-unit has no effect, as no coordinate is a date; name a column of dates with --columns");
    }
    Ok(sets)
}

impl Loaded {
    fn announced(self, context: &Context) -> PointSet {
        self.file.warnings.iter().for_each(|warning| context.warn(format_args!("{}: {}", self.name, worded(warning))));
        self.into_set()
    }

    fn into_set(self) -> PointSet {
        let Self { name, label, file, original } = self;
        let PointFile {
            points,
            weights,
            column_names,
            triangles,
            colours,
            intensities,
            normals,
            dates,
            is_spatial,
            rows,
            ..
        } = file;
        let name = label.as_ref().map_or(name.clone(), |label| format!("group {} of {name}", shown(label)));
        PointSet {
            name,
            label,
            points,
            weights,
            column_names,
            triangles,
            colours,
            intensities,
            normals,
            dates,
            is_spatial,
            rows,
            original,
        }
    }
}
