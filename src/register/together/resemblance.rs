//! Which scans look alike, by how often each kind of local shape occurs in them (Sivic and Zisserman, 2003).

use crate::parallel;
use crate::random::Random;
use crate::register::features::{Described, Descriptor, squared_distance};
use crate::simd::vectorized;

/// The kinds are descriptors drawn at random from all scans.
const KINDS: usize = 1024;
const COUNTED: usize = 2000;

/// For each scan, all others from the most alike on.
pub(super) fn ranked(scans: &[Described], seed: u64) -> Vec<Vec<usize>> {
    let mut random = Random::new(seed);
    let draw = |kind: usize| {
        let all = &scans[kind % scans.len()].descriptors;
        all.get(random.below(all.len())).copied()
    };
    let kinds: Vec<Descriptor> = (0..KINDS).filter_map(draw).collect();
    let mut counts = parallel::map(scans, |scan| {
        let mut counts = vec![0f64; KINDS];
        for descriptor in scan.descriptors.iter().step_by(scan.descriptors.len().div_ceil(COUNTED).max(1)) {
            counts[nearest(descriptor, &kinds)] += 1.0;
        }
        // Roots keep one large floor from deciding.
        counts.iter_mut().for_each(|count| *count = count.sqrt());
        normalise(&mut counts);
        counts
    });
    // What all scans have in common tells none apart.
    let usual =
        Vec::from_iter((0..KINDS).map(|kind| counts.iter().map(|own| own[kind]).sum::<f64>() / scans.len() as f64));
    for own in &mut counts {
        own.iter_mut().zip(&usual).for_each(|(count, usual)| *count -= usual);
        normalise(own);
    }
    parallel::map(0..scans.len(), |scan| {
        let likeness = Vec::from_iter(counts.iter().map(|other| dot(&counts[scan], other)));
        let mut others = Vec::from_iter((0..scans.len()).filter(|&other| other != scan));
        others.sort_by(|&a, &b| likeness[b].total_cmp(&likeness[a]));
        others
    })
}

fn nearest(descriptor: &Descriptor, kinds: &[Descriptor]) -> usize {
    vectorized!({
        let mut least = (u32::MAX, 0);
        for (kind, other) in kinds.iter().enumerate() {
            least = least.min((squared_distance(descriptor, other), kind));
        }
        least.1
    })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn normalise(values: &mut [f64]) {
    let length = dot(values, values).sqrt().max(f64::MIN_POSITIVE);
    values.iter_mut().for_each(|value| *value /= length);
}
