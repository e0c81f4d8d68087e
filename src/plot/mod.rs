//! Pictures of results, as SVG.

pub(crate) mod alignment;
mod axis;
pub(crate) mod curve;
pub(crate) mod matching;
pub(crate) mod svg;
