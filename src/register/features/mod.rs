//! Scans that overlap in part: descriptors of local shape propose poses, and bear witness to them.

mod consensus;
mod descriptor;
mod evidence;
mod nearest;

use evidence::SAME_SCALE;
pub(super) use evidence::{ENOUGH, Evidence};

use super::cloud::Cloud;
use super::pairing::Pairing;
use super::problem::Problem;
use super::refine::refine;
use crate::geometry::{Pose, factor};
use crate::parallel;
use consensus::{Consensus, Match, Range};
use descriptor::{Descriptor, describe_all};

/// The clouds are thinned to this many points, as a geometric mean. Half as many miss narrow overlaps.
const KEYPOINTS: f64 = 4000.0;
/// However small the other cloud is, one has at most this many, which bounds the time.
const MOST_KEYPOINTS: f64 = 20_000.0;
/// A descriptor's radius, in spacings. Smaller ones all look alike, and larger ones are cut by the edge of the overlap.
const DESCRIPTOR_RADIUS: f64 = 9.0;
/// An outline has its points in a row, so it is thinned this much more, and described this much further.
const OUTLINE_SPACING: f64 = 2.0;
const OUTLINE_RADIUS: f64 = 3.0;
/// The most distinctive matches are kept, and the first of those are seeds. The rest are nearly all wrong.
const MATCHES: usize = 6000;
const SEEDS: usize = 1600;
/// A proposed pose is off by up to this many spacings, and is refined on this many points a side in this many steps.
const START_SLACK: f64 = 3.0;
const REFINED_ON: usize = 600;
const STEPS: usize = 10;

/// Both clouds at one spacing, with a descriptor for each point.
pub(super) struct Features {
    coarse: Problem,
    descriptors: [Vec<Descriptor>; 2],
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
        let (sparser, wider) = if target.plane.is_some() { (OUTLINE_SPACING, OUTLINE_RADIUS) } else { (1.0, 1.0) };
        let spacing = sparser * (usual[0] * usual[1]).sqrt().max(finest[0]).max(finest[1]);
        let describe = |cloud: &Cloud, spacing: f64| {
            let mut coarse = cloud.coarsened(spacing, problem.seed);
            (describe_all(&mut coarse, wider * DESCRIPTOR_RADIUS * spacing), coarse)
        };
        let (source, target) = parallel::join(|| describe(source, spacing / scale), || describe(target, spacing));
        let (clouds, descriptors) = ([source.1, target.1], [source.0, target.0]);
        let pair = |indices: [usize; 2]| Match {
            points: [0, 1].map(|side| clouds[side].points[indices[side]]),
            normals: [0, 1].map(|side| clouds[side].surfels[indices[side]].normal),
        };
        let consensus =
            Consensus::new(nearest::matches(&descriptors).into_iter().take(MATCHES).map(pair).collect(), spacing);
        Self { coarse: Problem { clouds, ..*problem }, descriptors, consensus, scale }
    }

    /// Up to `count` poses that many matches agree on, likeliest first. Their scale is ours within `scale_error` times.
    pub(super) fn propose(&self, scale_error: f64, count: usize) -> Vec<Pose> {
        let ([source, target], mut freedom) = (&self.coarse.clouds, self.coarse.freedom);
        freedom.scales &= scale_error > 1.0;
        let planes = source.plane.zip(target.plane).map(Into::into);
        self.consensus.poses(Range { freedom, planes, scale: self.scale, scale_error }, SEEDS, count)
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
        Evidence::new(&self.coarse, &self.descriptors, self.consensus.places(pose), pose)
    }
}
