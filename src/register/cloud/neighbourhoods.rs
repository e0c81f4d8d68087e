//! The neighbourhood of every point of a cloud, with the clutter taken out.

use super::patch::Patch;
use crate::geometry::{NEIGHBOURS, Spread, Tree, Vector, quantile};
use crate::parallel;

/// A cloud lies in a plane when its thickness is under this share of its width.
const PLANAR_BELOW: f64 = 0.01;
/// A width under this share of the length is rounding error, even in single precision.
const STRAIGHT_BELOW: f64 = 1e-6;
/// A point is sparse when its patch reaches this many times as far as a typical one.
const SPARSE_FROM: f64 = 2.0;
/// The typical patch is taken at this quantile, so that it is a clean one even if most points are clutter.
const TYPICAL_QUANTILE: f64 = 0.2;
/// Sparse points stay if their neighbourhood is this flat: the far range of a scan is sparse too.
const FLAT_BELOW: f64 = 0.25;
/// A point hovers beside a surface when its patch reaches this many times as far as its neighbours' do.
/// On the surface's own edge the ratio is at most the square root of 2.
const HOVERING_FROM: f64 = 1.6;
/// Smaller clouds have no density to judge by.
const FEWEST_TO_CLEAN: usize = 4 * NEIGHBOURS;

pub(crate) struct Neighbourhoods {
    pub(super) points: Vec<Vector>,
    pub(super) patches: Vec<Patch>,
}

impl Neighbourhoods {
    /// `clean_share` is how much of the cloud is known to be clean, or 1.
    pub(crate) fn of(points: &[Vector], clean_share: f64) -> Self {
        let (tree, points) = Tree::reordering(points);
        let (patches, neighbours): (Vec<Patch>, Vec<[u32; NEIGHBOURS]>) = parallel::tabulate(points.len(), |at| {
            let point = &points[at];
            let found = tree.neighbours(point);
            let mut indices = [0; NEIGHBOURS];
            found.clone().enumerate().for_each(|(slot, index)| indices[slot] = index as u32);
            (Patch::around(point, found.map(|index| points[index])), indices)
        })
        .into_iter()
        .unzip();
        if points.len() < FEWEST_TO_CLEAN {
            return Self { points, patches };
        }

        let planar = is_planar(&Spread::of(points.iter().copied()));
        let reach_at = |share| quantile(patches.iter().map(|patch| patch.reach), share);
        let typical = reach_at(TYPICAL_QUANTILE.min(clean_share / 2.0));
        let sparse = (SPARSE_FROM * typical).min(reach_at(clean_share));
        let is_clean = |&index: &usize| {
            let mean = |value: &dyn Fn(&Patch) -> f64| {
                neighbours[index].iter().map(|&other| value(&patches[other as usize])).sum::<f64>() / NEIGHBOURS as f64
            };
            let reach = patches[index].reach;
            reach <= typical
                || reach <= HOVERING_FROM * mean(&|patch| patch.reach)
                    && (reach <= sparse || mean(&|patch| patch.scatter(planar)) < FLAT_BELOW)
        };
        let clean: (Vec<_>, Vec<_>) = (0..points.len()).filter(is_clean).map(|at| (points[at], patches[at])).unzip();
        let (points, patches) = if clean.0.len() < NEIGHBOURS { (points, patches) } else { clean };
        Self { points, patches }
    }

    /// The normal of the plane that the cloud lies in, if there is just one.
    pub(super) fn plane(&self) -> Option<Vector> {
        let spread = Spread::of(self.points.iter().copied());
        (is_planar(&spread) && !is_straight(&spread)).then(|| spread.thinnest_axis())
    }
}

fn is_planar(spread: &Spread) -> bool {
    spread.variances[0] <= PLANAR_BELOW * PLANAR_BELOW * spread.variances[1] || is_straight(spread)
}

fn is_straight(spread: &Spread) -> bool {
    spread.variances[1] <= STRAIGHT_BELOW * STRAIGHT_BELOW * spread.variances[2]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random_vector;
    use crate::random::Random;

    #[test]
    fn clutter_goes_and_a_sparse_wall_stays() {
        let mut random = Random::new(0);
        let mut points: Vec<Vector> = (0..3000).map(|_| random_vector(&mut random).normalize()).collect();
        points.extend((0..300).map(|_| Vector::new(20.0, random.between(-9.0, 9.0), random.between(-9.0, 9.0))));
        points.extend((0..900).map(|_| Vector::from_fn(|_, _| random.between(-5.0, 5.0))));
        let kept = Neighbourhoods::of(&points, 1.0).points;
        let on_ball = kept.iter().filter(|point| (point.norm() - 1.0).abs() < 1e-9).count();
        let on_wall = kept.iter().filter(|point| point.x == 20.0).count();
        assert!(on_ball > 2970 && on_wall > 290 && kept.len() - on_ball - on_wall < 30, "{on_ball} {on_wall}");
    }
}
