//! Faults of a long-lived process.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::NamedTempFile;

use crate::support::{opspec, stderr, stdout};
use crate::{assert_has, blamed, cases, fixture, report, run_faulty, run_numbers, text};

const JSON: [&str; 2] = ["--format", "json"];

/// The fault is blamed on its own case, be that the first, one in the middle or the last.
#[track_caller]
fn assert_blamed(fault: &str, verdict: &str, message: &str) {
    let report = report(&mut run_faulty(&["--format=json", "--jobs=1"], &[fault, "1[148]"]), 1);
    assert_eq!(blamed(&report), [11, 14, 18].map(|number| format!("{number} {verdict}")));
    assert_eq!(report["summary"]["pass"], 5);
    assert_has(&report["cases"][3]["actual"].to_string(), &[message]);
}

#[test]
fn the_oracle_passes_as_a_process() {
    let serve = [env!("CARGO_BIN_EXE_opspec"), "serve", "--lang", "neko"];
    let mut run = opspec(&["run", "--lang", "neko", "--filter", "compare", "--"]);
    assert!(stdout(run.args(serve), 0).starts_with("ok neko on "));
}

#[test]
fn a_wrong_or_declined_answer() {
    assert_blamed("wrong", "fail", r#""value":"0""#);
    assert_blamed("unsupported", "unsupported", "not yet");
}

#[test]
fn a_crash_comes_with_the_tail_of_stderr() {
    assert_blamed("crash", "crash", r"(SIGSEGV)\nits standard error ends:\nlast words");
}

#[test]
fn an_exit_with_status_0_is_no_pass() {
    assert_blamed("exit", "crash", "exited with status 0 and no answer");
}

#[test]
fn a_broken_protocol() {
    assert_blamed("not-json", "crash", "not a JSON object: debugging 14");
    assert_blamed("malformed", "crash", "malformed response");
    assert_blamed("wrong-id", "crash", "wrong id");
}

#[test]
fn a_second_answer_is_not_blamed_on_the_next_case() {
    assert_blamed("twice", "crash", "after its answer");
}

#[test]
fn megabytes_on_stdout() {
    let report = report(&mut run_faulty(&JSON, &["endless-line", "14"]), 1);
    assert_eq!(blamed(&report), ["14 crash"]);
}

#[test]
fn megabytes_on_stderr_fail_nothing() {
    assert_eq!(report(&mut run_faulty(&JSON, &["noise", "14"]), 0)["summary"]["pass"], 8);
}

#[test]
fn endless_noise_does_not_put_off_the_timeout() {
    for fault in ["endless-stderr", "blank-lines"] {
        let report = report(&mut run_faulty(&["--format=json", "--timeout=1"], &[fault, "14"]), 1);
        assert_eq!(blamed(&report), ["14 timeout"]);
        assert!(report.to_string().len() < 10_000);
    }
}

#[test]
fn a_hang_is_confirmed_and_leaves_no_process() {
    let pids = NamedTempFile::new().unwrap();
    let fault = ["hang", "14", pids.path().to_str().unwrap()];
    let report = report(&mut run_faulty(&["--format=json", "--timeout=1"], &fault), 1);
    assert_eq!(blamed(&report), ["14 timeout"]);
    assert_has(text(&report["cases"][3]["actual"]["message"]), &["1 s", "--timeout"]);
    assert_eq!(fs::read_to_string(&pids).unwrap().lines().count(), 2);
    assert_all_ended(pids.path());
}

#[test]
fn a_death_is_seen_though_a_child_keeps_the_pipes_open() {
    let pids = NamedTempFile::new().unwrap();
    let fault = ["orphan", "14", pids.path().to_str().unwrap()];
    assert_eq!(blamed(&report(&mut run_faulty(&JSON, &fault), 1)), ["14 crash"]);
    assert_all_ended(pids.path());
}

#[test]
fn start_up_has_more_time_than_a_case() {
    stdout(&mut run_faulty(&["--timeout=1"], &["slow-start", "none"]), 0);
}

#[test]
fn a_panic_shows_its_message_and_not_only_its_last_frames() {
    assert_blamed("panic", "crash", r"panicked at vm.rs:7:\nno luck");
}

#[test]
fn dying_on_every_case_is_told_from_dying_on_everything() {
    assert_eq!(report(&mut run_faulty(&JSON, &["crash", "1?"]), 1)["summary"]["crash"], 8);
    let mut whole_suite = opspec(&["run", "--lang=neko", "--", "sh", &fixture("faulty.sh")]);
    assert_has(&stderr(whole_suite.args(["crash", "*"]), 2), &["answers nothing", "last words"]);
    assert_has(&stderr(&mut run_numbers(&["--filter=*/11", "--", "true"]), 2), &["status 0"]);
}

#[test]
fn an_answer_that_is_never_flushed_ends_the_run() {
    let adapter = NamedTempFile::new().unwrap();
    let buffered = format!("['sh', '-c', 'sh \"$0\" | sort', '{}']", fixture("faulty.sh"));
    fs::write(&adapter, format!("format = 1\nlanguage = 'neko'\nstartup = 0\nrun = {buffered}"))
        .unwrap();
    let said = stderr(run_numbers(&["--timeout=1", "--impl"]).arg(adapter.path()), 2);
    assert_has(&said, &["answers", "flush"]);
}

#[test]
fn a_program_that_is_not_there() {
    let said = stderr(&mut run_numbers(&["--", "sh -c true"]), 2);
    assert_has(&said, &["cannot start `sh -c true`", "each a word of its own"]);
}

#[test]
fn ctrl_c_ends_the_children_and_reports_what_was_judged() {
    let pids = NamedTempFile::new().unwrap();
    let arguments = ["--format=json", "--jobs=1", "--timeout=600"];
    let run = run_faulty(&arguments, &["hang", "15", pids.path().to_str().unwrap()]);
    let mut command = Command::new(run.get_program());
    let child = command.args(run.get_args()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let child = child.spawn().unwrap();
    wait_until(|| fs::read_to_string(&pids).unwrap().ends_with('\n'));
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    let report = serde_json::from_slice(&output.stdout).unwrap();
    let judged: Vec<_> = cases(&report).map(|case| text(&case["expr"])).collect();
    assert_eq!(judged, ["11", "12", "13", "14"]);
    assert_eq!((output.status.code(), report["complete"].as_bool()), (Some(2), Some(false)));
    assert_all_ended(pids.path());
}

#[track_caller]
pub fn assert_all_ended(pids: &Path) {
    let pids = fs::read_to_string(pids).unwrap();
    assert!(!pids.is_empty());
    for pid in pids.split_whitespace() {
        // An orphan stays a zombie where nothing reaps it.
        let stat = || fs::read_to_string(format!("/proc/{pid}/stat"));
        wait_until(|| !stat().is_ok_and(|stat| !stat.contains(") Z ")));
    }
}

#[track_caller]
pub fn wait_until(holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}
