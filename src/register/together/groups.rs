//! Growing groups of scans along the links that bear each other out.
//!
//! Two groups are joined by the pose that most of the links between them agree on, the best supported pair first. So a wrong
//! link is outvoted by those around a loop, and several weak ones can make up for a strong one.

use std::collections::BTreeMap;

use super::links::{Link, Survey};
use crate::geometry::Pose;
use crate::register::features::ENOUGH;

/// Links that disagree, with this share of the support, leave a join in doubt.
const TIED_FROM: f64 = 0.7;

pub(super) struct Groups {
    /// For each scan, the scan whose frame its group uses, and its pose in that frame.
    roots: Vec<usize>,
    poses: Vec<Pose>,
    /// The same roots, had only the joins been made that are beyond doubt.
    sure_roots: Vec<usize>,
}

/// A way to join two groups.
struct Join {
    roots: [usize; 2],
    /// From the first group's frame to the second's.
    pose: Pose,
    support: f64,
    /// The scans of the links that agree, if the join is beyond doubt.
    sure_pairs: Vec<[usize; 2]>,
}

impl Groups {
    pub(super) fn of(survey: &Survey, links: &[Link]) -> Self {
        let alone = Vec::from_iter(0..survey.scans.len());
        let mut groups = Self { poses: vec![Pose::identity(); alone.len()], roots: alone.clone(), sure_roots: alone };
        while let Some(Join { roots: [from, to], pose, sure_pairs, .. }) = groups.best_join(survey, links) {
            for (root, own) in groups.roots.iter_mut().zip(&mut groups.poses).filter(|(root, _)| **root == from) {
                (*root, *own) = (to, own.then(&pose));
            }
            for pair in sure_pairs {
                let [from, to] = pair.map(|scan| groups.sure_roots[scan]);
                groups.sure_roots.iter_mut().filter(|root| **root == from).for_each(|root| *root = to);
            }
        }
        groups
    }

    fn best_join(&self, survey: &Survey, links: &[Link]) -> Option<Join> {
        let mut between: BTreeMap<[usize; 2], Vec<Link>> = BTreeMap::new();
        for link in links.iter().filter(|link| !self.are_joined(link.scans[0], link.scans[1])) {
            let [source, target] = link.scans;
            let turned = Link { scans: [target, source], pose: link.pose.inverse(), ..*link };
            let link = if self.roots[source] > self.roots[target] { *link } else { turned };
            between.entry(link.scans.map(|scan| self.roots[scan])).or_default().push(link);
        }
        let joins = between.into_iter().filter_map(|(roots, links)| self.join(survey, roots, &links));
        joins.filter(|join| join.support >= ENOUGH).max_by(|a, b| a.support.total_cmp(&b.support))
    }

    fn join(&self, survey: &Survey, roots: [usize; 2], links: &[Link]) -> Option<Join> {
        let implied =
            |link: &Link| self.poses[link.scans[0]].inverse().then(&link.pose).then(&self.poses[link.scans[1]]);
        let agrees = |pose: &Pose, link: &Link| {
            let [source, target] = link.scans.map(|scan| &self.poses[scan]);
            survey.agree(link.scans, &link.pose, &source.then(pose).then(&target.inverse()))
        };
        let supported = |link: &Link| {
            let pose = implied(link);
            (
                links.iter().filter(|other| agrees(&pose, other)).map(|other| other.strength).sum::<f64>(),
                link.strength,
                pose,
            )
        };
        let (support, _, pose) =
            links.iter().map(supported).max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        let (agreeing, others): (Vec<&Link>, Vec<&Link>) = links.iter().partition(|link| agrees(&pose, link));
        let is_contested = others.into_iter().any(|link| supported(link).0 >= TIED_FROM * support);
        let is_sure = !is_contested && (agreeing.len() > 1 || agreeing.iter().any(|link| !link.is_ambiguous));
        Some(Join {
            roots,
            pose,
            support,
            sure_pairs: agreeing.iter().filter(|_| is_sure).map(|link| link.scans).collect(),
        })
    }

    pub(super) fn are_joined(&self, scan: usize, other: usize) -> bool {
        self.roots[scan] == self.roots[other]
    }

    pub(super) fn is_sure_between(&self, scan: usize, other: usize) -> bool {
        self.sure_roots[scan] == self.sure_roots[other]
    }

    fn size(&self, scan: usize) -> usize {
        self.roots.iter().filter(|&&root| root == self.roots[scan]).count()
    }

    /// The first scan of the largest group.
    pub(super) fn largest(&self) -> usize {
        (0..self.roots.len()).rev().max_by_key(|&scan| self.size(scan)).unwrap_or(0)
    }

    /// The scan that sets the frame.
    pub(super) fn anchor(&self) -> usize {
        if self.size(0) > 1 { 0 } else { self.largest() }
    }

    /// None for the scans of other groups, and for the anchor itself if it is alone.
    pub(super) fn poses_in_frame_of(&self, anchor: usize) -> Vec<Option<Pose>> {
        let (to_anchor, is_alone) = (self.poses[anchor].inverse(), self.size(anchor) == 1);
        (0..self.roots.len())
            .map(|scan| (self.are_joined(scan, anchor) && !is_alone).then(|| self.poses[scan].then(&to_anchor)))
            .collect()
    }
}
