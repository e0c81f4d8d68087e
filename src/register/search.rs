//! Choosing among starts: each is roughly refined and scored, and the best is finished.

use super::features::Features;
use super::pairing::Pairing;
use super::partial;
use super::problem::Problem;
use super::refine::refine;
use super::score::Scored;
use super::sliced;
use super::verdict::{DISTINCT_FROM, WHOLE_FROM, coincides, is_copy, shows_shape, ties};
use crate::geometry::Pose;
use crate::parallel;
use crate::watch::{Cancelled, Watch};

/// A start is refined on this many probes a side, and scored on that many.
const ROUGH_PROBES: usize = 300;
const ROUGH_STEPS: usize = 14;
const SCORED_PROBES: usize = 600;
/// How far off a proposed start may be, in radii.
const START_SLACK: f64 = 0.2;
/// Nobody knows how good a given pose is, so it is refined with each of these slacks in turn.
const GIVEN_SLACKS: [f64; 5] = [0.0, 0.05, 0.2, 0.8, 4.0];
const GIVEN_STEPS: usize = 50;
/// Starts that reach this share of the best merit might win or tie after more refinement, up to this many.
const CONTENDING_FROM: f64 = 0.7;
const MOST_CONTENDERS: usize = 4;

/// A pose, and what the search learnt on the way to it.
pub(super) struct Found {
    pub(super) pose: Pose,
    /// Whether a different pose does about as well.
    pub(super) is_tied: bool,
    /// The descriptors at about the pose's scale, if they were needed.
    pub(super) features: Option<Features>,
}

impl Found {
    pub(super) fn alone(pose: Pose) -> Self {
        Self { pose, is_tied: false, features: None }
    }
}

/// Searches by sliced transport, and unless that lays whole shapes on each other, by descriptors.
pub(super) fn from_anywhere(problem: &Problem, clean_share: f64, watch: &Watch) -> Result<Found, Cancelled> {
    let starts = sliced::propose(problem, clean_share);
    let sliced =
        contenders(problem, &mut parallel::map(&starts, |start| roughly(problem, start, START_SLACK, ROUGH_STEPS)));
    let leader = &sliced[0];
    let by_slices =
        Found { is_tied: sliced[1..].iter().any(|rival| ties(problem, leader, rival)), ..Found::alone(leader.pose) };
    let is_whole = problem.has_normals() && leader.support.iter().all(|&support| support >= WHOLE_FROM);
    if is_copy(problem, leader) || is_whole && coincides(problem, leader) {
        return Ok(by_slices);
    }
    let Some(partial) = partial::search(problem, &leader.pose, watch)? else { return Ok(by_slices) };
    let mut best = closely(problem, &partial.best);
    let fit_of = |scored: &Scored| if coincides(problem, scored) { scored.fit() } else { 0.0 };
    if !partial.evidence.suffices() && fit_of(leader) > CONTENDING_FROM * fit_of(&best[0]) {
        return Ok(by_slices);
    }
    // Where clean surfaces coincide, detail that is too fine for the descriptors may tell the poses apart.
    if best.iter().any(|scored| coincides(problem, scored)) {
        best.sort_by(by_merit);
    }
    let is_tied = best[1..].iter().any(|rival| problem.separation(&best[0].pose, &rival.pose) > DISTINCT_FROM);
    Ok(Found { pose: best[0].pose, is_tied, features: Some(partial.features) })
}

/// The closest pose that refinement reaches from `start` and that fits, or else the one that comes nearest to fitting.
pub(super) fn from_given(problem: &Problem, start: &Pose, watch: &Watch) -> Result<Found, Cancelled> {
    let (mut features, mut best) = (None::<Features>, (f64::NEG_INFINITY, *start));
    for slack in GIVEN_SLACKS {
        watch.check()?;
        let rough = if slack > 0.0 { roughly(problem, start, slack, GIVEN_STEPS).pose } else { *start };
        let scored = closely(problem, &[rough])[0];
        if is_copy(problem, &scored) || coincides(problem, &scored) {
            return Ok(Found::alone(scored.pose));
        }
        features.take_if(|features| !features.suit(&scored.pose));
        let evidence = shows_shape(problem)
            .then(|| features.get_or_insert_with(|| Features::new(problem, scored.pose.scale)).evidence(&scored.pose));
        if evidence.is_some_and(|evidence| evidence.suffices()) {
            return Ok(Found { features, ..Found::alone(scored.pose) });
        }
        let strength = evidence.map_or(scored.fit(), |evidence| evidence.strength());
        if strength > best.0 {
            best = (strength, scored.pose);
        }
    }
    Ok(Found { features, ..Found::alone(best.1) })
}

fn roughly(problem: &Problem, start: &Pose, slack: f64, steps: usize) -> Scored {
    Scored::new(problem, &refine(problem, start, slack, Pairing::Probes(ROUGH_PROBES), steps), SCORED_PROBES)
}

/// The best few distinct poses, refined and scored on all probes.
fn contenders(problem: &Problem, found: &mut [Scored]) -> Vec<Scored> {
    found.sort_by(by_merit);
    let least = CONTENDING_FROM * found[0].fit();
    let close = found.iter().enumerate().filter(|(rank, scored)| *rank == 0 || scored.fit() > least);
    let chosen = problem.distinct(close.map(|(_, scored)| scored.pose), DISTINCT_FROM, MOST_CONTENDERS);
    let mut best = closely(problem, &chosen);
    best.sort_by(by_merit);
    best
}

/// The poses, refined and scored on all probes.
fn closely(problem: &Problem, poses: &[Pose]) -> Vec<Scored> {
    let refined = |pose| refine(problem, pose, 0.0, Pairing::Probes(usize::MAX), ROUGH_STEPS);
    parallel::map(poses, |pose| Scored::new(problem, &refined(pose), usize::MAX))
}

fn by_merit(a: &Scored, b: &Scored) -> std::cmp::Ordering {
    b.merit().total_cmp(&a.merit())
}
