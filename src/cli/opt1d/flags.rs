//! The flags of `sopt opt1d`.

use std::path::PathBuf;

use crate::cli::amount::AmountFlags;
use crate::cli::comparison::ComparisonFlags;
use crate::cli::context::Context;
use crate::cli::manual::{Examples, epilogue};
use crate::cli::point_io::{ColumnFlags, PointSet};
use crate::cli::values::count_in;
use crate::line::{self, Demand};

/// A file of this size is read and solved in under a millisecond.
const SMALL_BYTES: u64 = 32 << 10;

const EXAMPLES: Examples = &[
    ("A plan for sample data, as CSV", "sopt gen | sopt opt1d --lambda 10"),
    ("The cost of moving 90% of the smaller set", "sopt opt1d a.csv b.csv --mass 90% --print cost"),
    (
        "The Wasserstein distance of two histograms",
        "sopt opt1d a.csv b.csv --weights count --normalize --mass 100% --print distance",
    ),
    (
        "Which columns differ between two groups, and whether by chance",
        "sopt opt1d trees.csv --by kind --groups oak,ash --each-column --normalize --mass 95% --permutations 999",
    ),
    ("The figures and a picture", "sopt gen | sopt opt1d --lambda 10 --print summary --plot matching.svg"),
];

#[derive(clap::Args)]
#[command(after_help = epilogue(EXAMPLES))]
#[group(skip)]
pub(crate) struct Flags {
    /// SOURCE and TARGET, with one position a row (not bin counts), either of which may be -; or one pair table
    /// [default: a pair table on standard input]
    #[arg(value_name = "FILE", num_args = 0..=2, action = clap::ArgAction::Set)]
    pub(super) files: Vec<PathBuf>,
    /// The result to print
    #[arg(long, value_name = "WHAT", value_enum, default_value_t = Print::Plan)]
    pub(super) print: Print,
    /// Print the curve at N + 1 even masses, which is fast at any size; 1 to 100000 [default: every whole mass, or 100
    /// steps with weights]
    #[arg(long, value_name = "N", value_parser = count_in(1, line::MAX_STEPS))]
    pub(super) steps: Option<usize>,
    /// The algorithm; both are exact
    #[arg(long, value_enum, default_value_t = SolverName::Layers)]
    pub(super) solver: SolverName,
    /// Print column,cost,distance,matched_mass for every numeric column that both sets have
    #[arg(long, conflicts_with_all = ["print", "plot"])]
    pub(super) each_column: bool,
    /// Also draw the matching
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) amount: AmountFlags,
    #[command(flatten)]
    pub(super) comparison: ComparisonFlags,
    #[command(flatten)]
    pub(super) columns: ColumnFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Print {
    /// source,target,x,y,mass,cost for every move and all unmatched mass
    Plan,
    /// The same, for the moves only
    Pairs,
    /// The least cost
    Cost,
    /// The cost to the power 1/p
    Distance,
    /// The figures, as one line of JSON
    Summary,
    /// set,index,potential: the proof that the plan is optimal
    Duals,
    /// mass,cost for every mass; needs no penalty
    Curve,
    /// The chance of a cost this high if nothing differed; needs --permutations
    PValue,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum SolverName {
    /// O(N log N), for any masses
    Layers,
    /// The quadratic algorithm of Bai et al., for unit masses
    PrimalDual,
}

impl Flags {
    pub(crate) fn has_small_inputs(&self) -> bool {
        let is_small = |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() <= SMALL_BYTES);
        self.comparison.permutations.is_none() && !self.files.is_empty() && self.files.iter().all(is_small)
    }

    pub(super) fn warn_of_doubts(&self, demand: Demand, sets: &[PointSet], context: &Context) {
        self.amount.warn_of_bare_share(demand, sets, context);
        self.comparison.warn_of_counts(sets, context);
    }

    /// The near-linear way to the same answer, if these flags ask for a quadratic one.
    pub(super) fn faster_way(&self) -> Option<&'static str> {
        match (self.print, self.solver) {
            (Print::Curve, _) => (self.steps.is_none() && self.amount.are_unit_masses()).then_some("--steps 100"),
            (_, SolverName::PrimalDual) => Some("--solver layers"),
            (_, SolverName::Layers) => None,
        }
    }
}
