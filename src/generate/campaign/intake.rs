//! Takes a campaign's results in as they come, and says when to reduce its departures.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use fnv::FnvHashMap;

use super::triage::Triage;
use super::{Campaign, Results, saved};
use crate::base::error::{Error, Result};
use crate::harness::causes::Evidence;
use crate::harness::{Judged, Summary, Tally, Verdict};

/// So many departures may wait to be reduced.
const MOST_WAITING: usize = 256;

pub(super) struct Intake<'c> {
    triage: Triage<'c>,
    evidence: Evidence<'c>,
    pub tally: Tally,
    /// Each with the number of its bit in `reached`.
    unreached: FnvHashMap<Arc<str>, usize>,
    reached: Vec<u8>,
    /// Results that came ahead of their turn. Taken in order, they give the same findings whatever
    /// the jobs.
    early: BTreeMap<usize, Option<Box<Judged>>>,
    taken: usize,
}

impl<'c> Intake<'c> {
    pub fn new(campaign: &'c Campaign<'c>, deadline: Option<Instant>) -> Self {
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

    /// How many programs have departed in ways that are not listed.
    pub fn new_programs(&self) -> u64 {
        self.triage.findings.new_programs()
    }

    pub fn take(&mut self, position: usize, case: Judged) -> Result<()> {
        self.count(&case);
        self.early.insert(position, case.verdict.departs().then(|| Box::new(case)));
        while let Some(departure) = self.early.remove(&self.taken) {
            self.taken += 1;
            let waiting = departure.map_or(0, |case| self.triage.add(*case));
            if waiting >= MOST_WAITING || is_time_to_reduce(self.taken) {
                self.triage.reduce_pending()?;
            }
        }
        Ok(())
    }

    fn count(&mut self, case: &Judged) {
        self.evidence.observe(case);
        self.tally.programs += 1;
        if case.expected.outcome.is_value() {
            self.tally.values += 1;
        } else {
            self.tally.errors += 1;
        }

        for bit in case.rules.iter().filter_map(|rule| self.unreached.remove(rule)) {
            self.reached[bit / 8] |= 1 << (bit % 8);
            self.tally.rules_reached += 1;
        }
    }

    pub fn finish(mut self, campaign: &Campaign<'_>, error: Option<Error>) -> Results {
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
        for finding in &findings {
            summary.add_many(finding.case.verdict, finding.programs);
        }
        summary.add_many(Verdict::Pass, self.tally.programs.saturating_sub(summary.total()));
        Results { tally: self.tally, summary, findings, excluded: 0, reached: self.reached, error }
    }
}

/// Soon at first, so that a short run has reduced what it found; then seldom, in larger waves.
fn is_time_to_reduce(programs: usize) -> bool {
    [64, 512, 4_096].contains(&programs) || programs.is_multiple_of(16_384)
}
