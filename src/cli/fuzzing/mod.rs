//! `gen`, `fuzz` and `reduce`.

mod fuzz;
mod generating;
mod output;
mod reduce;

use super::{Context, Status};
use crate::base::error::{Error, Result};
use crate::cli::LanguageChoice;
use crate::cli::validating::{ImplementationChoice, Target};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Prints generated cases as JSON Lines: each a request with its expected response.
    Gen(generating::Arguments),
    /// Runs generated programs on an implementation, and reports one small program for each cause.
    Fuzz(Box<fuzz::Arguments>),
    /// Shrinks a program on which an implementation departs from the oracle.
    Reduce(Box<reduce::Arguments>),
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::Gen(arguments) => arguments.execute(context),
            Self::Fuzz(arguments) => arguments.execute(context),
            Self::Reduce(arguments) => arguments.execute(context),
        }
    }
}

/// Unlike `run`, these commands do not fall back on the reference, which would pass by accident.
fn named_target(
    context: &Context,
    language: &LanguageChoice,
    implementation: &ImplementationChoice,
) -> Result<Target> {
    if !implementation.is_given() {
        return Err(Error::new("no implementation is named").hint(
            "add --impl NAME, or end with `-- COMMAND` for a process that speaks the protocol",
        ));
    }
    implementation.open(context, language)
}
