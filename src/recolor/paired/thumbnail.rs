//! A picture made small enough to search.

use super::plane::Plane;
use crate::parallel;
use crate::recolor::space::{Rgb, to_ycbcr};
use crate::recolor::{Channel, RecolorError};

/// Enough pixels to find a fifth of a picture in another, and few enough to do it in milliseconds.
const MOST_PIXELS: usize = 360_000;
/// Equalising raises a difference of luma by at most this factor, or the noise of a clear sky would become texture.
const STEEPEST: f32 = 3.0;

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
        let row = |y: usize| {
            let mut sums = vec![[0u64; 4]; width / across];
            for start in (y * down..(y + 1) * down).map(|line| line * width) {
                for (x, (sum, run)) in
                    sums.iter_mut().zip(pixels[start..start + width].chunks_exact(across)).enumerate()
                {
                    for (place, pixel) in run.iter().enumerate() {
                        let level = |channel: usize| u64::from(Into::<u32>::into(pixel[channel]));
                        let is_usable =
                            (N == 3 || level(N - 1) == C::WHITE as u64) && selects(start + x * across + place);
                        *sum = [sum[0] + level(0), sum[1] + level(1), sum[2] + level(2), sum[3] + u64::from(is_usable)];
                    }
                }
            }
            let count = (across * down) as f32;
            let mean = |[red, green, blue, usable]: [u64; 4]| {
                let level = |sum: u64| sum as i64 as f32 / (count * C::WHITE);
                [level(red), level(green), level(blue), usable as i64 as f32 / count]
            };
            sums.into_iter().map(mean).collect()
        };
        Ok(Self::of_rows(&parallel::map(0..height / down, row)))
    }

    fn of_rows(rows: &[Vec<[f32; 4]>]) -> Self {
        let plane = |channel: usize| Plane::from_fn(rows[0].len(), rows.len(), |x, y| rows[y][x][channel]).blurred();
        let mut planes = parallel::map(0..4, plane).into_iter();
        let [red, green, blue, usable] = [(); 4].map(|()| planes.next().unwrap_or_default());
        let luma =
            Plane::from_fn(red.width, red.height, |x, y| to_ycbcr([red.at(x, y), green.at(x, y), blue.at(x, y)])[0]);
        Self { colours: [red, green, blue], tones: equalised(luma), usable }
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

fn equalised(mut luma: Plane) -> Plane {
    const BINS: usize = 64;
    let bin = |value: f32| ((value * BINS as f32) as u32 as usize).min(BINS - 1);
    let mut counts = [0u32; BINS];
    luma.values.iter().for_each(|&value| counts[bin(value)] += 1);
    let rises = counts.map(|count| (count as f32 / luma.values.len() as f32).min(STEEPEST / BINS as f32));
    let starts: [f32; BINS] = std::array::from_fn(|bin| rises[..bin].iter().sum());
    for value in &mut luma.values {
        let bin = bin(*value);
        *value = starts[bin] + rises[bin] * (*value * BINS as f32 - bin as f32);
    }
    luma
}
