//! A long-lived process that speaks the protocol. It has one request at a time, so blame is exact.

use std::time::{Duration, Instant};

use serde_json::Value as Json;
use tempfile::TempDir;

use super::process::{Attempt, Fault, Process};
use super::watch::simplest_case;
use super::{Halt, Session, Watch, scratch_folder};
use crate::base::error::{Error, Result};
use crate::base::text::abridged;
use crate::harness::adapter::Installed;
use crate::suite::Case;
use crate::value::{Outcome, Response, wire};

/// Results are handed over about this often.
const ROUND: Duration = Duration::from_millis(100);
const LARGEST_ROUND: usize = 4096;
/// How long to listen for stray output after the last answer of a round.
const AFTERMATH: Duration = Duration::from_millis(1);
/// How long a process has to tidy up, once its input has ended.
const FAREWELL: Duration = Duration::from_millis(500);

pub(super) struct Driver<'r> {
    installed: &'r Installed,
    watch: &'r Watch,
    /// One that has answered all that it was asked.
    process: Option<Process<'r>>,
    scratch: TempDir,
    appetite: usize,
}

impl<'r> Driver<'r> {
    pub fn new(installed: &'r Installed, watch: &'r Watch) -> Result<Self> {
        Ok(Self { installed, watch, process: None, scratch: scratch_folder()?, appetite: 1 })
    }

    /// The response, and whether it is a fault in the form of the output. After a fault there is no process.
    fn ask(&mut self, case: &Case) -> Result<(Response, bool), Halt> {
        let (since, is_new) = (Instant::now(), self.process.is_none());
        let (mut process, allowance) = match self.process.take() {
            Some(process) => (process, self.watch.timeout),
            None => {
                let command = self.installed.command(&self.installed.run, self.scratch.path(), 0);
                (Process::start(command, self.watch)?, self.watch.allowance_to_start())
            }
        };
        let mut request = Vec::new();
        wire::write_line(&mut request, &case.request).map_err(Error::from)?;
        process.send(&request);
        let line = next_line(&mut process, since, allowance)?;
        match line.and_then(|line| read_answer(&line, |id| *id == *case.request.id)) {
            Ok(response) => {
                if is_new {
                    self.watch.note_start(since.elapsed());
                }
                self.process = Some(process);
                Ok((response, false))
            }
            Err(Fault::Silent) if !self.watch.has_answered() && holds_back(&mut process)? => {
                Err(Error::new("the implementation answers only when its input ends")
                    .hint("read one request at a time, and flush the output after each response")
                    .into())
            }
            Err(fault) => {
                let is_garbled = matches!(fault, Fault::Garbled(_));
                Ok((process.outcome_of(fault).into(), is_garbled))
            }
        }
    }

    /// The fault, if `case` makes a fresh process write more than its answer.
    fn stray_output_of(&mut self, case: &Case) -> Result<Option<Response>, Halt> {
        self.process = None;
        self.ask(case)?;
        let (next, is_garbled) = self.ask(&simplest_case())?;
        Ok(match next.outcome {
            Outcome::Crash(how) if is_garbled => {
                Some(Outcome::Crash(format!("after its answer, {how}")).into())
            }
            _ => None,
        })
    }

    /// Adds the response to the next case. A fault may turn out to belong to the case before.
    fn answer_next(&mut self, cases: &[Case], responses: &mut Vec<Response>) -> Result<(), Halt> {
        let (case, watch) = (&cases[responses.len()], self.watch);
        let (mut response, was_garbled) = self.ask(case)?;
        if self.process.is_none() {
            watch.check_alive(&response.outcome, |probe| Ok(self.ask(probe)?.0))?;
            self.process = None;
            let fault = std::mem::replace(&mut response, self.ask(case)?.0).outcome;
            let is_unconfirmed = self.process.is_some();
            if is_unconfirmed && !(was_garbled && self.blame_last(cases, responses)?) {
                watch.note_unconfirmed(&case.request.id, &fault);
            }
        }
        responses.push(response);
        Ok(())
    }

    /// Whether the last case answered is at fault for stray output, which then becomes its response.
    fn blame_last(&mut self, cases: &[Case], responses: &mut [Response]) -> Result<bool, Halt> {
        let Some((case, response)) = cases.iter().zip(responses).next_back() else {
            return Ok(false);
        };
        Ok(self.stray_output_of(case)?.map(|fault| *response = fault).is_some())
    }

    fn has_stray_output(&mut self) -> Result<bool, Halt> {
        let Some(process) = &mut self.process else { return Ok(false) };
        let _ = process.read_more(Instant::now(), AFTERMATH)?;
        Ok(!process.output.trim_ascii().is_empty())
    }
}

impl Session for Driver<'_> {
    fn appetite(&self) -> usize {
        self.appetite
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Response>, Halt> {
        let (since, mut responses) = (Instant::now(), Vec::new());
        let mut round = || {
            while responses.len() < cases.len() && since.elapsed() < ROUND {
                self.answer_next(cases, &mut responses)?;
            }
            if self.has_stray_output()? {
                self.blame_last(cases, &mut responses)?;
            }
            Ok(())
        };
        match round() {
            Ok(()) | Err(Halt::Stopped) if !responses.is_empty() => {}
            other => other?,
        }
        self.appetite = (responses.len() * 2).clamp(1, LARGEST_ROUND);
        Ok(responses)
    }
}

impl Drop for Driver<'_> {
    fn drop(&mut self) {
        // Coverage tools and the like write their files on a normal exit.
        let _ = self.process.as_mut().map(|process| process.finish(FAREWELL));
    }
}

/// Whether a silent process had its answer in a buffer, the commonest mistake in a new adapter.
fn holds_back(process: &mut Process<'_>) -> Result<bool, Halt> {
    process.close_input();
    let line = next_line(process, Instant::now(), FAREWELL)?;
    Ok(line.and_then(|line| read_answer(&line, |_| true)).is_ok())
}

/// The next line that is not blank.
fn next_line(process: &mut Process<'_>, since: Instant, allowance: Duration) -> Attempt<Vec<u8>> {
    let mut searched = 0;
    loop {
        while let Some(length) = process.output[searched..].iter().position(|&byte| byte == b'\n') {
            let line: Vec<_> = process.output.drain(..=searched + length).collect();
            if !line.trim_ascii().is_empty() {
                return Ok(Ok(line));
            } else if since.elapsed() > allowance {
                return Ok(Err(Fault::Silent));
            }
            searched = 0;
        }
        searched = process.output.len();
        match process.read_more(since, allowance)? {
            Ok(()) if since.elapsed() > allowance.saturating_add(ROUND) => {
                return Ok(Err(Fault::Silent));
            }
            Ok(()) => {}
            Err(fault) => return Ok(Err(fault)),
        }
    }
}

/// Reads a line as the response to the request whose id `is_expected` accepts.
pub(super) fn read_answer(
    line: &[u8],
    is_expected: impl Fn(&Json) -> bool,
) -> Result<Response, Fault> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
    let json = serde_json::from_slice(line).ok().filter(Json::is_object).ok_or_else(|| {
        let text = String::from_utf8_lossy(line);
        Fault::Garbled(format!("wrote a line that is not a JSON object: {}", abridged(&text, 200)))
    })?;
    if !is_expected(&json["id"]) {
        let id = json["id"].to_string();
        return Err(Fault::Garbled(format!("answered with the wrong id {}", abridged(&id, 200))));
    }
    let response = wire::read_response(&json)
        .map_err(|cause| Fault::Garbled(format!("wrote a malformed response: {cause}")))?;
    match response.outcome {
        Outcome::Crash(_) | Outcome::Timeout(_) => Err(Fault::Reported(response.outcome)),
        _ => Ok(response),
    }
}
