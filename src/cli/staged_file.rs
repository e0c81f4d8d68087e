//! A temporary file that replaces its destination on success, and vanishes on failure or on a signal.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The temporary files that exist now. Whoever creates, renames or removes one holds this lock.
static PENDING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn pending() -> MutexGuard<'static, Vec<PathBuf>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct StagedFile {
    file: File,
    temporary: PathBuf,
    destination: PathBuf,
}

impl StagedFile {
    /// Creates the destination's folder if it is missing. A symbolic link is followed, not replaced.
    pub(super) fn beside(destination: &Path) -> io::Result<Self> {
        let destination = link_target(destination);
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        #[cfg(unix)]
        clean_up_on_signals();
        let mut pending = pending();
        // `File::create_new` gives ordinary permissions, where tempfile's own would be 0600.
        let made = tempfile::Builder::new().prefix(".sopt-").make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = made.keep()?;
        pending.push(temporary.clone());
        Ok(Self { file, temporary, destination })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(super) fn commit(self) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.destination) {
            // Some file systems hold no permissions; the content matters more.
            let _ = self.file.set_permissions(old.permissions());
        }
        let mut pending = pending();
        fs::rename(&self.temporary, &self.destination)?;
        pending.retain(|path| *path != self.temporary);
        Ok(())
    }
}

impl Drop for StagedFile {
    fn drop(&mut self) {
        let mut pending = pending();
        if let Some(place) = pending.iter().position(|path| *path == self.temporary) {
            let _ = fs::remove_file(pending.swap_remove(place));
        }
    }
}

fn link_target(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    path
}

#[cfg(unix)]
fn clean_up_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    static WATCHING: std::sync::Once = std::sync::Once::new();
    WATCHING.call_once(|| {
        let ignored = ignored_signals();
        let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ].into_iter();
        let watched = watched.filter(|signal| ignored >> (signal - 1) & 1 == 0);
        let Ok(mut signals) = signal_hook::iterator::Signals::new(watched) else { return };
        std::thread::spawn(move || {
            // Catching SIGXFSZ is enough: the write then fails, and is reported like any other.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                // The lock stays held to the end, so that no other thread starts a file meanwhile.
                let pending = pending();
                for path in pending.iter() {
                    let _ = fs::remove_file(path);
                }
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}

/// A mask of the signals that `nohup` or a shell told this process to ignore, where the system tells.
#[cfg(unix)]
fn ignored_signals() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}
