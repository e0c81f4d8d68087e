//! Sorting finite floats by distribution, alone or with their order. `docs/solver.md` describes the method.

mod buckets;
mod ordered;
mod partitioned;

pub(crate) use buckets::extremes;

use buckets::Buckets;

/// Up to this many values, they and their buckets stay in the second-level cache.
const CACHED: usize = 1 << 16;

/// Working memory for sorting. Once it has grown, a sort on one thread allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct Sorter {
    /// Whether large inputs use the thread pool. The result is the same.
    parallel: bool,
    buckets: Buckets,
    partition: partitioned::Partition,
}

impl Sorter {
    pub(crate) fn parallel() -> Self {
        Self { parallel: true, ..Self::default() }
    }

    pub(crate) fn sort(&mut self, values: &mut [f64]) {
        if values.len() <= CACHED {
            self.buckets.sort(values);
        } else {
            self.partition.sort(values, &mut self.buckets, self.parallel);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn awkward_values(random: &mut Random, count: usize, kind: usize) -> Vec<f64> {
        let value = |k: usize| match kind {
            0 => random.normal(),
            1 => random.below(7) as f64 - 3.0,
            2 => (60.0 * random.normal()).exp() * random.normal(),
            3 if k % 97 == 5 => 1e16,
            3 => random.unit(),
            4 => [f64::MAX, f64::MIN, 5e-324, 0.0, -0.0, 1.0][random.below(6)],
            5 => -(k as f64),
            6 => 1.0 + random.below(50) as f64 * f64::EPSILON,
            _ => random.below(count / 9 + 1) as f64 + 1e-13 * random.unit(),
        };
        (0..count).map(value).collect()
    }

    #[test]
    fn values_and_order_are_those_of_a_stable_sort() {
        let mut random = Random::new(1);
        for count in [0, 1, 2, 5, 33, 100, 1000, 9000, CACHED + 9000] {
            for kind in 0..8 {
                let values = awkward_values(&mut random, count, kind);
                let mut want: Vec<u32> = (0..count as u32).collect();
                want.sort_by(|&a, &b| values[a as usize].partial_cmp(&values[b as usize]).unwrap());
                let sorted: Vec<f64> = want.iter().map(|&index| values[index as usize]).collect();
                let mut sorter = if kind % 2 == 0 { Sorter::default() } else { Sorter::parallel() };

                let mut alone = values.clone();
                sorter.sort(&mut alone);
                assert!(alone == sorted, "{count} values of kind {kind}");
                let (mut with_order, mut order) = (Vec::new(), Vec::new());
                sorter.sort_with_order(&values, &mut with_order, &mut order);
                assert!(with_order == sorted && order == want, "{count} values of kind {kind}, with order");
            }
        }
    }
}
