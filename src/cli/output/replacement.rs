//! What it takes for a new file to stand in for an old one: leave to write, and the old one's owner and mode.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

pub(super) struct Replacement {
    /// Absolute. A symbolic link is followed, not replaced.
    pub(super) destination: PathBuf,
    old: Option<Metadata>,
}

/// Makes something under an unused hidden name.
pub(super) fn hidden_in<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".sopt-").make_in(folder, make)
}

impl Replacement {
    /// Fails if the path cannot name a file, or names one that may not be written.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let destination = resolved(path);
        let old = match fs::metadata(&destination) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let text = path.as_os_str().as_encoded_bytes();
        if old.as_ref().is_some_and(Metadata::is_dir)
            || [&b"/"[..], b"/.", b"/.."].iter().any(|end| text.ends_with(end))
        {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // A rename would heed neither of these.
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is write-protected"));
        } else if old.is_some() {
            File::options().write(true).open(&destination)?;
        }
        Ok(Self { destination, old })
    }

    pub(super) fn folder(&self) -> &Path {
        self.destination.parent().unwrap_or(&self.destination)
    }

    /// Outermost first.
    pub(super) fn missing_folders(&self) -> Vec<&Path> {
        let mut missing = Vec::from_iter(self.folder().ancestors().take_while(|folder| !folder.exists()));
        missing.reverse();
        missing
    }

    /// Makes a trial file in the nearest folder that exists.
    pub(super) fn rehearse(&self) -> io::Result<()> {
        let folder = self.folder().ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
        let _trial = self.create_in(folder)?;
        #[cfg(unix)]
        if let Some(old) = &self.old {
            use std::os::unix::fs::MetadataExt;
            const STICKY: u32 = 0o1000;
            let (user, folder) = (_trial.as_file().metadata()?.uid(), fs::metadata(folder)?);
            if folder.mode() & STICKY != 0 && ![0, old.uid(), folder.uid()].contains(&user) {
                return Err(io::Error::new(
                    io::ErrorKind::PermissionDenied,
                    "in this folder only its owner may replace it",
                ));
            }
        }
        Ok(())
    }

    /// A new file has ordinary permissions. One that will replace another is private until it is finished.
    pub(super) fn create_in(&self, folder: &Path) -> io::Result<NamedTempFile> {
        let mut options = File::options();
        #[cfg(unix)]
        if self.old.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        hidden_in(folder, |path| options.write(true).create_new(true).open(path))
    }

    pub(super) fn finish(&self, file: &File) -> io::Result<()> {
        if let Some(old) = &self.old {
            // Some file systems hold no permissions; the content matters more.
            let _ = file.set_permissions(owned_like(file, old));
        }
        match file.sync_all() {
            Err(error) if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
            synced => synced,
        }
    }
}

/// Gives `file` the old one's group and owner as far as that is allowed, and returns the permissions that then suit it.
#[cfg(unix)]
fn owned_like(file: &File, old: &Metadata) -> fs::Permissions {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    let mut mode = old.mode();
    if fchown(file, None, Some(old.gid())).is_err() {
        // Another group must gain nothing that was not everybody's.
        mode &= !0o2070 | (mode & 0o7) << 3;
    }
    if fchown(file, Some(old.uid()), None).is_err() {
        mode &= !0o4000;
    }
    fs::Permissions::from_mode(mode)
}

#[cfg(not(unix))]
fn owned_like(_: &File, old: &Metadata) -> fs::Permissions {
    old.permissions()
}

/// Follows links, even to a file that is yet to be. Missing folders will be created, so `new/..` is the folder above `new`.
pub(super) fn resolved(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MOST_LINKS {
        path = canonical(&path);
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.with_file_name("").join(target);
    }
    path
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| {
        let mut components = path.components();
        match (components.next_back(), components.as_path()) {
            (Some(Component::Normal(name)), parent) => canonical(parent).join(name),
            (Some(Component::ParentDir), parent) => canonical(parent).parent().unwrap_or(parent).to_owned(),
            _ => path.to_owned(),
        }
    })
}
