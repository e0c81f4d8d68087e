//! The shape of a point's neighbourhood.

use crate::geometry::{Matrix3, Vector, across, add_outer, eigenvalues, eigenvector};

/// A patch is a line when its second variance is under this share of its first: a fifth as wide as long.
const LINE_LIKE: f64 = 0.04;
/// The centre of a half disc is 0.42 of its radius from the middle, and that of a full one about 0.17 by chance.
const EDGE_FROM: f64 = 0.3;

#[derive(Clone, Copy)]
pub(crate) struct Patch {
    /// Along the principal axes, ascending.
    variances: [f64; 3],
    thinnest_axis: Vector,
    longest_axis: Vector,
    /// The distance to the farthest neighbour.
    pub(crate) reach: f64,
    /// The distance to the neighbours' centre.
    lean: f64,
}

/// A patch seen as a piece of surface, or of an outline if the cloud lies in a plane.
#[derive(Clone, Copy)]
pub(crate) struct Facet {
    pub(crate) normal: Vector,
    /// The RMS height of the neighbours: noise and curvature together.
    pub(crate) roughness: f64,
    /// The variance along the normal over the next larger one: 0 when the normal is sharp, 1 when there is none.
    pub(crate) blur: f64,
    /// A line in space has no one normal. LiDAR rings look so.
    pub(crate) is_line: bool,
}

impl Patch {
    pub(crate) fn around(point: &Vector, neighbours: impl Iterator<Item = Vector>) -> Self {
        let (mut count, mut sum, mut products, mut farthest) = (0.0, Vector::zeros(), Matrix3::zeros(), 0f64);
        for offset in neighbours.map(|neighbour| neighbour - point) {
            count += 1.0;
            sum += offset;
            add_outer(&mut products, &offset, &offset);
            farthest = farthest.max(offset.norm_squared());
        }
        add_outer(&mut products, &sum, &(sum / -count));
        let covariance = products / count;
        let variances = eigenvalues(&covariance);
        let (thinnest_axis, longest_axis) =
            (eigenvector(&covariance, variances[0]), eigenvector(&covariance, variances[2]));
        Self { variances, thinnest_axis, longest_axis, reach: farthest.sqrt(), lean: sum.norm() / count }
    }

    /// Whether the neighbours lie to one side.
    pub(crate) fn is_edge(&self) -> bool {
        self.lean > EDGE_FROM * self.reach
    }

    /// The least variance over the mean one: 0 on a surface, near 0.5 in scattered points.
    pub(crate) fn scatter(&self, planar: bool) -> f64 {
        let variances = &self.variances[usize::from(planar)..];
        ratio(variances[0] * variances.len() as f64, variances.iter().sum())
    }

    /// `plane` is the normal of the plane that the whole cloud lies in, if it does.
    pub(crate) fn facet(&self, plane: Option<&Vector>) -> Facet {
        let [least, middle, most] = self.variances;
        let Some(plane) = plane else {
            let is_line = middle <= LINE_LIKE * most;
            let blur = if is_line { 1.0 } else { ratio(least, middle) };
            return Facet { normal: self.thinnest_axis, roughness: least.sqrt(), blur, is_line };
        };
        let normal = plane.cross(&self.longest_axis).try_normalize(1e-6).unwrap_or_else(|| across(plane)[0]);
        Facet { normal, roughness: middle.sqrt(), blur: ratio(middle, most), is_line: false }
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Pose, Spread, random_vector};
    use crate::random::Random;

    #[test]
    fn patches_agree_with_the_general_eigensolver() {
        let mut random = Random::new(0);
        for sides in [[1.0, 0.6, 0.2], [1.0, 1.0, 0.0], [1.0, 0.1, 0.001]].into_iter().cycle().take(300) {
            let turn = Pose::rotation_of(random.normal(), random_vector(&mut random));
            let points: Vec<_> =
                (0..12).map(|_| turn * random_vector(&mut random).component_mul(&Vector::from(sides))).collect();
            let (patch, spread) = (Patch::around(&points[0], points.iter().copied()), Spread::of(points.into_iter()));
            assert!((Vector::from(patch.variances) - Vector::from(spread.variances)).norm() < 1e-6);
            assert!(patch.thinnest_axis.dot(&spread.thinnest_axis()).abs() > 1.0 - 1e-6);
            assert!(patch.longest_axis.dot(&spread.axes.column(2)).abs() > 1.0 - 1e-6);
        }
    }
}
