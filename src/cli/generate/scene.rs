//! A drawn landscape as PNG

use crate::cli::context::Context;
use crate::cli::exit::{Outcome, usage};

/// A drawn landscape as PNG
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Flags {}

pub(crate) fn run(_flags: Flags, _context: &Context) -> anyhow::Result<Outcome> {
    Err(usage("this subcommand is not built yet"))
}
