//! Registration problems with known answers, by the paper's protocol.

mod rabbit;

use crate::geometry::{Pose, Spread, Vector, quantile, turn_about, vector};
use crate::points::{Points, Side};
use crate::random::Random;
use rabbit::{Rabbit, tilted};

/// The paper draws scales from 0 to 2. Those near 0 would only test the units.
const SCALES: [f64; 2] = [0.25, 2.0];
/// Shifts reach this many standard deviations of the shape along each axis.
const MOST_SHIFT: f64 = 2.0;
/// This many points of the built-in shape measure its size and place its cuts.
const PILOT: usize = 8192;
/// Each of the seed's streams has one use. Those of points add their index.
const SHAPE_STREAM: u64 = 0;
const RESAMPLED_STREAM: u64 = 1 << 40;
const ROW_STREAMS: [u64; 2] = [2 << 40, 3 << 40];
const SETUP_STREAM: u64 = 4 << 40;

pub(crate) struct Recipe {
    /// The most that the source is turned about each axis, in radians.
    pub(crate) most_angle: f64,
    pub(crate) rigid: bool,
    /// The share of each cloud's surface that the other has too.
    pub(crate) overlap: f64,
    /// Whether the source has other points of the surface than the target.
    pub(crate) resample: bool,
    /// The standard deviation of each coordinate, in radii of the shape.
    pub(crate) noise: f64,
    pub(crate) seed: u64,
}

enum Shape {
    BuiltIn(Rabbit),
    /// The points that each side can see, in the order in which it takes them.
    Given([Vec<Vector>; 2]),
}

/// A source and a target whose points are computed one by one, so that any number of them takes no memory.
pub(crate) struct CloudPair {
    recipe: Recipe,
    shape: Shape,
    dimension: usize,
    /// From the source to the target, and back.
    truth: Pose,
    inverse: Pose,
    spread: Spread,
    /// The source sees what lies below the first height along `up`, and the target what lies above the second.
    up: Vector,
    cuts: [f64; 2],
    /// Clutter fills a cube of this half side around each cloud's origin.
    reaches: [f64; 2],
}

impl CloudPair {
    /// `shape` has 2 or 3 dimensions. Without one, the built-in shape is used.
    pub(crate) fn new(recipe: Recipe, shape: Option<&Points>) -> Self {
        let (mut random, rabbit) = (Random::stream(recipe.seed, SETUP_STREAM), Rabbit::new());
        let dimension = shape.map_or(3, Points::dimension);
        let in_space =
            |value: &mut dyn FnMut() -> f64| Vector::from_fn(|axis, _| if axis < dimension { value() } else { 0.0 });
        let angles = [(); 3].map(|()| random.between(-recipe.most_angle, recipe.most_angle));
        let rotation = if dimension == 2 { turn_about(2, angles[2]) } else { tilted(angles) };
        let scale = random.between(SCALES[0], SCALES[1]);
        let shift = in_space(&mut || random.between(-MOST_SHIFT, MOST_SHIFT));
        let up = in_space(&mut || random.normal());

        let mut points: Vec<Vector> = match shape {
            Some(shape) => shape.iter().map(vector).collect(),
            None => (0..PILOT).map(|_| rabbit.point(&mut random)).collect(),
        };
        random.shuffle(&mut points);
        let spread = Spread::of(points.iter().copied());
        let shift = shift * spread.radius() / (dimension as f64).sqrt();
        let truth =
            Pose::taking(&spread.centre, &(spread.centre + shift), rotation, if recipe.rigid { 1.0 } else { scale });
        let reach =
            |offset: Vector| points.iter().map(|point| (point - spread.centre - offset).norm()).fold(0.0, f64::max);
        let reaches = [reach(shift) / truth.scale, reach(Vector::zeros())];

        // Two views that each hold this share of the surface have the overlap in common.
        let seen = 1.0 / (2.0 - recipe.overlap);
        let height = |share| quantile(points.iter().map(|point| point.dot(&up)), share);
        let cuts = if seen < 1.0 { [height(seen), height(1.0 - seen)] } else { [f64::INFINITY, f64::NEG_INFINITY] };
        let mut pair = Self {
            recipe,
            shape: Shape::BuiltIn(rabbit),
            dimension,
            truth,
            inverse: truth.inverse(),
            spread,
            up,
            cuts,
            reaches,
        };
        if shape.is_some() {
            let mut views = [Side::Source, Side::Target]
                .map(|side| points.iter().copied().filter(|point| pair.sees(side, point)).collect::<Vec<_>>());
            if pair.resamples() {
                views[0].reverse();
            }
            pair.shape = Shape::Given(views);
        }
        pair
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn truth(&self) -> Vec<f64> {
        self.truth.matrix(self.dimension)
    }

    /// Whether the shape has a size, and one that can be computed with.
    pub(crate) fn has_size(&self) -> bool {
        self.spread.radius().is_normal()
    }

    /// How many clean points a side can have.
    pub(crate) fn available(&self, side: Side) -> usize {
        match &self.shape {
            Shape::BuiltIn(_) => usize::MAX,
            Shape::Given(views) => views[side as usize].len(),
        }
    }

    /// A side's first `clean` points are of the shape, and the rest are clutter.
    pub(crate) fn point(&self, side: Side, index: usize, clean: usize) -> Vector {
        let mut random = Random::stream(self.recipe.seed, ROW_STREAMS[side as usize] + index as u64);
        if index >= clean {
            return self.spread.centre
                + Vector::from_fn(|_, _| random.between(-1.0, 1.0)) * self.reaches[side as usize];
        }
        let mut point = self.surface_point(side, index);
        if self.recipe.noise > 0.0 {
            point += Vector::from_fn(|_, _| random.normal()) * (self.recipe.noise * self.spread.radius());
        }
        if side == Side::Source { self.inverse.apply(&point) } else { point }
    }

    fn surface_point(&self, side: Side, index: usize) -> Vector {
        let rabbit = match &self.shape {
            Shape::BuiltIn(rabbit) => rabbit,
            Shape::Given(views) => return views[side as usize][index],
        };
        let stream = if side == Side::Source && self.resamples() { RESAMPLED_STREAM } else { SHAPE_STREAM };
        let mut random = Random::stream(self.recipe.seed, stream + index as u64);
        loop {
            let point = rabbit.point(&mut random);
            if self.sees(side, &point) {
                return point;
            }
        }
    }

    fn resamples(&self) -> bool {
        self.recipe.resample || self.recipe.overlap < 1.0
    }

    fn sees(&self, side: Side, point: &Vector) -> bool {
        let height = point.dot(&self.up);
        if side == Side::Source { height <= self.cuts[0] } else { height >= self.cuts[1] }
    }
}
