//! Long sums that keep their last digits.

/// A running sum that carries its rounding error along (Knuth's two-sum). Overflow makes it NaN.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    rounded: f64,
    error: f64,
}

impl Sum {
    pub(crate) fn of(terms: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum.value()
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, term: f64) {
        let rounded = self.rounded + term;
        let added = rounded - self.rounded;
        self.error += (self.rounded - (rounded - added)) + (term - added);
        self.rounded = rounded;
    }

    pub(crate) fn value(self) -> f64 {
        self.rounded + self.error
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn small_terms_survive_a_large_one() {
        assert_eq!(super::Sum::of([1.0, 1e100, 1.0, -1e100]), 2.0);
    }
}
