//! Fuzzing: generate, run, compare, reduce, confirm and group.

mod blame;
mod excuses;
mod findings;
mod programs;
mod saved;
mod single;
mod symptom;
mod triage;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fnv::FnvHashMap;

pub(crate) use self::findings::Finding;
pub(crate) use self::programs::Programs;
pub(crate) use self::saved::save;
pub(crate) use self::single::reduce_program;
use self::triage::Triage;
use crate::base::error::{Error, Result};
use crate::harness::causes::Evidence;
use crate::harness::{Judged, KnownFailures, Runner, Shard, Summary, Tally, Verdict, flaky};
use crate::language::Language;
use crate::value::Outcome;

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

/// Takes the results in as they come.
struct Intake<'c> {
    triage: Triage<'c>,
    evidence: Evidence<'c>,
    tally: Tally,
    /// Each with the number of its bit in `reached`.
    unreached: FnvHashMap<Arc<str>, usize>,
    reached: Vec<u8>,
    /// Results that came ahead of their turn. Taken in order, they give the same findings whatever
    /// the jobs.
    early: BTreeMap<usize, Option<Box<Judged>>>,
    taken: usize,
}

impl Campaign<'_> {
    /// `progress` is told the tally and how many programs have departed in ways that are not
    /// listed.
    pub fn run(&self, mut progress: impl FnMut(&Tally, u64)) -> Results {
        let after = |time: Duration| Instant::now().checked_add(time);
        let deadline = self.time.and_then(after);
        let mut intake =
            Intake::new(self, self.time.and_then(|time| after(time.saturating_add(grace(time)))));
        let failure = OnceLock::new();
        let ((first, stride), excluded) = (self.first_and_stride(), AtomicU64::new(0));
        let indexes = (first..self.count.unwrap_or(u64::MAX).min(ENDLESS)).step_by(stride as usize);
        let cases = indexes.map_while(|index| {
            let (case, left_out) = self.programs.case(index).map_err(|it| failure.set(it)).ok()?;
            excluded.fetch_add(left_out, Ordering::Relaxed);
            Some(case)
        });
        let ending = self.runner.stream(cases, |position, case| {
            let failed = intake.take(position, case).map_err(|error| failure.set(error)).is_err();
            progress(&intake.tally, intake.triage.findings.new_programs());
            let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if failed || is_late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let results = intake.finish(self, failure.into_inner().or(ending.err()));
        Results { excluded: excluded.into_inner(), ..results }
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

impl<'c> Intake<'c> {
    fn new(campaign: &'c Campaign<'c>, deadline: Option<Instant>) -> Self {
        let spec = campaign.language.spec();
        let counts = |&rule: &_| {
            spec.clause_of(rule).effect.is_specified()
                && !spec.precedence.levels.iter().any(|level| level.rule == rule)
        };
        let unreached: FnvHashMap<_, _> =
            spec.rule_ids().filter(counts).map(|rule| spec[rule].id.clone()).zip(0..).collect();
        Self {
            triage: Triage::new(campaign, deadline),
            evidence: Evidence::new(spec),
            tally: Tally { rules_specified: unreached.len(), ..Tally::default() },
            reached: vec![0; unreached.len().div_ceil(8)],
            unreached,
            early: BTreeMap::new(),
            taken: 0,
        }
    }

    fn take(&mut self, position: usize, case: Judged) -> Result<()> {
        const MOST_WAITING: usize = 256;
        const LONGEST_WAIT: usize = 1 << 14;
        self.evidence.observe(&case);
        let tally = &mut self.tally;
        tally.programs += 1;
        *(if let Outcome::Value(_) = case.expected.outcome {
            &mut tally.values
        } else {
            &mut tally.errors
        }) += 1;
        for bit in case.rules.iter().filter_map(|rule| self.unreached.remove(rule)) {
            self.reached[bit / 8] |= 1 << (bit % 8);
            tally.rules_reached += 1;
        }

        self.early.insert(position, case.verdict.departs().then(|| Box::new(case)));
        while let Some(departure) = self.early.remove(&self.taken) {
            self.taken += 1;
            let waiting = departure.map_or(0, |case| self.triage.add(*case));
            // Soon at first, so that a short run has reduced what it found; then seldom, in larger
            // waves.
            let is_due =
                [64, 512, 4_096].contains(&self.taken) || self.taken.is_multiple_of(LONGEST_WAIT);
            if is_due || waiting >= MOST_WAITING {
                self.triage.reduce_pending()?;
            }
        }
        Ok(())
    }

    fn finish(mut self, campaign: &Campaign<'_>, error: Option<Error>) -> Results {
        for case in self.early.into_values().flatten() {
            self.triage.add(*case);
        }
        let error = error.or_else(|| self.triage.reduce_pending().err());
        self.triage.set_aside();
        let generator = campaign.programs.stream.generator;
        let mut findings = self.triage.findings.take_blamed(generator, &self.evidence);
        for finding in &mut findings {
            finding.case.id = saved::id_of(campaign.language.spec(), &finding.case);
            self.triage.excuse(finding);
        }
        let error = error.or_else(|| campaign.find_triggers(&mut findings).err());

        let mut summary = Summary::default();
        findings
            .iter()
            .for_each(|finding| summary.add_many(finding.case.verdict, finding.programs));
        summary.add_many(Verdict::Pass, self.tally.programs.saturating_sub(summary.total()));
        Results { tally: self.tally, summary, findings, excluded: 0, reached: self.reached, error }
    }
}
