//! A long-lived process that speaks the protocol. It has one request at a time, so blame is exact.

use std::time::{Duration, Instant};

use serde_json::Value as Json;
use tempfile::TempDir;

use super::process::{Attempt, Fault, Process};
use super::watch::simplest_case;
use super::{Halt, Reply, Session, Watch, scratch_folder};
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
/// How long a process has to empty its buffer, once its input has ended.
const FLUSHING: Duration = Duration::from_millis(500);

pub(super) struct Driver<'r> {
    installed: &'r Installed,
    watch: &'r Watch,
    /// One that has answered all that it was asked.
    process: Option<Process<'r>>,
    /// How many cases that process has answered.
    age: usize,
    scratch: TempDir,
    batch_size: usize,
}

/// What came of one request.
struct Heard {
    response: Response,
    /// Whether the process wrote something else than the answer, which the case before may have
    /// left behind.
    is_garbled: bool,
}

impl<'r> Driver<'r> {
    pub fn new(installed: &'r Installed, watch: &'r Watch) -> Result<Self> {
        let scratch = scratch_folder()?;
        Ok(Self { installed, watch, process: None, age: 0, scratch, batch_size: 1 })
    }

    /// Makes sure that the next case gets a fresh process.
    fn dismiss(&mut self) {
        self.process.take().into_iter().for_each(Process::dismiss);
        self.age = 0;
    }

    /// Asks the process that is there, or a new one. After a fault there is no process.
    fn ask(&mut self, case: &Case) -> Result<Heard, Halt> {
        let (since, is_new) = (Instant::now(), self.process.is_none());
        let age = std::mem::take(&mut self.age);
        let (mut process, allowance) = match self.process.take() {
            Some(process) => (process, self.watch.timeout),
            None => (self.start()?, self.watch.allowance_to_start()),
        };

        let mut request = Vec::new();
        wire::write_line(&mut request, &case.request).map_err(Error::from)?;
        process.send(&request);
        let line = next_line(&mut process, since, allowance)?;
        let response = match line.and_then(|line| read_answer(&line, |id| *id == *case.request.id))
        {
            Ok(response) => response,
            Err(fault) => return self.give_up(process, fault),
        };

        if is_new {
            self.watch.note_start(since.elapsed());
        }
        self.process = Some(process);
        self.age = age + 1;
        Ok(Heard { response, is_garbled: false })
    }

    fn start(&self) -> Result<Process<'r>> {
        let command = self.installed.command(&self.installed.run, self.scratch.path(), 0);
        Process::start(command, self.watch)
    }

    /// Ends a process that has not answered.
    fn give_up(&self, mut process: Process<'_>, fault: Fault) -> Result<Heard, Halt> {
        let has_never_spoken = matches!(fault, Fault::Silent) && !self.watch.has_answered();
        if has_never_spoken && holds_back(&mut process)? {
            let error = Error::new("the implementation answers only when its input ends");
            let hint = "read one request at a time, and flush the output after each response";
            return Err(error.hint(hint).into());
        }
        let is_garbled = matches!(fault, Fault::Garbled(_));
        Ok(Heard { response: process.outcome_of(fault).into(), is_garbled })
    }

    /// The fault, if `case` makes a fresh process write more than its answer.
    fn stray_output_of(&mut self, case: &Case) -> Result<Option<Response>, Halt> {
        self.dismiss();
        self.ask(case)?;
        let Heard { response: next, is_garbled } = self.ask(&simplest_case())?;
        self.dismiss();
        Ok(match next.outcome {
            Outcome::Crash(how) if is_garbled => {
                Some(Outcome::Crash(format!("after its answer, {how}")).into())
            }
            _ => None,
        })
    }

    /// Adds the reply to the next case. A fault may turn out to belong to the case before.
    fn answer_next(&mut self, cases: &[Case], replies: &mut Vec<Reply>) -> Result<(), Halt> {
        let (case, watch) = (&cases[replies.len()], self.watch);
        let (since, age) = (Instant::now(), self.age);
        let Heard { response, is_garbled } = self.ask(case)?;
        let mut reply = Reply::new(response, age, since.elapsed());

        let is_fault = self.process.is_none();
        if is_fault {
            watch.check_alive(&reply.response.outcome, |probe| Ok(self.ask(probe)?.response))?;
            self.dismiss();
            let again = self.ask(case)?.response;
            let is_answered = self.process.is_some();
            if is_answered && is_garbled && self.blame_last(cases, replies)? {
                reply.response = again;
            } else {
                reply.again = Some(again);
            }
        }
        replies.push(reply);
        Ok(())
    }

    /// Whether the last case answered is at fault for stray output, which then becomes its
    /// response.
    fn blame_last(&mut self, cases: &[Case], replies: &mut [Reply]) -> Result<bool, Halt> {
        let Some((case, reply)) = cases.iter().zip(replies).next_back() else { return Ok(false) };
        let Some(fault) = self.stray_output_of(case)? else { return Ok(false) };
        (reply.response, reply.again) = (fault.clone(), Some(fault));
        Ok(true)
    }

    /// Output that follows the last answer is a fault of that case, whether or not it repeats.
    fn check_aftermath(&mut self, cases: &[Case], replies: &mut [Reply]) -> Result<(), Halt> {
        let Some(process) = &mut self.process else { return Ok(()) };
        let _ = process.read_more(Instant::now(), AFTERMATH)?;
        let stray = String::from_utf8_lossy(process.output.trim_ascii());
        if stray.is_empty() {
            return Ok(());
        }
        let how = format!("after its answer, it wrote {}", abridged(&stray, 200));
        self.process = None;
        if !self.blame_last(cases, replies)?
            && let Some(last) = replies.last_mut()
        {
            last.precede_with(Outcome::Crash(how).into());
        }
        Ok(())
    }
}

impl Session for Driver<'_> {
    fn batch_size(&self) -> usize {
        self.batch_size
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let (since, mut replies) = (Instant::now(), Vec::new());
        let mut round = || {
            while replies.is_empty() || (replies.len() < cases.len() && since.elapsed() < ROUND) {
                self.watch.check()?;
                self.answer_next(cases, &mut replies)?;
            }
            self.check_aftermath(cases, &mut replies)
        };
        match round() {
            Ok(()) | Err(Halt::Stopped) if !replies.is_empty() => {}
            other => other?,
        }
        self.batch_size = (replies.len() * 2).clamp(1, LARGEST_ROUND);
        Ok(replies)
    }

    fn replay(&mut self, cases: &[Case]) -> Result<Option<Response>, Halt> {
        self.dismiss();
        let mut last = None;
        for case in cases {
            if last.is_some() && self.process.is_none() {
                return Ok(None);
            }
            last = Some(self.ask(case)?.response);
        }
        Ok(last)
    }
}

impl Drop for Driver<'_> {
    fn drop(&mut self) {
        self.dismiss();
    }
}

/// Whether a silent process had its answer in a buffer, the commonest mistake in a new adapter.
fn holds_back(process: &mut Process<'_>) -> Result<bool, Halt> {
    process.close_input();
    let line = next_line(process, Instant::now(), FLUSHING)?;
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
    let json = wire::read_line(line).ok().filter(Json::is_object).ok_or_else(|| {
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
