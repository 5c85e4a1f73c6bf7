//! `gen`, `fuzz` and `reduce`.

mod generating;

use super::{Context, Status};
use crate::base::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Prints generated cases as JSON Lines: each a request with its expected response.
    Gen(generating::Arguments),
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::Gen(arguments) => arguments.execute(context),
        }
    }
}
