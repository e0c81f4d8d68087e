//! How well a pose lays each cloud on the other.

use super::geometry::{Matrix, Pose, add_outer, symmetric_eigen};
use super::problem::{Contact, Problem, View};

/// A point lies on a surface up to this many times the roughness of both.
const ROUGHNESSES: f64 = 2.0;
/// The tolerance is at least this share of a patch's reach, and this many radii: clean scans still bend and drift.
const LEAST_OF_REACH: f64 = 0.1;
const LEAST_OF_RADIUS: f64 = 0.005;
/// The tolerance is at most this many radii, or sparse and scattered clouds would lie on anything.
const MOST_OF_RADIUS: f64 = 0.04;
/// The same limit where there is no surface, and so the whole gap counts.
const MOST_IN_FILLED: f64 = 0.2;
/// Inside a cloud, nearly every place has a point within this share of a patch's reach.
const INSIDE: f64 = 0.6;
/// Normals of one surface agree within 30 degrees.
const LEAST_COSINE: f64 = 0.866;
/// A point is near the other cloud up to this many tolerances, or a patch's reach if that is more.
const NEAR_TOLERANCES: f64 = 4.0;
/// Two points within this share of a patch's reach are the same point. By chance, under 1% of a surface's are.
const SAME_POINT: f64 = 0.02;
/// Each normal counts this much in every direction, so that a direction that none faces takes the plain share.
const EVERY_DIRECTION: f64 = 0.02;

/// A pose with its evidence. Pairs of values are for the source and the target.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scored {
    pub(super) pose: Pose,
    /// The share of the probes that lie on the other cloud.
    pub(super) overlap: [f64; 2],
    /// The same share among the surfaces that face the worst direction. A shared floor alone earns nothing here.
    pub(super) support: [f64; 2],
    /// Of the probes on or just over the other cloud, the share that lie on it, in the worst direction.
    /// Surfaces that coincide have nearly 1, however little they overlap. Surfaces that only cross have little.
    pub(super) agreement: f64,
    /// The share of the probes that have their very own copy in the other cloud, on the side with more.
    pub(super) copied: f64,
}

impl Scored {
    pub(super) fn new(problem: &Problem, pose: &Pose, probes: usize) -> Self {
        let [source, target] = problem.views(pose).map(|view| Tally::of(&view, problem.has_normals(), probes));
        let turned = |sum: &Matrix| pose.rotation * sum * pose.rotation.transpose();
        Self {
            pose: *pose,
            overlap: [&source, &target].map(|tally| tally.on.trace() / tally.all.trace()),
            support: [&source, &target].map(|tally| worst_share(&tally.on, &tally.all)),
            agreement: worst_share(
                &(source.agreeing + turned(&target.agreeing)),
                &(source.near + turned(&target.near)),
            ),
            copied: source.copied.max(target.copied),
        }
    }

    /// How well the shapes fit, from 0 to 1. A source shrunk to a dot covers none of the target, and scores 0.
    pub(super) fn fit(&self) -> f64 {
        (self.support[0] * self.support[1]).sqrt() * self.agreement
    }

    /// What poses are chosen by: the fit, and then whether the very points coincide.
    pub(super) fn merit(&self) -> f64 {
        self.fit() * (1.0 + self.copied)
    }
}

/// Sums of the outer products of normals over one side's probes, in the other side's coordinates.
#[derive(Default)]
struct Tally {
    all: Matrix,
    on: Matrix,
    /// These two are weighted by how much each contact says.
    near: Matrix,
    agreeing: Matrix,
    copied: f64,
}

impl Tally {
    fn of(view: &View, has_normals: bool, probes: usize) -> Self {
        let probes = &view.from.probes.indices[..probes.min(view.from.probes.indices.len())];
        let (mut tally, everywhere) = (Self::default(), Matrix::identity() * EVERY_DIRECTION);
        let farthest = (MOST_IN_FILLED * view.radius).max(3.0 * view.to.reach);
        for &index in probes {
            let site = view.site(index);
            let mut facing = everywhere;
            if has_normals {
                add_outer(&mut facing, &site.normal, &site.normal);
            }
            tally.all += facing;
            let Some(contact) = view.contact(index, farthest) else { continue };
            let evidence = facing * say(&contact);
            if lies_on(&contact, view, has_normals) {
                tally.on += facing;
                tally.near += evidence;
                tally.agreeing += evidence;
            } else if has_normals && hovers(&contact, view) {
                tally.near += evidence;
            }
            tally.copied += f64::from(is_copy(&contact)) / probes.len() as f64;
        }
        tally
    }
}

/// At a scan's edge, and where normals are blurred, points miss the other surface under a right pose too.
fn say(contact: &Contact) -> f64 {
    match (contact.other.is_edge, contact.is_sharp()) {
        (true, _) => 0.02,
        (false, false) => 0.25,
        (false, true) => 1.0,
    }
}

fn tolerance(contact: &Contact, view: &View) -> f64 {
    let reach = contact.own.reach.max(contact.other.reach);
    let least = (LEAST_OF_REACH * reach).max(LEAST_OF_RADIUS * view.radius);
    (ROUGHNESSES * contact.roughness()).max(least).min(MOST_OF_RADIUS * view.radius)
}

pub(super) fn is_copy(contact: &Contact) -> bool {
    contact.gap().norm() <= SAME_POINT * contact.own.reach.min(contact.other.reach)
}

/// Whether a point is an inlier: within its partner's patch, and on surfaces also level with it and facing alike.
pub(super) fn lies_on(contact: &Contact, view: &View, has_normals: bool) -> bool {
    let gap = contact.gap();
    if !has_normals {
        return gap.norm() <= (INSIDE * contact.other.reach.max(contact.own.reach)).min(MOST_IN_FILLED * view.radius);
    }
    let off_plane = view.to.plane.map_or(0.0, |plane| gap.dot(&plane).abs());
    gap.norm() <= contact.other.reach
        && gap.dot(&contact.normal()).abs().max(off_plane) <= tolerance(contact, view)
        && !contact.crosses(LEAST_COSINE)
}

/// Whether a point is near the other surface and right over it. One beyond its edge is no evidence against a pose.
fn hovers(contact: &Contact, view: &View) -> bool {
    let (gap, normal, reach) = (contact.gap(), contact.normal(), contact.other.reach);
    gap.norm() <= reach.max(NEAR_TOLERANCES * tolerance(contact, view)) && gap.cross(&normal).norm() <= INSIDE * reach
}

/// The least of v'Pv / v'Wv over all directions v.
fn worst_share(part: &Matrix, whole: &Matrix) -> f64 {
    let Some(whitening) = whole.cholesky().and_then(|factor| factor.l().try_inverse()) else { return 0.0 };
    symmetric_eigen(&(whitening * part * whitening.transpose())).0[0].clamp(0.0, 1.0)
}
