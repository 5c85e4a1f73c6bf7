//! The oracle's answer to one program, and how it got there.

use std::io::{self, Write};

use super::style::{FAINT, HEADING, NAME, NOTABLE};
use crate::base::text::{printable, printable_lines};
use crate::oracle::Answer;
use crate::spec::{RuleId, Spec};
use crate::value::Response;

/// What the program printed, then its outcome on a line of its own.
pub(crate) fn write_response(out: &mut dyn Write, response: &Response) -> io::Result<()> {
    if !response.stdout.is_empty() {
        writeln!(
            out,
            "{}",
            printable_lines(response.stdout.strip_suffix('\n').unwrap_or(&response.stdout))
        )?;
    }
    writeln!(out, "{}", response.ending())
}

/// Each operation with its result, the inner ones first, and then every rule that was used.
pub(crate) fn write_steps(out: &mut dyn Write, spec: &Spec, answer: &Answer) -> io::Result<()> {
    const DEEPEST_INDENT: usize = 8;
    const WIDEST: usize = 48;
    let line = |step: &crate::oracle::Step| {
        format!(
            "{}{} → {}",
            "  ".repeat(step.depth.min(DEEPEST_INDENT)),
            printable(&step.operation),
            step.result
        )
    };
    let lines: Vec<_> = answer.steps.iter().map(line).collect();
    let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0).min(WIDEST);
    if !lines.is_empty() {
        writeln!(out, "{HEADING}Steps{HEADING:#}")?;
    }
    for (line, step) in lines.iter().zip(&answer.steps) {
        writeln!(out, "  {line:width$}  {NAME}{}{NAME:#}", printable(&spec[step.rule].id))?;
    }
    if !answer.rules.is_empty() {
        writeln!(out, "{HEADING}Rules{HEADING:#}")?;
    }
    answer.rules.iter().try_for_each(|&rule| write_rule(out, spec, rule))?;
    writeln!(out, "{HEADING}Answer{HEADING:#}")
}

/// A rule's id, basis, section and words, with its errata.
pub(crate) fn write_rule(out: &mut dyn Write, spec: &Spec, id: RuleId) -> io::Result<()> {
    let (rule, clause) = (&spec[id], spec.clause_of(id));
    writeln!(
        out,
        "  {NAME}{}{NAME:#} {FAINT}({}, “{}”){FAINT:#}",
        printable(&rule.id),
        rule.basis,
        printable(&clause.section)
    )?;
    if !clause.says.is_empty() {
        writeln!(out, "    {}", printable(&clause.says))?;
    }
    for erratum in rule.errata.iter().map(|&erratum| &spec[erratum]) {
        let [printed, correction, reason] =
            [&erratum.printed, &erratum.correction, &erratum.reason].map(|text| printable(text));
        writeln!(
            out,
            "    {NOTABLE}Erratum{NOTABLE:#}: printed “{printed}”, read as “{correction}”. {reason}"
        )?;
    }
    Ok(())
}
