//! Failures that a fresh process does not repeat.

use std::fs;

use assert_cmd::Command;
use serde_json::Value as Json;

use crate::support::{opspec, stdout};
use crate::{assert_has, blamed, fixture, report, run_faulty, run_numbers, text};

const ONE_JOB: [&str; 3] = ["--format=json", "--jobs=1", "--timeout=1"];

fn ids_before(case: &Json) -> Vec<&str> {
    case["after"]
        .as_array()
        .map_or(Vec::new(), |all| all.iter().map(|it| text(&it["id"])).collect())
}

fn on_template(fault: &str, numbers: &str) -> Command {
    let mut command = run_numbers(&ONE_JOB);
    command.args(["--impl", &fixture("shell")]).env("FAULT", fault).env("NUMBERS", numbers);
    command
}

#[test]
fn a_crash_by_chance_fails_the_run_and_blames_no_earlier_case() {
    let folder = tempfile::tempdir().unwrap();
    let flag = folder.path().join("crashed");
    let report = report(&mut run_faulty(&ONE_JOB, &["once", "14", flag.to_str().unwrap()]), 1);
    assert_eq!(blamed(&report), ["14 flaky"]);
    let case = &report["cases"][3];
    assert_eq!((&case["actual"]["outcome"], &case["again"]), (&"crash".into(), &case["expected"]));
    assert!(ids_before(case).is_empty());
}

#[test]
fn the_one_earlier_case_behind_a_crash_a_hang_or_a_wrong_answer_is_found() {
    for (fault, outcome) in [("crash", "crash"), ("hang", "timeout"), ("wrong", "value")] {
        let runs = [run_faulty(&ONE_JOB, &[fault, "17"]), on_template(fault, "17")];
        for mut run in runs {
            let report = report(run.env("ONLY_AFTER", "13"), 1);
            assert_eq!(blamed(&report), ["17 flaky"], "{fault}");
            assert_eq!(report["cases"][6]["actual"]["outcome"], outcome);
            assert_eq!(ids_before(&report["cases"][6]), ["neko/numbers/13"]);
        }
    }
}

#[test]
fn state_that_any_case_leaves_behind_is_seen_too() {
    let mut run = run_faulty(&ONE_JOB, &["wrong", "*"]);
    assert_eq!(report(run.env("ONLY_AFTER", "*"), 1)["summary"]["flaky"], 7);
}

#[test]
fn the_rerun_command_brings_it_back() {
    let said = stdout(run_faulty(&["--jobs=1"], &["crash", "17"]).env("ONLY_AFTER", "13"), 1);
    assert_has(&said, &["flaky 1 case", "SIGSEGV", "after     13  (neko/numbers/13)"]);
    let rerun = said.lines().find_map(|line| line.trim().strip_prefix("rerun")).unwrap();
    let again = stdout(Command::new("sh").args(["-c", rerun]).env("ONLY_AFTER", "13"), 1);
    assert_has(&again, &["2 cases, 1 pass, 1 flaky"]);
}

#[test]
fn a_file_that_dies_once_before_its_first_answer_is_no_pass() {
    let folder = tempfile::tempdir().unwrap();
    let report = report(on_template("once", "11").env("FLAG", folder.path().join("crashed")), 1);
    assert_eq!(blamed(&report), ["11 flaky"]);
}

#[test]
fn a_listed_flaky_case_may_pass_but_must_not_always_fail() {
    let folder = tempfile::tempdir().unwrap();
    let run = |more: &[&str], fault, only_after| {
        let mut run =
            run_faulty(&[&ONE_JOB, more, &["--known=known.toml"]].concat(), &[fault, "17"]);
        run.current_dir(&folder).env("ONLY_AFTER", only_after);
        run
    };
    assert_eq!(blamed(&report(&mut run(&["--bless"], "crash", "13"), 0)), ["17 known"]);
    assert_eq!(report(&mut run(&["--bless"], "none", ""), 0)["summary"]["pass"], 8);
    assert_has(&fs::read_to_string(folder.path().join("known.toml")).unwrap(), &["flaky crash"]);
    assert_eq!(blamed(&report(&mut run(&[], "crash", "13"), 0)), ["17 known"]);
    assert_eq!(blamed(&report(&mut run(&[], "crash", ""), 1)), ["17 crash"]);
    assert_eq!(blamed(&report(&mut run(&[], "wrong", "13"), 1)), ["17 flaky"]);
}

#[test]
fn thousands_of_wrong_answers_cost_few_processes() {
    let folder = tempfile::tempdir().unwrap();
    let mut run =
        opspec(&["run", "--lang=neko", "--filter=add", "--format=json", "--jobs=1", "--"]);
    run.args([
        "sh",
        "-c",
        r#"echo >> starts; exec sh "$0" unsupported '*'"#,
        &fixture("faulty.sh"),
    ]);
    assert!(report(run.current_dir(&folder), 1)["summary"]["unsupported"].as_u64() > Some(1000));
    let starts = fs::read(folder.path().join("starts")).unwrap().len();
    assert!((3..=24).contains(&starts), "{starts}");
}
