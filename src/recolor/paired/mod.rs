//! Finding the content that two pictures share, through a crop, a zoom, any turn and some parallax.

mod blocks;
mod fit;
mod homography;
mod keypoints;
mod plane;
mod thumbnail;

pub(super) use fit::{Fitted, fit};
pub use thumbnail::Thumbnail;

use super::space::{Rgb, clipped};
use crate::parallel;
use blocks::{Block, Likeness, SIDE};
use homography::Homography;
use plane::Plane;

/// With this share of the textured blocks alike where they lie, the frames are the same and nothing need be searched.
const SAME_FRAME_FROM: f64 = 0.7;
/// By chance, a search finds a likeness for up to a quarter of the blocks.
const LEAST_ALIKE: f64 = 0.35;
const FEWEST_BLOCKS: usize = 8;
/// Less of both pictures than this may be a logo or a caption, and shows too few of their colours.
const AMPLE_FROM: f64 = 0.1;
/// Where a block is sampled, from its centre, along each axis.
const OFFSETS: [f32; 3] = [-5.0, 0.0, 5.0];
/// The map has some forty terms, which this many pairs settle.
const MOST_PAIRS: usize = 8000;

/// A colour of the source, and that of the same spot in the target.
#[derive(Clone, Copy, Debug)]
struct Pair {
    colours: [Rgb; 2],
    /// How much the tone changes within a pixel. On an edge, a small misalignment is a large error.
    slope: f32,
    /// Whether texture vouches for the pair.
    is_textured: bool,
}

/// The colours of the spots that a source and a target both show.
#[derive(Clone, Debug)]
pub struct Pairs {
    pairs: Vec<Pair>,
    /// The shares of the source and of the target that they cover.
    pub(super) shares: [f64; 2],
    /// Whether there is enough to choose them unasked.
    pub(super) is_ample: bool,
}

impl Pairs {
    /// None if the pictures share nothing.
    pub fn find(source: &Thumbnail, target: &Thumbnail, seed: u64) -> Option<Self> {
        let size = |picture: &Thumbnail| [picture.tones.width, picture.tones.height];
        let framed = Self::through(source, target, Homography::between(size(source), size(target)), false);
        if let Some((pairs, SAME_FRAME_FROM..)) = framed {
            return Some(pairs);
        }
        let (sources, targets) =
            parallel::join(|| keypoints::detect(&source.tones), || keypoints::detect(&target.tones));
        let found = Homography::by_consensus(&keypoints::matches(&sources, &targets), seed);
        found.and_then(|homography| Self::through(source, target, homography, true)).or(framed).map(|(pairs, _)| pairs)
    }

    /// What this source adds to the [`Pairs::joint`] of so many, which is far smaller than its own pairs.
    pub fn share_of(&self, sources: usize) -> Self {
        let step = self.pairs.len().div_ceil((MOST_PAIRS / sources.max(1)).max(16));
        Self { pairs: self.pairs.iter().copied().step_by(step).collect(), ..*self }
    }

    /// The pairs of several sources, for one map. They are ample if those of half of the sources are.
    pub fn joint(all: &[Option<Self>]) -> Option<Self> {
        let found = || all.iter().flatten();
        let pairs: Vec<Pair> = found().flat_map(|found| &found.pairs).copied().collect();
        let shares = [0, 1].map(|side| found().map(|found| found.shares[side]).sum::<f64>() / all.len() as f64);
        let is_ample = 2 * found().filter(|found| found.is_ample).count() >= all.len();
        (!pairs.is_empty()).then_some(Self { pairs, shares, is_ample })
    }

    /// Lets `conversion` take the target's colours, with channels from 0 to 1, to the source's colour space.
    pub fn convert<T>(&mut self, conversion: impl FnOnce(&mut [[f32; 3]]) -> T) -> T {
        let mut colours: Vec<Rgb> = self.pairs.iter().map(|pair| pair.colours[1]).collect();
        let result = conversion(&mut colours);
        self.pairs.iter_mut().zip(colours).for_each(|(pair, colour)| pair.colours[1] = clipped(colour));
        result
    }

    /// The pairs under one homography, and the share of the textured blocks that are alike.
    fn through(source: &Thumbnail, target: &Thumbnail, homography: Homography, search: bool) -> Option<(Self, f64)> {
        let Plane { width, height, .. } = source.tones;
        let laid = Plane::from_fn(width, height, |x, y| {
            let [x, y] = homography.apply([x as f32, y as f32]);
            target.tones.sample(x, y)
        });
        let places = |Block { centre, shift, .. }: &Block, [across, down]: [f32; 2]| {
            let own = [centre[0] as f32 + across, centre[1] as f32 + down];
            let other = homography.apply([own[0] + shift[0] as f32, own[1] + shift[1] as f32]);
            (source.shows(own[0], own[1]) && target.shows(other[0], other[1])).then_some([own, other])
        };
        let mut blocks = blocks::follow(&source.tones, &laid, search);
        let total = blocks.len();
        blocks.retain(|block| places(block, [0.0; 2]).is_some());
        let count = |likeness: Likeness| blocks.iter().filter(|block| block.likeness == likeness).count();
        let (same, different) = (count(Likeness::Same), count(Likeness::Different));
        let alike = same as f64 / (same + different) as f64;
        if same < FEWEST_BLOCKS || alike < LEAST_ALIKE {
            return None;
        }

        blocks.retain(|block| block.likeness != Likeness::Different);
        let pairs_of = |block: &Block| {
            let spots = OFFSETS.iter().flat_map(|&down| OFFSETS.map(|across| places(block, [across, down]))).flatten();
            Vec::from_iter(spots.map(|[[x, y], [u, v]]| {
                let rise = |across, down| {
                    (source.tones.sample(x + across, y + down) - source.tones.sample(x - across, y - down)).abs()
                };
                Pair {
                    colours: [source.colour(x, y), target.colour(u, v)],
                    slope: (rise(1.0, 0.0) + rise(0.0, 1.0)) / 2.0,
                    is_textured: block.likeness == Likeness::Same,
                }
            }))
        };
        let pairs = parallel::tabulate(blocks.len(), |block| pairs_of(&blocks[block])).concat();
        let area_of = |block: &Block| {
            let [[a, b], [c, d], [e, f]] = [[0, 0], [SIDE, 0], [0, SIDE]]
                .map(|[x, y]| homography.apply([(block.centre[0] + x) as f32, (block.centre[1] + y) as f32]));
            f64::from(((c - a) * (f - b) - (d - b) * (e - a)).abs())
        };
        let area: f64 = blocks.iter().map(area_of).sum();
        let shares = [blocks.len() as f64 / total as f64, (area / target.tones.values.len() as f64).min(1.0)];
        let is_ample = shares[0].max(shares[1]) * same as f64 / blocks.len() as f64 >= AMPLE_FROM;
        Some((Self { pairs, shares, is_ample }.share_of(1), alike))
    }
}
