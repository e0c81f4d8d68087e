//! The last refinement, and the verdict. A pose is refined on the samples, and where they leave the pose uncertain, on more points of the overlap.

use std::sync::Arc;

use super::cloud::{Cloud, Neighbourhoods};
use super::paint::{self, Paint};
use super::pairing::Pairing;
use super::problem::{Problem, View};
use super::refine::refine;
use super::score::Scored;
use super::search::Found;
use super::verdict::{Shortfall, Verdict, WHOLE_FROM, is_copy};
use crate::geometry::{Pose, Vector, spread_rows};
use crate::parallel;
use crate::random::Random;
use crate::watch::{Cancelled, Watch};

/// Surfaces converge in a few steps. Forests and filled regions, which steer weakly, may need all of these.
const STEPS: usize = 40;
/// A standard error under this many radii is below what any scanner holds to.
const EXACT_ENOUGH: f64 = 4e-5;
/// The closer look needs enough points a side to be worth more than the samples, and has few enough to bound its time.
const FEWEST_POINTS: usize = 1000;
const MOST_POINTS: usize = 40_000;

/// A pose with its verdict.
pub(super) struct Judged {
    pub(super) best: Scored,
    pub(super) verdict: Verdict,
    pub(super) shortfall: Option<Shortfall>,
}

impl Judged {
    pub(super) fn as_found(problem: &Problem, found: Found) -> Self {
        Self::of(problem, Scored::new(problem, &found.pose, usize::MAX), found)
    }

    pub(super) fn finished(problem: &Problem, found: Found) -> Self {
        Self::of(problem, finish(problem, &found.pose), found)
    }

    fn of(problem: &Problem, best: Scored, Found { is_tied, features, .. }: Found) -> Self {
        let (verdict, shortfall) = Verdict::of(problem, &best, is_tied, features);
        Self { best, verdict, shortfall }
    }

    /// Whether colours have nothing to add. Only its edges steer a flat piece, however well they fit.
    pub(super) fn is_settled(&self, problem: &Problem) -> bool {
        self.verdict == Verdict::Good && (problem.has_normals() || is_copy(problem, &self.best))
    }

    /// The pose that the colours settle, or else this one. With a `start`, they search no further.
    pub(super) fn with_paint(
        self,
        problem: &Problem,
        paints: [&Paint; 2],
        start: Option<Pose>,
        watch: &Watch,
    ) -> Result<Self, Cancelled> {
        let settled = paint::settle(problem, paints, &self.best.pose, start, watch)?;
        Ok(settled.map_or(self, |pose| Self {
            best: Scored::new(problem, &pose, usize::MAX),
            verdict: Verdict::Good,
            shortfall: None,
        }))
    }
}

fn finish(problem: &Problem, pose: &Pose) -> Scored {
    let scored = |pose: &Pose| Scored::new(problem, pose, usize::MAX);
    let is_whole = scored(pose).overlap.iter().all(|&share| share >= WHOLE_FROM);
    let pairing = if is_whole { Pairing::Samples } else { Pairing::Interiors };
    let first = scored(&refine(problem, pose, 0.0, pairing, STEPS));
    let ([source, target], views) = (&problem.clouds, problem.views(&first.pose));
    let pairs = source.points.len() as f64 * first.overlap[0] + target.points.len() as f64 * first.overlap[1];
    let error = libm::hypot(source.roughness * first.pose.scale, target.roughness) / pairs.sqrt() / views[0].radius;
    if error < EXACT_ENOUGH || is_copy(problem, &first) || problem.clouds.iter().all(|cloud| cloud.partners.is_none()) {
        return first;
    }
    let shared = parallel::join(|| overlapping(&views[0]), || overlapping(&views[1]));
    let (Some(source), Some(target)) = shared else { return first };
    let closer = Problem {
        clouds: Cloud::pair([source, target], problem.freedom.dimension, problem.seed).map(Arc::new),
        ..*problem
    };
    scored(&refine(&closer, &first.pose, 0.0, pairing, STEPS))
}

/// The points of one cloud that are near the other, if there are enough.
fn overlapping(view: &View) -> Option<Neighbourhoods> {
    let is_near = |point: &&Vector| view.to.tree.nearest(&view.pose.apply(point), 2.0 * view.to.reach).is_some();
    let near: Vec<Vector> = view.from.densest().0.iter().filter(is_near).copied().collect();
    let chosen: Vec<Vector> = spread_rows(near.len(), MOST_POINTS, &mut Random::new(0)).map(|row| near[row]).collect();
    (chosen.len() >= FEWEST_POINTS).then(|| Neighbourhoods::of(&chosen, 1.0))
}
