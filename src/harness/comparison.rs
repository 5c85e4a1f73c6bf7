//! What changed from one report to another. Lists of known failures play no part.

use fnv::{FnvHashMap, FnvHashSet};
use serde::Serialize;

use super::failure::is_same;
use super::{Judged, Report, Verdict, fuzzed};
use crate::base::error::{Error, Result};

/// What became of a case, the worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Change {
    /// It passed, and does not now. Of findings: it is new.
    Broke,
    /// It fails more gravely: it was flaky and now always fails, or it now crashes or hangs.
    Worsened,
    /// It fails in another way.
    Changed,
    Mended,
    /// Only the new report has it.
    New,
    /// Only the old report has it.
    Gone,
}

#[derive(Serialize)]
pub(crate) struct Comparison<'r> {
    /// Whether anything got worse.
    pub worse: bool,
    pub unchanged: usize,
    /// How a process of the new run ended badly, if none of the old run did.
    pub bad_exit: Option<&'r str>,
    pub groups: Vec<Group<'r>>,
}

/// Cases with one change, one verdict and one cause.
#[derive(Serialize)]
pub(crate) struct Group<'r> {
    pub change: Change,
    /// The verdict and the cause are the new report's, or the old one's if mended or gone.
    pub verdict: Verdict,
    pub cause: Option<&'r str>,
    /// The smallest program comes first.
    pub cases: Vec<Pair<'r>>,
}

/// One case in both reports, or in one of them.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Pair<'r> {
    #[serde(flatten, serialize_with = "program_only")]
    pub case: &'r Judged,
    #[serde(serialize_with = "response_only")]
    pub old: Option<&'r Judged>,
    #[serde(serialize_with = "response_only")]
    pub new: Option<&'r Judged>,
}

impl<'r> Comparison<'r> {
    pub fn new(old: &'r Report, new: &'r Report) -> Result<Self> {
        let are_findings = old.findings.is_some();
        if are_findings != new.findings.is_some() {
            return Err(Error::new("one report is of a suite and the other of fuzzing")
                .hint("compare two reports of `run`, or two of `fuzz`"));
        }
        let pairs = pairs(old, new, are_findings);
        let is_shared = |pair: &Pair<'_>| pair.old.is_some() && pair.new.is_some();
        if are_findings && old.language != new.language {
            let name = |report: &Report| report.language.clone().unwrap_or_default();
            let message = format!("one report is of {} and the other of {}", name(old), name(new));
            return Err(Error::new(message).hint("compare runs of `fuzz` on one language"));
        } else if !are_findings && !pairs.iter().any(is_shared) {
            return Err(Error::new("the reports have no case in common")
                .hint("compare runs of one language, with the same selection and shard"));
        }

        let (mut unchanged, mut members) = (0, FnvHashMap::<_, Vec<_>>::default());
        for pair in pairs {
            let Some(change) = pair.change(are_findings) else {
                unchanged += 1;
                continue;
            };
            let telling = pair.old.filter(|_| change == Change::Mended).unwrap_or(pair.case);
            let key = (change, telling.unlisted_verdict(), telling.cause.as_deref());
            members.entry(key).or_default().push(pair);
        }
        let group = |((change, verdict, cause), mut cases): (_, Vec<Pair<'r>>)| {
            cases.sort_by_key(|Pair { case, .. }| (case.setup.len() + case.expr.len(), &case.id));
            Group { change, verdict, cause, cases }
        };
        let mut groups: Vec<_> = members.into_iter().map(group).collect();
        groups.sort_by_key(|it| {
            (it.change, it.verdict.gravity(), std::cmp::Reverse(it.cases.len()), it.cause)
        });

        let bad_exit = new.bad_exit.as_deref().filter(|_| old.bad_exit.is_none());
        let worse = bad_exit.is_some() || groups.iter().any(|it| it.change <= Change::Worsened);
        Ok(Self { worse, unchanged, bad_exit, groups })
    }
}

/// Cases go by their ids. A finding has no lasting id, so it goes by how it fails and by its cause.
fn pairs<'r>(old: &'r Report, new: &'r Report, are_findings: bool) -> Vec<Pair<'r>> {
    let key = |case: &'r Judged| match &case.cause {
        _ if !are_findings => (None, case.id.as_str()),
        Some(cause) => (Some(case.first_verdict()), cause.as_str()),
        None => (Some(case.first_verdict()), fuzzed::identity(case).2),
    };
    let mut before: FnvHashMap<_, _> = old.cases.iter().map(|case| (key(case), case)).collect();
    if are_findings {
        // One reason may be shown by a program with another cause each time.
        for case in new.cases.iter().filter(|case| case.reason.is_some()) {
            before.extend(
                old.cases.iter().find(|it| it.reason == case.reason).map(|it| (key(case), it)),
            );
        }
    }
    let with_old = |case| Pair { case, old: before.get(&key(case)).copied(), new: Some(case) };
    let mut pairs: Vec<_> = new.cases.iter().map(with_old).collect();
    let paired: FnvHashSet<_> = pairs.iter().filter_map(|pair| Some(&pair.old?.id)).collect();
    let gone = old.cases.iter().filter(|case| !paired.contains(&case.id));
    pairs.extend(gone.map(|case| Pair { case, old: Some(case), new: None }));
    pairs
}

impl Pair<'_> {
    fn change(&self, are_findings: bool) -> Option<Change> {
        let (old, new) = match (self.old, self.new) {
            (None, _) if are_findings => return Some(Change::Broke),
            (None, _) => return Some(Change::New),
            (_, None) => return Some(Change::Gone),
            _ if are_findings => return None,
            (Some(old), Some(new)) => (old, new),
        };
        let is_worse = (new.first_verdict().is_fault() && !old.first_verdict().is_fault())
            || (old.is_flaky() && !new.is_flaky());
        match (old.unlisted_verdict(), new.unlisted_verdict()) {
            (Verdict::Pass, Verdict::Pass) => None,
            (Verdict::Pass, _) => Some(Change::Broke),
            (_, Verdict::Pass) => Some(Change::Mended),
            _ if is_worse => Some(Change::Worsened),
            (before, after) if before == after && is_same(&old.actual, &new.actual) => None,
            _ => Some(Change::Changed),
        }
    }
}

fn program_only<S: serde::Serializer>(case: &&Judged, serializer: S) -> Result<S::Ok, S::Error> {
    let Judged { id, setup, expr, expected, .. } = case;
    serde_json::json!({"id": id, "setup": setup, "expr": expr, "expected": expected})
        .serialize(serializer)
}

fn response_only<S: serde::Serializer>(
    case: &Option<&Judged>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let side =
        |it: &Judged| serde_json::json!({"verdict": it.unlisted_verdict(), "actual": it.actual});
    case.map(side).serialize(serializer)
}
