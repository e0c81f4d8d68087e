//! A set of points in any dimension.

/// Points of one dimension, with finite coordinates stored point after point.
///
/// ```
/// let points = sopt::Points::new(2, vec![0.0, 0.0, 3.0, 4.0])?;
/// assert_eq!(points.len(), 2);
/// assert_eq!(points.point(1), [3.0, 4.0]);
/// # Ok::<(), sopt::PointsError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
}

/// Why coordinates do not make a [`Points`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PointsError {
    /// The dimension is zero, or does not divide the number of coordinates.
    #[error("{coordinates} coordinates do not make whole points of dimension {dimension}")]
    Shape {
        /// How many coordinates were given.
        coordinates: usize,
        /// The dimension asked for.
        dimension: usize,
    },
    /// The point with this index has an infinite or NaN coordinate.
    #[error("point {0} has a coordinate that is not finite")]
    NotFinite(usize),
}

impl Points {
    /// Takes `dimension` coordinates for each point, point after point.
    pub fn new(dimension: usize, coordinates: Vec<f64>) -> Result<Self, PointsError> {
        if dimension == 0 || !coordinates.len().is_multiple_of(dimension) {
            return Err(PointsError::Shape { coordinates: coordinates.len(), dimension });
        }
        match coordinates.iter().position(|value| !value.is_finite()) {
            Some(place) => Err(PointsError::NotFinite(place / dimension)),
            None => Ok(Self { dimension, coordinates }),
        }
    }

    /// For callers that have already checked what [`Points::new`] checks.
    pub(crate) fn from_checked(dimension: usize, coordinates: Vec<f64>) -> Self {
        debug_assert!(coordinates.len().is_multiple_of(dimension) && coordinates.iter().all(|value| value.is_finite()));
        Self { dimension, coordinates }
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The coordinates of one point. Panics if there is no such point.
    pub fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// All coordinates, point after point.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }
}

/// One of the two sets of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The set that is moved.
    Source,
    /// The set that it is moved to.
    Target,
}

impl Side {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Target => "target",
        }
    }

    /// The set and the index in it of a row, in a table that lists `sources` sources first.
    pub(crate) fn of_row(row: usize, sources: usize) -> (Self, usize) {
        if row < sources { (Self::Source, row) } else { (Self::Target, row - sources) }
    }
}

impl std::fmt::Display for Side {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}
