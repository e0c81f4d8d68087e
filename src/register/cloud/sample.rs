//! A bounded random sample of the input, in coordinates near 1.

use std::collections::HashSet;

use xxhash_rust::xxh3::Xxh3DefaultBuilder;

use crate::geometry::{Pose, Vector, median, spread_rows, vector_at};
use crate::points::{PointsView, Side};
use crate::random::Random;
use crate::register::{Error, Shape};

/// Fewer distinct points do not fix a pose in space.
const FEWEST_POINTS: usize = 3;
/// The search works on this many points, which shows details down to about a hundredth of a surface's width.
const MOST_DISTINCT: usize = 12_000;
/// The last refinement looks for partners among this many, which holds a whole range scan or LiDAR sweep.
pub(crate) const MOST_PARTNERS: usize = 131_072;
/// A point this many typical distances from the centre is a wild value, whose square might overflow.
pub(crate) const FARTHEST: f64 = 1e9;

/// Working coordinates are (file coordinates - centre) / unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) centre: Vector,
    /// A power of two, so that scaling rounds nothing and a rigid result has a scale of exactly 1.
    pub(crate) unit: f64,
}

impl Frame {
    pub(crate) fn around(points: &[Vector]) -> Self {
        let centre = Vector::from_fn(|axis, _| median(points.iter().map(|point| point[axis])));
        let size = median(points.iter().map(|point| (point - centre).amax()));
        Self { centre, unit: libm::scalbn(1.0, libm::ilogb(size).clamp(-1100, 1100)) }
    }

    pub(crate) fn enter(&self, point: &Vector) -> Vector {
        (point - self.centre) / self.unit
    }

    pub(crate) fn leave(&self, point: &Vector) -> Vector {
        self.centre + point * self.unit
    }

    /// The pose between working coordinates that equals `pose` between the files'.
    pub(crate) fn working_pose([source, target]: [Self; 2], pose: &Pose) -> Pose {
        let shift = target.enter(&pose.apply(&source.centre));
        Pose { rotation: pose.rotation, scale: pose.scale * (source.unit / target.unit), shift }
    }

    pub(crate) fn file_pose([source, target]: [Self; 2], pose: &Pose) -> Pose {
        let scale = pose.scale * (target.unit / source.unit);
        Pose::taking(&source.centre, &target.leave(&pose.shift), pose.rotation, scale)
    }
}

pub(crate) struct Sample {
    pub(crate) frame: Frame,
    pub(crate) distinct: Vec<Vector>,
    /// A larger sample, if `distinct` is not the whole cloud.
    pub(crate) partners: Option<Vec<Vector>>,
}

impl Sample {
    pub(crate) fn draw(shape: Shape, side: Side, partners: usize, seed: u64) -> Result<Self, Error> {
        let Some(surface) = shape.surface_points(partners, &mut Random::new(seed)) else {
            return Self::of_points(shape.points, side, partners, seed);
        };
        Self::of_points(
            PointsView::new(3, surface.as_flattened()).map_err(|_| Error::OutOfRange)?,
            side,
            partners,
            seed,
        )
    }

    fn of_points(points: PointsView, side: Side, partners: usize, seed: u64) -> Result<Self, Error> {
        // Both sides draw alike, so a cloud and its moved copy keep the same rows.
        let mut random = Random::new(seed);
        let mut drawn: Vec<Vector> =
            spread_rows(points.len(), partners, &mut random).map(|row| vector_at(points, row)).collect();

        let mut seen = HashSet::with_capacity_and_hasher(drawn.len().min(MOST_DISTINCT), Xxh3DefaultBuilder::new());
        let mut is_new = |point: &Vector| seen.insert(point.map(|value| (value + 0.0).to_bits()).data.0[0]);
        let mut distinct = pick(&mut drawn, MOST_DISTINCT, &mut random, &mut is_new);
        if distinct.len() < MOST_DISTINCT && drawn.len() < points.len() {
            // The cloud is mostly repeats, so the draw may have missed most of its shape.
            let mut rest: Vec<Vector> = (0..points.len()).map(|row| vector_at(points, row)).filter(is_new).collect();
            distinct.extend(pick(&mut rest, MOST_DISTINCT - distinct.len(), &mut random, |_| true));
            drawn.extend(&distinct);
        }
        let too_few = |distinct| Error::TooFewPoints { side, distinct, needed: FEWEST_POINTS };
        if distinct.len() < FEWEST_POINTS {
            return Err(too_few(distinct.len()));
        }

        let frame = Frame::around(&distinct);
        if !frame.unit.is_normal() {
            return Err(Error::OutOfRange);
        }
        let entered = |points: Vec<Vector>| -> Vec<Vector> {
            points.iter().map(|point| frame.enter(point)).filter(|point| point.amax() < FARTHEST).collect()
        };
        let partners = (distinct.len() == MOST_DISTINCT).then(|| entered(drawn));
        match entered(distinct) {
            distinct if distinct.len() < FEWEST_POINTS => Err(too_few(distinct.len())),
            distinct => Ok(Self { frame, distinct, partners }),
        }
    }
}

/// Up to `count` wanted points at random. It shuffles only as far as it must.
fn pick(points: &mut [Vector], count: usize, random: &mut Random, wanted: impl FnMut(&Vector) -> bool) -> Vec<Vector> {
    let length = points.len();
    let next = |place: usize| {
        points.swap(place, place + random.below(length - place));
        points[place]
    };
    (0..length).map(next).filter(wanted).take(count).collect()
}
