//! Colour transfer: a smooth lookup table that gives one picture the colours of another.
//!
//! Take a [`Palette`] of each picture, [`fit()`] a [`Lut`] and apply it. The transport is partial: the source takes on
//! only the part of the target's colours that suits it.
//!
//! ```
//! use sopt::recolor::{Options, Palette, fit};
//!
//! let mut trees: Vec<[u8; 3]> = (0..60).map(|shade| [40, 100 + shade, 50]).collect();
//! // Most of the target is olive, and the rest is red.
//! let dusk: Vec<[u8; 3]> = (0..100).map(|k| if k < 70 { [70, 70 + k, 20] } else { [220, k / 2, 30] }).collect();
//!
//! let lut = fit(&Palette::new(&trees, 0)?, &Palette::new(&dusk, 0)?, &Options::default())?;
//! lut.apply(&mut trees);
//! assert!(trees.iter().all(|&[red, green, blue]| green > red && red > blue));
//! # Ok::<(), sopt::recolor::RecolorError>(())
//! ```
//!
//! [`match_colours`] needs no coverage. Given the [`Pairs`] of two [`Thumbnail`]s, it recovers a grade from the content that
//! both pictures show.

mod apply;
mod backdrop;
mod chroma;
mod confine;
mod difference;
mod fit;
mod flow;
mod grade;
mod lattice;
mod lut;
mod matching;
mod options;
mod paired;
mod palette;
mod pixel;
mod regrade;
mod rules;
mod slope;
mod space;
mod spline;
#[cfg(test)]
mod tests;
mod tone;

pub use fit::{fit, fit_watched};
pub use lut::Lut;
#[cfg(feature = "formats")]
pub(crate) use lut::Shaper;
pub use matching::{Matched, Method, match_colours};
pub use options::{Options, RecolorError};
pub use paired::{Pairs, Thumbnail};
pub use palette::Palette;
pub use pixel::Channel;
#[cfg(feature = "cli")]
pub(crate) use space::from_ycbcr;
