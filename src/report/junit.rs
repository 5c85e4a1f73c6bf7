//! JUnit XML: a suite for each operator or file of cases.

use std::io::{self, Write};
use std::time::Duration;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::CUT_SHORT;
use crate::base::text::{printable, printable_lines};
use crate::harness::{Judged, Report, Verdict};

pub(crate) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let excluded = (report.excluded > 0).then(|| report.excluded.to_string());
    let properties = [
        ("implementation", Some(&report.implementation)),
        ("version", report.version.as_ref()),
        ("profile", report.profile.as_ref()),
        ("opspec", report.opspec.as_ref()),
        ("excluded", excluded.as_ref()),
    ];
    let mut document = quick_junit::Report::new("opspec");
    for cases in report.cases.chunk_by(|a, b| topic(a) == topic(b)) {
        let mut suite = TestSuite::new(&*printable(topic(&cases[0])));
        for (name, value) in properties.iter().filter_map(|(name, text)| Some((*name, (*text)?))) {
            suite.add_property((name, &*printable(value)));
        }
        suite.add_test_cases(cases.iter().map(test_case));
        suite.time = time_of(cases);
        document.add_test_suite(suite);
    }
    document.time = time_of(&report.cases);
    let mut own = TestSuite::new("opspec");
    let cut_short = (!report.complete).then_some(CUT_SHORT);
    for (name, fault) in [("complete", cut_short), ("exit", report.bad_exit.as_deref())] {
        if let Some(fault) = fault.map(printable_lines) {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(fault.lines().next().unwrap_or_default()).set_description(&*fault);
            own.add_test_case(TestCase::new(name, status));
        }
    }
    if own.tests > 0 {
        document.add_test_suite(own);
    }
    // Through memory, so that a closed pipe stays an error that the caller knows.
    out.write_all(document.to_string().map_err(io::Error::other)?.as_bytes())
}

/// `None` for cases that were read from a JSON report, which has no times.
fn time_of(cases: &[Judged]) -> Option<Duration> {
    cases.iter().map(|case| case.asked.time).sum()
}

/// `neko/add` for `neko/add/int/int/…`.
fn topic(case: &Judged) -> &str {
    case.id.match_indices('/').nth(1).map_or(&case.id, |(end, _)| &case.id[..end])
}

fn test_case(case: &Judged) -> TestCase {
    let mut status = match case.verdict {
        Verdict::Pass => TestCaseStatus::success(),
        Verdict::Known => TestCaseStatus::skipped(),
        _ if case.first_verdict().is_fault() => TestCaseStatus::non_success(NonSuccessKind::Error),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    if case.verdict != Verdict::Pass {
        status.set_type(case.verdict.to_string()).set_message(case.headline());
        status.set_description(case.details());
    }
    let mut test = TestCase::new(&*printable(&case.id), status);
    test.set_classname(printable(topic(case)).replace('/', "."));
    test.time = case.asked.time;
    test
}
