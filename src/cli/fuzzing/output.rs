//! Saves and prints what `fuzz` and `reduce` found.

use std::path::Path;

use crate::base::error::Result;
use crate::cli::Status;
use crate::cli::validating::{FindingFormat, Format};
use crate::generate::campaign::{Finding, save};
use crate::harness::{FindingNote, Report, Verdict};
use crate::language::Language;

pub(super) struct Output<'s> {
    pub language: &'s Language,
    /// All but its cases.
    pub report: Report,
    pub findings: Vec<Finding>,
}

impl Output<'_> {
    /// A finding that cannot be saved is still printed, and one that nobody reads is still saved.
    pub fn save_and_print(self, folder: Option<&Path>, format: FindingFormat) -> Result<Status> {
        let Self { language, mut report, findings } = self;
        let with_note = |Finding { case, programs, is_reduced }| {
            let note =
                FindingNote { id: case.id.clone(), programs, reduced: is_reduced, file: None };
            (case, note)
        };
        report.set_findings(findings.into_iter().map(with_note).collect());

        let mut unsaved = None;
        for (case, note) in report.cases.iter().zip(report.findings.iter_mut().flatten()) {
            let folder = folder.filter(|_| case.verdict != Verdict::Known);
            match folder.map(|folder| save(language.spec(), case, folder)).transpose() {
                Ok(file) => note.file = file.map(|file| file.display().to_string()),
                Err(error) => unsaved = unsaved.or(Some(error)),
            }
        }
        Format::from(format).print(&report, &[language])?;
        unsaved.map_or(Ok(if report.fails() { Status::Findings } else { Status::AllWell }), Err)
    }
}
