//! Local refinement: robust point-to-plane steps in both directions, which also solve for scale.

use rayon::prelude::*;

use super::geometry::{Pose, Tree, Vector, median, times};
use super::motion::{Equations, pose_of};
use super::problem::{Contact, Problem, View};

/// Points a task. Sums are taken task by task in order, so the thread count cannot change them.
const TASK: usize = 512;
/// Each step narrows the search by this factor, until it is as narrow as the patches.
const NARROWING: f64 = 0.75;
/// Surfaces that meet at over 45 degrees are not the same surface.
const LEAST_COSINE: f64 = 0.7;
/// A gap of this many median gaps has a quarter of the full weight. That is about 3 standard deviations.
const KERNEL_WIDTH: f64 = 4.5;
/// Gaps along a surface are mostly sampling. They count just enough to hold what the heights leave loose.
const ALONG_SURFACE: f64 = 0.01;
/// The linear model holds for steps up to this many radii.
const LONGEST_STEP: f64 = 0.3;
/// A refinement that changes the scale by more than this factor has lost its way.
const MOST_GROWTH: f64 = 2.0;
/// Gaps and steps under this many radii are rounding error.
const ROUNDING: f64 = 1e-14;

/// Which points are paired.
#[derive(Clone, Copy)]
pub(super) enum Pairing<'a> {
    /// This many probes of each cloud, with the other's sample.
    Probes(usize),
    /// Each sample with the other.
    Samples,
    /// Each sample with the other cloud's larger set of partners, where it has one.
    Partners(&'a [Option<Partners>; 2]),
}

/// Many points of a cloud, with no local shape.
pub(super) struct Partners {
    points: Vec<Vector>,
    tree: Tree,
}

impl Partners {
    pub(super) fn new(points: Vec<Vector>) -> Self {
        Self { tree: Tree::new(points.iter().copied()), points }
    }

    /// A contact whose two sides both take the moved point's shape.
    pub(super) fn contact(&self, view: &View, index: usize, reach: f64) -> Option<Contact> {
        let point = view.pose.apply(&view.from.points[index]);
        let (partner, own) = (self.points[self.tree.nearest(&point, reach)?], view.site(index));
        Some(Contact { point, partner, own, other: own })
    }
}

/// A pair of points in the target's coordinates, measured in radii from the pivot.
struct Pair {
    /// Of the middle between the two, so that neither growing nor shrinking is favoured.
    lever: Vector,
    gap: Vector,
    normal: Vector,
    /// How much larger than usual the gap may be here.
    leeway: f64,
    /// The area that the pair stands for, which keeps a scan's dense near range from outvoting the rest.
    area: f64,
}

/// Improves `start`, which may be off by `slack` radii, in at most `steps` steps.
pub(super) fn refine(problem: &Problem, start: &Pose, slack: f64, pairing: Pairing, steps: usize) -> Pose {
    let (mut pose, mut slack, mut last_step) = (*start, slack, 0.0);
    for _ in 0..steps {
        let sides = [0, 1].map(|side| pairs(problem, &pose, side, slack, pairing));
        // Gaps as large as the pose's own error are not outliers yet.
        let least_width = (slack / 2.0).max(last_step).max(ROUNDING);
        let typical = sides.each_ref().map(|pairs| typical_gap(problem, pairs));
        let [forward, back] = [0, 1].map(|side| {
            let width = (KERNEL_WIDTH * typical[side]).max(least_width);
            let sums: Vec<_> = sides[side].par_iter().map(|pairs| equations(problem, pairs, width)).collect();
            sums.into_iter().fold(Equations::default(), Equations::merged)
        });
        let Some(motion) = forward.merged(back).solve(problem.freedom) else { break };
        last_step = motion.norm().min(LONGEST_STEP);
        let (centre, radius) = problem.smaller(&pose);
        let next = pose.then(&pose_of(&motion.cap_magnitude(LONGEST_STEP), &centre, radius));
        if !(1.0 / MOST_GROWTH..=MOST_GROWTH).contains(&(next.scale / start.scale)) {
            break;
        }
        pose = next;
        // Noise leaves the pose uncertain by about this much, so smaller steps gain nothing.
        let count: usize = sides.iter().flatten().map(Vec::len).sum();
        let noise = typical[0].min(typical[1]);
        if slack <= KERNEL_WIDTH * noise && last_step <= (2.0 * noise / (count as f64).sqrt()).max(ROUNDING) {
            break;
        }
        slack *= if last_step < slack / 50.0 { NARROWING * NARROWING } else { NARROWING };
    }
    pose
}

/// The pairs that start from one side, task by task.
fn pairs(problem: &Problem, pose: &Pose, side: usize, slack: f64, pairing: Pairing) -> Vec<Vec<Pair>> {
    let (view, (centre, radius)) = (&problem.views(pose)[side], problem.smaller(pose));
    let (from, has_normals) = (view.from, problem.has_normals());
    let to_target = if side == 0 { Pose::identity() } else { *pose };
    let to_pivot = to_target.then(&Pose::taking(&centre, &Vector::zeros(), Pose::identity().rotation, 1.0 / radius));
    // A pair always leads from the target to the source.
    let to_gap = to_pivot.rotation * if side == 0 { to_pivot.scale } else { -to_pivot.scale };
    let slack = slack * view.radius;
    let reach = slack.max(2.0 * view.to.reach);
    let usual_roughness = libm::hypot(from.roughness * view.pose.scale, view.to.roughness);
    let pair = |place: usize| {
        let index = if let Pairing::Probes(_) = pairing { from.probes.indices[place] } else { place };
        let contact = match pairing {
            Pairing::Partners(partners) if partners[1 - side].is_some() => {
                partners[1 - side].as_ref()?.contact(view, index, reach)?
            }
            _ => view.contact(index, reach)?,
        };
        if contact.gap().norm() > slack.max(contact.other.reach) || has_normals && contact.crosses(LEAST_COSINE) {
            return None;
        }
        let density = if let Pairing::Probes(_) = pairing { 1.0 } else { from.sites[index].reach / from.reach };
        let roughness = if has_normals && usual_roughness > 0.0 { contact.roughness() / usual_roughness } else { 1.0 };
        let blurred = has_normals && contact.own.blur.min(contact.other.blur) >= 1.0;
        Some(Pair {
            lever: to_pivot.apply(&((contact.point + contact.partner) / 2.0)),
            gap: times(&to_gap, &contact.gap()),
            normal: times(&to_pivot.rotation, &contact.normal()),
            leeway: if blurred { 10.0 } else { roughness.clamp(0.7, 3.0) },
            area: (density * density).min(1.0),
        })
    };
    let count =
        if let Pairing::Probes(count) = pairing { count.min(from.probes.indices.len()) } else { from.points.len() };
    let task = |first: usize| {
        let mut pairs = Vec::with_capacity(TASK.min(count));
        pairs.extend((first..count.min(first + TASK)).filter_map(pair));
        pairs
    };
    (0..count).into_par_iter().step_by(TASK).map(task).collect()
}

fn typical_gap(problem: &Problem, pairs: &[Vec<Pair>]) -> f64 {
    let by_height = problem.has_normals();
    let size = |pair: &Pair| if by_height { pair.gap.dot(&pair.normal).abs() / pair.leeway } else { pair.gap.norm() };
    // A thousand gaps are enough for a median.
    median(pairs.iter().flat_map(|task| task.iter().step_by(pairs.len().div_ceil(2))).map(size))
}

fn equations(problem: &Problem, pairs: &[Pair], width: f64) -> Equations {
    let plane = problem.clouds[1].plane.filter(|_| problem.freedom.dimension == 3);
    let (mut equations, by_height) = (Equations::default(), problem.has_normals());
    for Pair { lever, gap, normal, leeway, area } in pairs {
        // Geman and McClure's weight, over the variance. Exact copies drive the width, and so the error, to zero.
        let variance = (width * leeway) * (width * leeway);
        let weight = |square: f64| area * variance / ((variance + square) * (variance + square));
        equations.add_gap(lever, gap, weight(gap.norm_squared()) * if by_height { ALONG_SURFACE } else { 1.0 });
        let mut add_height = |direction: &Vector| {
            let height = gap.dot(direction);
            equations.add_height(lever, direction, height, weight(height * height));
        };
        if by_height {
            add_height(normal);
        }
        if let Some(plane) = &plane {
            add_height(plane);
        }
    }
    equations
}
