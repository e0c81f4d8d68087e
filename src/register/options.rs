//! What a caller can ask for, and what can go wrong.

use super::Transform;
use crate::geometry::Freedom;
use crate::points::Side;
use crate::watch::Cancelled;

/// Which transforms are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Rotation, translation and one scale.
    #[default]
    Similarity,
    /// Rotation and translation.
    Rigid,
    /// Translation alone.
    Translation,
    /// Translation, and rotation about the axis [`Options::up`] alone. In 2-D it is rigid.
    Upright,
}

/// How the transform is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Searches all poses, by sliced partial transport and by local shape, and refines the best.
    #[default]
    Auto,
    /// The iterative-sopt of Bai, Schmitzer, Thorpe and Kolouri (2023) alone. It needs [`Options::inliers`].
    Iterative,
    /// Local refinement alone, from [`Options::start`] or from where the clouds lie.
    Icp,
    /// No search: the clouds are judged where they lie, or where [`Options::start`] puts them.
    None,
}

/// The settings of [`register`](super::register). The defaults need to know nothing about the clouds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which transforms are allowed. With a start, it limits the change from that start.
    pub model: Model,
    /// The vertical axis of [`Model::Upright`], from 0 to 2. The default is 2, which is z.
    pub up: usize,
    /// How the transform is found.
    pub method: Method,
    /// A known pose to start from, in place of the search.
    pub start: Option<Transform>,
    /// How many source points are clean, from 1 to all of them.
    pub inliers: Option<usize>,
    /// The number of slices of [`Method::Iterative`].
    pub iterations: usize,
    /// The seed of every random choice. The result does not depend on the number of threads.
    pub seed: u64,
    /// Whether to fill [`Registration::inliers`](super::Registration::inliers), which takes a search for every point.
    pub list_inliers: bool,
}

impl Options {
    pub(super) fn freedom(&self, dimension: usize) -> Result<Freedom, Error> {
        let up = (self.model == Model::Upright && dimension == 3).then_some(self.up);
        let (turns, scales) = (self.model != Model::Translation, self.model == Model::Similarity);
        (self.up < 3).then_some(Freedom { turns, scales, dimension, up }).ok_or(Error::Up)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::default(),
            up: 2,
            method: Method::default(),
            start: None,
            inliers: None,
            iterations: 3000,
            seed: 0,
            list_inliers: false,
        }
    }
}

/// Why two clouds cannot be registered. Clouds that merely do not fit get a verdict instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The dimensions of the source and the target are not both 2 or both 3.
    #[error("the clouds have {0} and {1} coordinates a point, but both need 2 or both 3")]
    Dimensions(usize, usize),
    /// A cloud has too few different points to fix a pose.
    #[error("the {side} needs at least {needed} different points, but has {distinct}")]
    TooFewPoints {
        /// Which cloud.
        side: Side,
        /// How many different points it has.
        distinct: usize,
        /// How many it needs.
        needed: usize,
    },
    /// [`Options::inliers`] is missing where it is needed, or is not from 1 to this number of source points.
    #[error("the number of inliers must be from 1 to the source's {0} points")]
    Inliers(usize),
    /// [`Options::start`] has this dimension, and the clouds another.
    #[error("the starting pose is {0}-D, but the clouds are not")]
    StartDimension(usize),
    /// A matrix mirrors, shears or stretches, or is not a finite 3x3 or 4x4 affine matrix.
    #[error("the matrix is not a rotation with one positive scale and a translation")]
    NotSimilarity,
    /// The clouds' sizes, or their ratio, do not fit in a float.
    #[error("the coordinates are too large or too small to compute with")]
    OutOfRange,
    /// The triangle with this index has a corner that is no vertex.
    #[error("triangle {0} has a corner that is no vertex")]
    Triangle(usize),
    /// [`Options::up`] is more than 2.
    #[error("the vertical axis must be 0, 1 or 2")]
    Up,
    /// Colours, intensities or normals are not one for each point.
    #[error("colours, intensities and normals must be one for each point")]
    Attributes,
    /// This many scans were given to [`together`](super::together()).
    #[error("2 to 500 scans can be joined, not {0}")]
    ScanCount(usize),
    /// The [`Watcher`](crate::Watcher) asked to stop.
    #[error("the work was cancelled")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
