//! Partial results of the sliced distance, so that one problem can be spread over processes or machines.
//!
//! They are lines of JSON, which `docs/sliced.md` specifies. Combined, they give the very bytes of an unsplit run.
//!
//! ```
//! use sopt::formats::shard::{self, Collection, Form, Labels, Shard};
//! use sopt::line::{Demand, Options};
//! use sopt::sliced::{Directions, Output, Problem, Set};
//! use sopt::{PointsView, UNWATCHED};
//!
//! let sets = [&[0.0, 0.0, 1.0, 2.0], &[5.0, 0.0, 1.0, 3.0]].map(|set| Set::of(PointsView::new(2, set).unwrap()));
//! let directions = Directions::spread(2, 100, 0)?;
//! let problem = Problem::new(&sets, directions, Output::Scores, &Options::new(Demand::Penalty(1.0)))?;
//!
//! let mut collection = Collection::default();
//! for number in 1..=3 {
//!     let mut bytes = Vec::new();
//!     shard::write(&problem, Shard::new(number, 3).unwrap(), &Labels::new(Form::Scores), UNWATCHED, &mut bytes)?;
//!     collection.add(&bytes)?;
//! }
//! assert_eq!(collection.complete()?.solve()?, problem.solve(UNWATCHED)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod read;
mod stored;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::check_start;
pub use read::{Collection, Combined};
pub use stored::Form;
pub use write::{WriteError, write};

/// One part of a problem: every `count`th slice or, for a gradient in 16 dimensions or more, group of 16 slices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// The most parts of a problem.
    pub const MAX_COUNT: usize = 1_000_000;

    /// Part `number` of `count`, if that is from 1 to `count`, and `count` at most [`Shard::MAX_COUNT`].
    pub fn new(number: usize, count: usize) -> Option<Self> {
        ((1..=count).contains(&number) && count <= Self::MAX_COUNT).then_some(Self { number, count })
    }
}

/// What is stored beside the numbers, so that the combined result can be shown without the inputs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Labels {
    /// How the result is to be shown. It must suit the problem's output.
    pub form: Form,
    /// The name of each set of a pairwise problem.
    pub names: Vec<String>,
    /// For the source and the target of scores or a gradient, the input rows that gave no point, in rising order.
    pub skipped_rows: [Vec<usize>; 2],
    /// For a gradient, the names of the coordinates.
    pub columns: Option<Vec<String>>,
}

impl Labels {
    /// With no names and no skipped rows.
    pub fn new(form: Form) -> Self {
        Self { form, names: Vec::new(), skipped_rows: Default::default(), columns: None }
    }
}
