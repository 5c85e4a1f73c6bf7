//! An ordinary interpreter or compiler, given many cases in one file.
//!
//! A case is blamed for a fault only when it is alone in its file. Files shrink after a fault and grow
//! again after a success, so the work stays linear however many cases are at fault.

use std::fs;
use std::time::{Duration, Instant};

use serde_json::Value as Json;
use tempfile::TempDir;

use super::driver::read_answer;
use super::marked::Splitter;
use super::process::{Attempt, Fault, Process};
use super::{Halt, Session, Watch, scratch_folder};
use crate::base::error::{Error, Result};
use crate::base::text::abridged;
use crate::harness::adapter::{Installed, Step, Template, Words};
use crate::suite::Case;
use crate::value::{Outcome, Phase, Response};

pub(super) struct Batches<'r> {
    installed: &'r Installed,
    template: &'r Template,
    watch: &'r Watch,
    /// One for files of many cases, and one for a case alone.
    scratch: [TempDir; 2],
    /// The most cases for the next file.
    limit: usize,
    /// If not 0, a file of this many of the next cases gave no answer at all.
    suspects: usize,
}

/// A file of cases, written and compiled.
struct Build<'c> {
    cases: &'c [Case],
    words: Words,
}

impl<'r> Batches<'r> {
    pub fn new(installed: &'r Installed, template: &'r Template, watch: &'r Watch) -> Result<Self> {
        let scratch = [scratch_folder()?, scratch_folder()?];
        Ok(Self { installed, template, watch, scratch, limit: template.batch, suspects: 0 })
    }

    fn start(&self, command: &[String], cases: &[Case], skip: usize) -> Result<Process<'r>> {
        let command = self.installed.command(command, self.folder_for(cases), skip);
        let mut process = Process::start(command, self.watch)?;
        process.close_input();
        Ok(process)
    }

    fn folder_for(&self, cases: &[Case]) -> &std::path::Path {
        self.scratch[usize::from(cases.len() == 1)].path()
    }

    /// The inner error is what the failure means if there is only one case.
    fn build<'c>(&self, cases: &'c [Case]) -> Result<Result<Build<'c>, Response>, Halt> {
        let (folder, (text, words)) = (self.folder_for(cases), self.template.fill(cases));
        // A compiler that fails quietly must not leave the last file's program to be run.
        let stale = fs::read_dir(folder).into_iter().flatten().flatten();
        stale.for_each(|entry| drop(fs::remove_file(entry.path())));
        let path = folder.join(&self.template.file_name);
        fs::write(&path, text).map_err(|cause| Error::io("write", &path, &cause))?;
        if let Some(compile) = &self.installed.compile {
            let mut process = self.start(compile, cases, 0)?;
            let fault = match process.finish(self.watch.allowance_to_compile())? {
                Ok(status) => (!status.success()).then_some(Fault::Ended(status)),
                Err(fault) => Some(fault),
            };
            if let Some(fault) = fault {
                return Ok(Err(self.explain(Step::Compile, process, fault)));
            }
        }
        Ok(Ok(Build { cases, words }))
    }

    /// Runs the cases that have no response yet. Says why, if it does not get to the end.
    fn run(
        &self,
        build: &Build<'_>,
        responses: &mut Vec<Response>,
    ) -> Result<Option<Response>, Halt> {
        let (started, skip) = (Instant::now(), responses.len());
        let mut process = self.start(&self.installed.run, build.cases, skip)?;
        let mut allowance = self.watch.allowance_to_start();
        for id in skip..build.cases.len() {
            match next_answer(&mut process, build, id, allowance)? {
                Ok(response) => responses.push(response),
                Err(fault) => return Ok(Some(self.explain(Step::Run, process, fault))),
            }
            if id == skip {
                self.watch.note_start(started.elapsed());
                allowance = self.watch.timeout;
            }
        }
        Ok(None)
    }

    /// An error of the language, if the adapter knows the message, and otherwise a crash or a timeout.
    fn explain(&self, step: Step, mut process: Process<'_>, fault: Fault) -> Response {
        let tidy = |text: &str| {
            text.replace(&format!("{}/", self.scratch[1].path().display()), "").trim().to_owned()
        };
        let stderr = process.stderr();
        let exited = matches!(fault, Fault::Ended(status) if status.code().is_some());
        match self.installed.phase_of_error(step, &stderr).filter(|_| exited) {
            Some(phase) => {
                let printed = if step == Step::Run { &process.output[..] } else { &[] };
                Response::from(Outcome::Error(phase, abridged(&tidy(&stderr), 300).into_owned()))
                    .with_stdout(String::from_utf8_lossy(printed))
            }
            None => match process.outcome_of(fault) {
                Outcome::Crash(how) if step == Step::Compile => {
                    Outcome::Crash(format!("while compiling, {}", tidy(&how))).into()
                }
                Outcome::Crash(how) => Outcome::Crash(tidy(&how)).into(),
                other => other.into(),
            },
        }
    }

    /// The response from a file of one case, and whether the program lived to print it.
    fn ask_alone(&self, case: &Case) -> Result<(Response, bool), Halt> {
        let mut responses = Vec::new();
        let failure = match self.build(std::slice::from_ref(case))? {
            Ok(build) => self.run(&build, &mut responses)?,
            Err(failure) => Some(failure),
        };
        Ok(match failure {
            Some(failure) => (failure, false),
            None => (responses.swap_remove(0), true),
        })
    }

    /// The case's own response. A crash or a timeout needs an `earlier` one, or is tried again.
    fn settle(&self, case: &Case, earlier: Option<&Outcome>) -> Result<Response, Halt> {
        let (response, answered) = self.ask_alone(case)?;
        if !answered {
            // Even an error proves nothing yet: a broken template makes one of every case.
            self.watch.check_alive(&response.outcome, |probe| Ok(self.ask_alone(probe)?.0))?;
        }
        match earlier {
            None if is_fault(&response) => return self.settle(case, Some(&response.outcome)),
            Some(fault) if answered => self.watch.note_unconfirmed(&case.request.id, fault),
            _ => {}
        }
        Ok(response)
    }

    /// Answers as many of the cases as one file can, which may be none.
    fn answer_together(&mut self, cases: &[Case], into: &mut Vec<Response>) -> Result<(), Halt> {
        let Ok(build) = self.build(cases)? else { return Ok(()) };
        while into.len() < cases.len() {
            let before = into.len();
            let Some(failure) = self.run(&build, into)? else { break };
            // With no answer at all, it may be that the file does not load, for any of its cases.
            if into.is_empty() && !matches!(failure.outcome, Outcome::Timeout(_)) {
                break;
            }
            let made_progress = into.len() > before;
            let response = self.settle(&cases[into.len()], Some(&failure.outcome))?;
            let is_confirmed = is_fault(&response);
            into.push(response);
            if !self.installed.can_skip() || !(made_progress || is_confirmed) {
                break;
            }
        }
        Ok(())
    }
}

impl Session for Batches<'_> {
    fn appetite(&self) -> usize {
        self.template.batch
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Response>, Halt> {
        let most = if self.suspects > 0 { self.suspects.div_ceil(2) } else { self.limit };
        // Text that is not well formed could swallow its neighbours, with an open comment for example.
        let is_well_formed =
            |case: &&Case| !matches!(case.expected.outcome, Outcome::Error(Phase::Syntax, _));
        let count = cases.iter().take(most).take_while(is_well_formed).count().max(1);
        let mut responses = Vec::with_capacity(count);
        if count == 1 {
            responses.push(self.settle(&cases[0], None)?);
        } else {
            match self.answer_together(&cases[..count], &mut responses) {
                Err(Halt::Stopped) if !responses.is_empty() => {}
                other => other?,
            }
        }
        if self.suspects == 0 {
            let next = if responses.len() == count { self.limit * 2 } else { count / 2 };
            self.limit = next.clamp(1, self.template.batch);
        }
        self.suspects = match responses.len() {
            0 => count,
            answered => self.suspects.saturating_sub(answered),
        };
        Ok(responses)
    }
}

fn is_fault(response: &Response) -> bool {
    matches!(response.outcome, Outcome::Crash(_) | Outcome::Timeout(_))
}

fn next_answer(
    process: &mut Process<'_>,
    build: &Build<'_>,
    id: usize,
    allowance: Duration,
) -> Attempt<Response> {
    let (since, mut splitter) = (Instant::now(), Splitter::new(&build.words));
    let is_expected = |given: &Json| match given {
        Json::Null => build.cases.len() == 1,
        Json::String(digits) => digits.parse() == Ok(id),
        number => *number == id,
    };
    loop {
        let is_late = since.elapsed() > allowance;
        if let Some(marked) = splitter.take(&mut process.output) {
            return Ok(read_answer(&marked.json, is_expected).map(|response| {
                let stdout = marked.printed + &response.stdout;
                response.with_stdout(stdout)
            }));
        } else if is_late {
            return Ok(Err(Fault::Silent));
        } else if let Err(fault) = process.read_more(since, allowance)? {
            return Ok(Err(fault));
        }
    }
}
