//! A run's files, written under hidden names and renamed into place together once all of them are complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::replacement::{Replacement, hidden_in};
use super::signals;
use crate::cli::failure::write_failure;

/// It belongs to the process, since a signal or a lack of memory must find it. Whoever creates, renames or removes a
/// hidden file holds the lock.
static STAGE: Mutex<Stage> = Mutex::new(Stage { files: Vec::new(), folders: Vec::new(), is_spoiled: false });

struct Stage {
    files: Vec<Staged>,
    /// Those made for the files, outermost first.
    folders: Vec<PathBuf>,
    is_spoiled: bool,
}

struct Staged {
    hidden: PathBuf,
    destination: PathBuf,
}

fn stage() -> MutexGuard<'static, Stage> {
    STAGE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it removes whatever was written and not committed.
pub(in crate::cli) struct Transaction;

impl Transaction {
    pub(in crate::cli) fn commit(self) -> anyhow::Result<()> {
        let mut stage = stage();
        anyhow::ensure!(!stage.is_spoiled, "a result could not be written, so no file is changed; see above");
        rename_all(&stage.files)?;
        stage.files.clear();
        stage.folders.clear();
        Ok(())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        stage().discard();
    }
}

impl Stage {
    fn discard(&mut self) {
        self.files.drain(..).for_each(|file| drop(fs::remove_file(file.hidden)));
        self.folders.drain(..).rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }

    fn create(&mut self, replacement: &Replacement) -> io::Result<(File, PathBuf)> {
        for folder in replacement.missing_folders() {
            match fs::create_dir(folder) {
                Ok(()) => self.folders.push(folder.to_owned()),
                Err(_) if folder.is_dir() => {}
                Err(error) => return Err(error),
            }
        }
        let (file, hidden) = replacement.create_in(replacement.folder())?.keep()?;
        self.files.push(Staged { hidden: hidden.clone(), destination: replacement.destination.clone() });
        Ok((file, hidden))
    }
}

/// Stages a file that `fill` writes. It is on the disk before it gets its name, or a crash could leave it empty.
pub(super) fn write(destination: &Path, fill: impl FnOnce(&File) -> anyhow::Result<()>) -> anyhow::Result<()> {
    signals::watch(abandon);
    let replacement = Replacement::of(destination)?;
    let (file, hidden) = stage().create(&replacement)?;
    let written = fill(&file).and_then(|()| Ok(replacement.finish(&file)?));
    if written.is_err() {
        let mut stage = stage();
        stage.files.retain(|file| file.hidden != hidden);
        let _ = fs::remove_file(hidden);
    }
    written
}

/// Tries whether files can be staged, and leaves nothing behind.
pub(super) fn rehearse<T>(attempt: impl FnOnce() -> T) -> T {
    signals::watch(abandon);
    let _stage = stage();
    attempt()
}

/// Keeps a batch that goes on after a failed write from committing.
pub(super) fn spoil() {
    stage().is_spoiled = true;
}

/// Removes what is staged and calls `end`, which ends the process. A commit that is under way is finished first.
fn abandon(end: &dyn Fn()) {
    let mut stage = stage();
    stage.discard();
    end();
}

/// The same for a thread that may itself hold the lock.
pub(in crate::cli) fn abandon_soon(end: impl FnOnce()) {
    let wait = || STAGE.try_lock().map_err(|_| std::thread::sleep(std::time::Duration::from_millis(1))).ok();
    let mut stage = std::iter::repeat_with(wait).take(1000).flatten().next();
    stage.iter_mut().for_each(|stage| stage.discard());
    end();
}

/// If one rename fails, the earlier ones are undone from links to the old files, where the file system has links.
fn rename_all(files: &[Staged]) -> anyhow::Result<()> {
    let mut done = Vec::with_capacity(files.len());
    for (place, Staged { hidden, destination }) in files.iter().enumerate() {
        let link = |path: &Path| fs::hard_link(destination, path);
        let old = (place + 1 < files.len()).then(|| hidden_in(hidden.parent().unwrap_or(hidden), link));
        if let Err(error) = fs::rename(hidden, destination) {
            for (destination, old) in done.into_iter().rev() {
                match old {
                    Some(Ok::<tempfile::NamedTempFile<()>, io::Error>(old)) => drop(old.persist(destination)),
                    Some(Err(error)) if error.kind() == io::ErrorKind::NotFound => drop(fs::remove_file(destination)),
                    _ => {}
                }
            }
            return Err(write_failure(&destination.display().to_string(), error.into()));
        }
        done.push((destination, old));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_rename_undoes_the_earlier_ones() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::write(path("old"), "before").unwrap();
        fs::create_dir(path("blocked")).unwrap();
        let files = ["old", "new", "blocked"].map(|name| {
            let hidden = path(&format!(".{name}"));
            fs::write(&hidden, "after").unwrap();
            Staged { hidden, destination: path(name) }
        });
        assert!(rename_all(&files).unwrap_err().to_string().contains("blocked"));
        assert_eq!(fs::read_to_string(path("old")).unwrap(), "before");
        let mut left = Vec::from_iter(fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name()));
        left.sort();
        assert_eq!(left, [".blocked", "blocked", "old"]);
    }
}
