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

/// The source and the target point at or shortly before a corner, where points hold many units.
pub(super) type Cell = [u32; 2];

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
    pub(super) cell: Option<Cell>,
}

impl Region {
    pub(super) fn whole(sources: i64, targets: i64) -> Self {
        let end = Corner { source: sources, target: targets };
        Self { start: Corner::default(), end, low: -targets, high: sources, cell: None }
    }

    /// The stretch of a run, of which at most `slack` pairs may be given up.
    pub(super) fn of_run(run: Run, slack: i64) -> Self {
        let start = Corner { source: run.source, target: run.target };
        let end = Corner { source: run.source + run.length, target: run.target + run.length };
        Self { start, end, low: start.height() - slack, high: start.height() + slack, cell: None }
    }

    /// The most units that can be matched.
    pub(super) fn capacity(&self) -> i64 {
        (self.end.source - self.start.source).min(self.end.target - self.start.target)
    }

    /// The plan that matches a balanced region whole.
    pub(super) fn as_run(&self) -> Run {
        Run { source: self.start.source, target: self.start.target, length: self.capacity() }
    }

    /// Narrows the bounds, knowing that at most `slack` units of the lighter side stay unmatched.
    #[inline(always)]
    pub(super) fn limit_slack(&mut self, slack: i64) {
        let (first, last) = (self.start.height(), self.end.height());
        self.low = self.low.max(first.min(last) - slack);
        self.high = self.high.min(first.max(last) + slack);
    }
}
