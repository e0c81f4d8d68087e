//! Pictures of results, as SVG.

pub(crate) mod alignment;
pub(crate) mod matching;
pub(crate) mod svg;
