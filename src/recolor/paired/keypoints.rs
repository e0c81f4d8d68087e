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
/// The pairs of places that a descriptor compares: one for each bit.
const TESTS: usize = 256;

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
    let offsets: [[f32; 2]; 2 * TESTS] = std::array::from_fn(|_| offset());
    let tests = [0, 1].map(|axis| offsets.map(|offset| offset[axis]));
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
fn describe(plane: &Plane, x: usize, y: usize, tests: &[[f32; 2 * TESTS]; 2]) -> [u64; 4] {
    let (radius, mut lean) = (RADIUS as isize, [0.0f32; 2]);
    for down in -radius..=radius {
        let reach = (radius * radius - down * down).isqrt();
        let row =
            &plane.values[y.wrapping_add_signed(down) * plane.width + x - reach as usize..][..=2 * reach as usize];
        // Each row has sums of its own, so that it need not wait for the one before.
        let (mut across, mut moment, mut sum) = (-reach as f32, 0.0, 0.0);
        for value in row {
            (across, moment, sum) = (across + 1.0, moment + across * value, sum + value);
        }
        lean = [lean[0] + moment, lean[1] + down as f32 * sum];
    }
    let length = (lean[0] * lean[0] + lean[1] * lean[1]).sqrt().max(f32::MIN_POSITIVE);
    let ([cosine, sine], [x, y]) = (lean.map(|part| part / length), [x as f32, y as f32]);
    // Adding 2^23 leaves a number's nearest integer in its low bits, which unlike a cast is vector code.
    let rounded = |place: f32| (place + 8_388_608.0).to_bits() & 0x7f_ffff;
    let (mut places, width) = ([0; 2 * TESTS], plane.width as u32);
    vectorized!(for (place, (u, v)) in places.iter_mut().zip(tests[0].iter().zip(&tests[1])) {
        *place =
            rounded(y + sine * u + cosine * v).wrapping_mul(width).wrapping_add(rounded(x + cosine * u - sine * v));
    });
    let is_darker = |pair: &[u32]| plane.values[pair[0] as usize] < plane.values[pair[1] as usize];
    std::array::from_fn(|word| {
        places[128 * word..][..128].chunks_exact(2).fold(0, |bits, pair| bits << 1 | u64::from(is_darker(pair)))
    })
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
