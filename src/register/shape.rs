//! What is registered: points, or a surface between them.

use super::Error;
use crate::geometry::{Vector, vector_at};
use crate::points::PointsView;
use crate::random::Random;

/// A cloud of points, or a mesh.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'a> {
    pub(super) points: PointsView<'a>,
    pub(super) triangles: &'a [[u32; 3]],
    pub(super) colours: Option<&'a [[f32; 3]]>,
    pub(super) intensities: Option<&'a [f32]>,
    pub(super) normals: Option<&'a [[f32; 3]]>,
}

impl<'a> Shape<'a> {
    /// The points alone.
    pub fn cloud(points: PointsView<'a>) -> Self {
        Self { points, triangles: &[], colours: None, intensities: None, normals: None }
    }

    /// The surface in 3-D of triangles whose corners are indices of `vertices`. If there is none, it is their cloud.
    pub fn mesh(vertices: PointsView<'a>, triangles: &'a [[u32; 3]]) -> Result<Self, Error> {
        match triangles.iter().position(|corners| corners.iter().any(|&corner| corner as usize >= vertices.len())) {
            Some(triangle) => Err(Error::Triangle(triangle)),
            None => Ok(Self { triangles, ..Self::cloud(vertices) }),
        }
    }

    /// The same shape, with what else is known of each point. A value that is not finite stands for none.
    ///
    /// Colours and intensities may have any scale, and settle what geometry leaves open. Normals give a deviation its sign.
    pub fn with_attributes(
        self,
        colours: Option<&'a [[f32; 3]]>,
        intensities: Option<&'a [f32]>,
        normals: Option<&'a [[f32; 3]]>,
    ) -> Result<Self, Error> {
        let mut counts =
            [colours.map(<[_]>::len), intensities.map(<[_]>::len), normals.map(<[_]>::len)].into_iter().flatten();
        counts
            .all(|count| count == self.points.len())
            .then_some(Self { colours, intensities, normals, ..self })
            .ok_or(Error::Attributes)
    }

    /// `count` points spread over the surface by area. None if there is no surface.
    pub(super) fn surface_points(&self, count: usize, random: &mut Random) -> Option<Vec<[f64; 3]>> {
        let frame = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|corner| vector_at(self.points, corner as usize));
            [a, b - a, c - a]
        };
        // Areas in this unit neither overflow nor vanish.
        let unit = self.triangles.iter().map(|corners| frame(corners)[1].amax()).fold(0.0, f64::max);
        let cross = |[_, u, v]: &[Vector; 3]| (u / unit).cross(&(v / unit));
        let total: f64 = self.triangles.iter().map(|corners| cross(&frame(corners)).norm()).sum();
        if !total.is_normal() || self.points.dimension() < 3 {
            return None;
        }
        let (mut points, mut covered) = (Vec::with_capacity(count), 0.0);
        for triangle in self.triangles.iter().map(frame) {
            covered += cross(&triangle).norm() / total * count as f64;
            while (points.len() as f64 + 0.5) < covered {
                let (s, t) = (random.unit(), random.unit());
                let (s, t) = if s + t > 1.0 { (1.0 - s, 1.0 - t) } else { (s, t) };
                points.push((triangle[0] + triangle[1] * s + triangle[2] * t).into());
            }
        }
        Some(points)
    }
}
