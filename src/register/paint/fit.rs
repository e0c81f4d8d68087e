//! Refining a pose until both the surfaces and their colours agree (after Park, Zhou and Koltun, 2017), and judging it.

use super::Colour;
use super::field::{Field, Spot};
use crate::geometry::{Pose, Vector, factor, median, spread_rows};
use crate::parallel;
use crate::random::Random;
use crate::register::gauss_newton::{Hessian, NormalEquations, jacobian, pose_of};
use crate::register::problem::Problem;
use crate::register::refine::{KERNEL_WIDTH, LONGEST_STEP, MOST_GROWTH};
use crate::register::verdict::is_loose;

/// Colours are blurred over these many spacings in turn. Detail is what the second shows and the first does not.
const RADII: [f64; 3] = [3.0, 1.2, 0.6];
const PROBES: usize = 900;
const STEPS: usize = 8;
/// Unrelated patterns reach half of this on so few points.
const LEAST_CORRELATION: f64 = 0.65;
const FEWEST_TOUCHING: usize = 100;
/// Of the probes over the other surface, this share must lie within so many spacings of it.
const LEAST_CLEARANCE: f64 = 0.9;
const LEVEL: f64 = 0.7;

pub(super) struct Fit<'a> {
    problem: &'a Problem,
    target: &'a Field,
    spacing: f64,
    /// For each radius in the target's units, the source's spot at each probe that has one well inside the cloud.
    levels: [(f64, Vec<Option<Spot>>); 3],
}

/// A pose at which the patterns agree.
pub(super) struct Agreement {
    pub(super) pose: Pose,
    pub(super) correlation: f64,
    /// Whether some motion keeps both the surface and the pattern, as along stripes.
    pub(super) slides: bool,
}

/// A probe that is moved to the target, and the spots of both clouds there.
struct Meeting<'a> {
    probe: usize,
    point: Vector,
    own: &'a Spot,
    other: Spot,
}

impl Meeting<'_> {
    fn height(&self) -> f64 {
        (self.point - self.other.centre).dot(&self.other.normal)
    }

    fn colours(&self) -> [Colour; 2] {
        [self.own.colour, self.other.colour_at(&self.point)]
    }
}

impl<'a> Fit<'a> {
    pub(super) fn new(problem: &'a Problem, [source, target]: &'a [Field; 2], spacing: f64, scale: f64) -> Self {
        let even = source.even_points(spacing / scale);
        let probes = Vec::from_iter(spread_rows(even.len(), PROBES, &mut Random::new(0)).map(|row| even[row]));
        let level = |radius: f64| {
            let radius = (radius * spacing).max(source.finest * scale).max(target.finest);
            let spot = |at: usize| source.around(&probes[at], radius / scale).filter(|spot| !spot.is_edge);
            (radius, parallel::tabulate(probes.len(), spot))
        };
        Self { problem, target, spacing, levels: RADII.map(level) }
    }

    /// None unless the patterns come to agree.
    pub(super) fn refined(&self, start: &Pose) -> Option<Agreement> {
        let mut pose = *start;
        for level in 0..RADII.len() {
            for _ in 0..STEPS {
                let (next, length) = self.step(&pose, level)?;
                pose = Some(next).filter(|next| factor(next.scale, start.scale) < MOST_GROWTH)?;
                if length < 0.01 * self.levels[level].0 {
                    break;
                }
            }
        }
        self.judged(pose)
    }

    fn meetings(&self, pose: &Pose, level: usize) -> Vec<Meeting<'_>> {
        let (radius, spots) = &self.levels[level];
        let meet = |probe: usize| {
            let own = spots[probe].as_ref()?;
            let point = pose.apply(&own.centre);
            let other = self.target.near(&point, 2.0 * self.levels[0].0, *radius).filter(|spot| !spot.is_edge)?;
            ((point - other.centre).cross(&other.normal).norm() < *radius).then_some(Meeting {
                probe,
                point,
                own,
                other,
            })
        };
        (0..spots.len()).filter_map(meet).collect()
    }

    /// The next pose, and how far it is from this one.
    fn step(&self, pose: &Pose, level: usize) -> Option<(Pose, f64)> {
        let (meetings, (centre, radius)) = (self.meetings(pose, level), self.problem.smaller(pose));
        // Two scans differ in exposure, so each channel is matched in its mean and contrast first.
        let colours = standardized(meetings.iter().map(Meeting::colours).collect());
        let slope =
            |meeting: &Meeting, channel: usize| meeting.other.gradients.column(channel) * colours.gains[1][channel];
        let channels = || {
            meetings.iter().zip(&colours.values).flat_map(|pair| (0..3).map(move |channel| (pair.0, pair.1, channel)))
        };
        let steepness = (channels().map(|(meeting, _, channel)| slope(meeting, channel).norm_squared()).sum::<f64>()
            / meetings.len() as f64)
            .sqrt();
        // A difference in colour counts as the way along the surface that would make it up.
        let way = |[own, other]: &[Colour; 2], channel: usize| (other[channel] - own[channel]) / steepness / radius;
        let usual_way = median(channels().map(|(_, pair, channel)| way(pair, channel).abs())).max(1e-9);
        let usual_height = median(meetings.iter().map(|meeting| meeting.height().abs() / radius)).max(usual_way);
        let mut equations = NormalEquations::default();
        let mut add = |meeting: &Meeting, direction: &Vector, residual: f64, usual: f64| {
            let variance = (KERNEL_WIDTH * usual) * (KERNEL_WIDTH * usual);
            let weight = variance / ((variance + residual * residual) * (variance + residual * residual));
            equations.add_point_to_plane(&((meeting.point - centre) / radius), direction, residual, weight);
        };
        meetings
            .iter()
            .for_each(|meeting| add(meeting, &meeting.other.normal, meeting.height() / radius, usual_height));
        channels().for_each(|(meeting, pair, channel)| {
            add(meeting, &(slope(meeting, channel) / steepness), way(pair, channel), usual_way)
        });
        let increment = equations.solve(self.problem.freedom).filter(|_| meetings.len() >= FEWEST_TOUCHING / 2)?;
        Some((pose.then(&pose_of(&increment.cap_magnitude(LONGEST_STEP), &centre, radius)), increment.norm() * radius))
    }

    fn judged(&self, pose: Pose) -> Option<Agreement> {
        let (wide, over) = (self.meetings(&pose, 0), self.meetings(&pose, 1));
        let touching = Vec::from_iter(over.iter().filter(|meeting| meeting.height().abs() < LEVEL * self.spacing));
        let detail = |meeting: &&Meeting| {
            let blurred = &wide[wide.binary_search_by_key(&meeting.probe, |wide| wide.probe).ok()?];
            let around = [blurred.own.colour_at(&meeting.own.centre), blurred.other.colour_at(&meeting.point)];
            Some([0, 1].map(|side| meeting.colours()[side] - around[side]))
        };
        let details = standardized(touching.iter().filter_map(detail).collect());
        let sum = |product: fn(&[Colour; 2]) -> f64| details.values.iter().map(product).sum::<f64>();
        let correlation =
            sum(|[own, other]| own.dot(other)) / sum(|[own, other]| own.norm_squared().midpoint(other.norm_squared()));
        let is_clear = touching.len() as f64 >= LEAST_CLEARANCE * over.len() as f64;
        (details.values.len() >= FEWEST_TOUCHING && is_clear && correlation >= LEAST_CORRELATION).then(|| Agreement {
            pose,
            correlation,
            slides: self.slides(&pose, &touching, details.gains),
        })
    }

    fn slides(&self, pose: &Pose, touching: &[&Meeting], gains: [Colour; 2]) -> bool {
        let (centre, radius) = self.problem.smaller(pose);
        let (mut moved, mut surface, mut pattern, mut steepness) =
            (NormalEquations::default(), Hessian::zeros(), Hessian::zeros(), 0.0);
        for Meeting { point, own, other, .. } in touching {
            let position = (point - centre) / radius;
            moved.add_point_to_point(&position, &Vector::zeros(), 1.0);
            // The product of the two clouds' directions has none of the noise that the square of either would.
            let product = |own: Vector, other: Vector| {
                jacobian(&position, &(pose.rotation * own)) * jacobian(&position, &other).transpose()
            };
            surface += product(own.normal, other.normal) * (pose.rotation * own.normal).dot(&other.normal);
            for channel in 0..3 {
                let [own, other] = [(own.gradients, &gains[0]), (other.gradients, &gains[1])]
                    .map(|(all, gains)| all.column(channel) * gains[channel]);
                (pattern, steepness) = (pattern + product(own, other), steepness + own.norm() * other.norm());
            }
        }
        // Slopes of colour are less sure than normals, so they count for a tenth.
        let (count, left) = (touching.len() as f64, surface + pattern * (0.1 * touching.len() as f64 / steepness));
        is_loose(&((left + left.transpose()) / 2.0), &moved, count, self.problem.freedom)
    }
}

/// Pairs of colours, with each side and channel brought to a mean of 0 and a deviation of 1.
struct Standardized {
    values: Vec<[Colour; 2]>,
    /// What each was multiplied by. A channel that is constant has 0.
    gains: [Colour; 2],
}

fn standardized(mut values: Vec<[Colour; 2]>) -> Standardized {
    let count = values.len() as f64;
    let gains = [0, 1].map(|side| {
        let mean = values.iter().map(|pair| pair[side]).sum::<Colour>() / count;
        let variances =
            values.iter().map(|pair| (pair[side] - mean).map(|offset| offset * offset)).sum::<Colour>() / count;
        let gains =
            variances.map(|variance| if variance > 1e-9 * variances.max() { variance.sqrt().recip() } else { 0.0 });
        values.iter_mut().for_each(|pair| pair[side] = (pair[side] - mean).component_mul(&gains));
        gains
    });
    Standardized { values, gains }
}
