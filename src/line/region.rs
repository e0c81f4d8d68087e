//! Stretches of the two sorted sets, measured in units of mass from the left.

/// `length` consecutive units of each set, matched in order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Run {
    pub(crate) source: i64,
    pub(crate) target: i64,
    pub(crate) length: i64,
}

pub(super) fn total_length(runs: &[Run]) -> i64 {
    runs.iter().map(|run| run.length).sum()
}

/// The place after so many source units and so many target units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corner {
    pub(super) source: i64,
    pub(super) target: i64,
}

impl Corner {
    pub(super) fn height(self) -> i64 {
        self.source - self.target
    }
}

/// A part of the problem that can be solved alone.
///
/// The *offset* of a plan at some place is the unmatched sources less the unmatched targets before it. Throughout a
/// region it lies in `low..=high`, and at the two corners it equals their heights.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub(super) start: Corner,
    pub(super) end: Corner,
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Region {
    pub(super) fn whole(sources: i64, targets: i64) -> Self {
        let end = Corner { source: sources, target: targets };
        Self { start: Corner::default(), end, low: -targets, high: sources }
    }

    /// The stretch of a run, of which at most `slack` pairs may be given up.
    pub(super) fn of_run(run: Run, slack: i64) -> Self {
        let start = Corner { source: run.source, target: run.target };
        let end = Corner { source: run.source + run.length, target: run.target + run.length };
        Self { start, end, low: start.height() - slack, high: start.height() + slack }
    }

    /// The most units that can be matched.
    pub(super) fn capacity(&self) -> i64 {
        (self.end.source - self.start.source).min(self.end.target - self.start.target)
    }

    /// The plan that matches a balanced region whole.
    pub(super) fn as_run(&self) -> Run {
        Run { source: self.start.source, target: self.start.target, length: self.capacity() }
    }

    /// The corners between which a plan of the region matches nothing: before each run, and after the last.
    pub(super) fn gaps(&self, runs: &[Run]) -> impl Iterator<Item = [Corner; 2]> {
        let pieces = runs.iter().map(|&run| Self::of_run(run, 0));
        let ends = std::iter::once(self.start).chain(pieces.clone().map(|piece| piece.end));
        ends.zip(pieces.map(|piece| piece.start).chain([self.end])).map(<[Corner; 2]>::from)
    }

    /// Narrows the bounds to the layers in which this plan leaves points unmatched. A larger plan leaves no others.
    pub(super) fn limit_to_gaps(&mut self, runs: &[Run]) {
        let widened = |(low, high): (i64, i64), [from, to]: [Corner; 2]| {
            (low.min(from.source - to.target), high.max(to.source - from.target))
        };
        let (low, high) = self.gaps(runs).fold((i64::MAX, i64::MIN), widened);
        (self.low, self.high) = (self.low.max(low), self.high.min(high));
    }

    /// Narrows the bounds, knowing that at most `slack` units of the lighter side stay unmatched.
    #[inline(always)]
    pub(super) fn limit_slack(&mut self, slack: i64) {
        let (first, last) = (self.start.height(), self.end.height());
        self.low = self.low.max(first.min(last) - slack);
        self.high = self.high.min(first.max(last) + slack);
    }
}
