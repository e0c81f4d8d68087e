//! Starts for scans that overlap in part: local descriptors are matched, and the matches vote on poses.

use super::consensus::{Consensus, Match};
use super::descriptor::Keypoints;
use super::nearest::most_similar;
use crate::geometry::Pose;
use crate::parallel;
use crate::register::problem::Problem;

/// Descriptors still match when the scale is off by this factor, so guesses of it are this far apart.
const SCALE_STEP: f64 = 1.4;
/// Guesses closer than this factor are one guess.
const SAME_SCALE: f64 = 1.1;
/// A guess that one cloud is this many times as wide as the other leaves too few points in the smaller.
const MOST_DISPARITY: f64 = 4.0;
/// The share of the matches that are tried as seeds.
const SEED_SHARE: f64 = 0.25;
const POSES_AN_ATTEMPT: usize = 6;
/// Poses closer than this many radii end in the same pose.
const SAME_START: f64 = 0.15;

/// How finely the clouds are described.
#[derive(Clone, Copy, Debug)]
struct Detail {
    /// The points' spacing, in spacings of the probes.
    spacing: f64,
    /// A descriptor's radius, in spacings of the points.
    radius: f64,
}

/// The first suits most scans. Smaller descriptors fit in a narrow overlap, and larger ones see through noise.
const DETAILS: [Detail; 3] =
    [Detail { spacing: 1.0, radius: 6.0 }, Detail { spacing: 0.6, radius: 6.0 }, Detail { spacing: 1.2, radius: 10.0 }];
/// An outline has far fewer neighbours within a radius than a surface has.
const OUTLINE: Detail = Detail { spacing: 2.0, radius: 4.0 };

/// One guess of the scale, and one level of detail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    scale: f64,
    detail: Detail,
}

/// Rounds of attempts, the likeliest first.
pub(crate) fn rounds(problem: &Problem) -> Vec<Vec<Attempt>> {
    if !problem.has_normals() {
        return Vec::new();
    }
    let [first, finer, wider] = DETAILS;
    let attempts = |scales: &[f64], detail| scales.iter().map(|&scale| Attempt { scale, detail }).collect();
    let same_units = problem.unmoved().scale;
    if !problem.freedom.scales {
        return DETAILS.map(|detail| attempts(&[same_units], detail)).into();
    }
    // Most scans either share their units or cover similar areas.
    let same_area = problem.clouds[1].extent() / problem.clouds[0].extent();
    let disparity = (same_units / same_area).max(same_area / same_units);
    let likely = match disparity {
        ..SAME_SCALE => vec![same_units],
        ..MOST_DISPARITY => vec![same_area, same_units],
        _ => vec![same_area],
    };
    let stepped = |steps: u8| {
        let factor = libm::pow(SCALE_STEP, steps.into());
        attempts(&[same_area * factor, same_area / factor], first)
    };
    let far = [stepped(2), stepped(3)].concat();
    vec![attempts(&likely, first), stepped(1), attempts(&likely, finer), far, attempts(&likely, wider)]
}

impl Attempt {
    /// The poses that most matches agree on, best first.
    pub(crate) fn propose(&self, problem: &Problem) -> Vec<Pose> {
        let [source, target] = &problem.clouds;
        let planes = source.plane.zip(target.plane).map(<[_; 2]>::from);
        let Detail { spacing: sparser, radius: wider } =
            if planes.is_some() { OUTLINE } else { Detail { spacing: 1.0, radius: 1.0 } };
        // Both clouds are thinned alike. If one is larger, the spacing is a compromise between the two.
        let spacings = [source.probes.spacing * self.scale, target.probes.spacing];
        let spacing = (spacings[0] * spacings[1]).sqrt() * self.detail.spacing * sparser;
        let spacing = spacing.max(0.4 * (source.reach * self.scale).max(target.reach));
        let radius = spacing * self.detail.radius * wider;
        let keypoints = parallel::join(
            || Keypoints::new(source, spacing / self.scale, radius / self.scale),
            || Keypoints::new(target, spacing, radius),
        );
        let matches = matches(&keypoints.into());
        let scale_range = if problem.freedom.scales { SCALE_STEP } else { 1.0 };
        let consensus =
            Consensus { matches: &matches, freedom: problem.freedom, planes, scale: self.scale, scale_range, spacing };
        let poses = consensus.poses((SEED_SHARE * matches.len() as f64).ceil() as usize);
        let agreed = poses.into_iter().filter(|(count, _)| *count > 0).map(|(_, pose)| pose);
        problem.distinct(agreed, SAME_START, POSES_AN_ATTEMPT)
    }
}

/// Each point with the most similar one of the other cloud. Mutual and distinctive matches come first.
fn matches(keypoints: &[Keypoints; 2]) -> Vec<Match> {
    if keypoints.iter().any(|keypoints| keypoints.points.is_empty()) {
        return Vec::new();
    }
    let similar = most_similar(&keypoints[0].descriptors, &keypoints[1].descriptors);
    let mut ranked = Vec::new();
    for side in [0, 1] {
        for (own, nearest) in similar[side].iter().enumerate() {
            let other = nearest.index();
            let mutual = similar[1 - side][other].index() == own;
            if side == 0 || !mutual {
                let ratio = nearest.ratio() + f64::from(!mutual);
                ranked.push((ratio, if side == 0 { [own, other] } else { [other, own] }));
            }
        }
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let pair = |(_, indices): (f64, [usize; 2])| Match {
        points: [0, 1].map(|side| keypoints[side].points[indices[side]]),
        normals: [0, 1].map(|side| keypoints[side].normals[indices[side]]),
    };
    ranked.into_iter().map(pair).collect()
}
