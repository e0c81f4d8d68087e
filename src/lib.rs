//! Sliced optimal partial transport.

// The binary's entry point. It is not part of the library's interface.
#[doc(hidden)]
pub mod cli;
pub mod formats;
mod lanes;
pub mod line;
mod plot;
mod points;
mod progress;
mod random;
pub mod recolor;
pub mod register;
mod sample;
pub mod sliced;
mod sort;
mod sum;

#[cfg(test)]
mod mutation;

pub use points::{Points, PointsError, Side};
