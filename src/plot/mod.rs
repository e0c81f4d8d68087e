//! Pictures of results, as SVG.

pub(crate) mod alignment;
pub(crate) mod svg;
