//! Sample data: distributions, clouds and pictures that need no outside file.

pub(crate) mod cloud;
mod distribution;
pub(crate) mod scene;

pub(crate) use distribution::Distribution;
