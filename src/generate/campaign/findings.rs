//! The departures that a campaign keeps.

use super::blame::blame_reduced;
use crate::generate::Generator;
use crate::harness::Judged;
use crate::harness::causes::Evidence;

pub(crate) struct Finding {
    /// The smallest program that shows it.
    pub case: Judged,
    /// How many generated programs are put down to it.
    pub programs: u64,
    /// False if the campaign ended first.
    pub is_reduced: bool,
}

#[derive(Default)]
pub(super) struct Findings {
    reduced: Vec<Finding>,
    unreduced: Vec<Finding>,
    /// One for each verdict that a program had before it passed alone.
    flaky: Vec<Finding>,
}

impl Findings {
    pub fn add(&mut self, finding: Finding) -> usize {
        self.reduced.push(finding);
        self.reduced.len() - 1
    }

    pub fn case(&self, finding: usize) -> &Judged {
        &self.reduced[finding].case
    }

    pub fn count_under(&mut self, finding: usize) {
        self.reduced[finding].programs += 1;
    }

    pub fn with_reason(&self, reason: &str) -> Option<usize> {
        self.reduced.iter().position(|finding| finding.case.reason.as_deref() == Some(reason))
    }

    pub fn add_unreduced(&mut self, case: Judged) {
        /// Later ones are only counted, so that memory stays flat.
        const MOST: usize = 500;
        let is_full = self.unreduced.len() >= MOST;
        let is_alike = |other: &&mut Finding| {
            (other.case.verdict, &other.case.reason) == (case.verdict, &case.reason)
        };
        match self.unreduced.iter_mut().rfind(is_alike).filter(|_| is_full) {
            Some(alike) => alike.programs += 1,
            None => self.unreduced.push(Finding { case, programs: 1, is_reduced: false }),
        }
    }

    /// Keeps the program with the fewest before it in its process, where a search can find those.
    pub fn add_flaky(&mut self, case: Judged) {
        let rank = |case: &Judged| (case.asked.position.is_none(), case.asked.age);
        match self.flaky.iter_mut().find(|it| it.case.first_verdict() == case.first_verdict()) {
            Some(alike) => {
                alike.programs += 1;
                if rank(&case) < rank(&alike.case) {
                    alike.case = case;
                }
            }
            None => self.flaky.push(Finding { case, programs: 1, is_reduced: false }),
        }
    }

    pub fn has_flaky(&self) -> bool {
        !self.flaky.is_empty()
    }

    /// How many programs have been put down to departures that are not listed.
    pub fn new_programs(&self) -> u64 {
        let all = self.reduced.iter().chain(&self.unreduced).chain(&self.flaky);
        all.filter(|finding| finding.case.reason.is_none()).map(|finding| finding.programs).sum()
    }

    /// Takes all that were kept, each with its cause.
    pub fn take_blamed(
        &mut self,
        generator: &Generator<'_>,
        evidence: &Evidence<'_>,
    ) -> Vec<Finding> {
        blame_reduced(generator, evidence, &mut self.reduced);
        let mut cases: Vec<_> = self.unreduced.iter().map(|finding| finding.case.clone()).collect();
        evidence.blame(cases.iter_mut().collect());
        self.unreduced.iter_mut().zip(cases).for_each(|(finding, case)| finding.case = case);
        self.reduced.drain(..).chain(self.unreduced.drain(..)).chain(self.flaky.drain(..)).collect()
    }
}

impl Finding {
    pub fn new(case: Judged) -> Self {
        Self { case, programs: 0, is_reduced: true }
    }
}
