//! The results of a run. Their JSON form is what `--format json` prints.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Judged, Shard, Verdict};
use crate::base::error::{Error, Result};
use crate::base::files::read_text;
use crate::base::source::{FORMAT, Source};
use crate::spec::Spec;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    pub format: i64,
    /// An adapter's name, a command, a file of answers or `reference`.
    pub implementation: String,
    pub version: Option<String>,
    /// `None` if the run covered several. A case's id starts with its language.
    pub language: Option<String>,
    pub profile: Option<String>,
    pub shard: Option<Shard>,
    /// How many cases were selected, in all shards together.
    #[serde(default)]
    pub selected: u64,
    /// False if the run was cut short.
    pub complete: bool,
    /// The arguments after `opspec run` that choose the same language and implementation.
    #[serde(default)]
    pub arguments: Vec<String>,
    pub summary: Summary,
    pub cases: Vec<Judged>,
}

/// The number of cases with each verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary(BTreeMap<Verdict, u64>);

impl Report {
    /// A complete report of no cases.
    pub fn new(spec: &Spec, implementation: &str, version: Option<String>) -> Self {
        Self {
            format: FORMAT,
            implementation: implementation.to_owned(),
            version,
            language: Some(spec.name.clone()),
            profile: spec.profile.clone(),
            shard: None,
            selected: 0,
            complete: true,
            arguments: Vec::new(),
            summary: Summary::default(),
            cases: Vec::new(),
        }
    }

    /// Puts the cases in the order of their ids, and counts them.
    pub fn set_cases(&mut self, mut cases: Vec<Judged>) {
        cases.sort_by(|a, b| a.id.cmp(&b.id));
        self.summary = cases.iter().map(|case| case.verdict).collect();
        self.cases = cases;
    }

    /// One report for the runs of several languages on the reference.
    pub fn of_languages(reports: Vec<Self>) -> Option<Self> {
        reports.into_iter().reduce(|mut whole, next| {
            let mut cases = std::mem::take(&mut whole.cases);
            cases.extend(next.cases);
            whole.set_cases(cases);
            whole.selected += next.selected;
            whole.complete &= next.complete;
            let without_language = |pair: &&[String]| pair[0] != "--lang";
            whole.arguments =
                whole.arguments.chunks(2).filter(without_language).flatten().cloned().collect();
            Self { language: None, ..whole }
        })
    }

    /// The languages that its cases are in.
    pub fn languages(&self) -> BTreeSet<&str> {
        self.cases.iter().map(Judged::language).collect()
    }

    /// Reads what `--format json` printed.
    pub fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: i64,
        }
        let source = read_text(path)?;
        let unreadable = |cause| not_a_report(&source, &cause);
        match serde_json::from_str::<Header>(&source.text).map_err(unreadable)?.format {
            FORMAT => serde_json::from_str(&source.text).map_err(unreadable),
            other => Err(Error::new(format!(
                "{} is in format {other}, and this release reads format {FORMAT}",
                source.path
            ))
            .hint("a later format needs a later release of opspec")),
        }
    }
}

fn not_a_report(source: &Source, cause: &serde_json::Error) -> Error {
    let line = source.text.lines().nth(cause.line().saturating_sub(1)).unwrap_or_default();
    let column = cause.column().saturating_sub(1);
    Error::new(format!("{} is not a report: {cause}", source.path))
        .at_line(&source.path, cause.line().max(1), line, column..column + 1)
        .hint("a report is what `opspec run --format json` prints")
}

impl Summary {
    pub fn add(&mut self, verdict: Verdict) {
        *self.0.entry(verdict).or_default() += 1;
    }

    pub fn count(&self, verdict: Verdict) -> u64 {
        self.0.get(&verdict).copied().unwrap_or(0)
    }

    pub fn total(&self) -> u64 {
        self.0.values().fold(0, |sum, count| sum.saturating_add(*count))
    }

    pub fn fails_the_run(&self) -> bool {
        self.0.iter().any(|(verdict, count)| verdict.fails_the_run() && *count > 0)
    }
}

impl Default for Summary {
    fn default() -> Self {
        Self(Verdict::ALL.into_iter().map(|verdict| (verdict, 0)).collect())
    }
}

impl FromIterator<Verdict> for Summary {
    fn from_iter<I: IntoIterator<Item = Verdict>>(verdicts: I) -> Self {
        let mut summary = Self::default();
        verdicts.into_iter().for_each(|verdict| summary.add(verdict));
        summary
    }
}
