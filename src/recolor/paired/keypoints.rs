//! Corners at many scales, with oriented binary descriptors, after Rublee et al., "ORB", ICCV 2011.

use super::plane::Plane;
use crate::parallel;
use crate::random::Random;
use crate::simd::vectorized;

/// Descriptors still match across half of this step in scale, and this many steps span a zoom of 5.
const STEP: f32 = 1.26;
const LEVELS: usize = 8;
/// The strongest corner of each square of this side is kept, so that corners cover the picture.
const CELL: usize = 20;
/// Of a descriptor.
const RADIUS: usize = 14;
/// A gradient of under one level in 255 a pixel, in the weaker direction, is noise.
const WEAKEST: f32 = 1.5e-5;
/// A match must be this much nearer than the next, after Lowe (2004).
const RATIO: f32 = 0.85;

pub(super) struct Keypoint {
    pub(super) place: [f32; 2],
    bits: [u64; 4],
}

pub(super) fn detect(tones: &Plane) -> Vec<Keypoint> {
    let mut random = Random::new(0);
    let mut offset = || loop {
        let offset = [(); 2].map(|()| 0.45 * RADIUS as f32 * random.normal() as f32);
        if offset[0] * offset[0] + offset[1] * offset[1] < ((RADIUS - 1) * (RADIUS - 1)) as f32 {
            return offset;
        }
    };
    let tests: [[[f32; 2]; 2]; 256] = std::array::from_fn(|_| [offset(), offset()]);
    let mut levels = vec![(1.0, tones.clone())];
    while let Some((scale, last)) =
        levels.last().filter(|(_, last)| levels.len() < LEVELS && last.width.min(last.height) > 4 * RADIUS)
    {
        levels.push((scale * STEP, last.shrunk(STEP)));
    }
    let of_level = |(scale, plane): &(f32, Plane)| {
        let smooth = plane.blurred();
        let keypoint = |[x, y]: [usize; 2]| Keypoint {
            place: [x, y].map(|at| (at as f32 + 0.5) * scale - 0.5),
            bits: describe(&smooth, x, y, &tests),
        };
        corners(plane).into_iter().map(keypoint).collect::<Vec<_>>()
    };
    parallel::map(&levels, of_level).into_iter().flatten().collect()
}

/// By the smaller eigenvalue of the gradients' moments (Shi and Tomasi, 1994), roughly: their determinant over their trace.
fn corners(plane: &Plane) -> Vec<[usize; 2]> {
    let (Plane { width, height, values }, mut corners) = (plane, Vec::new());
    if *width.min(height) <= 2 * RADIUS {
        return corners;
    }
    let moment = |[first, second]: [usize; 2]| {
        let slopes = |step: usize| {
            values[width + step..].iter().zip(&values[width - step..]).map(|(after, before)| after - before)
        };
        let mut products = vec![0.0; *width];
        products.extend(slopes(first).zip(slopes(second)).map(|(a, b)| a * b / 4.0));
        products.resize(values.len(), 0.0);
        Plane { values: products, ..*plane }.blurred().values
    };
    let [xx, xy, yy] = [[1, 1], [1, *width], [*width, *width]].map(moment);
    let strengths: Vec<f32> =
        xx.iter().zip(&xy).zip(&yy).map(|((xx, xy), yy)| (xx * yy - xy * xy) / (xx + yy + WEAKEST)).collect();
    for top in (RADIUS..height - RADIUS).step_by(CELL) {
        for left in (RADIUS..width - RADIUS).step_by(CELL) {
            let mut best = (WEAKEST, None);
            for y in top..(top + CELL).min(height - RADIUS) {
                for x in left..(left + CELL).min(width - RADIUS) {
                    let (at, strength) = (y * width + x, strengths[y * width + x]);
                    if strength > best.0
                        && [at - 1, at + 1, at - width, at + width].iter().all(|&other| strengths[other] <= strength)
                    {
                        best = (strength, Some([x, y]));
                    }
                }
            }
            corners.extend(best.1);
        }
    }
    corners
}

/// Compares pairs of places, turned to where the brightness of the disc leans.
fn describe(plane: &Plane, x: usize, y: usize, tests: &[[[f32; 2]; 2]; 256]) -> [u64; 4] {
    let (radius, mut lean) = (RADIUS as isize, [0.0f32; 2]);
    for down in -radius..=radius {
        let reach = (radius * radius - down * down).isqrt();
        for across in -reach..=reach {
            let value = plane.at(x.wrapping_add_signed(across), y.wrapping_add_signed(down));
            lean = [lean[0] + across as f32 * value, lean[1] + down as f32 * value];
        }
    }
    let length = (lean[0] * lean[0] + lean[1] * lean[1]).sqrt().max(f32::MIN_POSITIVE);
    let ([cosine, sine], [x, y]) = (lean.map(|part| part / length), [x as f32 + 0.5, y as f32 + 0.5]);
    let value = |[u, v]: [f32; 2]| {
        plane.at((x + cosine * u - sine * v) as u32 as usize, (y + sine * u + cosine * v) as u32 as usize)
    };
    let mut bits = [0; 4];
    tests.iter().enumerate().for_each(|(bit, &[a, b])| bits[bit / 64] |= u64::from(value(a) < value(b)) << (bit % 64));
    bits
}

/// The place of each source keypoint, with that of the target keypoint that is clearly most like it.
pub(super) fn matches(sources: &[Keypoint], targets: &[Keypoint]) -> Vec<[[f32; 2]; 2]> {
    let partner = |distances: &mut Vec<u32>, source: &Keypoint| {
        distances.resize(targets.len(), 0);
        vectorized!(for (distance, target) in distances.iter_mut().zip(targets) {
            *distance = (0..4).map(|word| (source.bits[word] ^ target.bits[word]).count_ones()).sum();
        });
        let least = *distances.iter().min()?;
        let place = targets[distances.iter().position(|&distance| distance == least)?].place;
        // The same corner at the next scale is no rival.
        let is_elsewhere = |other: &Keypoint| {
            (other.place[0] - place[0]).abs().max((other.place[1] - place[1]).abs()) > RADIUS as f32 / 2.0
        };
        let close = (least as f32 / RATIO) as u32;
        let has_rival =
            distances.iter().zip(targets).any(|(&distance, other)| distance <= close && is_elsewhere(other));
        (!has_rival).then_some([source.place, place])
    };
    parallel::map_with(sources, Vec::new, partner).into_iter().flatten().collect()
}
