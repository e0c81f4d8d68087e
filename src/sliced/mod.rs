//! The sliced distance.

mod matcher;
mod projection;

pub(crate) use matcher::{Matcher, Share};
pub(crate) use projection::Projection;
