//! `import`, `lint` and `strength`.

mod import;
mod lint;
mod strength;

use super::{Context, Status};
use crate::base::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Turns the operator tables of a document into a draft pack.
    Import(import::Arguments),
    /// Checks packs for holes, contradictions and suspicious tables.
    Lint(lint::Arguments),
    /// Measures a suite by how many small changes to the pack it catches, and lists the others.
    Strength(strength::Arguments),
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::Import(arguments) => arguments.execute(context),
            Self::Lint(arguments) => arguments.execute(context),
            Self::Strength(arguments) => arguments.execute(context),
        }
    }
}
