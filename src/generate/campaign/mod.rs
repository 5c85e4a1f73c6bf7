//! Fuzzing: generate, run, compare, reduce, confirm and group.

mod blame;
mod findings;
mod pattern;
mod single;
mod triage;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fnv::FnvHashSet;
use serde::Serialize;

pub(crate) use self::findings::Finding;
pub(crate) use self::single::reduce_program;
use self::triage::Triage;
use super::stream::Stream;
use crate::base::error::{Error, Result};
use crate::harness::causes::Evidence;
use crate::harness::{Judged, KnownFailures, Runner, Shard, Summary, Verdict};
use crate::language::Language;
use crate::value::Outcome;

/// More cases than any run gets through, with room to count in.
const ENDLESS: u64 = 1 << 60;

pub(crate) struct Campaign<'c> {
    pub language: &'c Language,
    pub stream: Stream<'c>,
    pub runner: &'c Runner,
    pub known: &'c KnownFailures,
    /// How many cases, in all shards together.
    pub count: Option<u64>,
    pub time: Option<Duration>,
    pub shard: Option<Shard>,
}

/// What the programs so far were like.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Tally {
    pub programs: u64,
    /// How many of them must give a value, and how many an error.
    pub values: u64,
    pub errors: u64,
    pub rules_reached: usize,
    /// The rules that are not open, leaving out precedence, which parentheses keep from mattering.
    pub rules_settled: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { values, errors, rules_reached, rules_settled, .. } = self;
        write!(
            f,
            "{values} values and {errors} errors expected, {rules_reached} of {rules_settled} settled rules reached"
        )
    }
}

pub(crate) struct Results {
    pub tally: Tally,
    pub summary: Summary,
    pub findings: Vec<Finding>,
    /// A warning about the programs that departed once, and passed alone.
    pub unconfirmed: Option<Error>,
    /// What ended the campaign early. The results so far still stand.
    pub error: Option<Error>,
}

/// Takes the results in as they come.
struct Intake<'c> {
    triage: Triage<'c>,
    evidence: Evidence<'c>,
    tally: Tally,
    unreached: FnvHashSet<Arc<str>>,
    /// Results that came ahead of their turn. Taken in order, they give the same findings whatever the jobs.
    early: BTreeMap<usize, Option<Box<Judged>>>,
    taken: usize,
}

impl Campaign<'_> {
    /// `progress` is told the tally and how many programs have departed in ways that are not listed.
    pub fn run(&self, mut progress: impl FnMut(&Tally, u64)) -> Results {
        let after = |time: Duration| Instant::now().checked_add(time);
        let deadline = self.time.and_then(after);
        let mut intake =
            Intake::new(self, self.time.and_then(|time| after(time.saturating_add(grace(time)))));
        let failure = OnceLock::new();
        let (first, stride) = self.shard.map_or((0, 1), |shard| (shard.index - 1, shard.count));
        let indexes = (first..self.count.unwrap_or(u64::MAX).min(ENDLESS)).step_by(stride as usize);
        let cases = indexes
            .map_while(|index| self.stream.case(index).map_err(|error| failure.set(error)).ok());
        let ending = self.runner.stream(cases, |position, case| {
            let failed = intake.take(position, case).map_err(|error| failure.set(error)).is_err();
            progress(&intake.tally, intake.triage.findings.new_programs());
            let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if failed || is_late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        intake.finish(self, failure.into_inner().or(ending.err()))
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
            spec.clause_of(rule).effect.is_settled()
                && !spec.precedence.levels.iter().any(|level| level.rule == rule)
        };
        let unreached: FnvHashSet<_> =
            spec.rule_ids().filter(counts).map(|rule| spec[rule].id.clone()).collect();
        Self {
            triage: Triage::new(campaign, deadline),
            evidence: Evidence::new(spec),
            tally: Tally { rules_settled: unreached.len(), ..Tally::default() },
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
        tally.rules_reached +=
            case.rules.iter().filter(|rule| self.unreached.remove(*rule)).count();

        self.early.insert(position, case.verdict.departs().then(|| Box::new(case)));
        while let Some(departure) = self.early.remove(&self.taken) {
            self.taken += 1;
            let waiting = departure.map_or(0, |case| self.triage.add(*case));
            // Soon at first, so that a short run has reduced what it found; then seldom, in larger waves.
            let is_due =
                [64, 512, 4_096].contains(&self.taken) || self.taken.is_multiple_of(LONGEST_WAIT);
            if is_due || waiting >= MOST_WAITING {
                self.triage.settle()?;
            }
        }
        Ok(())
    }

    fn finish(mut self, campaign: &Campaign<'_>, error: Option<Error>) -> Results {
        for case in self.early.into_values().flatten() {
            self.triage.add(*case);
        }
        let error = error.or_else(|| self.triage.settle().err());
        self.triage.set_aside();
        let mut findings =
            self.triage.findings.take_blamed(campaign.stream.generator, &self.evidence);
        for finding in &mut findings {
            finding.name(campaign.language.spec());
            self.triage.excuse(&mut finding.case);
        }
        let departures = findings.iter().map(|finding| (finding.case.verdict, finding.programs));
        let passes =
            self.tally.programs.saturating_sub(departures.clone().map(|(_, count)| count).sum());
        let verdicts = departures.chain([(Verdict::Pass, passes)]);
        Results {
            tally: self.tally,
            summary: verdicts
                .flat_map(|(verdict, count)| (0..count).map(move |_| verdict))
                .collect(),
            findings: findings::merged(findings),
            unconfirmed: self.triage.findings.unconfirmed_warning(),
            error,
        }
    }
}
