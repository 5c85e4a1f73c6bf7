//! What `fuzz` and `reduce` found, for a person.

use std::io::{self, Write};

use super::{command, text};
use crate::harness::{Generated, Report, Verdict};
use crate::spec::Spec;

pub(super) fn write(out: &mut dyn Write, report: &Report, spec: Option<&Spec>) -> io::Result<()> {
    for (case, note) in report.findings() {
        text::write_cause(out, case, note.programs)?;
        // What is already known must not bury what is new.
        if case.verdict == Verdict::Known && report.fails() {
            text::write_program_briefly(out, case)?;
            continue;
        }
        text::write_case(out, case, spec)?;
        if !note.reduced && !case.is_flaky() {
            text::write_field(out, "note", "not fully reduced; `opspec reduce` goes on from here")?;
        }
        if let Some(file) = &note.file {
            let cases = format!("--cases={file}");
            let jobs = (!case.after.is_empty()).then_some("--jobs=1");
            let extra: Vec<_> = jobs.into_iter().chain([cases.as_str()]).collect();
            text::write_field(out, "rerun", &command::pasteable("run", &report.arguments, &extra))?;
        }
        writeln!(out)?;
    }
    let Some(Generated { seed, tally, .. }) = &report.generated else { return Ok(()) };
    let stop = if report.complete { "" } else { ", stopped early" };
    writeln!(out, "seed {seed}{stop}: {tally}")?;
    text::write_totals(out, report, true)
}
