//! Writing one shard's partial result.

use std::io::{self, Write};

use xxhash_rust::xxh3::Xxh3Default;

use super::{Footer, Header, PointLine, SliceLine, Study, VERSION};
use crate::sliced::{Shard, Slice, Tallies};

pub(crate) struct Writer<'a> {
    output: &'a mut dyn Write,
    checksum: Xxh3Default,
    points: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn start(output: &'a mut dyn Write, study: &Study, shard: Shard) -> io::Result<Self> {
        let mut writer = Self { output, checksum: Xxh3Default::new(), points: study.listed_points() };
        writer.line(&Header {
            sopt_shard: VERSION,
            shard: shard.index + 1,
            shards: shard.count,
            study: study.clone(),
        })?;
        Ok(writer)
    }

    pub(crate) fn slice(&mut self, slice: Slice) -> io::Result<()> {
        let bills =
            slice.bills.iter().map(|bill| (bill.cost, bill.transport, bill.matched_mass, bill.underflowed)).collect();
        self.line(&SliceLine { slice: slice.index, direction: slice.direction.to_vec(), bills })
    }

    pub(crate) fn finish(mut self, tallies: Option<&Tallies>) -> io::Result<()> {
        if let Some(tallies) = tallies {
            for (top, digits) in (0..self.points).map(|point| tallies.part(point)) {
                self.line(&PointLine { top, digits: digits.to_vec() })?;
            }
        }
        self.line(&Footer::of(&self.checksum))
    }

    fn line(&mut self, value: &impl serde::Serialize) -> io::Result<()> {
        let mut line = serde_json::to_vec(value)?;
        self.checksum.update(&line);
        line.push(b'\n');
        self.output.write_all(&line)
    }
}
