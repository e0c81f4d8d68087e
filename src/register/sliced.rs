//! Starts for whole shapes: sliced partial transport from many rotations, coarse to fine.

use super::rotations;
use crate::geometry::{Correlation, Pose, Spread, Vector, across, flattened};
use crate::parallel;
use crate::random::Random;
use crate::register::cloud::Cloud;
use crate::register::problem::Problem;
use crate::sliced::{Amount, Matcher, Projection};

/// Every rotation is tried on this many points, and the best few go on with more.
const COARSE: Stage = Stage { points: 120, steps: 10 };
const FINE: Stage = Stage { points: 400, steps: 6 };
const FINALISTS: usize = 6;
/// Nearest neighbours say little inside a filled region, so there transport does the close work too.
const FILLED_STEPS: usize = 16;
/// The matched share eases down to this, which frees the clutter that is left and small missing parts.
const LEAST_SHARE: f64 = 0.9;
/// Two frames of directions a step move the points steadily enough to converge in ten steps.
const FRAMES: usize = 2;
/// Starts closer than this many radii end in the same pose.
const SAME_START: f64 = 0.2;
/// Distances beyond this many radii all count alike when starts are ranked.
const RANKING_REACH: f64 = 0.3;
/// A start is dropped when its misfit, from 0 to 2, passes this multiple of the best one's by this margin.
const HOPELESS_FROM: f64 = 1.5;
const HOPELESS_MARGIN: f64 = 0.1;

struct Stage {
    points: usize,
    steps: usize,
}

/// The most promising poses, best first. `clean_share` is how much of the source is known to be clean, or 1.
pub(crate) fn propose(problem: &Problem, clean_share: f64) -> Vec<Pose> {
    let [source, target] = &problem.clouds;
    let spreads = [source.spread, target.spread];
    let share = LEAST_SHARE.min(clean_share);
    let mut poses = on_axes(problem, &spreads);
    for stage in [COARSE, FINE] {
        let (sources, targets) =
            parallel::join(|| even_points(source, stage.points), || even_points(target, stage.points));
        poses = Flow::new(problem, [&sources, &targets], stage.steps).run_all(&poses, share);
        poses = best_distinct(problem, poses, [&sources, &targets], FINALISTS);
    }
    if !problem.has_normals() {
        let count = source.points.len().min(target.points.len());
        let [sources, targets] = [source, target].map(|cloud| cloud.subset(count));
        let flow = Flow::new(problem, [&sources, &targets], FILLED_STEPS);
        poses.extend(flow.run_all(&poses[..1], 1.0));
    }
    if source.points.len() == target.points.len() {
        // The axes of a copy are exact, even where its outline is too round to steer by.
        let exact = on_axes(problem, &[source, target].map(|cloud| Spread::of(cloud.points.iter().copied())));
        let some = [source, target].map(|cloud| cloud.subset(COARSE.points));
        poses.extend(best_distinct(problem, exact, [&some[0], &some[1]], 2));
    }
    poses
}

fn on_axes(problem: &Problem, spreads: &[Spread; 2]) -> Vec<Pose> {
    rotations::spread_out(problem, spreads).into_iter().map(|rotation| problem.laying(spreads, rotation)).collect()
}

fn even_points(cloud: &Cloud, count: usize) -> Vec<Vector> {
    cloud.thinned(count).indices.iter().map(|&index| cloud.points[index]).collect()
}

/// Ranks poses by the capped distances from `points` of each cloud to the other, which forgives a rough pose.
fn best_distinct(problem: &Problem, poses: Vec<Pose>, points: [&[Vector]; 2], count: usize) -> Vec<Pose> {
    let misfit = |pose: &Pose| -> f64 {
        let sides = problem.views(pose).into_iter().zip(points).map(|(view, points)| {
            let reach = RANKING_REACH * view.radius;
            let distance = |point: Vector| {
                view.to.tree.nearest(&point, reach).map_or(1.0, |at| (view.to.points[at] - point).norm() / reach)
            };
            points.iter().map(|point| distance(view.pose.apply(point))).sum::<f64>() / points.len() as f64
        });
        sides.sum()
    };
    let mut ranked: Vec<(f64, Pose)> = parallel::map(poses, |pose| (misfit(&pose), pose));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let hopeless = HOPELESS_FROM * ranked[0].0 + HOPELESS_MARGIN;
    problem.distinct(
        ranked.into_iter().filter(|(misfit, _)| *misfit <= hopeless).map(|(_, pose)| pose),
        SAME_START,
        count,
    )
}

/// The slices of each step, with the target's projections, which all starts share.
struct Flow<'a> {
    problem: &'a Problem,
    sources: &'a [Vector],
    /// The most pairs that a slice can have.
    pairs: usize,
    steps: Vec<Vec<(Vector, Projection)>>,
    /// The dimension that the directions span.
    span: usize,
}

impl<'a> Flow<'a> {
    fn new(problem: &'a Problem, [sources, targets]: [&'a [Vector]; 2], steps: usize) -> Self {
        let (basis, span) = match problem.clouds[1].plane {
            Some(plane) => (across(&plane).to_vec(), 2),
            None => (vec![Vector::x(), Vector::y(), Vector::z()], 3),
        };
        let coordinates = flattened(targets, &Pose::identity());
        let step = |step: usize| {
            let mut random = Random::stream(problem.seed, (sources.len() * steps + step) as u64);
            let rows: Vec<f64> = (0..FRAMES).flat_map(|_| random.orthonormal_rows(span, span)).collect();
            let slice = |row: &[f64]| {
                let direction: Vector = basis.iter().zip(row).map(|(axis, &part)| axis * part).sum();
                let mut projection = Projection::default();
                projection.fill(&coordinates, direction.as_slice());
                (direction, projection)
            };
            rows.chunks_exact(span).map(slice).collect()
        };
        let steps = parallel::map(0..steps, step);
        Self { problem, sources, pairs: sources.len().min(targets.len()), steps, span }
    }

    fn run_all(&self, starts: &[Pose], last_share: f64) -> Vec<Pose> {
        parallel::map(starts, |start| self.run(start, last_share))
    }

    fn run(&self, start: &Pose, last_share: f64) -> Pose {
        let (mut matcher, mut projection, mut pose) = (Matcher::default(), Projection::default(), *start);
        for (step, slices) in self.steps.iter().enumerate() {
            let share = 1.0 - (1.0 - last_share) * (step + 1) as f64 / self.steps.len() as f64;
            let count = ((share * self.pairs as f64).ceil() as usize).min(self.pairs);
            let share = Amount::Pairs { count, tolerance: (self.pairs - count) * 3 / 4 };
            let moved = flattened(self.sources, &pose);
            let mut pulls = vec![(Vector::zeros(), 0.0); self.sources.len()];
            for (direction, target) in slices {
                projection.fill(&moved, direction.as_slice());
                matcher.pull(&projection, target, share, |index, distance| {
                    pulls[index].0 += direction * distance;
                    pulls[index].1 += 1.0;
                });
            }
            // A slice sees one dimension of a point's way, so the mean pull is that much too short.
            let mut sums = Correlation::default();
            for (point, (pull, times)) in self.sources.iter().zip(pulls).filter(|(_, pull)| pull.1 > 0.0) {
                sums.add(point, &(pose.apply(point) + pull * (self.span as f64 / times)), times);
            }
            pose = sums.best_pose(self.problem.freedom, &pose);
        }
        pose
    }
}
