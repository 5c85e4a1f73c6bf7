//! JUnit XML: a suite for each operator or file of cases.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::CUT_SHORT;
use crate::base::text::printable;
use crate::harness::{Judged, Report, Verdict};

pub(crate) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let properties = [
        ("implementation", Some(&report.implementation)),
        ("version", report.version.as_ref()),
        ("profile", report.profile.as_ref()),
    ];
    let mut document = quick_junit::Report::new("opspec");
    for cases in report.cases.chunk_by(|a, b| topic(a) == topic(b)) {
        let mut suite = TestSuite::new(&*printable(topic(&cases[0])));
        for (name, value) in properties.iter().filter_map(|(name, text)| Some((*name, (*text)?))) {
            suite.add_property((name, &*printable(value)));
        }
        suite.add_test_cases(cases.iter().map(test_case));
        document.add_test_suite(suite);
    }
    if !report.complete {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status.set_message(CUT_SHORT);
        let mut suite = TestSuite::new("opspec");
        suite.add_test_case(TestCase::new("complete", status));
        document.add_test_suite(suite);
    }
    // Through memory, so that a closed pipe stays an error that the caller knows.
    out.write_all(document.to_string().map_err(io::Error::other)?.as_bytes())
}

/// `neko/add` for `neko/add/int/int/…`.
fn topic(case: &Judged) -> &str {
    case.id.match_indices('/').nth(1).map_or(&case.id, |(end, _)| &case.id[..end])
}

fn test_case(case: &Judged) -> TestCase {
    let mut status = match case.verdict {
        Verdict::Pass => TestCaseStatus::success(),
        Verdict::Known => TestCaseStatus::skipped(),
        Verdict::Crash | Verdict::Timeout => TestCaseStatus::non_success(NonSuccessKind::Error),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    if case.verdict != Verdict::Pass {
        status.set_type(case.verdict.to_string()).set_message(case.headline());
        status.set_description(case.details());
    }
    let mut test = TestCase::new(&*printable(&case.id), status);
    test.set_classname(printable(topic(case)).replace('/', "."));
    test
}
