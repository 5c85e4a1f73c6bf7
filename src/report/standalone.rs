//! Findings as a few lines each, which run without opspec and can be pasted into a bug report.

use std::io::Write;

use crate::base::error::{Error, Result};
use crate::base::template::Template;
use crate::base::text::{abridged, printable};
use crate::harness::{Judged, Report, Verdict, causes};
use crate::language::Language;
use crate::value::{Outcome, Response, Value};

/// The pack's template for one case.
pub(crate) fn program_of(language: &Language) -> Result<&Template> {
    let spec = language.spec();
    let printing = spec.printing.as_ref().map(|printing| &printing.program);
    spec.standalone.program.as_ref().or(printing).ok_or_else(|| {
        Error::new(format!("the pack of {} cannot write a finding as a program", spec.name))
            .hint("it needs `program` under [standalone]; see docs/standalone.md")
    })
}

/// The smallest program of each cause that is not known.
pub(crate) fn write(out: &mut dyn Write, report: &Report, languages: &[&Language]) -> Result<()> {
    let mut findings: Vec<_> = match report.findings {
        Some(_) => report.cases.iter().collect(),
        None => causes::groups(&report.cases).iter().map(|group| group.smallest()).collect(),
    };
    findings.retain(|case| case.verdict.departs() && case.verdict != Verdict::Known);
    for case in findings {
        let language =
            languages.iter().find(|it| it.name() == case.language()).ok_or_else(|| {
                Error::new(format!("there is no pack of {}", case.language()))
                    .hint("add it with --pack")
            })?;
        let marker = language.spec().syntax.line_comments.first().map_or("", String::as_str);
        for remark in remarks(report, case, language) {
            writeln!(out, "{marker} {}", printable(&abridged(&remark, 400)))?;
        }
        let earlier = case.after.iter().map(|it| (&it.request.setup, &it.request.expr));
        for (setup, expr) in earlier.chain([(&case.setup, &case.expr)]) {
            write!(out, "{}", language.spec().whole_program(program_of(language)?, setup, expr))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn remarks(report: &Report, case: &Judged, language: &Language) -> Vec<String> {
    let spec = language.spec();
    let version = report.version.as_deref().unwrap_or_default();
    let mut title = format!("{} {version}", report.implementation).trim_end().to_owned();
    if let Some(rule) = super::text::blamed_rule(spec, case) {
        title += &format!("; see {}, \"{}\"", spec.document.title, spec.clause_of(rule).section);
    }
    let mut remarks = vec![
        title,
        format!("expected: {}", in_words(language, &case.expected_as_shown())),
        format!("actual:   {}", in_words(language, &case.actual)),
    ];
    remarks.extend(case.transformed.iter().map(|code| format!("became:   {code}")));
    remarks.extend(case.is_flaky().then(|| "It passed when it was run again alone.".to_owned()));
    remarks
}

/// A response with its value as the language writes it, where the pack can.
pub(super) fn in_words(language: &Language, response: &Response) -> String {
    match (&response.outcome, response.stdout.as_str()) {
        (Outcome::Value(value), "") => spelled(language, value),
        (Outcome::Value(value), stdout) => {
            format!("{}, printing {}", spelled(language, value), Value::from(stdout))
        }
        _ => response.to_string(),
    }
}

fn spelled(language: &Language, value: &Value) -> String {
    match value {
        Value::List(items) => {
            let items: Vec<_> = items.iter().map(|item| spelled(language, item)).collect();
            format!("[{}]", items.join(", "))
        }
        _ => language.oracle.spelling(value).unwrap_or_else(|| value.to_string()),
    }
}
