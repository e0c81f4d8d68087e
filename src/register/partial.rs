//! The search among scans that overlap in part: descriptors at each likely scale, until a pose convinces.

use super::features::{ENOUGH, Evidence, Features};
use super::problem::Problem;
use super::verdict::{DISTINCT_FROM, shows_shape};
use crate::geometry::{Pose, factor};
use crate::parallel;
use crate::watch::{Cancelled, Watch};

/// Descriptors still match when the scale is off by this factor, so guesses of it are this far apart.
const SCALE_STEP: f64 = 1.4;
/// A guess that one cloud is this many times as wide as the other leaves too few points in the smaller.
const MOST_DISPARITY: f64 = 12.0;
/// The poses of one guess are refined in two batches, since the first usually holds a convincing one.
const POSES: usize = 24;
const FIRST_POSES: usize = 6;
/// Equal units and equal areas are the usual cases, and are first tried on sparse descriptors.
const SPARSE_GUESSES: usize = 2;
/// Wrong poses of real scans stay under this merit, so one that passes it needs no rivals from further down the list.
const CONVINCING: f64 = 2.5;
/// A different pose with this share of the best one's merit is within its noise.
const TIED_FROM: f64 = 0.7;
const MOST_TIED: usize = 4;
/// Refinement closes half of a step of this many radii, and this many steps either way pass the whole cloud.
const SLIDE_STEP: f64 = 0.25;
const SLIDES: i32 = 8;

pub(super) struct Partial {
    /// The pose of most merit, and the different ones that tie with it.
    pub(super) best: Vec<Pose>,
    pub(super) evidence: Evidence,
    pub(super) features: Features,
}

/// The poses that one set of descriptors bears out, best first.
struct Attempt {
    features: Features,
    poses: Vec<(Evidence, Pose)>,
}

/// `hint` is tried beside the descriptors' own poses. None if the clouds are too small to describe.
pub(super) fn search(problem: &Problem, hint: &Pose, watch: &Watch) -> Result<Option<Partial>, Cancelled> {
    if !shows_shape(problem) {
        return Ok(None);
    }
    let (guesses, mut best) = (guesses(problem), None::<Attempt>);
    for &(scale, error) in guesses.iter().take(SPARSE_GUESSES) {
        watch.check()?;
        let attempt = Attempt::at_its_scale(scale, error, hint, |scale, error, hint| {
            Attempt::sparse(problem, scale, error, hint)
        });
        if attempt.convinces() {
            return Ok(Some(attempt.concluded(problem)));
        }
    }
    for (done, &(scale, error)) in guesses.iter().enumerate() {
        watch.report((done + 1) as f64 / (guesses.len() + 2) as f64)?;
        let attempt = Attempt::at_its_scale(scale, error, hint, |scale, error, hint| {
            Attempt::full(Features::new(problem, scale), error, Some(hint))
        });
        if attempt.evidence().strength() > best.as_ref().map_or(0.0, |best| best.evidence().strength()) {
            best = Some(attempt);
        }
        if best.as_ref().is_some_and(Attempt::is_accepted) {
            break;
        }
    }
    Ok(best.map(|attempt| attempt.concluded(problem)))
}

/// The best pose that these features find at their own scale, if it has at least this strength.
pub(super) fn by_features(problem: &Problem, features: Features, least: f64) -> Option<Partial> {
    let attempt = Attempt::full(features, 1.0, None);
    (attempt.evidence().strength() >= least).then(|| attempt.concluded(problem))
}

impl Attempt {
    /// Descriptors of the wrong size understate a right pose by up to half, and hide its rivals. So a promising pose of
    /// another scale gets a second attempt.
    fn at_its_scale(scale: f64, error: f64, hint: &Pose, attempt: impl Fn(f64, f64, &Pose) -> Self) -> Self {
        let first = attempt(scale, error, hint);
        match first.poses.first() {
            Some((evidence, pose)) if !first.features.suit(pose) && 2.0 * evidence.strength() > ENOUGH => {
                attempt(pose.scale, 1.0, pose)
            }
            _ => first,
        }
    }

    fn sparse(problem: &Problem, scale: f64, error: f64, hint: &Pose) -> Self {
        let mut attempt = Self { features: Features::sparse(problem, scale), poses: Vec::new() };
        attempt.add(&[vec![*hint], attempt.features.propose(error, FIRST_POSES)].concat());
        attempt
    }

    fn full(features: Features, error: f64, hint: Option<&Pose>) -> Self {
        let starts = [Vec::from_iter(hint.copied()), features.propose(error, POSES)].concat();
        let (first, rest) = starts.split_at(starts.len().min(FIRST_POSES));
        let mut attempt = Self { features, poses: Vec::new() };
        attempt.add(first);
        if !attempt.convinces() {
            attempt.add(rest);
        }
        attempt
    }

    fn concluded(mut self, problem: &Problem) -> Partial {
        if !self.convinces() {
            self.add(&self.slid(problem));
        }
        let tied = self.poses.iter().filter(|(evidence, _)| evidence.merit() >= TIED_FROM * self.evidence().merit());
        let best = problem.distinct(tied.map(|&(_, pose)| pose), DISTINCT_FROM, MOST_TIED);
        Partial { best, evidence: self.evidence(), features: self.features }
    }

    fn add(&mut self, starts: &[Pose]) {
        let features = &self.features;
        let tried = |start: &Pose| {
            let pose = features.refined(start);
            (factor(pose.scale, features.scale) < SCALE_STEP * SCALE_STEP).then(|| (features.evidence(&pose), pose))
        };
        self.poses.extend(parallel::map(starts, tried).into_iter().flatten());
        self.poses.sort_by(|a, b| b.0.merit().total_cmp(&a.0.merit()));
    }

    /// The best pose, moved along its loosest direction. Descriptors cannot tell one stretch of a corridor from the next,
    /// so matches may never propose the right one.
    fn slid(&self, problem: &Problem) -> Vec<Pose> {
        let (evidence, pose) = self.poses[0];
        let step = evidence.loosest * (SLIDE_STEP * problem.smaller(&pose).1);
        let counts = (-SLIDES..=SLIDES).filter(|&count| count != 0);
        counts.map(|count| Pose { shift: pose.shift + step * f64::from(count), ..pose }).collect()
    }

    fn evidence(&self) -> Evidence {
        self.poses.first().map(|&(evidence, _)| evidence).unwrap_or_default()
    }

    fn is_accepted(&self) -> bool {
        self.evidence().suffices()
    }

    fn convinces(&self) -> bool {
        self.is_accepted() && self.evidence().merit() >= CONVINCING
    }
}

/// Scales, the likeliest first, each with the factor by which it may be off.
pub(super) fn guesses(problem: &Problem) -> Vec<(f64, f64)> {
    let same_units = problem.unmoved().scale;
    if !problem.freedom.scales {
        return vec![(same_units, 1.0)];
    }
    // Most scans either share their units or cover similar areas.
    let same_area = problem.clouds[1].extent() / problem.clouds[0].extent();
    let by_units = (factor(same_units, same_area) < MOST_DISPARITY).then_some((same_units, 1.0));
    let by_area = [0, 1, -1, 2, -2, 3, -3].map(|steps| (same_area * libm::pow(SCALE_STEP, steps.into()), SCALE_STEP));
    by_units.into_iter().chain(by_area).collect()
}
