//! The perspective map that most matches agree on.

use nalgebra::{DMatrix, DVector};

use crate::random::Random;

/// Enough draws of two to find matches of which one in twenty is right.
const DRAWS: usize = 2000;
/// In the target's pixels: wide for the first guess, which has no perspective, then as narrow as corners are placed.
const TOLERANCES: [f32; 5] = [8.0, 8.0, 5.0, 3.0, 2.0];
/// Fewer matches than this agree by chance.
const FEWEST: usize = 12;
/// Coordinates are divided by this, to keep the equations well scaled.
const UNIT: f32 = 256.0;

type Match = [[f32; 2]; 2];

/// A 3 x 3 matrix, row after row, whose last entry is 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Homography([f32; 8]);

impl Homography {
    /// The map that stretches one frame onto another.
    pub(super) fn between(from: [usize; 2], to: [usize; 2]) -> Self {
        let [across, down] = [0, 1].map(|axis| to[axis] as f32 / from[axis] as f32);
        Self([across, 0.0, (across - 1.0) / (2.0 * UNIT), 0.0, down, (down - 1.0) / (2.0 * UNIT), 0.0, 0.0])
    }

    /// A place behind the camera lies far outside any picture.
    #[inline]
    pub(super) fn apply(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        let ([a, b, c, d, e, f, g, h], x, y) = (self.0, x / UNIT, y / UNIT);
        let scale = UNIT / (g * x + h * y + 1.0).max(1e-9);
        [(a * x + b * y + c) * scale, (d * x + e * y + f) * scale]
    }

    pub(super) fn by_consensus(matches: &[Match], seed: u64) -> Option<Self> {
        let mut random = Random::new(seed);
        let draws = (0..if matches.len() < FEWEST { 0 } else { DRAWS })
            .filter_map(|_| Self::similarity([(); 2].map(|()| matches[random.below(matches.len())])));
        let guess = draws.max_by_key(|guess| guess.agreeing(matches, TOLERANCES[0]).count())?;
        TOLERANCES
            .iter()
            .try_fold(guess, |found, &tolerance| Self::fitted(&Vec::from_iter(found.agreeing(matches, tolerance))))
    }

    /// The turn, zoom and shift of two matches, unless they are too close to tell or the zoom is past the keypoints' range.
    fn similarity([[from, to], [other_from, other_to]]: [Match; 2]) -> Option<Self> {
        let ([x, y], [u, v]) =
            ([other_from[0] - from[0], other_from[1] - from[1]], [other_to[0] - to[0], other_to[1] - to[1]]);
        let (length, other_length) = (x * x + y * y, u * u + v * v);
        let (cosine, sine) = ((x * u + y * v) / length, (x * v - y * u) / length);
        let shift = [to[0] - cosine * from[0] + sine * from[1], to[1] - sine * from[0] - cosine * from[1]];
        let is_sound = length.min(other_length) > (2.0 * TOLERANCES[0]).powi(2)
            && (1.0 / 36.0..36.0).contains(&(other_length / length));
        is_sound.then_some(Self([cosine, -sine, shift[0] / UNIT, sine, cosine, shift[1] / UNIT, 0.0, 0.0]))
    }

    fn agreeing<'a>(&'a self, matches: &'a [Match], tolerance: f32) -> impl Iterator<Item = Match> {
        matches.iter().copied().filter(move |&[from, to]| {
            let [x, y] = self.apply(from);
            (x - to[0]).powi(2) + (y - to[1]).powi(2) < tolerance * tolerance
        })
    }

    /// By linear least squares.
    fn fitted(matches: &[Match]) -> Option<Self> {
        let (mut normal, mut right) = (DMatrix::<f64>::zeros(8, 8), DVector::<f64>::zeros(8));
        for [[x, y], [u, v]] in matches.iter().map(|pair| pair.map(|place| place.map(|at| f64::from(at / UNIT)))) {
            for (row, value) in
                [([x, y, 1.0, 0.0, 0.0, 0.0, -u * x, -u * y], u), ([0.0, 0.0, 0.0, x, y, 1.0, -v * x, -v * y], v)]
            {
                (0..64).for_each(|entry| normal[entry] += row[entry / 8] * row[entry % 8]);
                (0..8).for_each(|entry| right[entry] += row[entry] * value);
            }
        }
        let solution = normal.cholesky().filter(|_| matches.len() >= FEWEST)?.solve(&right);
        Some(Self(std::array::from_fn(|entry| solution[entry] as f32)))
    }
}
