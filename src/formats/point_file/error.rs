//! Why a file cannot be read or written.

use std::fmt::{self, Display};
use std::io;

use super::text;

/// Where in a file something is. Lines count from 1, the rest from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Line(usize),
    Row(usize),
    Byte(usize),
}

impl Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::Row(row) => write!(formatter, "row {row}"),
            Self::Byte(byte) => write!(formatter, "byte {byte}"),
        }
    }
}

/// Why bytes are not a point file. Its text gives the place, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{message}", .place.map(|place| format!("{place}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct ReadError {
    place: Option<Place>,
    message: String,
}

pub(super) type Result<T, E = ReadError> = std::result::Result<T, E>;

impl ReadError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { place: None, message: message.into() }
    }

    pub(super) fn at(place: Place, message: impl Into<String>) -> Self {
        Self { place: Some(place), message: message.into() }
    }

    /// An error on the line that holds the byte at `offset`.
    pub(super) fn on_line(text: &[u8], offset: usize, message: impl Into<String>) -> Self {
        Self::at(Place::Line(text::line_number(text, offset)), message)
    }

    /// A file that breaks the rules of its format.
    pub(super) fn damaged(place: Place, cause: impl Display) -> Self {
        Self::at(place, format!("{cause}; the file is damaged, so copy or export it again"))
    }

    pub(super) fn damaged_line(text: &[u8], offset: usize, cause: impl Display) -> Self {
        Self::damaged(Place::Line(text::line_number(text, offset)), cause)
    }

    /// A file that ends at `place`, before what its header declares.
    pub(super) fn cut(place: Place, found: usize, declared: impl Display, things: &str) -> Self {
        let cause = format!("the file ends after {found} of its {declared} {things}");
        Self::at(place, format!("{cause}; it is cut short or its header is wrong, so copy or export it again"))
    }

    pub(super) fn out_of_memory() -> Self {
        Self::new("does not fit in memory; split or thin it")
    }
}

/// Why a moved cloud cannot be written.
#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    #[error(transparent)]
    Source(#[from] ReadError),
    #[error(transparent)]
    Output(#[from] io::Error),
}
