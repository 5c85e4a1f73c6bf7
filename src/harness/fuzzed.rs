//! What the report of a fuzzing run has on top of that of a suite.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Judged, Report, Verdict};

/// More about one of the report's cases.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FindingNote {
    pub id: String,
    /// How many generated programs are put down to it.
    pub programs: u64,
    pub reduced: bool,
    /// Where it was saved.
    pub file: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Generated {
    pub seed: u64,
    #[serde(flatten)]
    pub tally: Tally,
    /// In a shard, a bit for each specified rule that was reached, in hex, for `merge` to join.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reached: Option<String>,
}

/// What the programs so far were like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub programs: u64,
    /// How many of them must give a value, and how many an error.
    pub values: u64,
    pub errors: u64,
    pub rules_reached: usize,
    /// The rules that are not open, leaving out those of precedence.
    #[serde(rename = "rules_settled")]
    pub rules_specified: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { values, errors, rules_reached, rules_specified, .. } = self;
        write!(f, "{values} values and {errors} errors expected, ")?;
        write!(f, "{rules_reached} of {rules_specified} specified rules reached")
    }
}

impl Generated {
    /// Adds another shard's programs. Without the bits, the larger count of rules stands.
    pub(super) fn absorb(&mut self, other: &Self) {
        let (tally, more) = (&mut self.tally, other.tally);
        tally.programs = tally.programs.saturating_add(more.programs);
        tally.values = tally.values.saturating_add(more.values);
        tally.errors = tally.errors.saturating_add(more.errors);
        let bits = |digits: &Option<String>| hex::decode(digits.as_ref()?).ok();
        let both = bits(&self.reached).zip(bits(&other.reached));
        let union: Option<Vec<_>> =
            both.map(|(a, b)| a.iter().zip(b).map(|(a, b)| a | b).collect());
        let in_union = union.iter().flatten().map(|byte| byte.count_ones() as usize).sum();
        tally.rules_reached = tally.rules_reached.max(more.rules_reached).max(in_union);
        self.reached = union.map(hex::encode);
    }
}

/// What two findings share if they are one: a listed reason, or a way to fail and its cause.
pub(crate) fn identity(case: &Judged) -> (Verdict, Option<Verdict>, &str) {
    match (&case.reason, &case.cause) {
        (Some(reason), _) => (case.verdict, None, reason),
        _ if case.is_flaky() => (case.verdict, Some(case.first_verdict()), ""),
        (None, cause) => (case.verdict, None, cause.as_ref().unwrap_or(&case.id)),
    }
}

impl Report {
    /// The findings of `fuzz` or `reduce`; none in the report of a suite.
    pub fn findings(&self) -> impl Iterator<Item = (&Judged, &FindingNote)> {
        self.cases.iter().zip(self.findings.iter().flatten())
    }

    /// Keeps one of each set of findings that are the same, the smallest, with all their programs.
    pub fn set_findings(&mut self, mut findings: Vec<(Judged, FindingNote)>) {
        findings.sort_by_key(|(case, note)| {
            (case.after.is_empty(), !note.reduced, case.setup.len() + case.expr.len())
        });
        let mut distinct: Vec<(Judged, FindingNote)> = Vec::new();
        for (case, note) in findings {
            match distinct.iter_mut().find(|(other, _)| identity(other) == identity(&case)) {
                Some((_, first)) => first.programs = first.programs.saturating_add(note.programs),
                None => distinct.push((case, note)),
            }
        }
        distinct.sort_by_key(|(case, it)| (case.verdict.gravity(), std::cmp::Reverse(it.programs)));
        let (cases, notes) = distinct.into_iter().unzip();
        (self.cases, self.findings) = (cases, Some(notes));
    }
}
