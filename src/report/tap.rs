//! The Test Anything Protocol, version 13.

use std::io::{self, Write};

use super::CUT_SHORT;
use crate::base::text::{printable, printable_lines};
use crate::harness::{Judged, Report, Verdict};

pub(crate) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let count = report.cases.len() + usize::from(report.bad_exit.is_some());
    writeln!(out, "TAP version 13\n1..{count}")?;
    let version = report.version.as_deref().unwrap_or_default();
    writeln!(out, "# {}", printable(format!("{} {version}", report.implementation).trim_end()))?;
    report
        .opspec
        .iter()
        .try_for_each(|release| writeln!(out, "# opspec {}", printable(release)))?;
    if report.excluded > 0 {
        writeln!(out, "# {} excluded", report.excluded)?;
    }
    for (number, case) in (1..).zip(&report.cases) {
        let id = escaped(&case.id);
        match (case.verdict, &case.reason) {
            (Verdict::Pass, _) => writeln!(out, "ok {number} - {id}")?,
            (Verdict::Known, Some(why)) => {
                writeln!(out, "not ok {number} - {id} # TODO {}", escaped(why))?;
            }
            _ => {
                writeln!(out, "not ok {number} - {id}")?;
                write_diagnostics(out, case)?;
            }
        }
    }
    if let Some(how) = &report.bad_exit {
        let how = serde_json::Value::from(printable_lines(how));
        writeln!(out, "not ok {count} - opspec/exit\n  ---\n  actual: {how}\n  ...")?;
    }
    if report.complete { Ok(()) } else { writeln!(out, "Bail out! {CUT_SHORT}") }
}

/// A `#` would start a directive, which could turn a failure into a skip.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('#', "\\#")
}

/// Each value is a JSON string of printable text, which is one line of valid YAML.
fn write_diagnostics(out: &mut dyn Write, case: &Judged) -> io::Result<()> {
    writeln!(out, "  ---\n  verdict: {}", case.verdict)?;
    for (label, text) in case.fields() {
        writeln!(out, "  {label}: {}", serde_json::Value::from(text))?;
    }
    writeln!(out, "  ...")
}
