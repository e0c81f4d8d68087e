//! `sopt gen`: sample data for the other subcommands.

mod cloud;
mod distributions;
mod pair_table;
mod scene;

use super::context::Context;
use super::exit::Outcome;
use super::failure::usage;
use super::manual::{Examples, epilogue};
use crate::sample::Distribution;

const EXAMPLES: Examples = &[
    ("Eight sources and sixteen targets on a line", "sopt gen"),
    ("Two Gaussian mixtures in 3-D", "sopt gen mixture -n 1000 -m 1200 --dim 3"),
    ("A registration problem and its answer", "sopt gen cloud --truth truth.txt | sopt register"),
    ("A picture to recolour", "sopt gen scene --look sunset -o sunset.png"),
];

#[derive(clap::Args)]
#[command(after_help = epilogue(EXAMPLES), subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
#[group(skip)]
pub(super) struct Flags {
    #[command(subcommand)]
    kind: Option<Kind>,
    #[command(flatten)]
    sizes: distributions::Sizes,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// A pair table of uniform points: sources in [-20, 20], targets in [-40, 40]
    #[command(after_help = epilogue(&[("A large problem on a line", "sopt gen uniform -n 20000 -m 21000")]))]
    Uniform(distributions::Sizes),
    /// A pair table of mixtures of unit Gaussians: five for the sources, six for the targets
    #[command(after_help = epilogue(&[("Two mixtures in 3-D", "sopt gen mixture -n 1000 --dim 3")]))]
    Mixture(distributions::Sizes),
    Cloud(cloud::Flags),
    Scene(scene::Flags),
}

pub(super) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    match flags.kind {
        None => distributions::run(Distribution::Uniform, &flags.sizes, context),
        Some(_) if flags.sizes != distributions::Sizes::default() => {
            Err(usage("-n, -m and --dim go after the kind, as in `sopt gen mixture -n 100`"))
        }
        Some(Kind::Uniform(sizes)) => distributions::run(Distribution::Uniform, &sizes, context),
        Some(Kind::Mixture(sizes)) => distributions::run(Distribution::Mixture, &sizes, context),
        Some(Kind::Cloud(flags)) => cloud::run(flags, context),
        Some(Kind::Scene(flags)) => scene::run(flags, context),
    }
}
