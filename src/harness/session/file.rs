//! Runs an adapter's command on one file, to its end.

use std::fs;
use std::path::Path;
use std::time::Duration;

use tempfile::TempDir;

use super::process::{Fault, Process};
use super::{Halt, Watch, scratch_folder};
use crate::base::error::{Error, Result};
use crate::harness::adapter::Installed;
use crate::value::Outcome;

pub(super) struct FileRunner<'r> {
    installed: &'r Installed,
    watch: &'r Watch,
    scratch: TempDir,
}

impl<'r> FileRunner<'r> {
    pub fn new(installed: &'r Installed, watch: &'r Watch) -> Result<Self> {
        Ok(Self { installed, watch, scratch: scratch_folder()? })
    }

    pub fn folder(&self) -> &Path {
        self.scratch.path()
    }

    /// The process, with all that it wrote, and how it ended.
    pub fn run(&self, text: &str, allowance: Duration) -> Result<(Process<'r>, Fault), Halt> {
        self.watch.check()?;
        let path = self.folder().join(&self.installed.file_name);
        fs::write(&path, text).map_err(|cause| Error::io("write", &path, &cause))?;
        let command = self.installed.command(&self.installed.run, self.folder(), 0);
        let mut process = Process::start(command, self.watch)?;
        let ending = process.finish(allowance)?;
        Ok((process, ending.map_or_else(|fault| fault, Fault::Ended)))
    }

    /// A crash or a timeout, in words that are the same from run to run.
    pub fn outcome_of(&self, process: &mut Process<'_>, fault: Fault) -> Outcome {
        match process.outcome_of(fault) {
            Outcome::Crash(how) => Outcome::Crash(self.tidy(&how)),
            other => other,
        }
    }

    /// A message without the name of the temporary folder.
    pub fn tidy(&self, text: &str) -> String {
        text.replace(&format!("{}/", self.folder().display()), "").trim().to_owned()
    }
}
