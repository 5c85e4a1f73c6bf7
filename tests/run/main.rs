//! `run`, `merge` and `diff`, mostly on deliberately faulty implementations.

#[path = "../support/mod.rs"]
mod support;

mod answers;
mod arguments;
mod causes;
mod diff;
mod endings;
mod faults;
mod files;
mod flaky;
mod known;
mod library;
mod neko;
mod packs;
mod print;
mod reports;
mod selection;
mod standalone;
mod templates;
mod transforms;

use assert_cmd::Command;
use files::Files;
use serde_json::Value as Json;
use support::{in_repository, opspec, stdout};

fn fixture(name: &str) -> String {
    in_repository("tests/fixtures/run").join(name).display().to_string()
}

/// A run of eight cases, whose programs are the numbers 11 to 18.
fn run_numbers(arguments: &[&str]) -> Command {
    let mut command = opspec(&["run", "--lang", "neko", "--cases", &fixture("numbers.toml")]);
    command.args(arguments);
    command
}

/// The same on `faulty.sh`, with its own arguments.
fn run_faulty(arguments: &[&str], fault: &[&str]) -> Command {
    let mut command = run_numbers(arguments);
    command.args(["--", "sh", &fixture("faulty.sh")]).args(fault);
    command
}

#[track_caller]
fn report(command: &mut Command, status: i32) -> Json {
    serde_json::from_str(&stdout(command, status)).unwrap()
}

fn cases(report: &Json) -> impl Iterator<Item = &Json> {
    report["cases"].as_array().unwrap().iter()
}

/// Each case that does not pass, as its program and its verdict.
fn blamed(report: &Json) -> Vec<String> {
    let line = |case: &Json| format!("{} {}", text(&case["expr"]), text(&case["verdict"]));
    cases(report).filter(|case| case["verdict"] != "pass").map(line).collect()
}

fn text(json: &Json) -> &str {
    json.as_str().unwrap()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "there is no {part:?} in:\n{text}");
    }
}
