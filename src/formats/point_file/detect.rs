//! Recognising a format by its content.

use super::error::{ReadError, Result};
use super::{npy, text};

/// How much of a file is looked at to tell text from binary data.
const GLANCE_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Table,
    Npy,
}

/// Files that people may take for point files: how each starts, what it is, and the remedy.
const FOREIGN: [(&[u8], &str, &str); 11] = [
    (b"\x1f\x8b", "compressed with gzip", "pipe it through zcat"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "pipe it through zstdcat"),
    (b"\xfd7zXZ", "compressed with xz", "pipe it through xzcat"),
    (b"PK\x03\x04", "a zip archive, such as .xlsx or .npz", "save it as CSV or .npy"),
    (b"\xd0\xcf\x11\xe0", "an Office file", "save it as CSV"),
    (b"ASTM-E57", "an E57 scan", "export it as LAS or PLY"),
    (b"glTF", "a glTF model", "export it as PLY or OBJ"),
    (b"PAR1", "a Parquet table", "save it as CSV or .npy"),
    (b"\x89PNG", "a picture", "pictures go to sopt recolor"),
    (b"\xff\xd8\xff", "a picture", "pictures go to sopt recolor"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with git lfs pull"),
];

pub(super) fn detect(bytes: &[u8]) -> Result<Kind> {
    if bytes.starts_with(npy::MAGIC) {
        return Ok(Kind::Npy);
    }
    if let Some((_, what, remedy)) = FOREIGN.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(ReadError::new(format!("is {what}; {remedy}")));
    }
    if is_binary(&text::decode(&bytes[..bytes.len().min(GLANCE_BYTES)])) {
        let known = "a text table, .npy, PLY, PCD, OBJ, OFF, STL, LAS or LAZ";
        return Err(ReadError::new(format!("is binary data of no known format; give {known}")));
    }
    Ok(Kind::Table)
}

/// A tenth of random bytes are control characters. Text has a stray one at most.
fn is_binary(start: &[u8]) -> bool {
    let controls = start.iter().filter(|&&byte| byte < b' ' && !byte.is_ascii_whitespace()).count();
    controls > 2 + start.len() / 16
}

/// Refuses a long input whose first megabytes show that the rest is not worth reading.
pub(crate) fn check_head(head: &[u8]) -> Result<()> {
    let has = |test: fn(&u8) -> bool| head.iter().any(test);
    if detect(head)? == Kind::Table && !(has(u8::is_ascii_digit) && has(|byte| b"\r\n\t ,;|".contains(byte))) {
        return Err(ReadError::new(format!(
            "has no numbers in its first {} MiB; check that it is the right input",
            head.len() >> 20
        )));
    }
    Ok(())
}
