//! Choosing among starts: each is roughly refined and scored, and the best is finished.

use super::pairing::{Pairing, Partners};
use super::problem::Problem;
use super::refine::refine;
use super::score::Scored;
use super::starts::{features, sliced};
use super::verdict::{DISTINCT_FROM, fits, mismatch};
use crate::geometry::Pose;
use crate::parallel;
use crate::watch::{Cancelled, Watch};

/// A start is refined on this many probes a side, and scored on that many.
const ROUGH_PROBES: usize = 300;
const ROUGH_STEPS: usize = 14;
const SCORED_PROBES: usize = 600;
/// How far off a proposed start may be, in radii.
const START_SLACK: f64 = 0.2;
/// Nobody knows how good a given pose is, so it is refined with each of these slacks.
const GIVEN_SLACKS: [f64; 4] = [0.03, 0.2, 0.8, 4.0];
const GIVEN_STEPS: usize = 50;
/// Starts that reach this share of the best merit might win or tie after more refinement, up to this many.
const CONTENDING_FROM: f64 = 0.7;
const MOST_CONTENDERS: usize = 4;
/// Surfaces converge in a few steps. Filled regions, which only their edges steer, may need all of these.
const FINAL_STEPS: usize = 40;
/// With this much support on both sides, the clouds are whole shapes and descriptors have nothing to add.
const WHOLE_FROM: f64 = 0.8;
/// So little mismatch leaves no reason to search on.
const CONVINCING_BELOW: f64 = 0.45;

/// The poses in contention, best first, from every source of starts that is needed.
pub(super) fn from_anywhere(problem: &Problem, clean_share: f64, watch: &Watch) -> Result<Vec<Scored>, Cancelled> {
    let tried = |starts: Vec<Pose>| -> Vec<Scored> {
        parallel::map(&starts, |start| roughly(problem, start, START_SLACK, ROUGH_STEPS))
    };
    let mut found = tried(sliced::propose(problem, clean_share));
    let mut best = contenders(problem, &mut found);
    let rounds = features::rounds(problem);
    for (done, attempts) in rounds.iter().enumerate() {
        let leader = &best[0];
        let whole = leader.support.iter().all(|&support| support >= WHOLE_FROM);
        if fits(problem, leader) && (whole || done > 0 && mismatch(problem, leader) <= CONVINCING_BELOW) {
            break;
        }
        watch.report((done + 1) as f64 / (rounds.len() + 2) as f64)?;
        found.extend(tried(parallel::map(attempts, |attempt| attempt.propose(problem)).concat()));
        best = contenders(problem, &mut found);
    }
    Ok(best)
}

/// The best pose that refinement reaches from `start`.
pub(super) fn from_given(problem: &Problem, start: &Pose) -> Vec<Scored> {
    let mut found: Vec<_> = parallel::map(GIVEN_SLACKS.iter(), |&slack| roughly(problem, start, slack, GIVEN_STEPS));
    let mut best = contenders(problem, &mut found);
    // A pose that fits close to the given one is the one meant, even if a symmetric one fits a little better.
    let distance =
        |scored: &Scored| if fits(problem, scored) { problem.separation(&scored.pose, start) } else { f64::MAX };
    best.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    best.truncate(1);
    best
}

/// Refines the chosen pose on every sampled point.
pub(super) fn finish(problem: &Problem, pose: &Pose, partners: &[Option<Partners>; 2]) -> Pose {
    let pairing = if partners.iter().any(Option::is_some) { Pairing::Partners(partners) } else { Pairing::Samples };
    refine(problem, pose, 0.0, pairing, FINAL_STEPS)
}

fn roughly(problem: &Problem, start: &Pose, slack: f64, steps: usize) -> Scored {
    Scored::new(problem, &refine(problem, start, slack, Pairing::Probes(ROUGH_PROBES), steps), SCORED_PROBES)
}

/// The best few distinct poses, refined and scored on all probes.
fn contenders(problem: &Problem, found: &mut [Scored]) -> Vec<Scored> {
    let by_merit = |a: &Scored, b: &Scored| b.merit().total_cmp(&a.merit());
    found.sort_by(by_merit);
    let least = CONTENDING_FROM * found[0].fit();
    let close = found.iter().enumerate().filter(|(rank, scored)| *rank == 0 || scored.fit() > least);
    let chosen = problem.distinct(close.map(|(_, scored)| scored.pose), DISTINCT_FROM, MOST_CONTENDERS);
    let closely = |pose| refine(problem, pose, 0.0, Pairing::Probes(usize::MAX), ROUGH_STEPS);
    let mut best: Vec<_> = parallel::map(chosen.iter(), |pose| Scored::new(problem, &closely(pose), usize::MAX));
    best.sort_by(by_merit);
    best
}
