//! The two ways of asking a source-to-source tool: as a driver, or as a command that reads a file.

use std::fs;
use std::time::{Duration, Instant};

use super::driver::Driver;
use super::file::FileRunner;
use super::process::Fault;
use super::{Halt, Session, Watch, all_replies};
use crate::base::error::Result;
use crate::base::text::abridged;
use crate::harness::adapter::{Installed, Transform};
use crate::suite::Case;
use crate::value::{Outcome, Request, Response, Value};

pub(super) struct Tool<'r> {
    installed: &'r Installed,
    transform: &'r Transform,
    watch: &'r Watch,
    connection: Connection<'r>,
}

enum Connection<'r> {
    Driver(Driver<'r>),
    Command(FileRunner<'r>),
}

/// What the tool made of one case.
pub(super) struct Output {
    pub code: Result<String, Outcome>,
    /// If this was a second try, how the first one ended.
    pub first_try: Option<Response>,
    pub time: Duration,
}

impl<'r> Tool<'r> {
    pub fn new(
        installed: &'r Installed,
        transform: &'r Transform,
        watch: &'r Watch,
    ) -> Result<Self> {
        let connection = match installed.mentions("{file}") {
            true => Connection::Command(FileRunner::new(installed, watch)?),
            false => Connection::Driver(Driver::new(installed, watch)?),
        };
        Ok(Self { installed, transform, watch, connection })
    }

    pub fn is_driver(&self) -> bool {
        matches!(self.connection, Connection::Driver(_))
    }

    /// One for each case.
    pub fn outputs(&mut self, cases: &[Case]) -> Result<Vec<Output>, Halt> {
        let mut outputs = Vec::with_capacity(cases.len());
        match &mut self.connection {
            Connection::Driver(driver) => return ask_driver(driver, self.transform, cases),
            Connection::Command(runner) => {
                let (installed, transform) = (self.installed, self.transform);
                let allowance = self.watch.allowance_to_compile();
                Command { runner, installed, transform, allowance }.narrow(cases, &mut outputs)?;
            }
        }
        Ok(outputs)
    }
}

fn ask_driver(
    driver: &mut dyn Session,
    transform: &Transform,
    cases: &[Case],
) -> Result<Vec<Output>, Halt> {
    let asking = |case: &Case| Case {
        request: Request::new(&case.request.id, "", transform.input(std::slice::from_ref(case))),
        expected: Value::Null.into(),
        rules: Vec::new(),
    };
    let code_in = |response: Response| match response.outcome {
        Outcome::Value(Value::String(bytes)) => {
            codes_in(transform, &bytes, 1).map(|mut codes| codes.remove(0))
        }
        Outcome::Error(_, message) => Err(crash(format!("the tool threw: {message}"))),
        Outcome::Value(other) => Err(crash(format!("the tool gave {other} in place of code"))),
        other => Err(other),
    };
    let replies = all_replies(driver, &cases.iter().map(asking).collect::<Vec<_>>())?.into_iter();
    let outputs = replies.map(|reply| match reply.again {
        Some(again) => {
            Output { code: code_in(again), first_try: Some(reply.response), time: reply.time }
        }
        None => Output { code: code_in(reply.response), first_try: None, time: reply.time },
    });
    Ok(outputs.collect())
}

struct Command<'c, 'r> {
    runner: &'c FileRunner<'r>,
    installed: &'c Installed,
    transform: &'c Transform,
    allowance: Duration,
}

impl Command<'_, '_> {
    /// Tries the cases in one file and, if that fails, each half of them.
    fn narrow(&self, cases: &[Case], into: &mut Vec<Output>) -> Result<(), Halt> {
        let since = Instant::now();
        let attempt = self.run(cases)?;
        let time = since.elapsed() / cases.len() as u32;
        match attempt {
            Ok(codes) => into.extend(codes.into_iter().map(|code| Output {
                code: Ok(code),
                first_try: None,
                time,
            })),
            Err(fault) if cases.len() == 1 => {
                let code = self.run(cases)?.map(|mut codes| codes.remove(0));
                into.push(Output { code, first_try: Some(fault.into()), time });
            }
            Err(_) => {
                let (first, second) = cases.split_at(cases.len() / 2);
                self.narrow(first, into)?;
                self.narrow(second, into)?;
            }
        }
        Ok(())
    }

    fn run(&self, cases: &[Case]) -> Result<Result<Vec<String>, Outcome>, Halt> {
        let output_file = self.installed.output_file(self.runner.folder());
        // A tool that fails quietly must not leave the last file's output to be run.
        let _ = fs::remove_file(&output_file);
        let (mut process, ending) =
            self.runner.run(&self.transform.input(cases), self.allowance)?;
        if !matches!(ending, Fault::Ended(status) if status.success()) {
            return Ok(Err(match self.runner.outcome_of(&mut process, ending) {
                Outcome::Crash(how) => crash(format!("while transforming, {how}")),
                other => other,
            }));
        }
        let output = match self.installed.mentions("{output}") {
            true => fs::read(output_file).unwrap_or_default(),
            false => std::mem::take(&mut process.output),
        };
        Ok(codes_in(self.transform, &output, cases.len()))
    }
}

fn codes_in(transform: &Transform, output: &[u8], count: usize) -> Result<Vec<String>, Outcome> {
    let output = str::from_utf8(output).map_err(|_| crash("the tool's output is not UTF-8"))?;
    transform.cut(output, count).ok_or_else(|| match output.trim() {
        "" => crash("the tool gave no output"),
        text => {
            crash(format!("the case is missing from the tool's output: {}", abridged(text, 300)))
        }
    })
}

fn crash(how: impl Into<String>) -> Outcome {
    Outcome::Crash(how.into())
}
