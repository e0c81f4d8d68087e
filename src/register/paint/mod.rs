//! Poses that colour or intensity settle where geometry cannot: on a wall, or along a pipe.
//!
//! Descriptors of the pattern around each point propose poses. Each is refined until the colours agree, and is judged by how
//! well the fine detail of the two patterns correlates.

mod descriptor;
mod field;
mod fit;

use field::Field;
use fit::Fit;

use super::Shape;
use super::cloud::{FARTHEST, Frame};
use super::features::{Consensus, Match, Range, matches};
use super::partial::guesses;
use super::problem::Problem;
use super::verdict::DISTINCT_FROM;
use crate::geometry::{Pose, Vector, spread_rows, vector_at};
use crate::parallel;
use crate::random::Random;
use crate::watch::{Cancelled, Watch};

/// Some twenty points for each keypoint, which average away the noise of their colours.
const MOST_POINTS: usize = 60_000;
const KEYPOINTS: f64 = 2500.0;
const POSES: usize = 6;
/// With a free scale, so many guesses of it are tried.
const SCALES: usize = 4;
/// A different pose that reaches this share of the best one's correlation ties with it, as on a tiled wall.
const TIED_FROM: f64 = 0.85;

type Colour = Vector;

/// A sample of a cloud in working coordinates, with its colours and its intensities. One that is all alike is none.
pub(super) struct Paint {
    points: Vec<Vector>,
    layers: [Option<Vec<[f32; 3]>>; 2],
}

impl Paint {
    pub(super) fn draw(shape: Shape, frame: &Frame, seed: u64) -> Option<Self> {
        shape.colours.map(drop).or(shape.intensities.map(drop))?;
        let entered = |row: usize| (row, frame.enter(&vector_at(shape.points, row)));
        let (rows, points): (Vec<usize>, Vec<Vector>) =
            spread_rows(shape.points.len(), MOST_POINTS, &mut Random::new(seed))
                .map(entered)
                .filter(|(_, point)| point.amax() < FARTHEST)
                .unzip();
        let colours = shape.colours.map(|all| Vec::from_iter(rows.iter().map(|&row| all[row])));
        let greys = shape.intensities.map(|all| Vec::from_iter(rows.iter().map(|&row| [all[row]; 3])));
        let varies = |layer: &Vec<[f32; 3]>| {
            let mut known = layer.iter().filter(|colour| colour.iter().all(|value| value.is_finite()));
            known.next().is_some_and(|first| known.any(|colour| colour != first))
        };
        Some(Self { points, layers: [colours, greys].map(|layer| layer.filter(varies)) })
    }
}

/// The one pose at which the patterns agree, if there is just one. `hint` is tried too. With a `start`, nothing else is.
pub(super) fn settle(
    problem: &Problem,
    paints: [&Paint; 2],
    hint: &Pose,
    start: Option<Pose>,
    watch: &Watch,
) -> Result<Option<Pose>, Cancelled> {
    let plane = (problem.freedom.dimension == 2).then(Vector::z);
    let scales = if start.is_some() { vec![(hint.scale, 1.0)] } else { guesses(problem) };
    for layer in 0..2 {
        let [Some(source), Some(target)] = paints.map(|paint| paint.layers[layer].as_ref()) else { continue };
        let fields: [Field; 2] = parallel::join(
            || Field::new(&paints[0].points, source, plane),
            || Field::new(&paints[1].points, target, plane),
        )
        .into();
        for &(scale, scale_error) in scales.iter().take(SCALES) {
            watch.check()?;
            let [source, target] = problem.clouds.each_ref().map(|cloud| cloud.spacing_for(KEYPOINTS));
            let spacing = (source * scale * target).sqrt().max(fields[0].finest * scale).max(fields[1].finest);
            let mut starts = vec![*hint];
            starts.extend(
                start.map_or_else(|| propose(problem, &fields, spacing, scale, scale_error), |start| vec![start]),
            );
            let fit = Fit::new(problem, &fields, spacing, scale);
            let mut found = Vec::from_iter(parallel::map(&starts, |start| fit.refined(start)).into_iter().flatten());
            found.sort_by(|a, b| b.correlation.total_cmp(&a.correlation));
            let Some(best) = found.first() else { continue };
            let ties = |rival: &fit::Agreement| {
                rival.correlation >= TIED_FROM * best.correlation
                    && problem.separation(&best.pose, &rival.pose) > DISTINCT_FROM
            };
            if !best.slides && !found.iter().any(ties) {
                return Ok(Some(best.pose));
            }
            break;
        }
    }
    Ok(None)
}

fn propose(problem: &Problem, fields: &[Field; 2], spacing: f64, scale: f64, scale_error: f64) -> Vec<Pose> {
    let described: [_; 2] = parallel::join(
        || descriptor::describe(&fields[0], spacing / scale),
        || descriptor::describe(&fields[1], spacing),
    )
    .into();
    let pair = |indices: [usize; 2]| {
        let spots = [0, 1].map(|side| &described[side].0[indices[side]]);
        Match { points: spots.map(|spot| spot.centre), normals: spots.map(|spot| spot.normal) }
    };
    let mut freedom = problem.freedom;
    freedom.scales &= scale_error > 1.0;
    let alike = matches(described.each_ref().map(|(_, descriptors)| &descriptors[..]));
    Consensus::new(alike.into_iter().map(pair), freedom, spacing)
        .poses(Range { freedom, planes: None, scale, scale_error }, POSES)
}
