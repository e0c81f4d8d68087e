//! The paper's iterative-sopt: one slice a step, and nothing else.

use super::problem::Problem;
use crate::geometry::{Correlation, Freedom, Matrix3, Pose, Spread, Vector, flattened, vector};
use crate::parallel;
use crate::random::Random;
use crate::sliced::{Amount, Matcher, Projection};
use crate::watch::{Cancelled, Watch};

/// How far lambda lets a point move at first, and after falling at every step, in radii. It must fall slowly:
/// with a small lambda a slice leaves out just the points that would turn the source, and the pose crawls.
const REACHES: [f64; 2] = [0.6, 0.015];
/// The scale is held for this share of the steps. A source that is still askew fits best shrunk, and once it
/// lies inside a target with points to spare, nothing pulls it out again.
const SCALE_HELD: f64 = 0.7;

pub(super) struct Iterative<'a> {
    pub(super) problem: &'a Problem,
    /// The source and the target, clutter included.
    pub(super) points: [&'a [Vector]; 2],
    /// The paper's n0, as a share of the source.
    pub(super) clean_share: f64,
    pub(super) steps: usize,
}

impl Iterative<'_> {
    /// The unturned pose that matches the centres and radii of the clouds without their clutter.
    pub(super) fn centred(&self) -> Pose {
        let [source, target] = self.problem.clouds.each_ref().map(|cloud| Spread::of(cloud.points.iter().copied()));
        self.problem.laying(&[source, target], Matrix3::identity())
    }

    pub(super) fn run(&self, start: &Pose, watch: &Watch) -> Result<Pose, Cancelled> {
        let ([sources, targets], freedom) = (self.points, self.problem.freedom);
        let (targets, mut moved) = (flattened(targets, &Pose::identity()), Vec::new());
        let (mut source, mut target, mut matcher) = (Projection::default(), Projection::default(), Matcher::default());
        let (mut pose, mut random) = (*start, Random::new(self.problem.seed));
        let clean = (self.clean_share * sources.len() as f64).round() as usize;
        let reach = REACHES[0] * self.problem.clouds[1].radius();
        let (mut lambda, fall) = (reach * reach / 2.0, libm::pow(REACHES[1] / REACHES[0], 2.0 / self.steps as f64));
        for step in 0..self.steps {
            let direction = vector(&random.orthonormal_rows(1, freedom.dimension));
            let project_source = || {
                moved = flattened(sources, &pose);
                source.fill(&moved, direction.as_slice());
            };
            parallel::join(project_source, || target.fill(&targets, direction.as_slice()));
            let mut sums = Correlation::default();
            let matched = matcher.pull(&source, &target, Amount::Penalty(lambda), |index, distance| {
                sums.add(&sources[index], &(pose.apply(&sources[index]) + direction * distance), 1.0);
            });
            let done = step as f64 / self.steps as f64;
            pose = sums.best_pose(Freedom { scales: freedom.scales && done >= SCALE_HELD, ..freedom }, &pose);
            lambda = if matched > clean { lambda * fall } else { lambda / fall };
            watch.report(done)?;
        }
        Ok(pose)
    }
}
