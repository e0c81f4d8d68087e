//! Evenly spread subsets, which make dense and sparse parts of a scan count alike.

use crate::geometry::{Tree, Vector};

/// A count within this factor of the one asked for will do.
const CLOSE_ENOUGH: f64 = 1.12;
const MOST_TRIES: usize = 6;

/// Points of a cloud that are at least `spacing` apart, with every other point within `spacing` of one.
#[derive(Clone)]
pub(crate) struct Subsample {
    pub(crate) indices: Vec<usize>,
    pub(crate) spacing: f64,
}

impl Subsample {
    pub(crate) fn spaced(points: &[Vector], tree: &Tree, spacing: f64) -> Self {
        let (mut covered, mut indices) = (vec![false; points.len()], Vec::new());
        for (index, point) in points.iter().enumerate() {
            if !covered[index] {
                indices.push(index);
                tree.within(point, spacing, |other| covered[other] = true);
            }
        }
        Self { indices, spacing }
    }

    /// About `count` points, searching from the spacing `guess`.
    pub(crate) fn about(points: &[Vector], tree: &Tree, count: usize, guess: f64) -> Self {
        let count = count.min(points.len());
        // The count falls with the spacing to the power of the cloud's dimension, which the tries reveal.
        let (mut even, mut dimension) = (Self::spaced(points, tree, guess), 2.0);
        for _ in 1..MOST_TRIES {
            let excess = even.indices.len() as f64 / count as f64;
            if (1.0 / CLOSE_ENOUGH..=CLOSE_ENOUGH).contains(&excess) {
                break;
            }
            let growth = libm::pow(excess, 1.0 / dimension);
            let next = Self::spaced(points, tree, even.spacing * growth);
            let fall = libm::log(even.indices.len() as f64 / next.indices.len() as f64);
            (even, dimension) = (next, (fall / libm::log(growth)).clamp(0.5, 3.0));
        }
        even
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_dense_half_gets_no_more_points_than_a_sparse_one() {
        let mut random = Random::new(0);
        let half = |index: usize| f64::from(index.is_multiple_of(5));
        let points: Vec<_> = (0..8000).map(|at| Vector::new(half(at) + random.unit(), random.unit(), 0.0)).collect();
        let even = Subsample::about(&points, &Tree::new(points.iter().copied()), 200, 0.01);
        let sparse = even.indices.iter().filter(|&&index| points[index].x > 1.0).count();
        assert!((178..=224).contains(&even.indices.len()));
        assert!((0.42..0.55).contains(&(sparse as f64 / even.indices.len() as f64)));
    }
}
