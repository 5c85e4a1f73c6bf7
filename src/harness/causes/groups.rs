//! Puts the cases that share a cause or a listed reason together.

use fnv::FnvHashMap;

use crate::harness::{Judged, Verdict};

/// Departures with one verdict and one cause, or known failures with one reason.
pub(crate) struct Group<'c> {
    /// The best example comes first: a small program that has no wrong part, or the flaky case
    /// that is easiest to bring back.
    pub cases: Vec<&'c Judged>,
}

/// All but the passes, the gravest verdict first and then the largest group first.
pub(crate) fn groups(cases: &[Judged]) -> Vec<Group<'_>> {
    let mut members: FnvHashMap<_, Vec<_>> = FnvHashMap::default();
    for case in cases.iter().filter(|case| case.verdict != Verdict::Pass) {
        let flakiness = (case.verdict == Verdict::Flaky).then(|| case.first_verdict());
        let key = (case.verdict, flakiness, case.reason.as_ref().or(case.cause.as_ref()));
        members.entry(key).or_default().push(case);
    }
    let mut groups: Vec<_> = members.into_values().map(Group::new).collect();
    groups.sort_by_key(|group| {
        let case = group.smallest();
        (case.verdict.gravity(), std::cmp::Reverse(group.cases.len()), &case.id)
    });
    groups
}

impl<'c> Group<'c> {
    fn new(mut cases: Vec<&'c Judged>) -> Self {
        cases.sort_by_key(|case| {
            let to_bring_back = (case.after.is_empty(), case.after.len());
            let is_indirect = (case.as_if().is_none(), case.wrong_part().is_some());
            // `7 / 0` reads better than `7/0`.
            let blanks = case.setup.matches(' ').count() + case.expr.matches(' ').count();
            let length = case.setup.len() + case.expr.len() - blanks;
            (to_bring_back, is_indirect, length, blanks == 0, blanks, &case.id)
        });
        Self { cases }
    }

    pub fn smallest(&self) -> &'c Judged {
        self.cases[0]
    }
}
