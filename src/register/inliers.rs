//! The points that lie on the other cloud, and how closely.

use rayon::prelude::*;

use super::geometry::{Pose, Tree, vector};
use super::pairing::Partners;
use super::problem::{Contact, Problem};
use super::score::{is_copy, lies_on};
use crate::points::Points;

/// The target point nearest to a moved source point.
#[derive(Clone, Copy)]
pub(crate) struct Inlier {
    pub(crate) target: usize,
    /// In the target's units.
    pub(crate) distance: f64,
}

/// Over the source's probes that lie on the target, in the target's units.
pub(super) fn rmse(problem: &Problem, pose: &Pose, partners: Option<&Partners>) -> f64 {
    let ([view, _], has_normals) = (problem.views(pose), problem.has_normals());
    let square = |&index: &usize| {
        let contact = view.contact(index, f64::INFINITY).filter(|contact| lies_on(contact, &view, has_normals))?;
        let partner = partners.and_then(|partners| partners.nearest(&contact.point));
        let gap = contact.point - partner.unwrap_or(contact.partner);
        let heights = [Some(contact.normal()), view.to.plane].into_iter().flatten().map(|normal| gap.dot(&normal));
        Some(if has_normals { heights.map(|height| height * height).sum() } else { gap.norm_squared() })
    };
    let squares: Vec<f64> = view.from.probes.indices.iter().filter_map(square).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt() * problem.frames[1].unit
}

/// Points outside the samples take the local shape of the nearest sampled point.
pub(super) fn of_every_point(problem: &Problem, pose: &Pose, source: &Points, target: &Points) -> Vec<Option<Inlier>> {
    let ([view, _], [source_frame, target_frame]) = (problem.views(pose), problem.frames);
    let target_point = |index: usize| target_frame.enter(&vector(target.point(index)));
    let tree = Tree::new((0..target.len()).map(target_point));
    let inlier = |index: usize| {
        let unmoved = source_frame.enter(&vector(source.point(index)));
        let point = pose.apply(&unmoved);
        let (target, sampled) = (tree.nearest(&point, f64::INFINITY)?, view.to.tree.nearest(&point, f64::INFINITY)?);
        let own = view.site(view.from.tree.nearest(&unmoved, f64::INFINITY)?);
        let contact = Contact { point, partner: view.to.points[sampled], own, other: view.to.sites[sampled] };
        let closest = Contact { partner: target_point(target), ..contact };
        (is_copy(&closest) || lies_on(&contact, &view, problem.has_normals()))
            .then(|| Inlier { target, distance: closest.gap().norm() * target_frame.unit })
    };
    (0..source.len()).into_par_iter().map(inlier).collect()
}
