//! Refusing a run in which a result would replace an input or another result.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::cli::failure::usage;
use crate::cli::output::Destination;

/// What a path leads to, however it is spelt.
#[derive(PartialEq, Eq, Hash)]
enum Place {
    Stdout,
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

/// Each of `outputs` comes with the name of what is written there. Only those in `in_place` may replace an input.
pub(super) fn check<'a>(
    inputs: &[&PathBuf],
    outputs: impl Iterator<Item = (&'a Destination, String)>,
    in_place: &[&Destination],
) -> anyhow::Result<()> {
    let inputs: HashSet<Place> = inputs.iter().map(|path| place(path)).collect();
    let mut taken = HashMap::new();
    for (destination, owner) in outputs {
        let place = destination.path().map_or(Place::Stdout, place);
        let name = destination.path().map_or("standard output".into(), Path::to_string_lossy);
        if !in_place.contains(&destination) && inputs.contains(&place) {
            return Err(usage(format!("{name} is an input, and would be overwritten; write elsewhere")));
        }
        if let Some(earlier) = taken.insert(place, owner.clone()) {
            return Err(usage(format!(
                "{earlier} and {owner} would both be written to {name}; rename one, or write them apart"
            )));
        }
    }
    Ok(())
}

/// The same for a result and the files that other flags write beside it.
///
/// The result may replace an input, and so may the side file of the flag `in_place`.
pub(super) fn check_beside<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    result: &Destination,
    beside: &[(&str, &Option<PathBuf>)],
    in_place: Option<&str>,
) -> anyhow::Result<()> {
    let given = beside.iter().filter_map(|&(flag, path)| Some((path.as_ref()?.into(), flag)));
    let outputs: Vec<(Destination, &str)> = [(result.clone(), "the result")].into_iter().chain(given).collect();
    if outputs.len() == 1 {
        return Ok(());
    }
    let of_flag = outputs.iter().filter(|(_, flag)| Some(*flag) == in_place).map(|(destination, _)| destination);
    let named = outputs.iter().map(|(destination, flag)| (destination, (*flag).to_owned()));
    check(&Vec::from_iter(inputs), named, &Vec::from_iter(of_flag.chain([result])))
}

fn place(path: &Path) -> Place {
    let path = resolved(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    #[cfg(unix)]
    if let Ok(metadata) = fs::metadata(&path) {
        use std::os::unix::fs::MetadataExt;
        return Place::Inode(metadata.dev(), metadata.ino());
    }
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    Place::Path(if ignores_case { path.to_string_lossy().to_lowercase().into() } else { path })
}

/// Follows links as far as the path exists. Missing folders will be created, so `new/..` is the folder above `new`.
fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| {
        let mut components = path.components();
        match (components.next_back(), components.as_path()) {
            (Some(Component::Normal(name)), parent) => resolved(parent).join(name),
            (Some(Component::ParentDir), parent) => resolved(parent).parent().unwrap_or(parent).to_owned(),
            _ => path.to_owned(),
        }
    })
}
