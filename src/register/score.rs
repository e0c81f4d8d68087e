//! How well a pose lays each cloud on the other.

use super::problem::{Correspondence, Problem, View};
use crate::geometry::{Matrix3, Pose, add_outer, symmetric_eigen};

/// A point lies on a surface up to this many times the roughness of both.
const ROUGHNESSES: f64 = 2.0;
/// The tolerance is at least this share of a patch's reach, and this many radii: clean scans still bend and drift.
const LEAST_OF_REACH: f64 = 0.1;
const LEAST_OF_RADIUS: f64 = 0.005;
/// The tolerance is at most this many radii, or sparse and scattered clouds would lie on anything.
const MOST_OF_RADIUS: f64 = 0.04;
/// The same limit where there is no surface, and so the whole residual counts.
const MOST_IN_FILLED: f64 = 0.2;
/// Inside a cloud, nearly every place has a point within this share of a patch's reach.
const INSIDE: f64 = 0.6;
/// Normals of one surface agree within 30 degrees.
pub(super) const LEAST_COSINE: f64 = 0.866;
/// A point is near the other cloud up to this many tolerances, or a patch's reach if that is more.
const NEAR_TOLERANCES: f64 = 4.0;
/// Two points within this share of a patch's reach are the same point. By chance, under 1% of a surface's are.
pub(super) const SAME_POINT: f64 = 0.02;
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
        let [source, target] = problem.views(pose).map(|view| NormalMoments::of(&view, problem.has_normals(), probes));
        let turned = |sum: &Matrix3| pose.rotation * sum * pose.rotation.transpose();
        Self {
            pose: *pose,
            overlap: [&source, &target].map(|moments| moments.on.trace() / moments.all.trace()),
            support: [&source, &target].map(|moments| worst_share(&moments.on, &moments.all)),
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
struct NormalMoments {
    all: Matrix3,
    on: Matrix3,
    /// These two are weighted by how much each correspondence says.
    near: Matrix3,
    agreeing: Matrix3,
    copied: f64,
}

impl NormalMoments {
    fn of(view: &View, has_normals: bool, probes: usize) -> Self {
        let probes = &view.from.probes.indices[..probes.min(view.from.probes.indices.len())];
        let (mut moments, everywhere) = (Self::default(), Matrix3::identity() * EVERY_DIRECTION);
        let farthest = (MOST_IN_FILLED * view.radius).max(3.0 * view.to.reach);
        for &index in probes {
            let surfel = view.surfel(index);
            let mut facing = everywhere;
            if has_normals {
                add_outer(&mut facing, &surfel.normal, &surfel.normal);
            }
            moments.all += facing;
            let Some(correspondence) = view.correspondence(index, farthest) else { continue };
            let evidence = facing * say(&correspondence);
            if lies_on(&correspondence, view, has_normals) {
                moments.on += facing;
                moments.near += evidence;
                moments.agreeing += evidence;
            } else if has_normals && hovers(&correspondence, view) {
                moments.near += evidence;
            }
            moments.copied += f64::from(is_copy(&correspondence)) / probes.len() as f64;
        }
        moments
    }
}

/// At a scan's edge, and where normals are blurred, points miss the other surface under a right pose too.
fn say(correspondence: &Correspondence) -> f64 {
    match (correspondence.other.is_edge, correspondence.is_sharp()) {
        (true, _) => 0.02,
        (false, false) => 0.25,
        (false, true) => 1.0,
    }
}

fn tolerance(correspondence: &Correspondence, view: &View) -> f64 {
    let reach = correspondence.own.reach.max(correspondence.other.reach);
    let least = (LEAST_OF_REACH * reach).max(LEAST_OF_RADIUS * view.radius);
    (ROUGHNESSES * correspondence.roughness()).max(least).min(MOST_OF_RADIUS * view.radius)
}

pub(super) fn is_copy(correspondence: &Correspondence) -> bool {
    correspondence.residual().norm() <= SAME_POINT * correspondence.own.reach.min(correspondence.other.reach)
}

/// Whether a point is an inlier: within its partner's patch, and on surfaces also level with it and facing alike.
pub(super) fn lies_on(correspondence: &Correspondence, view: &View, has_normals: bool) -> bool {
    let residual = correspondence.residual();
    if !has_normals {
        return residual.norm()
            <= (INSIDE * correspondence.other.reach.max(correspondence.own.reach)).min(MOST_IN_FILLED * view.radius);
    }
    let off_plane = view.to.plane.map_or(0.0, |plane| residual.dot(&plane).abs());
    residual.norm() <= correspondence.other.reach
        && residual.dot(&correspondence.normal()).abs().max(off_plane) <= tolerance(correspondence, view)
        && !correspondence.crosses(LEAST_COSINE)
}

/// Whether a point is near the other surface and right over it. One beyond its edge is no evidence against a pose.
fn hovers(correspondence: &Correspondence, view: &View) -> bool {
    let (residual, normal, reach) = (correspondence.residual(), correspondence.normal(), correspondence.other.reach);
    residual.norm() <= reach.max(NEAR_TOLERANCES * tolerance(correspondence, view))
        && residual.cross(&normal).norm() <= INSIDE * reach
}

/// The least of v'Pv / v'Wv over all directions v.
fn worst_share(part: &Matrix3, whole: &Matrix3) -> f64 {
    let Some(whitening) = whole.cholesky().and_then(|factor| factor.l().try_inverse()) else { return 0.0 };
    symmetric_eigen(&(whitening * part * whitening.transpose())).0[0].clamp(0.0, 1.0)
}
