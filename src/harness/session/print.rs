//! Print mode: an interpreter that can only print a value and exit with a status.
//!
//! An error ends the process, so a case that expects one has a file of its own. Those that expect a
//! value share a file, with a marked line after each.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::file::FileRunner;
use super::printed::{Printed, expected_text, response_to};
use super::process::Fault;
use super::watch::probe_case;
use super::{Halt, Reply, Session, Watch};
use crate::base::error::{Error, Result};
use crate::base::template::Fields;
use crate::base::text::abridged;
use crate::harness::adapter::{Installed, Step, Words};
use crate::language::Language;
use crate::spec::Printing;
use crate::suite::Case;
use crate::value::{Outcome, Phase, Request, Response, Value};

pub(crate) struct Interpreter {
    pub installed: Installed,
    language: Arc<Language>,
}

pub(super) struct Printer<'r> {
    interpreter: &'r Interpreter,
    printing: &'r Printing,
    watch: &'r Watch,
    runner: FileRunner<'r>,
    /// The most cases for the next file.
    limit: usize,
    /// Replies from a shared file, for cases whose turn has not come.
    ahead: VecDeque<(Request, Reply)>,
}

/// One run of a file.
struct Run {
    stdout: Vec<u8>,
    /// `None` if it exited with status 0.
    failure: Option<Response>,
    time: Duration,
}

impl Interpreter {
    pub fn new(mut installed: Installed, language: &Arc<Language>) -> Result<Self> {
        installed.file_name = format!("case.{}", printing_of(language)?.extension);
        Ok(Self { installed, language: language.clone() })
    }

    /// An error unless it runs a file, prints what that says, and exits with status 0.
    pub(super) fn check_works(&self, timeout: Duration) -> Result<(), Halt> {
        let watch = Watch::new(timeout, Some(&self.installed));
        let printer = Printer::new(self, &watch)?;
        let mut samples = self.language.spec().types.iter().flat_map(|ty| &ty.samples);
        let probe = [probe_case(samples.next().map_or("1", |sample| &sample.text))];
        let mark = Words::absent_from(&probe).mark;
        let program = printer.separator(&mark).unwrap_or_else(|| printer.program(&probe[0]));
        let run = printer.run(&program)?;
        let printed = String::from_utf8_lossy(&run.stdout);
        let has_run = match printer.printing.separator {
            Some(_) => is_mark(&run.stdout, &mark),
            None => !printed.trim().is_empty() && printed != program,
        };
        let unexpected = || {
            let [program, printed] =
                [&*program, &*printed].map(|it| Value::from(&*abridged(it, 200)));
            Outcome::Crash(format!("for the file {program}, it prints {printed}")).into()
        };
        match run.failure.or_else(|| (!has_run).then(unexpected)) {
            Some(failure) => Err(watch.broken(&failure).into()),
            None => Ok(()),
        }
    }
}

fn printing_of(language: &Language) -> Result<&Printing> {
    language.spec().printing.as_ref().ok_or_else(|| {
        Error::new(format!("the pack of {} does not say how a value is printed", language.name()))
            .hint("print mode needs a [print] table in the pack; see docs/adapters.md")
    })
}

impl<'r> Printer<'r> {
    pub fn new(interpreter: &'r Interpreter, watch: &'r Watch) -> Result<Self> {
        let printing = printing_of(&interpreter.language)?;
        let runner = FileRunner::new(&interpreter.installed, watch)?;
        let limit = if printing.separator.is_some() { printing.batch } else { 1 };
        Ok(Self { interpreter, printing, watch, runner, limit, ahead: VecDeque::new() })
    }

    fn program(&self, Case { request, .. }: &Case) -> String {
        let spec = self.interpreter.language.spec();
        spec.whole_program(&self.printing.program, &request.setup, &request.expr)
    }

    fn separator(&self, mark: &str) -> Option<String> {
        Some(self.printing.separator.as_ref()?.fill(&Fields::default().text("mark", mark)) + "\n")
    }

    fn run(&self, text: &str) -> Result<Run, Halt> {
        let since = Instant::now();
        let (mut process, ending) = self.runner.run(text, self.watch.allowance_to_start())?;
        let (stderr, time) = (process.stderr(), since.elapsed());
        let status = if let Fault::Ended(status) = ending { status.code() } else { None };
        let phase = status.and_then(|status| {
            let by_message = self.interpreter.installed.phase_of_error(Step::Run, &stderr);
            by_message.or(self.printing.exits.get(&status).copied())
        });
        let failure = match phase {
            Some(phase) => {
                Some(Outcome::Error(phase, abridged(&self.runner.tidy(&stderr), 300).into_owned()))
            }
            None if status == Some(0) => None,
            None => Some(match (self.runner.outcome_of(&mut process, ending), status) {
                (Outcome::Crash(how), Some(_)) => Outcome::Crash(self.with_usual_exits(&how)),
                (fault, _) => fault,
            }),
        };
        if phase.is_some() || failure.is_none() {
            self.watch.note_start(time);
        }
        let stdout = std::mem::take(&mut process.output);
        Ok(Run { stdout, failure: failure.map(Response::from), time })
    }

    /// Many an interpreter has a status of its own for every error, and should learn why that
    /// fails.
    fn with_usual_exits(&self, how: &str) -> String {
        let usual = self.printing.exits.keys().map(i32::to_string).collect::<Vec<_>>().join(" or ");
        match usual.as_str() {
            "" => how.to_owned(),
            _ => how.replacen(" and no answer", &format!(", and an error's is {usual}"), 1),
        }
    }

    fn reply(&self, case: &Case, printed: Printed<'_>, time: Duration) -> Result<Reply> {
        let oracle = &self.interpreter.language.oracle;
        let response = match printed {
            Ok(bytes) => response_to(oracle, self.printing, &case.expected, bytes)?,
            Err(failure) => failure,
        };
        let expected_text = expected_text(oracle, self.printing, &case.expected)?;
        Ok(Reply { expected_text, ..Reply::new(response, 0, time) })
    }

    fn ask_alone(&self, case: &Case) -> Result<Reply, Halt> {
        let Run { stdout, failure, time } = self.run(&self.program(case))?;
        Ok(self.reply(case, failure.map_or(Ok(&stdout), Err), time)?)
    }

    /// A crash or a timeout is tried twice.
    fn isolate(&self, case: &Case) -> Result<Reply, Halt> {
        let mut reply = self.ask_alone(case)?;
        if !reply.response.outcome.is_specified() {
            reply.again = Some(self.ask_alone(case)?.response);
        }
        Ok(reply)
    }

    /// The replies to as many cases as one file answers, and how it failed if it did.
    fn ask_together(&self, cases: &[Case]) -> Result<(Vec<Reply>, Option<Response>), Halt> {
        let mark = Words::absent_from(cases).mark;
        let separator = self.separator(&mark).unwrap_or_default();
        let file: String = cases.iter().map(|case| self.program(case) + &separator).collect();
        let Run { stdout, failure, time } = self.run(&file)?;
        let reply = |(age, (case, printed))| {
            Ok(Reply { age, ..self.reply(case, Ok(printed), time / cases.len() as u32)? })
        };
        let replies = cases.iter().zip(before_each_mark(&stdout, &mark)).enumerate().map(reply);
        Ok((replies.collect::<Result<_>>()?, failure))
    }

    /// Adds a reply for each case. Output may be lost in a buffer when a process dies, so a case is
    /// blamed only for what it does alone.
    fn narrow(&mut self, cases: &[Case], into: &mut Vec<Reply>) -> Result<(), Halt> {
        if cases.len() < 2 {
            return cases.iter().try_for_each(|case| self.isolate(case).map(|it| into.push(it)));
        }
        let (replies, failure) = self.ask_together(cases)?;
        let rest = &cases[replies.len()..];
        into.extend(replies);
        let Some((suspect, others)) = rest.split_first() else {
            if let Some(failure) = failure {
                self.watch.note_bad_exit(format!("after its last answer: {failure}"));
            }
            return Ok(());
        };

        let first = into.len();
        into.push(self.isolate(suspect)?);
        if !is_value(&into[first].response) {
            return self.narrow(others, into);
        }
        let (left, right) = others.split_at(others.len() / 2);
        self.narrow(left, into)?;
        self.narrow(right, into)?;
        let is_explained = |reply: &Reply| !is_value(&reply.response) || reply.again.is_some();
        match failure.filter(|_| !into[first..].iter().any(is_explained)) {
            // It is over a limit of the compiler, such as that on constants.
            Some(Response { outcome: Outcome::Error(Phase::Syntax, _), .. }) => {
                self.limit = self.limit.min(cases.len() * 3 / 4).max(1);
            }
            Some(failure) => {
                into[first].precede_with(failure);
                into[first].age = cases.len() - rest.len();
            }
            None => {}
        }
        Ok(())
    }

    /// Runs the next cases that expect a value, though others may come between them.
    fn look_ahead(&mut self, cases: &[Case]) -> Result<(), Halt> {
        let sharing = cases.iter().enumerate().filter(|(_, case)| is_value(&case.expected));
        let (positions, sharing): (Vec<_>, Vec<_>) =
            sharing.take(self.limit).map(|(position, case)| (position, case.clone())).unzip();
        let mut replies = Vec::new();
        self.narrow(&sharing, &mut replies)?;
        for (index, reply) in replies.iter_mut().enumerate() {
            // The search for the cause of a flaky failure counts all cases of the stream.
            reply.age = positions[index] - positions[index - reply.age];
        }
        self.ahead = sharing.into_iter().map(|case| case.request).zip(replies).collect();
        Ok(())
    }
}

impl Session for Printer<'_> {
    fn batch_size(&self) -> usize {
        // Many cases expect an error, and a file should be full nevertheless.
        self.limit * 4
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let case = &cases[0];
        if !is_value(&case.expected) {
            return Ok(vec![self.isolate(case)?]);
        } else if self.ahead.front().is_none_or(|(request, _)| *request != case.request) {
            self.look_ahead(cases)?;
        }
        Ok(self.ahead.pop_front().map(|(_, reply)| reply).into_iter().collect())
    }

    fn replay(&mut self, cases: &[Case]) -> Result<Option<Response>, Halt> {
        if cases.last().is_none_or(|last| !is_value(&last.expected)) {
            return Ok(None);
        }
        let sharing: Vec<_> = cases.iter().filter(|it| is_value(&it.expected)).cloned().collect();
        let (replies, failure) = self.ask_together(&sharing)?;
        Ok(replies.into_iter().map(|reply| reply.response).chain(failure).nth(sharing.len() - 1))
    }
}

fn is_value(response: &Response) -> bool {
    matches!(response.outcome, Outcome::Value(_))
}

/// A string may be printed in quotes, which is the failure of other cases.
fn is_mark(line: &[u8], mark: &str) -> bool {
    String::from_utf8_lossy(line).trim_matches(|c: char| !c.is_alphanumeric()) == mark
}

/// What was printed before each marked line, and after the one before.
fn before_each_mark<'o>(output: &'o [u8], mark: &str) -> Vec<&'o [u8]> {
    let (mut parts, mut start, mut end) = (Vec::new(), 0, 0);
    for line in output.split_inclusive(|&byte| byte == b'\n') {
        if is_mark(line, mark) {
            parts.push(&output[start..end]);
            start = end + line.len();
        }
        end += line.len();
    }
    parts
}
