//! `run`, `merge` and `diff`.

mod diff;
mod output;
mod run;
mod target;

use std::path::PathBuf;

use self::output::status_of;
pub(super) use self::output::{
    FindingFormat, Format, PlainFormat, unless_unread, write_json, write_program,
};
pub(super) use self::target::{ImplementationChoice, Target, parse_time};
use super::{Context, Status};
use crate::base::error::Result;
use crate::harness::{causes, merge};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Validates an implementation, and lists where it departs from the document.
    ///
    /// With no arguments, runs every language's suite on the built-in reference, and names the real
    /// implementations found on this machine.
    Run(Box<run::Run>),
    /// Joins the JSON reports of a run's shards. With one report, prints it in another format.
    Merge {
        /// What `run` or `fuzz` printed with `--format json`, one file for each shard.
        #[arg(required = true, value_name = "REPORT.json")]
        reports: Vec<PathBuf>,
        /// How to print the whole.
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Shows what broke, what was mended and what is new between two JSON reports.
    ///
    /// The exit status is 1 only if something got worse.
    Diff(diff::Diff),
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::Run(run) => run.execute(context),
            Self::Diff(diff) => diff.execute(),
            Self::Merge { reports, format } => {
                let mut whole = merge(&reports)?;
                // Each shard saw only some of the evidence. Without its pack, a language keeps
                // those causes.
                let load = |name| context.language(name, whole.profile.as_deref()).ok();
                let languages: Vec<_> = whole.languages().into_iter().filter_map(load).collect();
                if whole.findings.is_none() {
                    languages.iter().try_for_each(|it| causes::blame(it, &mut whole.cases))?;
                }
                format.print(&whole, &Vec::from_iter(&languages))?;
                status_of(&whole)
            }
        }
    }
}
