//! A cloud at a chosen spacing, so that two clouds show the same detail however they were sampled.

use super::patch::{Facet, Patch};
use super::{Cloud, Subsample, Surfel};
use crate::geometry::{Tree, Vector, median};
use crate::parallel;
use crate::random::Random;

/// A normal is taken over this many spacings: some 25 points, which see through noise, thin walls and tree crowns.
const NORMAL_RADIUS: f64 = 3.0;
/// A ball of this share of a patch's reach holds two points, so thinning any finer would change nothing.
const FINEST_OF_REACH: f64 = 0.4;
/// Clutter seldom has this many points within one spacing.
const CROWD: usize = 4;

impl Cloud {
    pub(crate) fn densest(&self) -> (&[Vector], &Tree) {
        self.partners.as_ref().map_or((&self.points, &self.tree), |partners| (&partners.points, &partners.tree))
    }

    /// The least spacing that the points can fill.
    pub(crate) fn finest_spacing(&self) -> f64 {
        FINEST_OF_REACH * self.reach * (self.points.len() as f64 / self.densest().0.len() as f64).sqrt()
    }

    /// Points about `spacing` apart, each the mean of those around it. All of them are probes.
    pub(crate) fn coarsened(&self, spacing: f64, seed: u64) -> Self {
        let points = self.local_means(spacing);
        let (tree, reach) = (Tree::new(points.iter().copied()), 2.0 * spacing);
        let surfel = |near: &mut Vec<Vector>, point: &Vector| {
            near.clear();
            tree.within(point, NORMAL_RADIUS * spacing, |other| near.push(points[other]));
            let patch = Patch::around(point, near.iter().copied());
            let Facet { normal, roughness, blur, is_line } = patch.facet(self.plane.as_ref());
            // A lone ring shows where the scanner stood, and would match the other scanner's.
            (!is_line).then(|| (*point, Surfel { normal, roughness, blur, reach, is_edge: patch.is_edge() }))
        };
        let task = |near: &mut Vec<Vector>, task: &[Vector]| {
            Vec::from_iter(task.iter().filter_map(|point| surfel(near, point)))
        };
        let (points, surfels): (Vec<_>, Vec<_>) =
            parallel::map_with(points.chunks(128), Vec::new, task).into_iter().flatten().unzip();
        let tree = Tree::new(points.iter().copied());
        let mut indices = Vec::from_iter(0..points.len());
        Random::new(seed).shuffle(&mut indices);
        let (probes, roughness) =
            (Subsample { indices, spacing }, median(surfels.iter().map(|surfel| surfel.roughness)));
        Self { points, surfels, tree, partners: None, probes, roughness, reach, ..*self }
    }

    fn local_means(&self, spacing: f64) -> Vec<Vector> {
        let (dense, tree) = self.densest();
        let (mut covered, mut means) = (vec![false; dense.len()], Vec::new());
        for (index, point) in dense.iter().enumerate() {
            if covered[index] {
                continue;
            }
            let (mut sum, mut count) = (Vector::zeros(), 0);
            tree.within(point, spacing, |other| (sum, count, covered[other]) = (sum + dense[other], count + 1, true));
            let is_among = |at: usize| (self.points[at] - point).norm() <= FINEST_OF_REACH * self.surfels[at].reach;
            if count >= CROWD || count > 0 && self.tree.nearest(point, f64::INFINITY).is_some_and(is_among) {
                means.push(sum / count as f64);
            }
        }
        means
    }
}
