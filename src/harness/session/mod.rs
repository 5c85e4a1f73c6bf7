//! The ways of getting responses from an implementation.

#[cfg(feature = "cli")]
mod answers;
mod batch;
mod driver;
mod file;
mod group;
mod in_process;
mod marked;
mod print;
mod printed;
mod process;
mod stderr;
mod tool;
mod transform;
mod watch;

use std::sync::Arc;
use std::time::Duration;

#[cfg(feature = "cli")]
pub(crate) use self::answers::Answers;
pub use self::in_process::Implementation;
pub(crate) use self::print::Interpreter;
pub(super) use self::printed::as_printed;
pub(crate) use self::transform::Pipeline;
pub(crate) use self::watch::Watch;
use self::watch::simplest_case;
use super::adapter::Installed;
use crate::base::error::{Error, Result};
use crate::suite::Case;
use crate::value::{Outcome, Response};

#[derive(Clone)]
pub(crate) enum Backend {
    InProcess(Arc<dyn Implementation>),
    #[cfg(feature = "cli")]
    Answers(Arc<Answers>),
    Processes(Arc<Installed>),
    Print(Arc<Interpreter>),
    Transform(Arc<Pipeline>),
}

/// One job's connection to the implementation.
pub(super) trait Session {
    /// How many cases it would like to be given at once.
    fn batch_size(&self) -> usize;

    /// The responses to the first few of `cases`, which is not empty. The rest are given again.
    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt>;

    /// Gives all of `cases` to one fresh process, with no second tries. The response to the last,
    /// if there is such a thing as a fresh process and it gets that far.
    fn replay(&mut self, _cases: &[Case]) -> Result<Option<Response>, Halt> {
        Ok(None)
    }
}

/// What a session has to say about one case.
pub(super) struct Reply {
    pub response: Response,
    /// If that response ended its process, what the case then gave alone in a fresh one.
    pub again: Option<Response>,
    /// How many cases the process had been given before.
    pub age: usize,
    pub time: Duration,
    /// The code that ran in place of the program.
    pub transformed: Option<String>,
    /// In print mode, what the case should have printed.
    pub expected_text: Option<String>,
    /// A response that passes besides the expected one.
    pub allowed: Option<Response>,
}

impl Reply {
    pub fn new(response: Response, age: usize, time: Duration) -> Self {
        Self {
            response,
            again: None,
            age,
            time,
            transformed: None,
            expected_text: None,
            allowed: None,
        }
    }

    /// Puts a fault in front of the response, which becomes the second try.
    fn precede_with(&mut self, fault: Response) {
        self.again = Some(std::mem::replace(&mut self.response, fault));
    }
}

/// Why a session cannot go on.
pub(super) enum Halt {
    /// The run is being ended, and the case in hand gets no verdict.
    Stopped,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Backend {
    pub(super) fn session<'k>(&'k self, watch: &'k Watch) -> Result<Box<dyn Session + 'k>> {
        Ok(match self {
            Self::InProcess(implementation) => {
                Box::new(in_process::InProcess::new(implementation, watch))
            }
            #[cfg(feature = "cli")]
            Self::Answers(answers) => Box::new(&**answers),
            Self::Processes(installed) => match &installed.template {
                Some(template) => Box::new(batch::Batches::new(installed, template, watch)?),
                None => Box::new(driver::Driver::new(installed, watch)?),
            },
            Self::Print(interpreter) => Box::new(print::Printer::new(interpreter, watch)?),
            Self::Transform(pipeline) => Box::new(transform::Transforming::new(pipeline, watch)?),
        })
    }

    /// The processes under test.
    fn installed(&self) -> Option<&Installed> {
        match self {
            Self::Processes(installed) => Some(installed),
            Self::Print(interpreter) => Some(&interpreter.installed),
            Self::Transform(pipeline) => Some(&pipeline.tool),
            _ => None,
        }
    }

    pub(super) fn watch(&self, timeout: Duration) -> Watch {
        Watch::new(timeout, self.installed())
    }

    /// Before the first case, for those kinds in which a broken copy would not show as one.
    pub(super) fn check_works(&self, timeout: Duration) -> Result<(), Halt> {
        match self {
            Self::Print(interpreter) => interpreter.check_works(timeout),
            Self::Transform(pipeline) => pipeline.check_works(timeout),
            _ => Ok(()),
        }
    }

    /// After cases that should have given values, and none did: an error if nothing can.
    pub(super) fn check_gives_values(&self, watch: &Watch) -> Result<(), Halt> {
        if matches!(self, Self::Processes(installed) if installed.advice.is_some()) {
            let probed = all_replies(&mut *self.session(watch)?, &[simplest_case()])?.remove(0);
            if matches!(probed.response.outcome, Outcome::Error(..) | Outcome::Crash(_)) {
                return Err(watch.broken(&probed.response).into());
            }
        }
        watch.note_value();
        Ok(())
    }

    #[cfg(feature = "cli")]
    pub(super) fn version(&self, watch: &Watch) -> Option<String> {
        let installed = self.installed()?;
        let scratch = scratch_folder().ok()?;
        let command = installed.command(installed.version.as_ref()?, scratch.path(), 0);
        let mut process = process::Process::start(command, watch).ok()?;
        let ended = process.finish(watch.allowance_to_compile()).ok()?.ok()?;
        let texts = [String::from_utf8_lossy(&process.output).into_owned(), process.stderr()];
        let first_line = texts.iter().flat_map(|text| text.lines()).find(|l| !l.trim().is_empty());
        first_line.filter(|_| ended.success()).map(|line| line.trim().to_owned())
    }
}

/// One reply for each case.
fn all_replies(session: &mut dyn Session, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
    let mut replies = Vec::with_capacity(cases.len());
    while replies.len() < cases.len() {
        replies.extend(session.answer(&cases[replies.len()..])?);
    }
    Ok(replies)
}

pub(super) fn scratch_folder() -> Result<tempfile::TempDir> {
    tempfile::TempDir::with_prefix("opspec-").map_err(|cause| {
        Error::io("make a folder in", &std::env::temp_dir(), &cause)
            .hint("set TMPDIR to a folder that can be written")
    })
}
