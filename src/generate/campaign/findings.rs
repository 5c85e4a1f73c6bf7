//! The departures that a campaign keeps, and how they become one finding for each cause.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::blame::blame_reduced;
use crate::base::error::{Error, Result};
use crate::base::files::write_atomically;
use crate::base::source::FORMAT;
use crate::base::text::{abridged, printable};
use crate::generate::Generator;
use crate::generate::generator::fingerprint;
use crate::generate::reduce::case_of;
use crate::harness::causes::Evidence;
use crate::harness::{Judged, Verdict};
use crate::spec::Spec;
use crate::value::Outcome;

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
    /// How many programs departed once and passed alone, and the first of them.
    unconfirmed: Option<(u64, Judged)>,
}

impl Findings {
    pub fn add(&mut self, finding: Finding) -> usize {
        self.reduced.push(finding);
        self.reduced.len() - 1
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

    pub fn add_unconfirmed(&mut self, case: Judged) {
        self.unconfirmed.get_or_insert((0, case)).0 += 1;
    }

    pub fn has_unconfirmed(&self) -> bool {
        self.unconfirmed.is_some()
    }

    pub fn unconfirmed_warning(&self) -> Option<Error> {
        let (count, first) = self.unconfirmed.as_ref()?;
        let warning = Error::new(format!(
            "{count} of the programs departed, but passed alone in a fresh process; the first was\n{}",
            first.details()
        ));
        Some(warning.hint("the implementation may keep state from one program to the next"))
    }

    /// How many programs have been put down to departures that are not listed.
    pub fn new_programs(&self) -> u64 {
        let all = self.reduced.iter().chain(&self.unreduced);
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
        evidence.blame(&mut cases);
        self.unreduced.iter_mut().zip(cases).for_each(|(finding, case)| finding.case = case);
        self.reduced.drain(..).chain(self.unreduced.drain(..)).collect()
    }
}

/// Joins the findings of one verdict and cause, or of one listed reason. New ones come first.
pub(super) fn merged(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| {
        (!finding.is_reduced, finding.case.setup.len() + finding.case.expr.len())
    });
    let mut merged: Vec<Finding> = Vec::new();
    for finding in findings {
        let key = |case: &Judged| {
            case.reason.clone().or(case.cause.clone()).map(|cause| (case.verdict, cause))
        };
        let own = key(&finding.case);
        match merged.iter_mut().find(|other| own.is_some() && key(&other.case) == own) {
            Some(smaller) => smaller.programs += finding.programs,
            None => merged.push(finding),
        }
    }
    merged.sort_by_key(|finding| (finding.case.verdict, std::cmp::Reverse(finding.programs)));
    merged
}

impl Finding {
    pub fn new(case: Judged) -> Self {
        Self { case, programs: 0, is_reduced: true }
    }

    /// Gives the case the id that `run` will know it by, once it is saved.
    pub fn name(&mut self, spec: &Spec) {
        self.case.id = format!("{}/{}/{}", spec.name, self.topic(), self.departure());
    }

    /// Writes a case file into a folder, and gives its path.
    pub fn save(&self, spec: &Spec, folder: &Path) -> Result<PathBuf> {
        let path = folder.join(format!("{}.toml", self.topic()));
        write_atomically(&path, self.to_toml(spec)).map(|()| path)
    }

    fn topic(&self) -> String {
        format!("fuzz-{:08x}", fingerprint(&case_of(&self.case).request) >> 32)
    }

    fn departure(&self) -> Verdict {
        Verdict::of(&self.case.expected, &self.case.actual)
    }

    fn to_toml(&self, spec: &Spec) -> String {
        let Judged { setup, expr, expected, actual, .. } = &self.case;
        let actual = actual.to_string();
        let mut text = format!(
            "# The expected result is the oracle's. The implementation gave: {}\nformat = {FORMAT}\n",
            printable(&abridged(&actual, 200))
        );
        let add = |text: &mut String, key: &str, value: &str| {
            if !value.is_empty() {
                // Writing to a string cannot fail.
                let _ = writeln!(text, "{key} = {}", toml::Value::from(value));
            }
        };
        add(&mut text, "profile", spec.profile.as_deref().unwrap_or_default());
        text.push_str("\n[[case]]\n");
        add(&mut text, "id", &self.departure().to_string());
        add(&mut text, "setup", setup);
        add(&mut text, "expr", expr);
        match &expected.outcome {
            Outcome::Error(phase, _) => add(&mut text, "error", &phase.to_string()),
            value => add(&mut text, "value", &value.to_string()),
        }
        add(&mut text, "stdout", &expected.stdout);
        text
    }
}
