//! An ordinary interpreter or compiler, given many cases in one file.
//!
//! A case is blamed for a fault only when it is alone in its file. Files shrink after a fault and
//! grow again after a success, so the work stays linear however many cases are at fault.

use std::fs;
use std::time::{Duration, Instant};

use serde_json::Value as Json;
use tempfile::TempDir;

use super::driver::read_answer;
use super::marked::Splitter;
use super::process::{Attempt, Fault, Process};
use super::{Halt, Reply, Session, Watch, scratch_folder};
use crate::base::error::{Error, Result};
use crate::base::text::abridged;
use crate::harness::adapter::{Installed, Step, Template, Words};
use crate::harness::failure::is_same;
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
    /// How that file failed, for as long as none of its cases has failed alone.
    unexplained: Option<Response>,
}

/// A file of cases, written and compiled.
struct Build<'c> {
    cases: &'c [Case],
    words: Words,
}

impl<'r> Batches<'r> {
    pub fn new(installed: &'r Installed, template: &'r Template, watch: &'r Watch) -> Result<Self> {
        let scratch = [scratch_folder()?, scratch_folder()?];
        let limit = template.batch;
        Ok(Self { installed, template, watch, scratch, limit, suspects: 0, unexplained: None })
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

    /// Runs the cases that have no reply yet. If the process does not get to the end, gives the
    /// reply to the case that it stopped at.
    fn run(&self, build: &Build<'_>, replies: &mut Vec<Reply>) -> Result<Option<Reply>, Halt> {
        let (mut since, skip) = (Instant::now(), replies.len());
        let mut process = self.start(&self.installed.run, build.cases, skip)?;
        let mut allowance = self.watch.allowance_to_start();
        for (age, id) in (skip..build.cases.len()).enumerate() {
            self.watch.check()?;
            let answer = next_answer(&mut process, build, id, allowance)?;
            let time = std::mem::replace(&mut since, Instant::now()).elapsed();
            match answer {
                Ok(response) => replies.push(Reply::new(response, age, time)),
                Err(fault) => {
                    return Ok(Some(Reply::new(
                        self.explain(Step::Run, process, fault),
                        age,
                        time,
                    )));
                }
            }
            if age == 0 {
                self.watch.note_start(time);
                allowance = self.watch.timeout;
            }
        }
        process.dismiss();
        Ok(None)
    }

    /// An error of the language, if the adapter knows the message, and otherwise a crash or a
    /// timeout.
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

    /// The reply from a file of one case, and whether the program lived to print it.
    fn ask_alone(&self, case: &Case) -> Result<(Reply, bool), Halt> {
        let (since, mut replies) = (Instant::now(), Vec::new());
        let failure = match self.build(std::slice::from_ref(case))? {
            Ok(build) => self.run(&build, &mut replies)?,
            Err(failure) => Some(Reply::new(failure, 0, since.elapsed())),
        };
        Ok(match failure {
            Some(failure) => (failure, false),
            None => (replies.swap_remove(0), true),
        })
    }

    /// Asks a case alone, after the `first` reply that ended a larger file, if there was one.
    /// A crash or a timeout is always tried twice.
    fn isolate(&mut self, case: &Case, first: Option<Reply>) -> Result<Reply, Halt> {
        let (alone, is_answered) = self.ask_alone(case)?;
        if !is_answered {
            self.unexplained = None;
            // Even an error proves nothing yet: a broken template makes one of every case.
            let ask = |probe: &Case| Ok(self.ask_alone(probe)?.0.response);
            self.watch.check_alive(&alone.response.outcome, ask)?;
        }
        match first {
            None if is_fault(&alone.response) => self.isolate(case, Some(alone)),
            None => Ok(alone),
            // The message from a file of its own names the right lines.
            Some(first) if is_same(&first.response, &alone.response) => {
                Ok(Reply { response: alone.response.clone(), again: Some(alone.response), ..first })
            }
            Some(first) => Ok(Reply { again: Some(alone.response), ..first }),
        }
    }

    /// Answers as many of the cases as one file can, which may be none.
    fn answer_together(&mut self, cases: &[Case], into: &mut Vec<Reply>) -> Result<(), Halt> {
        let build = match self.build(cases)? {
            Ok(build) => build,
            Err(failure) => {
                // A compiler may refuse a file, or take long over it, for its size alone.
                if matches!(failure.outcome, Outcome::Crash(_)) {
                    self.unexplained.get_or_insert(failure);
                }
                return Ok(());
            }
        };
        while into.len() < cases.len() {
            let before = into.len();
            let Some(failure) = self.run(&build, into)? else { break };
            // With no answer at all, it may be that the file does not load, for any of its cases.
            if into.is_empty() && !matches!(failure.response.outcome, Outcome::Timeout(_)) {
                if !matches!(failure.response.outcome, Outcome::Error(Phase::Syntax, _)) {
                    self.unexplained.get_or_insert(failure.response);
                }
                break;
            }
            let made_progress = into.len() > before;
            let reply = self.isolate(&cases[into.len()], Some(failure))?;
            let is_confirmed = reply.again.as_ref().is_some_and(is_fault);
            into.push(reply);
            if !self.installed.mentions("{skip}") || !(made_progress || is_confirmed) {
                break;
            }
        }
        Ok(())
    }

    /// Tries one file of the next cases, and adds the replies that it gives.
    fn try_next_file(&mut self, cases: &[Case], into: &mut Vec<Reply>) -> Result<(), Halt> {
        let most = if self.suspects > 0 { self.suspects.div_ceil(2) } else { self.limit };
        let can_share = self.template.can_share_a_file();
        let count = cases.iter().take(most).take_while(|case| can_share(case)).count().max(1);
        let mut replies = Vec::with_capacity(count);
        let ending = match count {
            1 => self.isolate(&cases[0], None).map(|reply| replies.push(reply)),
            _ => self.answer_together(&cases[..count], &mut replies),
        };
        if self.suspects == 0 {
            let next = if replies.len() == count { self.limit * 2 } else { count / 2 };
            self.limit = next.clamp(1, self.template.batch);
        }
        self.suspects = match replies.len() {
            0 => count,
            answered => self.suspects.saturating_sub(answered),
        };
        into.append(&mut replies);
        ending
    }
}

impl Session for Batches<'_> {
    fn batch_size(&self) -> usize {
        self.template.batch
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let mut replies = Vec::new();
        while replies.is_empty() || (self.unexplained.is_some() && self.suspects > 0) {
            match self.try_next_file(&cases[replies.len()..], &mut replies) {
                Err(Halt::Stopped) if !replies.is_empty() => return Ok(replies),
                other => other?,
            }
        }
        // The file died where its first answer was due, and all its cases have since been answered.
        if let Some(failure) = self.unexplained.take() {
            replies[0].precede_with(failure);
        }
        Ok(replies)
    }

    fn replay(&mut self, cases: &[Case]) -> Result<Option<Response>, Halt> {
        let Ok(build) = self.build(cases)? else { return Ok(None) };
        let mut replies = Vec::new();
        let failure = self.run(&build, &mut replies)?;
        Ok(replies.into_iter().chain(failure).nth(cases.len() - 1).map(|reply| reply.response))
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
