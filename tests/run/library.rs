//! `Suite`, which reads its process's arguments and environment, and so runs in a child process.

use std::fs;
use std::process::{Command, ExitCode, Stdio};

use opspec::{Language, Suite};
use tempfile::TempDir;

use crate::faults::{assert_all_ended, wait_until};
use crate::{assert_has, fixture};

/// As a filter, it chooses both the test below and the trials of an adapter of this name.
const CHILD: &str = "suite_in_a_child";

#[test]
#[ignore = "the other tests run it"]
fn suite_in_a_child() {
    let Ok(adapter) = std::env::var("ADAPTER") else { return };
    let suite = Suite::with_adapter(Language::load("neko").unwrap(), &adapter);
    let suite = suite.filter("examples").exclude("neko/int-wrap");
    assert_eq!(suite.run().unwrap(), ExitCode::SUCCESS);
}

fn child(folder: &TempDir, run: &str) -> Command {
    let adapter = folder.path().join(format!("{CHILD}.toml"));
    fs::write(&adapter, format!("format = 1\nlanguage = 'neko'\nrun = {run}")).unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([CHILD, "--include-ignored", "--nocapture"]).env("ADAPTER", adapter);
    command.env_remove("CI").env_remove("NEXTEST");
    command
}

#[test]
fn a_missing_implementation_is_ignored_by_cargo_test_and_fails_under_nextest() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = child(&folder, "['no-such-program']");
    for (is_nextest, totals) in [("0", "0 failed; 1 ignored"), ("1", "1 failed; 0 ignored")] {
        let output = child.env("NEXTEST", is_nextest).output().unwrap();
        assert_has(&String::from_utf8_lossy(&output.stdout), &[totals, "no-such-program"]);
        assert_eq!(output.status.success(), is_nextest == "0");
    }
}

#[test]
fn no_process_is_left_after_the_tests() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"sleep 600 & echo $! >> pids; exec "$0" serve --lang neko"#;
    let run = format!("['sh', '-c', '{script}', '{}']", env!("CARGO_BIN_EXE_opspec"));
    assert!(child(&folder, &run).output().unwrap().status.success());
    assert_all_ended(&folder.path().join("pids"));
}

#[test]
fn nor_after_the_test_process_is_killed() {
    let folder = tempfile::tempdir().unwrap();
    let run = format!("['sh', '{}', 'hang', '*', 'pids']", fixture("faulty.sh"));
    let mut child = child(&folder, &run).stdout(Stdio::null()).spawn().unwrap();
    let pids = folder.path().join("pids");
    wait_until(|| fs::read_to_string(&pids).is_ok_and(|pids| pids.ends_with('\n')));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_all_ended(&pids);
}
