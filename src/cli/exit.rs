//! The one place that turns results into exit statuses.

use std::io::{self, Write};
use std::process::ExitCode;

use super::failure::{ClosedPipe, Usage, write_failure};

/// How a run that finished went.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    Done,
    /// Some items of a batch failed, and each was reported.
    PartlyFailed,
    /// The result is printed, but is not to be trusted.
    Untrusted,
}

pub(super) fn help_or_usage(error: clap::Error) -> anyhow::Result<Outcome> {
    if error.use_stderr() {
        return Err(error.into());
    }
    error.print().map_err(|cause| write_failure("standard output", cause.into()))?;
    Ok(Outcome::Done)
}

/// Keeps a decoder's panic off the screen where it is caught and reported as a damaged file.
pub(super) fn silence_guarded_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::formats::guard::is_guarded() {
            usual(panic);
        }
    }));
}

/// Prints an error. A failure to do so has nowhere left to go.
pub(crate) fn report(error: &anyhow::Error) {
    let _ = writeln!(io::stderr(), "sopt: {error:#}");
}

pub(super) fn status(result: anyhow::Result<Outcome>) -> ExitCode {
    ExitCode::from(match result {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::PartlyFailed) => 1,
        Ok(Outcome::Untrusted) => 3,
        Err(error) if error.is::<ClosedPipe>() => 0,
        Err(error) => match error.downcast_ref::<clap::Error>() {
            Some(wrong_flags) => {
                let _ = wrong_flags.print();
                2
            }
            None => {
                report(&error);
                if error.is::<Usage>() { 2 } else { 1 }
            }
        },
    })
}
