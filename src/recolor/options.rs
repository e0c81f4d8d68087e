//! The settings of a fit, and what can go wrong.

use std::ops::RangeInclusive;

use crate::watch::Cancelled;

/// How [`fit`](super::fit()) works. The defaults suit photos.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The share of the target's colours that the source takes on, from 0.01 to 1. At 1 it is ordinary transport.
    pub coverage: f64,
    /// The penalty for leaving a sample unmatched, with channels from 0 to 1. Infinity moves every sample.
    pub lambda: f64,
    /// How much of the way each colour goes, from 0 to 1.
    pub strength: f64,
    /// From 0 to 10. A smoother map follows the target less closely, and brings out less noise.
    pub smoothness: f64,
    /// Whether every colour keeps its lightness (CIE L*, as sRGB).
    pub keep_lightness: bool,
    /// The number of source colours that flow in the last round, from 10 to 50,000.
    pub samples: usize,
    /// The number of directions, from 1 to 10,000.
    pub slices: usize,
    /// The seed of the directions and of the choice of samples.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            coverage: 0.5,
            lambda: f64::INFINITY,
            strength: 1.0,
            smoothness: 1.0,
            keep_lightness: false,
            samples: 5000,
            slices: 400,
            seed: 0,
        }
    }
}

impl Options {
    /// The range of [`Options::smoothness`].
    pub const SMOOTHNESS: RangeInclusive<f64> = 0.0..=10.0;
    /// The range of [`Options::samples`].
    pub const SAMPLES: RangeInclusive<usize> = 10..=50_000;
    /// The range of [`Options::slices`].
    pub const SLICES: RangeInclusive<usize> = 1..=10_000;

    pub(super) fn check(&self) -> Result<(), RecolorError> {
        let checks = [
            ("coverage", (0.01..=1.0).contains(&self.coverage)),
            ("lambda", self.lambda >= 0.0),
            ("strength", (0.0..=1.0).contains(&self.strength)),
            ("smoothness", Self::SMOOTHNESS.contains(&self.smoothness)),
            ("samples", Self::SAMPLES.contains(&self.samples)),
            ("slices", Self::SLICES.contains(&self.slices)),
        ];
        checks.iter().find(|(_, holds)| !holds).map_or(Ok(()), |(name, _)| Err(RecolorError::OutOfRange(name)))
    }
}

/// Why a palette or a table cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RecolorError {
    /// There are no pixels, or each is transparent or masked out.
    #[error("no pixel is left to sample")]
    NoColours,
    /// The field of [`Options`] with this name is outside its range.
    #[error("the option `{0}` is outside its range")]
    OutOfRange(&'static str),
    /// The size and the entries given to [`Lut::new`](super::Lut::new) do not make a table.
    #[error("a table needs a size from 2 to 256, and the cube of that many finite colours")]
    Table,
    /// There are no pixels, or they do not make whole rows of the given width.
    #[error("the pixels do not make whole rows")]
    Rows,
    /// [`Method::Paired`](super::Method::Paired) was asked for, with no pairs.
    #[error("the pictures show no content in common")]
    NothingShared,
    /// The [`Watcher`](crate::Watcher) asked to stop.
    #[error("the work was cancelled")]
    Cancelled,
}

impl From<Cancelled> for RecolorError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
