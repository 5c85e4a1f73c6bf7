//! `diff`.

use std::path::PathBuf;

use super::output::{PlainFormat, unless_unread, write_json};
use crate::base::error::{Error, Result};
use crate::cli::{Status, write_styled};
use crate::harness::Report;
use crate::harness::comparison::Comparison;
use crate::report::comparison;

#[derive(clap::Args)]
pub(in crate::cli) struct Diff {
    /// What `run --format json` or `fuzz --format json` printed before.
    #[arg(value_name = "OLD.json")]
    old: PathBuf,
    /// What it prints now.
    #[arg(value_name = "NEW.json")]
    new: PathBuf,
    /// How to print the changes.
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

impl Diff {
    pub fn execute(self) -> Result<Status> {
        let (old, new) = (Report::read(&self.old)?, Report::read(&self.new)?);
        let changes = Comparison::new(&old, &new)?;
        unless_unread(match self.format {
            PlainFormat::Text => write_styled(|out| Ok(comparison::write(out, &changes)?)),
            PlainFormat::Json => write_json(&changes),
        })?;
        if changes.worse {
            return Ok(Status::Findings);
        }
        match [(&self.old, &old), (&self.new, &new)].iter().find(|(_, report)| !report.complete) {
            Some((path, _)) => {
                Err(Error::new(format!("the run of {} is not complete", path.display()))
                    .hint("a case that it did not get to may have broken"))
            }
            None => Ok(Status::AllWell),
        }
    }
}
