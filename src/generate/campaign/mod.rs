//! Fuzzing: generate, run, compare, reduce, confirm and group.

mod blame;
mod excuses;
mod findings;
mod intake;
mod programs;
mod saved;
mod single;
mod symptom;
mod triage;

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

pub(crate) use self::findings::Finding;
use self::intake::Intake;
pub(crate) use self::programs::Programs;
pub(crate) use self::saved::save;
pub(crate) use self::single::reduce_program;
use crate::base::error::{Error, Result};
use crate::harness::{KnownFailures, Runner, Shard, Summary, Tally, Verdict, flaky};
use crate::language::Language;

/// More cases than any run gets through, with room to count in.
const ENDLESS: u64 = 1 << 60;

pub(crate) struct Campaign<'c> {
    pub language: &'c Language,
    pub programs: Programs<'c>,
    pub runner: &'c Runner,
    pub known: &'c KnownFailures,
    /// How many cases, in all shards together.
    pub count: Option<u64>,
    pub time: Option<Duration>,
    pub shard: Option<Shard>,
}

pub(crate) struct Results {
    pub tally: Tally,
    pub summary: Summary,
    pub findings: Vec<Finding>,
    /// How many programs were made and left out.
    pub excluded: u64,
    /// A bit for each specified rule, set if a program reached it.
    pub reached: Vec<u8>,
    /// What ended the campaign early. The results so far still stand.
    pub error: Option<Error>,
}

impl Campaign<'_> {
    /// `progress` is told the tally and how many programs have departed in ways that are not
    /// listed.
    pub fn run(&self, mut progress: impl FnMut(&Tally, u64)) -> Results {
        let after = |time: Duration| Instant::now().checked_add(time);
        let deadline = self.time.and_then(after);
        let deadline_to_reduce = self.time.and_then(|time| after(time.saturating_add(grace(time))));
        let mut intake = Intake::new(self, deadline_to_reduce);

        // The jobs make the programs, and may fail to.
        let (failure, excluded) = (OnceLock::new(), AtomicU64::new(0));
        let indexes = self.indexes().take_while(|_| failure.get().is_none());
        let make = |index| {
            let (case, left_out) = self.programs.case(index).map_err(|it| failure.set(it)).ok()?;
            excluded.fetch_add(left_out, Ordering::Relaxed);
            Some(case)
        };

        let ending = self.runner.stream_made(indexes, &make, |position, case| {
            let failed = intake.take(position, case).map_err(|error| failure.set(error)).is_err();
            progress(&intake.tally, intake.new_programs());
            let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if failed || is_late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });

        let results = intake.finish(self, failure.into_inner().or(ending.err()));
        Results { excluded: excluded.into_inner(), ..results }
    }

    /// Those of this shard's programs.
    fn indexes(&self) -> impl Iterator<Item = u64> + use<> {
        let (first, stride) = self.first_and_stride();
        (first..self.count.unwrap_or(ENDLESS).min(ENDLESS)).step_by(stride as usize)
    }

    /// The index of this shard's first program, and the step to its next.
    fn first_and_stride(&self) -> (u64, u64) {
        self.shard.map_or((0, 1), |shard| (shard.index - 1, shard.count))
    }

    /// Looks for the earlier programs that bring each new flaky finding back.
    fn find_triggers(&self, findings: &mut [Finding]) -> Result<()> {
        let (first, stride) = self.first_and_stride();
        let case_at = |at| Some(self.programs.case(first + at as u64 * stride).ok()?.0);
        let cases = findings.iter_mut().map(|finding| &mut finding.case);
        flaky::find_triggers(self.runner, cases.filter(|it| it.verdict == Verdict::Flaky), case_at)
    }
}

/// How long reducing may go on after `--time` is up.
fn grace(time: Duration) -> Duration {
    (time / 10).max(Duration::from_secs(3))
}
