//! A source-to-source tool under test: it rewrites each case, and an engine runs what it wrote.

use std::sync::OnceLock;
use std::time::Duration;

use super::tool::{Output, Tool};
use super::watch::{probe_case, simplest_case};
use super::{Backend, Halt, Reply, Session, Watch, all_replies};
use crate::base::error::Result;
use crate::harness::adapter::{Installed, Transform};
use crate::harness::failure::is_same;
use crate::suite::Case;
use crate::value::{Outcome, Response};

/// The fewest cases to take at once from a tool that stays alive, so that the engine starts seldom.
const ROUND: usize = 1000;

pub(crate) struct Pipeline {
    pub tool: Installed,
    pub transform: Transform,
    pub engine: Backend,
    /// Whether the tool's output for several cases can be cut apart, once that has been tried.
    can_cut: OnceLock<bool>,
}

pub(super) struct Transforming<'r> {
    transform: &'r Transform,
    tool: Tool<'r>,
    engine: Box<dyn Session + 'r>,
    batch_size: usize,
}

impl Pipeline {
    pub fn new(tool: Installed, transform: Transform, engine: Backend) -> Self {
        Self { tool, transform, engine, can_cut: OnceLock::new() }
    }

    /// An error unless the engine works, and the tool leaves the simplest programs as they were.
    pub(super) fn check_works(&self, timeout: Duration) -> Result<(), Halt> {
        let probes = [simplest_case(), probe_case("2")];
        let engine_watch = self.engine.watch(timeout);
        let plain = all_replies(&mut *self.engine.session(&engine_watch)?, &probes)?;
        if !matches!(plain[0].response.outcome, Outcome::Value(_)) {
            return Err(engine_watch.broken(&plain[0].response).into());
        }

        let own_watch = Watch::new(timeout, Some(&self.tool));
        let mut session = Transforming::new(self, &own_watch)?;
        let is_kept =
            |(before, after): (&Reply, &Reply)| is_same(&before.response, &after.response);
        let alone = session.run(&probes[..1])?;
        if !is_kept((&plain[0], &alone[0])) {
            return Err(own_watch.broken(&alone[0].response).into());
        }
        // A tool that wraps its whole output in something must be given one case at a time.
        let together = session.run(&probes)?;
        self.can_cut.get_or_init(|| plain.iter().zip(&together).all(is_kept));
        Ok(())
    }
}

impl<'r> Transforming<'r> {
    pub fn new(pipeline: &'r Pipeline, watch: &'r Watch) -> Result<Self> {
        let Pipeline { tool, transform, engine, can_cut } = pipeline;
        let (tool, engine) = (Tool::new(tool, transform, watch)?, engine.session(watch)?);
        let batch_size = match can_cut.get() {
            _ if tool.is_driver() => engine.batch_size().max(ROUND),
            Some(true) => transform.batch,
            _ => 1,
        };
        Ok(Self { transform, tool, engine, batch_size })
    }

    fn run(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let outputs = self.tool.outputs(cases)?;
        let for_engine = self.for_engine(cases, &outputs);
        let mut replies = all_replies(&mut *self.engine, &for_engine)?.into_iter();
        let reply_to = |Output { code, first_try, time }| {
            let mut reply = match code {
                Ok(code) => Reply { transformed: Some(code), ..replies.next()? },
                Err(fault) => Reply::new(fault.into(), 0, Duration::ZERO),
            };
            reply.time += time;
            first_try.into_iter().for_each(|fault| reply.precede_with(fault));
            Some(reply)
        };
        Ok(outputs.into_iter().map_while(reply_to).collect())
    }

    fn for_engine(&self, cases: &[Case], outputs: &[Output]) -> Vec<Case> {
        let running = |(case, output): (&Case, &Output)| {
            Some(self.transform.running(output.code.as_ref().ok()?, case))
        };
        cases.iter().zip(outputs).filter_map(running).collect()
    }

    /// Where the engine gives the same wrong answer without the tool, the tool has changed nothing.
    fn allow_faults_of_engine(
        &mut self,
        cases: &[Case],
        replies: &mut [Reply],
    ) -> Result<(), Halt> {
        let is_wrong = |(case, reply): &(&Case, &mut Reply)| {
            reply.response.outcome.is_specified() && !reply.response.satisfies(&case.expected)
        };
        let (wrong, replies): (Vec<_>, Vec<_>) =
            cases.iter().zip(replies).filter(is_wrong).map(|it| (it.0.clone(), it.1)).unzip();
        for (reply, plain) in replies.into_iter().zip(all_replies(&mut *self.engine, &wrong)?) {
            let is_engines = is_same(&plain.response, &reply.response);
            reply.allowed = is_engines.then_some(plain.response);
        }
        Ok(())
    }
}

impl Session for Transforming<'_> {
    fn batch_size(&self) -> usize {
        self.batch_size
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let cases = &cases[..cases.len().min(self.batch_size)];
        let mut replies = self.run(cases)?;
        self.allow_faults_of_engine(cases, &mut replies)?;
        Ok(replies)
    }

    fn replay(&mut self, cases: &[Case]) -> Result<Option<Response>, Halt> {
        let mut outputs = Vec::new();
        for some in cases.chunks(self.batch_size) {
            outputs.extend(self.tool.outputs(some)?);
        }
        let for_engine = self.for_engine(cases, &outputs);
        match outputs.pop() {
            Some(Output { first_try: Some(fault), .. }) => Ok(Some(fault)),
            Some(Output { code: Err(fault), .. }) => Ok(Some(fault.into())),
            _ => self.engine.replay(&for_engine),
        }
    }
}
