//! Arrays of either precision.

use std::borrow::Cow;

/// The type of a caller's coordinates: `f64` or `f32`.
pub trait Float: sealed::Precision {}

impl Float for f64 {}
impl Float for f32 {}

pub(crate) use sealed::Floats;

#[allow(unreachable_pub, reason = "a sealed trait and its types must be public, and must not be nameable")]
mod sealed {
    #[derive(Clone, Copy, Debug)]
    pub enum Floats<'a> {
        Double(&'a [f64]),
        Single(&'a [f32]),
    }

    pub trait Precision: Copy + Send + Sync + Into<f64> {
        fn floats(values: &[Self]) -> Floats<'_>;
        fn rounded(value: f64) -> Self;
    }

    impl Precision for f64 {
        fn floats(values: &[Self]) -> Floats<'_> {
            Floats::Double(values)
        }

        fn rounded(value: f64) -> Self {
            value
        }
    }

    impl Precision for f32 {
        fn floats(values: &[Self]) -> Floats<'_> {
            Floats::Single(values)
        }

        fn rounded(value: f64) -> Self {
            value as f32
        }
    }
}

impl<'a> Floats<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Double(values) => values.len(),
            Self::Single(values) => values.len(),
        }
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> f64 {
        match self {
            Self::Double(values) => values[index],
            Self::Single(values) => values[index].into(),
        }
    }

    pub(crate) fn widened(self) -> Cow<'a, [f64]> {
        match self {
            Self::Double(values) => Cow::Borrowed(values),
            Self::Single(values) => values.iter().map(|&value| f64::from(value)).collect(),
        }
    }
}
