//! Damaged partial results are refused, never misread.

use super::*;
use crate::line::Bill;
use crate::sliced::{Shard, Slice, Tallies};

fn sample(print: Product, shards: usize) -> Vec<u8> {
    let listings = if print == Product::Gradient { vec![Listing { points: 2, skipped: vec![1] }] } else { Vec::new() };
    let matrix = (print == Product::Cost).then(|| Matrix { files: vec!["a".into(), "b".into()], symmetric: true });
    let study = Study {
        fingerprint: "f".into(),
        print,
        slices: 3,
        blocks: Some(3),
        dimension: 2,
        power: 2.0,
        matrix,
        listings,
        columns: None,
    };
    let mut bytes = Vec::new();
    for index in 0..shards {
        let mut writer = Writer::start(&mut bytes, &study, Shard { index, count: shards }).unwrap();
        for index in (index..3).step_by(shards) {
            writer
                .slice(Slice {
                    index,
                    direction: &[0.6, 0.8],
                    bills: &[Bill { cost: 0.1 * index as f64, ..Bill::default() }],
                })
                .unwrap();
        }
        writer.finish(print.per_point().map(|_| Tallies::new(2, 2)).as_ref()).unwrap();
    }
    bytes
}

fn costs(bytes: &[u8]) -> Result<Vec<f64>, read::Error> {
    let (mut collection, mut costs) = (Collection::default(), Vec::new());
    collection.add(bytes)?;
    let tallies = collection.complete()?.replay(|slice| {
        costs.push(slice.bills[0].cost);
        Ok(())
    })?;
    assert!(tallies.is_none_or(|tallies| tallies.means(3).map_or(true, |means| !means.is_empty())));
    Ok(costs)
}

/// Gives a damaged file right checksums again, so that the fuzzer reaches what lies behind them.
fn resealed(bytes: &[u8]) -> Vec<u8> {
    let (mut sealed, mut checksum) = (Vec::new(), xxhash_rust::xxh3::Xxh3Default::new());
    for line in bytes.split(|&byte| byte == b'\n') {
        if line.starts_with(b"{\"checksum\"") {
            sealed.extend(serde_json::to_vec(&Footer::of(&std::mem::take(&mut checksum))).unwrap());
        } else {
            checksum.update(line.trim_ascii());
            sealed.extend(line);
        }
        sealed.push(b'\n');
    }
    sealed
}

#[test]
fn windows_line_ends_change_nothing() {
    let text = String::from_utf8(sample(Product::Gradient, 2)).unwrap();
    assert_eq!(costs(format!("\u{feff}{}", text.replace('\n', "\r\n")).as_bytes()), Ok(vec![0.0, 0.1, 0.2]));
}

#[test]
fn fuzz_shard() {
    let samples = [sample(Product::Distance, 1), sample(Product::Gradient, 2), sample(Product::Cost, 4)];
    crate::mutation::fuzz("shard", &samples, |bytes| {
        assert!(costs(bytes).map_or(true, |costs| costs == [0.0, 0.1, 0.2]));
        let _ = costs(&resealed(bytes));
    });
}
