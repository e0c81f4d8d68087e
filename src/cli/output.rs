//! Writing results: to standard output, or to a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::failure::{usage, write_failure};
use super::staged_file::StagedFile;
use crate::formats::number::float_text;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Text,
    /// Never sent to a terminal.
    Binary,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Destination {
    Stdout,
    File(PathBuf),
}

impl<P: AsRef<Path>> From<P> for Destination {
    fn from(path: P) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") { Self::Stdout } else { Self::File(path.to_owned()) }
    }
}

impl Destination {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdout => None,
            Self::File(path) => Some(path),
        }
    }

    /// Refuses binary output to a terminal. Call it before long work; [`Destination::write`] checks again.
    pub(crate) fn check(&self, content: Content) -> anyhow::Result<()> {
        refuse_binary(content, *self == Self::Stdout && io::stdout().is_terminal())
    }

    /// Hands `fill` a buffered writer. If it fails, a file keeps its old content.
    pub(crate) fn write(
        &self,
        content: Content,
        fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        self.check(content)?;
        match self {
            Self::Stdout => {
                buffered(unbuffered_stdout(), fill).map_err(|error| write_failure("standard output", error))
            }
            Self::File(path) => {
                write_file(path, content, fill).map_err(|error| write_failure(&path.display().to_string(), error))
            }
        }
    }

    pub(crate) fn write_bytes(&self, content: Content, bytes: &[u8]) -> anyhow::Result<()> {
        self.write(content, |output| Ok(output.write_all(bytes)?))
    }

    /// One bare number on a line.
    pub(crate) fn write_number(&self, value: f64) -> anyhow::Result<()> {
        self.write_bytes(Content::Text, (float_text(value) + "\n").as_bytes())
    }

    /// One line of JSON. Numbers that are not finite become `null`.
    pub(crate) fn write_json(&self, value: &impl serde::Serialize) -> anyhow::Result<()> {
        self.write_bytes(Content::Text, (serde_json::to_string(value)? + "\n").as_bytes())
    }
}

/// `io::stdout` searches every write for a line end, and splits it there.
fn unbuffered_stdout() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

fn refuse_binary(content: Content, is_terminal: bool) -> anyhow::Result<()> {
    if content == Content::Binary && is_terminal {
        return Err(usage("binary output is not sent to a terminal; redirect it, or name a file with -o"));
    }
    Ok(())
}

fn buffered(sink: impl Write, fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    let result = fill(&mut writer).and_then(|()| Ok(writer.flush()?));
    // Dropping the writer would flush the start of a result that failed.
    let _unwritten = writer.into_parts();
    result
}

fn write_file(
    path: &Path,
    content: Content,
    fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
    }
    // `/dev/stdout` may lead to an ordinary file that the shell holds open: renaming would cut the shell off.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start));
    if is_descriptor || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        let device = File::options().append(true).open(path)?;
        refuse_binary(content, device.is_terminal())?;
        return buffered(device, fill);
    }
    let staged = StagedFile::beside(path)?;
    buffered(staged.file(), fill)?;
    Ok(staged.commit()?)
}
