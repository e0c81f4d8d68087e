//! Reading the partial results of a run, and checking that they make a whole.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::Xxh3Default;

use super::{Footer, Header, Listing, MOST_SHARDS, PointLine, Product, SliceLine, Study, VERSION};
use crate::line::Bill;
use crate::sliced::{MOST_SLICES, PLACES, Slice, Tallies};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("line {0}: this is not the start of a partial result; give what `sopt sopt --shard K/N` printed")]
    NotAShard(usize),
    #[error("line {0}: format version {1} is newer than this program reads; upgrade sopt")]
    Newer(usize, u64),
    #[error("line {0}: the partial result is damaged, cut short or mixed with another; compute that shard again")]
    Damaged(usize),
    #[error("line {0}: this shard was made from other inputs or options than the first; run all with one command line")]
    Foreign(usize),
    #[error("line {0}: shard {1} is given twice; give each shard once")]
    Repeated(usize, usize),
    #[error("shard {first}/{shards} is missing ({missing} missing in all); compute it with --shard {first}/{shards}")]
    Missing { first: usize, shards: usize, missing: usize },
    #[error("there is no partial result; give what `sopt sopt --shard K/N` printed")]
    Empty,
}

/// Refuses at once what cannot be a partial result.
pub(crate) fn check_start(bytes: &[u8]) -> Result<(), Error> {
    let start = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes).trim_ascii_start();
    if start.starts_with(b"{") { Ok(()) } else { Err(Error::NotAShard(1)) }
}

/// The lines of a file that are not blank, with a checksum of those read since it was last reset.
struct Lines<'a> {
    rest: &'a [u8],
    number: usize,
    checksum: Xxh3Default,
}

impl<'a> Lines<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let (line, rest) =
                self.rest.split_at(memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |end| end + 1));
            (self.rest, self.number) = (rest, self.number + 1);
            let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii();
            if !line.is_empty() {
                self.checksum.update(line);
                return Some(line);
            }
        }
        None
    }

    fn parse<T: DeserializeOwned>(&mut self, is_sound: impl FnOnce(&T) -> bool) -> Result<T, Error> {
        self.next()
            .and_then(|line| serde_json::from_slice(line).ok())
            .filter(is_sound)
            .ok_or(Error::Damaged(self.number))
    }
}

/// The shards read so far.
#[derive(Default)]
pub(crate) struct Collection {
    first: Option<Header>,
    slices: BTreeMap<usize, Vec<SliceLine>>,
    tallies: Option<Tallies>,
}

/// All shards of a run.
pub(crate) struct Whole {
    pub(crate) study: Study,
    slices: Vec<Vec<SliceLine>>,
    tallies: Option<Tallies>,
}

impl Collection {
    /// Takes in any number of partial results, one after another.
    pub(crate) fn add(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut lines = Lines { rest: bytes, number: 0, checksum: Xxh3Default::new() };
        while let Some(line) = lines.next() {
            let (start, header) = (lines.number, header(line, lines.number)?);
            let (slices, points) = body(&mut lines, &header)?;
            lines.checksum.reset();
            if self.first.as_ref().is_some_and(|first| first.study != header.study || first.shards != header.shards) {
                return Err(Error::Foreign(start));
            }
            if self.slices.insert(header.shard, slices).is_some() {
                return Err(Error::Repeated(start, header.shard));
            }
            for (index, point) in points.iter().enumerate() {
                let tallies =
                    self.tallies.get_or_insert_with(|| Tallies::new(points.len(), header.study.numbers_per_point()));
                tallies.merge(index, point.top, &point.digits);
            }
            self.first.get_or_insert(header);
        }
        Ok(())
    }

    pub(crate) fn complete(self) -> Result<Whole, Error> {
        let Header { shards, study, .. } = self.first.ok_or(Error::Empty)?;
        match (1..=shards).find(|shard| !self.slices.contains_key(shard)) {
            Some(first) => Err(Error::Missing { first, shards, missing: shards - self.slices.len() }),
            None => Ok(Whole { study, slices: self.slices.into_values().collect(), tallies: self.tallies }),
        }
    }
}

impl Whole {
    /// Gives the slices and the sums as the run would have that was not split.
    pub(crate) fn replay<E>(self, mut take: impl FnMut(Slice) -> Result<(), E>) -> Result<Option<Tallies>, E> {
        for index in 0..self.study.slices {
            let line = &self.slices[index % self.slices.len()][index / self.slices.len()];
            let bill =
                |&(cost, transport, matched_mass, underflowed)| Bill { cost, transport, matched_mass, underflowed };
            take(Slice { index, direction: &line.direction, bills: &line.bills.iter().map(bill).collect::<Vec<_>>() })?;
        }
        Ok(self.tallies)
    }
}

fn header(line: &[u8], number: usize) -> Result<Header, Error> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        sopt_shard: u64,
    }
    match serde_json::from_slice(line).map_err(|_| Error::NotAShard(number))? {
        Versioned { sopt_shard: version } if version > VERSION => Err(Error::Newer(number, version)),
        _ => serde_json::from_slice(line).ok().filter(is_consistent).ok_or(Error::Damaged(number)),
    }
}

fn is_consistent(Header { shard, shards, study, .. }: &Header) -> bool {
    let listings = match study.print {
        Product::Scores => 2,
        Product::Gradient => 1,
        _ => 0,
    };
    let lists_rows = |Listing { points, skipped }: &Listing| {
        *points > 0
            && skipped.is_sorted_by(|a, b| a < b)
            && skipped.last().is_none_or(|&last| last < points.saturating_add(skipped.len()))
    };
    (1..=MOST_SHARDS).contains(shards)
        && (1..=*shards).contains(shard)
        && (1..=MOST_SLICES).contains(&study.slices)
        && study.blocks.is_none_or(|blocks| (1..=study.slices).contains(&blocks))
        && study.dimension > 0
        && study.power >= 1.0
        && study.pair_count() > 0
        && (study.matrix.is_none() || matches!(study.print, Product::Distance | Product::Cost))
        && study.listings.len() == listings
        && study.listings.iter().all(lists_rows)
        && study.columns.as_ref().is_none_or(|columns| columns.len() == study.dimension)
}

/// The header's counts only bound the loops: memory grows with the lines that are really there.
fn body(
    lines: &mut Lines,
    Header { shard, shards, study, .. }: &Header,
) -> Result<(Vec<SliceLine>, Vec<PointLine>), Error> {
    let (mut slices, mut points) = (Vec::new(), Vec::new());
    for index in (shard - 1..study.slices).step_by(*shards) {
        slices.push(lines.parse(|line: &SliceLine| {
            let is_cost = |bill: &(f64, f64, f64, bool)| bill.0 >= 0.0;
            (line.slice, line.direction.len(), line.bills.len()) == (index, study.dimension, study.pair_count())
                && line.bills.iter().all(is_cost)
        })?);
    }
    for _ in 0..study.listed_points() {
        points.push(
            lines.parse(|line: &PointLine| Some(line.digits.len()) == study.numbers_per_point().checked_mul(PLACES))?,
        );
    }
    let expected = Footer::of(&lines.checksum);
    lines.parse(|footer: &Footer| footer.checksum == expected.checksum)?;
    Ok((slices, points))
}
