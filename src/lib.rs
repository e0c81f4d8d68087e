//! Sliced optimal partial transport: matching two point sets while leaving some points unmatched, at a price, so that
//! outliers and unequal sizes do not wreck the answer.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`line`](mod@line) | Exact partial transport on a line |
//! | [`sliced`] | A distance in any dimension, with outlier scores and a gradient |
//! | [`register`] | Aligning noisy, partly overlapping point clouds |
//! | [`recolor`] | Giving one picture the colours of another |
//! | [`formats`] | Reading points from the bytes of a table, cloud or mesh |
//!
//! Each of the four jobs opens with an example. None of them reads a file or prints. They run on rayon's thread pool, and
//! give the same result on any number of threads.
//!
//! The method is that of Yikun Bai, Bernhard Schmitzer, Matthew Thorpe and Soheil Kolouri, "Sliced Optimal Partial
//! Transport", CVPR 2023.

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
