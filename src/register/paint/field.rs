//! A cloud's colours as a smooth function on its surface.

use super::Colour;
use crate::geometry::{Matrix3, Tree, Vector, add_outer, eigenvalues, eigenvector, median, vector};
use crate::register::cloud::Subsample;

/// Fewer points give no slope.
const FEWEST_POINTS: usize = 6;
/// A ball whose points' mean lies this share of its radius aside hangs over the edge.
const EDGE_FROM: f64 = 0.25;
/// So many points tell how dense the cloud is.
const TELLING_POINTS: usize = 200;

pub(super) struct Field {
    points: Vec<Vector>,
    colours: Vec<Colour>,
    tree: Tree,
    plane: Option<Vector>,
    /// The least radius of a ball that mostly holds enough points.
    pub(super) finest: f64,
}

/// The surface and its colour around one place.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) centre: Vector,
    pub(super) normal: Vector,
    pub(super) colour: Colour,
    /// A column for each channel.
    pub(super) gradients: Matrix3,
    pub(super) is_edge: bool,
}

impl Spot {
    pub(super) fn colour_at(&self, point: &Vector) -> Colour {
        self.colour + self.gradients.tr_mul(&(point - self.centre))
    }
}

impl Field {
    /// `plane` is the normal of clouds in 2-D.
    pub(super) fn new(points: &[Vector], colours: &[[f32; 3]], plane: Option<Vector>) -> Self {
        let known = points.iter().zip(colours).filter(|(_, colour)| colour.iter().all(|value| value.is_finite()));
        let (points, colours): (Vec<Vector>, Vec<Colour>) =
            known.map(|(point, colour)| (*point, vector(colour))).unzip();
        let tree = Tree::new(points.iter().copied());
        let reach =
            |point: &Vector| tree.neighbours(point).last().map_or(0.0, |farthest| (points[farthest] - point).norm());
        let finest = median(points.iter().step_by(points.len().div_ceil(TELLING_POINTS).max(1)).map(reach));
        Self { points, colours, tree, plane, finest }
    }

    /// Points about `spacing` apart.
    pub(super) fn even_points(&self, spacing: f64) -> Vec<Vector> {
        Subsample::spaced(&self.points, &self.tree, spacing)
            .indices
            .into_iter()
            .map(|index| self.points[index])
            .collect()
    }

    /// The spot around the point that is nearest to `place`, if one is within `reach`.
    pub(super) fn near(&self, place: &Vector, reach: f64, radius: f64) -> Option<Spot> {
        let nearest = self.points[self.tree.nearest(place, reach)?];
        // On the surface, the ball is centred on the place itself, so that the colour changes smoothly with it.
        self.around(if (nearest - place).norm() < radius / 2.0 { place } else { &nearest }, radius)
    }

    /// A plane, and a colour that is linear on it, fitted to the points in a ball.
    pub(super) fn around(&self, place: &Vector, radius: f64) -> Option<Spot> {
        let (mut count, mut total, mut offsets, mut colours) = (0, 0.0, Vector::zeros(), Colour::zeros());
        let (mut spread, mut cross) = (Matrix3::zeros(), Matrix3::zeros());
        self.tree.within(place, radius, |index| {
            let (offset, colour) = (self.points[index] - place, &self.colours[index]);
            let weight = (1.0 - offset.norm_squared() / (radius * radius)).max(0.0);
            (count, total, offsets, colours) =
                (count + 1, total + weight, offsets + offset * weight, colours + colour * weight);
            add_outer(&mut spread, &(offset * weight), &offset);
            add_outer(&mut cross, &(offset * weight), colour);
        });
        if count < FEWEST_POINTS || total <= 0.0 {
            return None;
        }
        let (lean, colour) = (offsets / total, colours / total);
        add_outer(&mut spread, &-offsets, &lean);
        add_outer(&mut cross, &-offsets, &colour);
        let normal = self.plane.unwrap_or_else(|| eigenvector(&spread, eigenvalues(&spread)[0]));
        let across = normal * normal.transpose();
        let gradients = (Matrix3::identity() - across) * (spread + across * spread.trace()).try_inverse()? * cross;
        let is_edge = lean.cross(&normal).norm() > EDGE_FROM * radius;
        gradients.norm().is_finite().then_some(Spot { centre: place + lean, normal, colour, gradients, is_edge })
    }
}
