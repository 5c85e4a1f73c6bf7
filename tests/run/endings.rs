//! What happens to a process after its last answer.

use std::fs;

use assert_cmd::Command;

use crate::support::{opspec, stderr, stdout};
use crate::{assert_has, fixture, report, run_faulty, run_numbers, text};

/// A driver and a template that answer everything rightly, and then run `ending`.
fn both_kinds(format: &str, ending: &str) -> [Command; 2] {
    let arguments = ["--jobs=1", "--format", format];
    let mut runs = [run_faulty(&arguments, &["none", "none"]), run_numbers(&arguments)];
    runs[1].args(["--impl", &fixture("shell")]);
    runs.map(|mut run| {
        run.env("ENDING", ending);
        run
    })
}

#[test]
fn it_has_time_to_write_its_files() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for mut run in both_kinds("text", r#"sleep 1; echo covered >> "$COVERAGE""#) {
        stdout(run.env("COVERAGE", file.path()), 0);
    }
    assert_eq!(fs::read_to_string(&file).unwrap(), "covered\ncovered\n");
}

#[test]
fn a_bad_exit_status_fails_the_run_in_every_format_and_after_a_merge() {
    const LEAK: &str = "echo 8 bytes leaked >&2; exit 23";
    for format in ["text", "junit", "tap"] {
        for mut run in both_kinds(format, LEAK) {
            assert_has(&stdout(&mut run, 1), &["status 23", "8 bytes leaked"]);
        }
    }
    let [mut driver, _] = both_kinds("json", LEAK);
    let report = report(&mut driver, 1);
    assert_eq!(report["summary"]["pass"], 8);
    assert_has(text(&report["bad_exit"]), &["after its last answer"]);
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, report.to_string()).unwrap();
    assert_has(&stdout(opspec(&["merge"]).arg(file.path()), 1), &["FAILED", "a bad exit"]);
}

#[test]
fn one_that_does_not_exit_is_killed_with_a_warning() {
    let [mut driver, _] = both_kinds("text", "sleep 600");
    assert_has(&stderr(&mut driver, 0), &["killed after its last answer"]);
}
