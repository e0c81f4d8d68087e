//! Descriptors of a pattern that do not change when it is turned, seen from behind, or lit more brightly.

use super::Colour;
use super::field::{Field, Spot};
use crate::geometry::{Tree, Vector, across};
use crate::parallel;
use crate::register::features::Descriptor;

/// In spacings.
const RADIUS: f64 = 7.0;
const RINGS: usize = 6;
/// Each ring and channel gives its mean, and the sizes of the first waves around it.
const WAVES: usize = 5;
/// The bytes that a wave as strong as the whole pattern's contrast takes.
const LEVELS: f64 = 160.0;

/// The spots of keypoints about `spacing` apart, and their descriptors.
pub(super) fn describe(field: &Field, spacing: f64) -> (Vec<Spot>, Vec<Descriptor>) {
    let places = field.even_points(spacing);
    let spots: Vec<Spot> =
        parallel::tabulate(places.len(), |at| field.around(&places[at], 1.5 * spacing)).into_iter().flatten().collect();
    let tree = Tree::new(spots.iter().map(|spot| spot.centre));
    let one = |at: usize| {
        let mut near = Vec::new();
        tree.within(&spots[at].centre, RADIUS * spacing, |other| near.push(&spots[other]));
        described(spots[at], &near, RADIUS * spacing)
    };
    parallel::tabulate(spots.len(), one).into_iter().flatten().unzip()
}

/// The spot, with its normal turned away from the bulk of its neighbours. None if they have one colour.
fn described(mut spot: Spot, near: &[&Spot], radius: f64) -> Option<(Spot, Descriptor)> {
    let mean = near.iter().map(|other| other.colour).sum::<Colour>() / near.len() as f64;
    let contrast =
        (near.iter().map(|other| (other.colour - mean).norm_squared()).sum::<f64>() / (3 * near.len()) as f64).sqrt();
    if !(contrast > 1e-6 * mean.norm() && contrast.is_normal()) {
        return None;
    }
    let [first, second] = across(&spot.normal);
    let (mut weights, mut waves, mut bulk) = ([0.0; RINGS], [[[Colour::zeros(); 2]; WAVES]; RINGS], Vector::zeros());
    for other in near {
        let (offset, colour) = (other.centre - spot.centre, (other.colour - mean) / contrast);
        let [x, y] = [first, second].map(|axis| axis.dot(&offset) / (offset.norm() + 1e-9 * radius));
        let place = (offset.norm() / radius * RINGS as f64 - 0.5).clamp(0.0, (RINGS - 1) as f64);
        let inner = (place as usize).min(RINGS - 2);
        for (ring, weight) in [(inner, inner as f64 + 1.0 - place), (inner + 1, place - inner as f64)] {
            let mut phase = [weight, 0.0];
            for [cosine, sine] in &mut waves[ring] {
                (*cosine, *sine) = (*cosine + colour * phase[0], *sine + colour * phase[1]);
                phase = [phase[0] * x - phase[1] * y, phase[0] * y + phase[1] * x];
            }
            weights[ring] += weight;
        }
        bulk += offset;
    }
    let mut descriptor: Descriptor = [0; _];
    for (bytes, (waves, weight)) in
        descriptor.chunks_exact_mut(size_of::<Descriptor>() / RINGS).zip(waves.iter().zip(weights))
    {
        let size = |(wave, [cosine, sine]): (usize, &[Colour; 2])| match wave {
            0 => cosine.map(|value| 128.0 + 0.5 * LEVELS * value / weight.max(1.0)).data.0[0],
            _ => cosine.zip_map(sine, |a, b| LEVELS * (a * a + b * b).sqrt() / weight.max(1.0)).data.0[0],
        };
        bytes.iter_mut().zip(waves.iter().enumerate().flat_map(size)).for_each(|(byte, size)| *byte = size as u8);
    }
    spot.normal *= -1f64.copysign(bulk.dot(&spot.normal));
    Some((spot, descriptor))
}
