//! Eigenvectors of small symmetric matrices.

use nalgebra::SMatrix;

/// Jacobi's method converges quadratically, in under ten sweeps. The limit only ends a run on NaN.
const MOST_SWEEPS: usize = 30;

/// The eigenvalues in ascending order, and their unit eigenvectors as columns.
///
/// Jacobi rotations keep the small eigenvalues of thin clouds, which nalgebra's decompositions lose.
pub(crate) fn symmetric_eigen<const N: usize>(matrix: &SMatrix<f64, N, N>) -> ([f64; N], SMatrix<f64, N, N>) {
    let mut entries = matrix.data.0;
    let mut vectors = SMatrix::<f64, N, N>::identity().data.0;
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for (p, q) in (0..N).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let (first, second, between) = (entries[p][p], entries[q][q], entries[p][q]);
            if between.abs() <= 0.1 * f64::EPSILON * (first.abs() + second.abs()) {
                continue;
            }
            settled = false;
            let cotangent = (second - first) / (2.0 * between);
            let tangent = 1f64.copysign(cotangent) / (cotangent.abs() + (cotangent * cotangent + 1.0).sqrt());
            let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
            let turned = |a: f64, b: f64| (cosine * (a - tangent * b), cosine * (b + tangent * a));
            for k in 0..N {
                (entries[p][k], entries[q][k]) = turned(entries[p][k], entries[q][k]);
                (vectors[p][k], vectors[q][k]) = turned(vectors[p][k], vectors[q][k]);
            }
            for row in &mut entries {
                (row[p], row[q]) = turned(row[p], row[q]);
            }
            (entries[p][q], entries[q][p]) = (0.0, 0.0);
        }
        if settled {
            break;
        }
    }
    let mut order: [usize; N] = std::array::from_fn(|place| place);
    order.sort_by(|&a, &b| entries[a][a].total_cmp(&entries[b][b]));
    (order.map(|place| entries[place][place]), SMatrix::from_fn(|row, column| vectors[order[column]][row]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn eigenvectors_rebuild_matrices_of_any_rank() {
        let mut random = Random::new(0);
        for rank in (0..=7).cycle().take(80) {
            let factor = SMatrix::<f64, 7, 7>::from_fn(|_, column| if column < rank { random.normal() } else { 0.0 });
            let matrix = factor * factor.transpose();
            let (values, vectors) = symmetric_eigen(&matrix);
            assert!(values.is_sorted());
            assert!((vectors * SMatrix::from_diagonal(&values.into()) * vectors.transpose() - matrix).norm() < 1e-12);
        }
    }

    #[test]
    fn a_matrix_of_nan_does_not_hang() {
        assert!(symmetric_eigen(&SMatrix::<f64, 4, 4>::repeat(f64::NAN)).0[0].is_nan());
    }
}
