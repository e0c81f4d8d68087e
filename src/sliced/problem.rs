//! Sets, directions and options, checked against each other.

use super::directions::Directions;
use super::options::{Error, Output, Set};
use super::solution::Layout;
use crate::floats::Floats;
use crate::line::{self, Demand, FARTHEST, Instance};
use crate::sort::extremes;

/// A sliced problem in its general form: any directions, any number of sets, a watcher, and each slice's result.
///
/// ```
/// use sopt::line::{Demand, Options};
/// use sopt::sliced::{Directions, Output, Problem, Set};
/// use sopt::{PointsView, UNWATCHED};
///
/// let dots: [[f32; 2]; 3] = [[0.0, 0.0], [2.0, 0.0], [2.0, 4.0]];
/// let sets = [0, 1, 2].map(|dot| Set::of(PointsView::new(2, &dots[dot]).unwrap()));
/// let axes = Directions::given(PointsView::new(2, &[1.0, 0.0, 0.0, 1.0])?, None)?;
///
/// let problem = Problem::new(&sets, axes, Output::Pairwise, &Options::new(Demand::Share(1.0)))?;
/// let costs = problem.solve(UNWATCHED)?.pairwise.unwrap().costs;
/// assert_eq!(costs, [0.0, 2.0, 10.0, 2.0, 0.0, 8.0, 10.0, 8.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    pub(crate) sets: &'a [Set<'a>],
    pub(crate) directions: Directions<'a>,
    pub(crate) options: line::Options,
    pub(crate) layout: Layout,
    /// The indices of a source and a target, with what is solved between them.
    pub(super) pairs: Vec<([usize; 2], Instance)>,
}

impl<'a> Problem<'a> {
    /// `sets` are the source and the target, or for [`Output::Pairwise`] two or more. `options` hold along each direction.
    pub fn new(
        sets: &'a [Set<'a>],
        directions: Directions<'a>,
        output: Output,
        options: &line::Options,
    ) -> Result<Self, Error> {
        if sets.len() < 2 || (sets.len() > 2 && output != Output::Pairwise) {
            return Err(Error::SetCount(sets.len()));
        }
        let dimension = directions.dimension();
        if let Some(set) = sets.iter().find(|set| set.points.dimension() != dimension) {
            return Err(Error::Dimensions(dimension, set.points.dimension()));
        }
        output.series()?;
        let demand = match output {
            Output::Curve { .. } => Demand::Share(1.0),
            _ if directions.penalty(0).is_some() => Demand::Penalty(0.0),
            _ => options.demand,
        };
        let options = line::Options { demand, ..*options };
        let is_lopsided = matches!(demand, Demand::Penalties { source, target } if source != target);
        let layout = Layout {
            output,
            sets: sets.len(),
            both_ways: is_lopsided && output == Output::Pairwise,
            sources: sets[0].points.len(),
            dimension,
            slices: directions.count(),
            blocks: directions.blocks(),
            power: options.power,
        };
        let instance = |pair: [usize; 2]| match Instance::new(pair.map(|set| sets[set].masses()), &options) {
            Ok(instance) => Ok((pair, instance)),
            Err(cause) if output == Output::Pairwise => Err(Error::Pair { sets: pair, cause }),
            Err(cause) => Err(cause.into()),
        };
        let pairs = layout.pairs().map(instance).collect::<Result<_, _>>()?;
        if sets.iter().any(|set| could_overflow(set.points.coordinates, dimension)) {
            return Err(line::Error::Overflow.into());
        }
        Ok(Self { sets, directions, options, layout, pairs })
    }
}

/// Whether some projection might lie beyond what the line allows. Single precision never does.
fn could_overflow(coordinates: Floats, dimension: usize) -> bool {
    let is_far = |end: f64| end.is_finite() && end.abs() > FARTHEST / dimension as f64;
    matches!(coordinates, Floats::Double(values) if extremes(values).into_iter().any(is_far))
}
