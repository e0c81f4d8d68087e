//! The failures that have an exit status of their own.

use std::io;

use anyhow::anyhow;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Usage(String);

/// An error in the command line that the flag definitions cannot catch. It exits 2.
pub(crate) fn usage(message: impl Into<String>) -> anyhow::Error {
    Usage(message.into()).into()
}

/// The reader of the output went away, which is no failure.
#[derive(Debug, thiserror::Error)]
#[error("the output was closed")]
pub(super) struct ClosedPipe;

/// Names the destination and the remedy for a failure of I/O. Other errors pass unchanged.
pub(super) fn write_failure(name: &str, error: anyhow::Error) -> anyhow::Error {
    let Some(cause) = error.chain().find_map(|cause| cause.downcast_ref::<io::Error>()) else { return error };
    let remedy = match cause.kind() {
        io::ErrorKind::BrokenPipe => return ClosedPipe.into(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "free some space, or write elsewhere"
        }
        io::ErrorKind::IsADirectory => "name a file in it",
        _ => "check the path and its permissions, or write elsewhere",
    };
    anyhow!("cannot write {name}: {cause}; {remedy}")
}
