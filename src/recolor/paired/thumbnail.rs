//! A picture made small enough to search.

use super::plane::Plane;
use crate::parallel;
use crate::recolor::space::{Rgb, to_ycbcr};
use crate::recolor::{Channel, RecolorError};

/// Enough pixels to find a fifth of a picture in another, and few enough to do it in milliseconds.
const MOST_PIXELS: usize = 360_000;
/// Equalising raises a difference of luma by at most this factor, or the noise of a clear sky would become texture.
const STEEPEST: f32 = 3.0;
/// Pixels of a row that are made at once, which bounds the memory that a very wide picture takes.
const RUN: usize = 1024;

/// A small copy of a picture, in which [`Pairs::find`](super::Pairs::find) looks for content.
#[derive(Clone, Debug)]
pub struct Thumbnail {
    /// Blurred, so that neither noise nor a pixel of misalignment matters.
    pub(super) colours: [Plane; 3],
    /// Luma with its histogram equalised, which any rising tone curve leaves alike.
    pub(super) tones: Plane,
    /// 1 where all pixels near are opaque and selected.
    pub(super) usable: Plane,
}

impl Thumbnail {
    /// From rows of `width` RGB (`N` = 3) or RGBA (`N` = 4) pixels, of which those whose index `selects` accepts are used.
    pub fn new<C: Channel, const N: usize>(
        pixels: &[[C; N]],
        width: usize,
        selects: impl Fn(usize) -> bool + Sync,
    ) -> Result<Self, RecolorError> {
        const { assert!(N == 3 || N == 4, "pixels are RGB or RGBA") };
        if pixels.is_empty() || !pixels.len().is_multiple_of(width) {
            return Err(RecolorError::Rows);
        }
        let height = pixels.len() / width;
        let factor =
            (1..).find(|factor| (width / factor).max(1) * (height / factor).max(1) <= MOST_PIXELS).unwrap_or(1);
        let [across, down] = [width, height].map(|length| factor.min(length));
        let (columns, rows) = (width / across, height / down);
        let mut planes = [(); 4].map(|()| Plane { width: columns, height: rows, values: vec![0.0; columns * rows] });
        let [red, green, blue, usable] = planes.each_mut().map(|plane| plane.values.chunks_exact_mut(columns));
        let tasks = red.zip(green).zip(blue).zip(usable).enumerate();
        parallel::map_with(tasks, Sums::default, |sums, (y, (((red, green), blue), usable))| {
            for first in (0..columns).step_by(RUN) {
                let starts = (y * down..(y + 1) * down).map(|line| line * width + first * across);
                sums.of_lines(pixels, starts, RUN.min(columns - first) * across, &selects);
                for (x, mean) in (first..).zip(sums.means(across, (across * down) as f32, C::WHITE)) {
                    [red[x], green[x], blue[x], usable[x]] = mean;
                }
            }
        });
        let mut blurred = parallel::map(planes, |plane| plane.blurred()).into_iter();
        let [red, green, blue, usable] = [(); 4].map(|()| blurred.next().unwrap_or_default());
        let colours = red.values.iter().zip(&green.values).zip(&blue.values);
        let values = colours.map(|((&red, &green), &blue)| to_ycbcr([red, green, blue])[0]).collect();
        Ok(Self { tones: equalised(Plane { values, ..red }), colours: [red, green, blue], usable })
    }

    #[inline]
    pub(super) fn colour(&self, x: f32, y: f32) -> Rgb {
        [self.colours[0].sample(x, y), self.colours[1].sample(x, y), self.colours[2].sample(x, y)]
    }

    /// Whether a place is inside the picture, and usable.
    #[inline]
    pub(super) fn shows(&self, x: f32, y: f32) -> bool {
        let Plane { width, height, .. } = self.usable;
        (0.0..width as f32).contains(&x)
            && (0.0..height as f32).contains(&y)
            && self.usable.at(x as usize, y as usize) > 0.999
    }
}

/// For each column of some lines, the sums of its channels and the number of its usable pixels.
#[derive(Default)]
struct Sums<const N: usize> {
    levels: Vec<[u32; N]>,
    usable: Vec<u32>,
}

impl<const N: usize> Sums<N> {
    /// Adding lines before columns is vector code.
    fn of_lines<C: Channel>(
        &mut self,
        pixels: &[[C; N]],
        starts: impl Iterator<Item = usize>,
        length: usize,
        selects: &impl Fn(usize) -> bool,
    ) {
        self.levels.clear();
        self.levels.resize(length, [0; N]);
        self.usable.clear();
        self.usable.resize(length, 0);
        for start in starts {
            let line = &pixels[start..start + length];
            for (sum, &level) in self.levels.as_flattened_mut().iter_mut().zip(line.as_flattened()) {
                *sum += Into::<u32>::into(level);
            }
            for (x, (usable, pixel)) in self.usable.iter_mut().zip(line).enumerate() {
                let is_opaque = N == 3 || Into::<u32>::into(pixel[N - 1]) == C::WHITE as u32;
                *usable += u32::from(is_opaque && selects(start + x));
            }
        }
    }

    /// The colour and the usable share of every `across` columns, which hold `count` pixels.
    fn means(&self, across: usize, count: f32, white: f32) -> impl Iterator<Item = [f32; 4]> {
        self.levels.chunks_exact(across).zip(self.usable.chunks_exact(across)).map(move |(levels, usable)| {
            let mut sums = [0i64; 4];
            for (level, &usable) in levels.iter().zip(usable) {
                let terms = [level[0], level[1], level[2], usable];
                (0..4).for_each(|channel| sums[channel] += i64::from(terms[channel]));
            }
            let level = |channel: usize| sums[channel] as f32 / (count * white);
            [level(0), level(1), level(2), sums[3] as f32 / count]
        })
    }
}

fn equalised(mut luma: Plane) -> Plane {
    const BINS: usize = 64;
    let bin = |value: f32| ((value * BINS as f32) as u32 as usize).min(BINS - 1);
    // Neighbours mostly share a bin, and would wait for each other on one counter.
    let mut parts = [[0u32; 4]; BINS];
    luma.values.iter().enumerate().for_each(|(at, &value)| parts[bin(value)][at % 4] += 1);
    let counts = parts.map(|parts| parts.iter().sum::<u32>());
    let rises = counts.map(|count| (count as f32 / luma.values.len() as f32).min(STEEPEST / BINS as f32));
    let starts: [f32; BINS] = std::array::from_fn(|bin| rises[..bin].iter().sum());
    for value in &mut luma.values {
        let bin = bin(*value);
        *value = starts[bin] + rises[bin] * (*value * BINS as f32 - bin as u8 as f32);
    }
    luma
}
