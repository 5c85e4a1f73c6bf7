//! Saves and prints what `fuzz` and `reduce` found.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::base::error::Result;
use crate::cli::validating::unless_unread;
use crate::cli::{Status, write_data, write_styled};
use crate::generate::campaign::{Finding, Tally};
use crate::harness::{Report, Verdict};
use crate::report::{command, text};
use crate::spec::Spec;
use crate::value::wire;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum Format {
    /// For a person.
    #[default]
    Text,
    /// One document, as from `run`, whose cases are the findings.
    Json,
}

pub(super) struct Output<'s> {
    pub spec: &'s Spec,
    /// All but its cases.
    pub report: Report,
    pub findings: Vec<Finding>,
    pub fuzzed: Option<Fuzzed>,
}

#[derive(Serialize)]
pub(super) struct Fuzzed {
    pub seed: u64,
    #[serde(flatten)]
    pub tally: Tally,
}

impl Output<'_> {
    /// A finding that cannot be saved is still printed, and one that nobody reads is still saved.
    pub fn save_and_print(self, folder: Option<&Path>, format: Format) -> Result<Status> {
        let save = |finding: &Finding| {
            let folder = folder.filter(|_| finding.case.verdict != Verdict::Known);
            folder.map(|folder| finding.save(self.spec, folder)).transpose()
        };
        let saved: Vec<_> = self.findings.iter().map(save).collect();
        let files: Vec<_> = saved.iter().map(|file| file.clone().unwrap_or_default()).collect();
        unless_unread(match format {
            Format::Text => write_styled(|out| Ok(self.write_text(out, &files)?)),
            Format::Json => write_data(|out| Ok(self.write_json(out, &files)?)),
        })?;
        saved.into_iter().try_for_each(|file| file.map(drop))?;
        Ok(if self.report.summary.fails_the_run() { Status::Findings } else { Status::AllWell })
    }

    fn write_text(&self, out: &mut dyn Write, files: &[Option<PathBuf>]) -> io::Result<()> {
        for (Finding { case, programs, is_reduced }, file) in self.findings.iter().zip(files) {
            text::write_cause(out, case, *programs)?;
            // What is already known must not bury what is new.
            if case.verdict == Verdict::Known && self.report.summary.fails_the_run() {
                continue;
            }
            text::write_case(out, case, Some(self.spec))?;
            if !is_reduced {
                text::write_field(
                    out,
                    "note",
                    "not fully reduced; `opspec reduce` goes on from here",
                )?;
            }
            if let Some(file) = file {
                let cases = format!("--cases={}", file.display());
                text::write_field(
                    out,
                    "rerun",
                    &command::pasteable("run", &self.report.arguments, &[&cases]),
                )?;
            }
            writeln!(out)?;
        }
        let Some(Fuzzed { seed, tally }) = &self.fuzzed else { return Ok(()) };
        let stop = if self.report.complete { "" } else { ", stopped early" };
        writeln!(out, "seed {seed}{stop}: {tally}")?;
        text::write_totals(out, &Report { complete: true, ..self.report.clone() })
    }

    fn write_json(&self, out: &mut dyn Write, files: &[Option<PathBuf>]) -> io::Result<()> {
        #[derive(Serialize)]
        struct Detail<'o> {
            id: &'o str,
            programs: u64,
            reduced: bool,
            file: Option<String>,
        }
        #[derive(Serialize)]
        struct Document<'o> {
            #[serde(flatten)]
            report: Report,
            findings: Vec<Detail<'o>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            generated: Option<&'o Fuzzed>,
        }
        let details = self.findings.iter().zip(files).map(|(finding, file)| Detail {
            id: &finding.case.id,
            programs: finding.programs,
            reduced: finding.is_reduced,
            file: file.as_ref().map(|file| file.display().to_string()),
        });
        let cases = self.findings.iter().map(|finding| finding.case.clone()).collect();
        let report = Report { cases, ..self.report.clone() };
        wire::write_line(
            out,
            &Document { report, findings: details.collect(), generated: self.fuzzed.as_ref() },
        )
    }
}
