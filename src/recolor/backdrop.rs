//! Bars and flat backdrops, which are no part of a picture's look.

use super::Palette;
use super::space::{Rgb, distance, to_ycbcr};

/// Compression leaves a flat area within this distance of its colour: 2 levels of 255 in each channel.
const NOISE: f32 = 0.014;
/// A backdrop fills at least this share of the picture, and leaves at least as much.
const LEAST_SHARE: f64 = 0.05;
/// It has this many times the pixels of the colours around it, out to 3 times its noise. A clear sky has fewer.
const ISOLATION: usize = 6;
/// Bars and a backdrop. A picture of more flat colours is a drawing.
const MOST: usize = 2;
/// The map is bent over at least this distance, so that the edge of a backdrop does not stand out.
const LEAST_RADIUS: f32 = 0.15;

/// The palette without its backdrops, and their colours.
pub(super) fn split(palette: &Palette) -> (Palette, Vec<Rgb>) {
    let (mut rest, mut backdrops) = (palette.clone(), Vec::new());
    let least = (LEAST_SHARE * palette.colours.len() as f64).ceil() as usize;
    while backdrops.len() < MOST {
        // Like colours follow each other in a palette.
        let level = |colour: &Rgb| colour.map(|channel| (channel * 255.0 + 0.5) as u8);
        let Some(&[commonest, ..]) = rest.colours.chunk_by(|a, b| level(a) == level(b)).max_by_key(|run| run.len())
        else {
            break;
        };
        let within = |reach: f32| rest.colours.iter().filter(|&&colour| distance(colour, commonest) <= reach).count();
        let own = within(NOISE);
        if own < least || rest.colours.len() - own < least || own < ISOLATION * (within(3.0 * NOISE) - own) {
            break;
        }
        rest.colours.retain(|&colour| distance(colour, commonest) > NOISE);
        backdrops.push(commonest);
    }
    (rest, backdrops)
}

/// `map`, bent around each backdrop so that it keeps its colour.
pub(super) fn pinned(map: impl Fn(Rgb) -> Rgb, backdrops: &[Rgb]) -> impl Fn(Rgb) -> Rgb {
    let pin = |&backdrop: &Rgb| {
        let moved = map(backdrop);
        // Near black or white the bend only steepens the map. Elsewhere it flattens one side, so it must be gentle.
        let gentleness = if (0.1..0.9).contains(&to_ycbcr(backdrop)[0]) { 3.0 } else { 1.0 };
        let radius = (gentleness * distance(moved, backdrop)).max(LEAST_RADIUS);
        let nearest = backdrops
            .iter()
            .map(|&other| distance(other, backdrop))
            .filter(|&apart| apart > 0.0)
            .fold(radius, f32::min);
        (backdrop, [0, 1, 2].map(|channel| backdrop[channel] - moved[channel]), nearest)
    };
    let pins: Vec<_> = backdrops.iter().map(pin).collect();
    move |colour| {
        pins.iter().fold(map(colour), |found, &(backdrop, back, radius)| {
            let share = (1.0 - (distance(colour, backdrop) / radius).powi(2)).max(0.0).powi(2);
            [0, 1, 2].map(|channel| found[channel] + share * back[channel])
        })
    }
}
