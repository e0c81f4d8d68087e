//! `sopt register`.

use std::path::PathBuf;

use super::context::Context;
use super::exit::Outcome;
use super::point_io::{self, CloudFormat, ColumnFlags};

/// Align two point clouds
#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Flags {
    /// The cloud to move
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Format of a moved cloud [default: by the output's extension, else the source's]
    #[arg(long, value_enum)]
    format: Option<CloudFormat>,
    /// Move the one FILE by this saved matrix, and print it
    #[arg(long, value_name = "MATRIX")]
    apply: PathBuf,
    #[command(flatten)]
    columns: ColumnFlags,
}

pub(crate) fn run(flags: Flags, context: &Context) -> anyhow::Result<Outcome> {
    point_io::apply(&flags.apply, &flags.file, &flags.columns, flags.format, context)?;
    Ok(Outcome::Done)
}
