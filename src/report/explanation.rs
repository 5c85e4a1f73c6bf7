//! The oracle's answer to one program, and how it got there.

use std::collections::HashSet;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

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
        write!(out, "  {line:width$}  {NAME}{}{NAME:#}", printable(&spec[step.rule].id))?;
        if let Some(&branch) = step.branches.last() {
            let name = spec[branch].id.rsplit('/').next().unwrap_or_default();
            write!(out, " {FAINT}via {}{FAINT:#}", printable(name))?;
        }
        writeln!(out)?;
    }
    if !answer.rules.is_empty() {
        writeln!(out, "{HEADING}Rules{HEADING:#}")?;
    }
    let mut shown = HashSet::new();
    for &rule in answer.rules.iter().filter(|&&rule| !spec.clause_of(rule).is_branch()) {
        write_rule(out, spec, rule)?;
        if shown.insert(spec[rule].clause) {
            write_code(out, spec, rule, &answer.rules)?;
        }
    }
    writeln!(out, "{HEADING}Answer{HEADING:#}")
}

/// A rule as the pack has it, with a line under each branch that `trace` took.
fn write_code(out: &mut dyn Write, spec: &Spec, id: RuleId, trace: &[RuleId]) -> io::Result<()> {
    for line in spec.rule_lines(spec[id].clause, trace) {
        writeln!(out, "    {FAINT}│{FAINT:#} {}", printable(line.text))?;
        let column = |offset: usize| printable(&line.text[..offset]).width();
        let mut marks = String::new();
        for span in &line.taken {
            marks += &" ".repeat(column(span.start).saturating_sub(marks.len()));
            marks += &"^".repeat(column(span.end) - column(span.start));
        }
        if !marks.is_empty() {
            writeln!(out, "    {FAINT}│{FAINT:#} {NOTABLE}{marks}{NOTABLE:#}")?;
        }
    }
    Ok(())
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
