//! The results of a run. Their JSON form is what `--format json` prints.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{FindingNote, Generated, Judged, Shard, Summary};
use crate::base::error::{Error, Result};
use crate::base::files::read_text;
use crate::base::source::Source;
use crate::spec::Spec;

/// Reports only ever gain keys, so this stays.
const FORMAT: i64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    pub format: i64,
    /// The release of opspec that wrote it, which the first release did not say.
    pub opspec: Option<String>,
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
    /// How many more there would be without the exclusions.
    #[serde(default)]
    pub excluded: u64,
    /// The flags that chose the cases, apart from the shard.
    pub selection: Option<Vec<String>>,
    /// The fingerprint of the list of known failures, unless the run changed that list.
    pub known: Option<String>,
    /// How a process ended that answered everything and then did not exit with status 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bad_exit: Option<String>,
    /// False if the run was cut short.
    pub complete: bool,
    /// The arguments after `opspec run` that choose the same language and implementation.
    #[serde(default)]
    pub arguments: Vec<String>,
    pub summary: Summary,
    pub cases: Vec<Judged>,
    /// From `fuzz` and `reduce`, whose cases are their findings: a note for each.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub findings: Option<Vec<FindingNote>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub generated: Option<Generated>,
}

impl Report {
    /// A complete report of no cases.
    pub fn new(spec: &Spec, implementation: &str, version: Option<String>) -> Self {
        Self {
            format: FORMAT,
            opspec: Some(env!("CARGO_PKG_VERSION").to_owned()),
            implementation: implementation.to_owned(),
            version,
            language: Some(spec.name.clone()),
            profile: spec.profile.clone(),
            shard: None,
            selected: 0,
            excluded: 0,
            selection: None,
            known: None,
            bad_exit: None,
            complete: true,
            arguments: Vec::new(),
            summary: Summary::default(),
            cases: Vec::new(),
            findings: None,
            generated: None,
        }
    }

    /// Whether something in it fails the run.
    pub fn fails(&self) -> bool {
        self.summary.fails_the_run() || self.bad_exit.is_some()
    }

    /// Puts the cases in the order of their ids, and counts them.
    pub fn set_cases(&mut self, mut cases: Vec<Judged>) {
        cases.sort_unstable_by(|a, b| a.id.cmp(&b.id));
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
            whole.excluded += next.excluded;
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
