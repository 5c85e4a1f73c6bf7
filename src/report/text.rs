//! The report for a person: departures by cause, each with its smallest program.

use std::io::{self, Write};

use anstyle::Style;

use super::style::{BAD, FAINT, GOOD, HEADING, NAME, NOTABLE};
use super::{CUT_SHORT, command, difference, explanation, findings};
use crate::base::text::{abridged, printable, printable_lines};
use crate::harness::causes::{self, Group};
use crate::harness::{Judged, Report, Summary, Verdict};
use crate::spec::{RuleId, Spec};

/// Past this many, a group gets only its program.
const GROUPS_IN_FULL: usize = 20;
const LABEL_WIDTH: usize = 10;
/// Characters of a program or a response that are shown.
pub(super) const LONGEST: usize = 2000;

/// The groups of a report, and then its line of totals.
pub(crate) fn write(out: &mut dyn Write, report: &Report, specs: &[&Spec]) -> io::Result<()> {
    let spec_of = |language: &str| specs.iter().copied().find(|spec| spec.name == language);
    report.bad_exit.iter().try_for_each(|how| write_bad_exit(out, how))?;
    if report.findings.is_some() {
        return findings::write(out, report, report.language.as_deref().and_then(spec_of));
    }
    let groups = causes::groups(&report.cases);
    // What is already known must not bury what is new.
    let is_urgent = |group: &Group<'_>| group.smallest().verdict.fails_the_run() || !report.fails();
    let (urgent, mut brief): (Vec<_>, Vec<_>) = groups.iter().partition(|group| is_urgent(group));
    let (in_full, beyond) = urgent.split_at(urgent.len().min(GROUPS_IN_FULL));
    brief.splice(0..0, beyond.iter().copied());
    for group in in_full {
        let case = group.smallest();
        write_heading(out, group)?;
        write_case(out, case, spec_of(case.language()))?;
        write_field(out, "rerun", &rerun(report, case))?;
        writeln!(out)?;
    }
    for group in &brief {
        write_heading(out, group)?;
        write_program_briefly(out, group.smallest())?;
    }
    if !brief.is_empty() {
        writeln!(out)?;
    }
    write_totals(out, report, report.complete)
}

/// The command for one case, with those that bring it back if it is flaky and they are few.
fn rerun(report: &Report, case: &Judged) -> String {
    const MOST_EARLIER: usize = 8;
    let earlier = if case.after.len() <= MOST_EARLIER { &case.after[..] } else { &[] };
    let ids = earlier.iter().map(|earlier| &earlier.request.id).chain([&case.id]);
    let globs: Vec<_> = ids.map(|id| globset::escape(id)).collect();
    let jobs = (!earlier.is_empty()).then_some("--jobs=1");
    let filters = globs.iter().flat_map(|glob| ["--filter", glob]);
    command::pasteable("run", &report.arguments, &Vec::from_iter(jobs.into_iter().chain(filters)))
}

pub(super) fn write_bad_exit(out: &mut dyn Write, how: &str) -> io::Result<()> {
    writeln!(out, "{0}bad exit{0:#}", BAD.bold())?;
    write_field(out, "process", &printable_lines(&abridged(how, 2 * LONGEST)))?;
    writeln!(out)
}

pub(super) fn write_program_briefly(out: &mut dyn Write, case: &Judged) -> io::Result<()> {
    write_field(out, "program", &printable(&abridged(&case.program().replace('\n', " "), 200)))
}

fn write_heading(out: &mut dyn Write, group: &Group<'_>) -> io::Result<()> {
    write_cause(out, group.smallest(), group.cases.len() as u64)
}

/// One line: the verdict and the cause of `case`, and how many cases share them.
pub(crate) fn write_cause(out: &mut dyn Write, case: &Judged, count: u64) -> io::Result<()> {
    let count = cases(count);
    let (verdict, style) = (case.verdict, style_of(case.verdict).bold());
    write!(out, "{style}{verdict}{style:#} {HEADING}{count}{HEADING:#}")?;
    match (&case.reason, &case.cause) {
        (Some(reason), _) => writeln!(out, ": {}", printable(&reason.trim().replace('\n', " "))),
        (None, Some(cause)) => writeln!(out, ": {NAME}{}{NAME:#}", printable(cause)),
        (None, None) if case.is_flaky() => {
            writeln!(out, ": {} the first time", case.first_verdict())
        }
        (None, None) => writeln!(out, ", with no rule to blame"),
    }
}

/// One case's program, expected against actual, and the rule that it is blamed on.
pub(crate) fn write_case(
    out: &mut dyn Write,
    case: &Judged,
    spec: Option<&Spec>,
) -> io::Result<()> {
    write_field(out, "program", &printable_lines(&abridged(&case.program(), LONGEST)))?;
    if case.verdict == Verdict::Fixed {
        return write_field(out, "actual", "as expected; --bless takes it off the list");
    }
    if let Some(code) = &case.transformed {
        write_field(out, "became", &printable_lines(&abridged(code, LONGEST)))?;
    }
    let expected = case.expected_as_shown();
    if let Some(lines) = difference::lines(&expected, &case.actual) {
        write_field(out, "differs", &lines.join("\n"))?;
    } else {
        write_field(out, "expected", &abridged(&expected.to_string(), LONGEST))?;
        write_field(out, "actual", &abridged(&case.actual_in_lines(), LONGEST))?;
    }
    let was = case.listed_as.as_deref().map(str::to_owned);
    let remarks = [
        ("again", case.again_in_words()),
        ("after", case.after_in_lines()),
        ("was", was),
        ("part", case.wrong_part_in_words()),
        ("as if", case.as_if().map(str::to_owned)),
    ];
    for (label, text) in remarks {
        if let Some(text) = text {
            write_field(out, label, &printable_lines(&abridged(&text, LONGEST)))?;
        }
    }
    let Some((spec, rule)) = spec.and_then(|spec| Some((spec, blamed_rule(spec, case)?))) else {
        return Ok(());
    };
    let mut described = Vec::new();
    explanation::write_rule(&mut described, spec, rule)?;
    let described = String::from_utf8_lossy(&described);
    write_field(
        out,
        "rule",
        &described.lines().map(str::trim_start).collect::<Vec<_>>().join("\n"),
    )?;

    let branch = case.diagnosis.as_ref().and_then(|it| spec.rule_named(it.branch.as_ref()?));
    let Some(branch) = branch else { return Ok(()) };
    let (id, says) = (printable(&spec[branch].id), printable(&spec.clause_of(branch).says));
    write_field(out, "branch", &format!("{NAME}{id}{NAME:#}\n{says}"))
}

pub(super) fn blamed_rule(spec: &Spec, case: &Judged) -> Option<RuleId> {
    let suspects = case.diagnosis.iter().flat_map(|it| it.suspects.iter().flatten());
    let mut rules = suspects.chain(&case.rules).filter_map(|rule| spec.rule_named(rule));
    rules.find(|&rule| Some(&spec.clause_of(rule).id) == case.cause.as_ref())
}

/// A labelled line, or several. `text` must already be printable.
pub(crate) fn write_field(out: &mut dyn Write, label: &str, text: &str) -> io::Result<()> {
    let text = text.replace('\n', &format!("\n  {:LABEL_WIDTH$}", ""));
    writeln!(out, "  {FAINT}{label:LABEL_WIDTH$}{FAINT:#}{text}")
}

pub(super) fn write_totals(
    out: &mut dyn Write,
    report: &Report,
    is_complete: bool,
) -> io::Result<()> {
    let is_well = is_complete && !report.fails();
    if let Some(release) = report.opspec.as_ref().filter(|_| !is_well) {
        writeln!(out, "{FAINT}opspec {}{FAINT:#}", printable(release))?;
    }
    let (word, style) = if is_well { ("ok", GOOD.bold()) } else { ("FAILED", BAD.bold()) };
    let mut title = report.language.clone().unwrap_or_else(|| "all languages".to_owned());
    title.extend(report.profile.iter().map(|profile| format!(" ({profile})")));
    title.extend([" on ", &abridged(&report.implementation, 60)]);
    title.extend(report.version.iter().map(|version| format!(" {}", abridged(version, 60))));
    title.extend(report.shard.iter().map(|shard| format!(", shard {shard}")));
    let (title, total) = (printable(&title), cases(report.summary.total()));
    let mut counts = counts(&report.summary);
    counts.extend((report.excluded > 0).then(|| format!("; {} excluded", report.excluded)));
    counts.extend(report.bad_exit.as_ref().map(|_| format!("; {BAD}a bad exit{BAD:#}")));
    writeln!(out, "{style}{word}{style:#} {title}: {total}, {counts}")?;
    if is_complete { Ok(()) } else { writeln!(out, "{NOTABLE}{CUT_SHORT}{NOTABLE:#}") }
}

/// Such as `12 pass, 1 crash`, with styles.
pub(crate) fn counts(summary: &Summary) -> String {
    let shown = Verdict::ALL.into_iter().filter(|&v| v == Verdict::Pass || summary.count(v) > 0);
    let part = |verdict| {
        let style = style_of(verdict);
        format!("{style}{} {verdict}{style:#}", summary.count(verdict))
    };
    shown.map(part).collect::<Vec<_>>().join(", ")
}

pub(super) fn cases(count: u64) -> String {
    format!("{count} case{}", if count == 1 { "" } else { "s" })
}

fn style_of(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => GOOD,
        Verdict::Known | Verdict::Fixed => NOTABLE,
        _ => BAD,
    }
}
