//! The pairs of nearest points that a step of refinement is fitted to.

use super::cloud::{Cloud, Partners};
use super::problem::{Correspondence, Problem, View};
use crate::geometry::{Pose, Vector, times};
use crate::parallel;

/// Points a task. Sums are taken task by task in order, so the thread count cannot change them.
const TASK: usize = 512;
/// Surfaces that meet at over 45 degrees are not the same surface.
const LEAST_COSINE: f64 = 0.7;
/// Partners are kept until the pose has moved by this share of a patch's reach, a twentieth of the points' spacing.
/// Searching is most of a step's cost, and the last steps of a refinement are smaller than this.
const STALE_FROM: f64 = 0.0125;
/// A pair on two scan lines has no normal, and a residual this many times the usual.
const LINE_LEEWAY: f64 = 10.0;
/// Twelve points measure a roughness only roughly, so its ratio to the usual is held within these.
const LEEWAYS: [f64; 2] = [0.3, 3.0];

/// Which points are paired.
#[derive(Clone, Copy)]
pub(super) enum Pairing {
    /// This many probes of each cloud, with the other's sample.
    Probes(usize),
    /// Each sample with the other cloud's partners, or else its sample.
    Samples,
    /// The same, less partners at an edge. Points beyond the edge of a partial overlap would all pull inward.
    Interiors,
}

impl Pairing {
    fn partners_in(self, cloud: &Cloud) -> Option<&Partners> {
        cloud.partners.as_ref().filter(|_| !matches!(self, Self::Probes(_)))
    }

    fn indices(self, cloud: &Cloud) -> Vec<usize> {
        match self {
            Self::Probes(count) => cloud.probes.indices.iter().copied().take(count).collect(),
            _ => (0..cloud.points.len()).collect(),
        }
    }
}

/// A pair of points in the target's coordinates, measured in radii from the pivot.
pub(super) struct Pair {
    /// Of the middle between the two, so that neither growing nor shrinking is favoured.
    pub(super) position: Vector,
    pub(super) residual: Vector,
    pub(super) normal: Vector,
    /// How much larger than usual the residual may be here.
    pub(super) leeway: f64,
    /// The area that the pair stands for, which keeps a scan's dense near range from outvoting the rest.
    pub(super) area: f64,
}

/// Which point is nearest to which, at one pose.
pub(super) struct NearestPairs<'a> {
    problem: &'a Problem,
    pairing: Pairing,
    pose: Pose,
    /// For each side and task, the indices of points and of their partners.
    tasks: [Vec<Vec<[usize; 2]>>; 2],
}

impl<'a> NearestPairs<'a> {
    /// `slack` is how far off the pose may be, in radii.
    pub(super) fn find(problem: &'a Problem, pose: &Pose, slack: f64, pairing: Pairing) -> Self {
        let views = problem.views(pose);
        let tasks = [0, 1].map(|side| {
            let View { from, to, pose, radius } = &views[side];
            let tree = pairing.partners_in(to).map_or(&to.tree, |partners| &partners.tree);
            let reach = (slack * radius).max(2.0 * to.reach);
            let link = |&index: &usize| Some([index, tree.nearest(&pose.apply(&from.points[index]), reach)?]);
            parallel::map(pairing.indices(from).chunks(TASK), |task| task.iter().filter_map(link).collect())
        });
        Self { problem, pairing, pose: *pose, tasks }
    }

    pub(super) fn are_stale(&self, pose: &Pose) -> bool {
        let [source, target] = &self.problem.clouds;
        let moved = self.problem.separation(&self.pose, pose) * self.problem.smaller(pose).1;
        moved > STALE_FROM * (source.reach * pose.scale).min(target.reach)
    }

    /// The pairs that start from one side, task by task.
    pub(super) fn pairs(&self, pose: &Pose, side: usize, slack: f64) -> Vec<Vec<Pair>> {
        let (view, (centre, radius)) = (&self.problem.views(pose)[side], self.problem.smaller(pose));
        let (from, partners) = (view.from, self.pairing.partners_in(view.to));
        let to_target = if side == 0 { Pose::identity() } else { *pose };
        let to_pivot =
            to_target.then(&Pose::taking(&centre, &Vector::zeros(), Pose::identity().rotation, 1.0 / radius));
        // A residual always leads from the target to the source.
        let to_residual = to_pivot.rotation * if side == 0 { to_pivot.scale } else { -to_pivot.scale };
        let usual_roughness = libm::hypot(from.roughness * view.pose.scale, view.to.roughness);
        let skips_edges = matches!(self.pairing, Pairing::Interiors) && partners.is_none();
        let task = |nearest_pairs: &Vec<[usize; 2]>| {
            let mut pairs = Vec::with_capacity(nearest_pairs.len());
            for &[index, partner] in nearest_pairs {
                let (point, own) = (view.pose.apply(&from.points[index]), view.surfel(index));
                let correspondence = match partners {
                    Some(partners) => Correspondence { point, partner: partners.points[partner], own, other: own },
                    None => {
                        Correspondence { point, partner: view.to.points[partner], own, other: view.to.surfels[partner] }
                    }
                };
                let too_far = correspondence.residual().norm() > (slack * view.radius).max(correspondence.other.reach);
                if too_far || skips_edges && correspondence.other.is_edge || correspondence.crosses(LEAST_COSINE) {
                    continue;
                }
                let is_even = matches!(self.pairing, Pairing::Probes(_));
                let sparseness = if is_even { 1.0 } else { from.surfels[index].reach / from.reach };
                pairs.push(Pair {
                    position: to_pivot.apply(&((correspondence.point + correspondence.partner) / 2.0)),
                    residual: times(&to_residual, &correspondence.residual()),
                    normal: times(&to_pivot.rotation, &correspondence.normal()),
                    leeway: leeway(&correspondence, usual_roughness),
                    area: (sparseness * sparseness).min(1.0),
                });
            }
            pairs
        };
        parallel::map(&self.tasks[side], task)
    }
}

#[inline]
fn leeway(correspondence: &Correspondence, usual_roughness: f64) -> f64 {
    if correspondence.own.blur.min(correspondence.other.blur) >= 1.0 {
        LINE_LEEWAY
    } else if usual_roughness > 0.0 {
        (correspondence.roughness() / usual_roughness).clamp(LEEWAYS[0], LEEWAYS[1])
    } else {
        1.0
    }
}
