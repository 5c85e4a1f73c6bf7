//! `import` and `lint`.

mod import;
mod lint;

use super::{Context, Status};
use crate::base::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Turns the operator tables of a document into a draft pack.
    Import(import::Arguments),
    /// Checks packs for holes, contradictions and suspicious tables.
    Lint(lint::Arguments),
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::Import(arguments) => arguments.execute(context),
            Self::Lint(arguments) => arguments.execute(context),
        }
    }
}
