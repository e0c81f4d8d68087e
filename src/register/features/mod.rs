//! Scans that overlap in part: descriptors of local shape propose poses, and bear witness to them.

mod consensus;
mod descriptor;
mod evidence;
mod nearest;

use std::sync::Arc;

use evidence::SAME_SCALE;
pub(super) use evidence::{ENOUGH, Evidence};

use super::cloud::Cloud;
use super::pairing::Pairing;
use super::problem::Problem;
use super::refine::refine;
use crate::geometry::{Pose, factor};
use crate::parallel;
pub(super) use consensus::{Consensus, Match, Range};
use descriptor::describe_all;
pub(super) use descriptor::{Descriptor, squared_distance};
pub(super) use nearest::matches;

/// The clouds are thinned to this many points, as a geometric mean. Half as many miss narrow overlaps.
pub(super) const KEYPOINTS: f64 = 4000.0;
/// However small the other cloud is, one has at most this many, which bounds the time.
const MOST_KEYPOINTS: f64 = 20_000.0;
/// A descriptor's radius, in spacings. Smaller ones all look alike, and larger ones are cut by the edge of the overlap.
const DESCRIPTOR_RADIUS: f64 = 9.0;
/// An outline has its points in a row, so it is thinned this much more, and described this much further.
const OUTLINE_SPACING: f64 = 2.0;
const OUTLINE_RADIUS: f64 = 3.0;
/// A proposed pose is off by up to this many spacings, and is refined on this many points a side in this many steps.
const START_SLACK: f64 = 3.0;
const REFINED_ON: usize = 600;
const STEPS: usize = 10;

/// A cloud at a chosen spacing, with a descriptor for each point.
#[derive(Clone)]
pub(super) struct Described {
    pub(super) cloud: Arc<Cloud>,
    pub(super) descriptors: Arc<[Descriptor]>,
}

impl Described {
    /// `spacing` is that for a surface.
    pub(super) fn new(cloud: &Cloud, spacing: f64, seed: u64) -> Self {
        let (sparser, wider) = if cloud.plane.is_some() { (OUTLINE_SPACING, OUTLINE_RADIUS) } else { (1.0, 1.0) };
        let mut coarse = cloud.coarsened(sparser * spacing, seed);
        let descriptors = describe_all(&mut coarse, wider * DESCRIPTOR_RADIUS * (sparser * spacing)).into();
        Self { cloud: Arc::new(coarse), descriptors }
    }
}

/// Both clouds at one spacing, with a descriptor for each point.
pub(super) struct Features {
    coarse: Problem,
    descriptors: [Arc<[Descriptor]>; 2],
    consensus: Consensus,
    /// The scale at which the spacings are equal.
    pub(super) scale: f64,
}

impl Features {
    pub(super) fn new(problem: &Problem, scale: f64) -> Self {
        Self::with_keypoints(problem, scale, KEYPOINTS)
    }

    /// Several times faster, and enough for a wide overlap.
    pub(super) fn sparse(problem: &Problem, scale: f64) -> Self {
        Self::with_keypoints(problem, scale, KEYPOINTS / 3.0)
    }

    fn with_keypoints(problem: &Problem, scale: f64, count: f64) -> Self {
        let [source, target] = &problem.clouds;
        let spacings = |of: &dyn Fn(&Cloud) -> f64| [of(source) * scale, of(target)];
        let usual = spacings(&|cloud| cloud.spacing_for(count));
        let finest =
            spacings(&|cloud| cloud.spacing_for(MOST_KEYPOINTS * count / KEYPOINTS).max(cloud.finest_spacing()));
        let spacing = (usual[0] * usual[1]).sqrt().max(finest[0]).max(finest[1]);
        let describe = |cloud: &Cloud, spacing: f64| Described::new(cloud, spacing, problem.seed);
        let described = parallel::join(|| describe(source, spacing / scale), || describe(target, spacing));
        Self::of(problem, described.into(), scale, true)
    }

    /// Clouds that are not `matched` propose nothing and have no places, but serve to refine and weigh a known pose.
    pub(super) fn of(problem: &Problem, [source, target]: [Described; 2], scale: f64, matched: bool) -> Self {
        let (clouds, descriptors) = ([source.cloud, target.cloud], [source.descriptors, target.descriptors]);
        let pair = |indices: [usize; 2]| Match {
            points: [0, 1].map(|side| clouds[side].points[indices[side]]),
            normals: [0, 1].map(|side| clouds[side].surfels[indices[side]].normal),
        };
        let alike = if matched { matches(descriptors.each_ref().map(|all| &**all)) } else { Vec::new() };
        let consensus = Consensus::new(alike.into_iter().map(pair), problem.freedom, clouds[1].probes.spacing);
        Self { coarse: Problem { clouds, ..*problem }, descriptors, consensus, scale }
    }

    /// Up to `count` poses that many matches agree on, likeliest first. Their scale is ours within `scale_error` times.
    pub(super) fn propose(&self, scale_error: f64, count: usize) -> Vec<Pose> {
        let ([source, target], mut freedom) = (&self.coarse.clouds, self.coarse.freedom);
        freedom.scales &= scale_error > 1.0;
        let planes = source.plane.zip(target.plane).map(Into::into);
        self.consensus.poses(Range { freedom, planes, scale: self.scale, scale_error }, count)
    }

    /// Whether the descriptors have the right size for a pose.
    pub(super) fn suit(&self, pose: &Pose) -> bool {
        factor(pose.scale, self.scale) <= SAME_SCALE
    }

    pub(super) fn refined(&self, start: &Pose) -> Pose {
        let slack = START_SLACK * self.coarse.clouds[1].probes.spacing / self.coarse.smaller(start).1;
        refine(&self.coarse, start, slack, Pairing::Probes(REFINED_ON), STEPS)
    }

    pub(super) fn evidence(&self, pose: &Pose) -> Evidence {
        Evidence::new(&self.coarse, self.descriptors.each_ref().map(|all| &**all), self.consensus.places(pose), pose)
    }
}
