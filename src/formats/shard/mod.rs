//! Partial results of the sliced distance, as lines of JSON. `docs/sliced.md` specifies the format.

mod read;
#[cfg(test)]
mod tests;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use read::{Collection, check_start};
pub(crate) use write::Writer;

use crate::sliced::{Blocks, PerPoint};

/// Every release reads every version up to its own.
const VERSION: u64 = 1;
pub(crate) const MOST_SHARDS: usize = 1_000_000;

/// What `sopt sopt` prints.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Product {
    Distance,
    Cost,
    Summary,
    Slices,
    Scores,
    Gradient,
}

impl Product {
    pub(crate) fn per_point(self) -> Option<PerPoint> {
        match self {
            Self::Scores => Some(PerPoint::Unmatched),
            Self::Gradient => Some(PerPoint::Gradient),
            _ => None,
        }
    }
}

/// What all shards of a run share, and all that is needed beside their slices to print the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Study {
    /// A hash of the points, weights, options and directions.
    pub(crate) fingerprint: String,
    pub(crate) print: Product,
    pub(crate) slices: usize,
    /// How many independent blocks the directions form, if they are random.
    pub(crate) blocks: Option<usize>,
    pub(crate) dimension: usize,
    pub(crate) power: f64,
    pub(crate) matrix: Option<Matrix>,
    /// For `scores` and `gradient`, the sets that are listed point by point.
    pub(crate) listings: Vec<Listing>,
    /// For `gradient`, the names of the coordinates, if the source has them.
    pub(crate) columns: Option<Vec<String>>,
}

/// The files of a pairwise run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Matrix {
    pub(crate) files: Vec<String>,
    /// Whether each pair is solved in one order only.
    pub(crate) symmetric: bool,
}

impl Matrix {
    /// The pairs that are solved, in the order of their bills.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let count = self.files.len();
        let all = (0..count).flat_map(move |row| (0..count).map(move |column| [row, column]));
        all.filter(|[row, column]| row < column || (row > column && !self.symmetric))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listing {
    pub(crate) points: usize,
    /// The input rows that gave no point, in rising order.
    pub(crate) skipped: Vec<usize>,
}

impl Listing {
    /// For each input row, its point.
    pub(crate) fn points_by_row(&self) -> Vec<Option<usize>> {
        let (mut skipped, mut points) = (self.skipped.iter().peekable(), 0..self.points);
        let point = |row: usize| if skipped.next_if_eq(&&row).is_some() { None } else { points.next() };
        (0..self.points + self.skipped.len()).map(point).collect()
    }
}

impl Study {
    pub(crate) fn direction_blocks(&self) -> Option<Blocks> {
        self.blocks.map(|count| Blocks { slices: self.slices, count })
    }

    pub(crate) fn pair_count(&self) -> usize {
        let of_matrix = |Matrix { files, symmetric }: &Matrix| {
            files.len() * files.len().saturating_sub(1) / (1 + usize::from(*symmetric))
        };
        self.matrix.as_ref().map_or(1, of_matrix)
    }

    fn listed_points(&self) -> usize {
        self.listings.iter().fold(0, |sum, listing| listing.points.saturating_add(sum))
    }

    fn numbers_per_point(&self) -> usize {
        if self.print == Product::Gradient { self.dimension } else { 1 }
    }
}

#[derive(Serialize, Deserialize)]
struct Header {
    sopt_shard: u64,
    shard: usize,
    shards: usize,
    study: Study,
}

#[derive(Serialize, Deserialize)]
struct SliceLine {
    slice: usize,
    direction: Vec<f64>,
    /// For each pair: cost, transport cost, matched mass, and whether a cost underflowed.
    bills: Vec<(f64, f64, f64, bool)>,
}

#[derive(Serialize, Deserialize)]
struct PointLine {
    top: i32,
    digits: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Footer {
    checksum: String,
}

impl Footer {
    fn of(lines: &xxhash_rust::xxh3::Xxh3Default) -> Self {
        Self { checksum: format!("{:016x}", lines.digest()) }
    }
}
