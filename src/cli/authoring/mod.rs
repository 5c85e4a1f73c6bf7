//! `import` and `lint`.

use annotate_snippets::Level;

use super::{Context, LanguageChoice, Status, complain};
use crate::base::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Checks a pack.
    Lint {
        #[command(flatten)]
        language: LanguageChoice,
    },
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let Self::Lint { language } = self;
        let findings = crate::lint::check(&context.chosen(&language)?)?;
        findings.iter().for_each(|finding| complain(Level::WARNING, finding));
        Ok(if findings.is_empty() { Status::AllWell } else { Status::Findings })
    }
}
