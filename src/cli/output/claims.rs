//! Refusing, before the work, a run whose results cannot be written or would replace an input or each other.

use std::collections::{HashMap, HashSet};
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::Destination;
use super::replacement::resolved;
use crate::cli::failure::usage;
use crate::cli::input::is_stdin;

/// A result, and where it goes.
pub(crate) struct Claim<'a> {
    destination: Destination,
    /// What messages call it.
    result: String,
    original: Option<&'a Path>,
}

impl<'a> Claim<'a> {
    pub(crate) fn new(destination: &Destination, result: impl Into<String>) -> Self {
        Self { destination: destination.clone(), result: result.into(), original: None }
    }

    /// The file that a flag names, if it was given.
    pub(crate) fn of_flag(flag: &str, path: &Option<PathBuf>) -> Option<Self> {
        Some(Self::new(&path.as_ref()?.into(), flag))
    }

    /// The result is a new version of this input, which it may therefore replace.
    pub(crate) fn version_of(self, original: Option<&'a Path>) -> Self {
        Self { original, ..self }
    }
}

/// Standard input always counts among the inputs.
pub(crate) fn check<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    claims: impl IntoIterator<Item = Claim<'a>>,
) -> anyhow::Result<()> {
    let inputs = inputs.into_iter().map(PathBuf::as_path).chain([Path::new("-")]);
    check_all(&inputs.filter_map(Place::of_input).collect(), &Vec::from_iter(claims))
}

fn check_all(inputs: &HashSet<Place>, claims: &[Claim]) -> anyhow::Result<()> {
    let mut taken = HashMap::new();
    for Claim { destination, result, original } in claims {
        let Some(place) = Place::of_output(destination) else { continue };
        let name = destination.name();
        if inputs.contains(&place) && !original.is_some_and(|original| destination.replaces(original)) {
            return Err(usage(format!("{name} is an input, and {result} would overwrite it; write elsewhere")));
        }
        if let Some(earlier) = taken.insert(place, result) {
            return Err(usage(format!(
                "{earlier} and {result} would both be written to {name}; rename one, or write them apart"
            )));
        }
    }
    claims.iter().try_for_each(|claim| claim.destination.rehearse())
}

impl Destination {
    /// Whether writing here replaces the file that `input` is read from.
    pub(crate) fn replaces(&self, input: &Path) -> bool {
        self.path().is_some() && Place::of_input(input).is_some_and(|input| Some(input) == Place::of_output(self))
    }
}

/// What a path or a stream leads to, however it is spelt.
#[derive(PartialEq, Eq, Hash)]
enum Place {
    Stdout,
    Inode(u64, u64),
    Path(PathBuf),
}

impl Place {
    /// None unless it is a file, which can be lost.
    fn of_input(path: &Path) -> Option<Self> {
        let metadata = if is_stdin(path) { stream_metadata(io::stdin()) } else { fs::metadata(path).ok() };
        Some(Self::of_inode(&metadata.filter(Metadata::is_file)?).unwrap_or_else(|| Self::of_name(path)))
    }

    /// None for a device such as `/dev/null`, which takes any number of results.
    fn of_output(destination: &Destination) -> Option<Self> {
        let Some(path) = destination.path() else {
            return stream_metadata(io::stdout()).and_then(|stream| Self::of_inode(&stream)).or(Some(Self::Stdout));
        };
        match fs::metadata(path).or_else(|_| fs::metadata(resolved(path))) {
            Ok(metadata) if cfg!(unix) => Self::of_inode(&metadata),
            _ => Some(Self::of_name(path)),
        }
    }

    fn of_name(path: &Path) -> Self {
        let (path, ignores_case) = (resolved(path), cfg!(any(windows, target_os = "macos")));
        Self::Path(if ignores_case { path.to_string_lossy().to_lowercase().into() } else { path })
    }

    #[cfg(unix)]
    fn of_inode(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        (!metadata.file_type().is_char_device()).then(|| Self::Inode(metadata.dev(), metadata.ino()))
    }

    #[cfg(not(unix))]
    fn of_inode(_: &Metadata) -> Option<Self> {
        None
    }
}

#[cfg(unix)]
fn stream_metadata(stream: impl std::os::fd::AsFd) -> Option<Metadata> {
    fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

#[cfg(not(unix))]
fn stream_metadata<T>(_: T) -> Option<Metadata> {
    None
}
