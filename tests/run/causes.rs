//! Faults planted in a copy of the Lua pack, which `serve` then runs as the implementation. The
//! suite must catch each, and name it once.

use std::collections::BTreeSet;

use assert_cmd::Command;
use serde_json::Value as Json;
use tempfile::TempDir;

use crate::support::{copy_of, edit, opspec, stderr};
use crate::{assert_has, cases, report, text};

struct FaultyLua(TempDir);

impl FaultyLua {
    fn new(file: &str, changes: &[(&str, &str)]) -> Self {
        let pack = copy_of("spec/lua");
        changes.iter().for_each(|(right, wrong)| edit(&pack.path().join(file), right, wrong));
        Self(pack)
    }

    fn dividing_at_the_level_of_sums() -> Self {
        let changes = [(r#""mul", "div", "#, r#""mul", "#), (r#"["add", "#, r#"["div", "add", "#)];
        Self::new("precedence.toml", &changes)
    }

    fn command(&self, subcommand: &str, arguments: &[&str]) -> Command {
        let mut command = opspec(&[subcommand, "--lang=lua", "--format=json"]);
        command.args(arguments).args(["--", env!("CARGO_BIN_EXE_opspec"), "serve", "--lang=lua"]);
        command.arg("--pack").arg(self.0.path()).current_dir(&self.0);
        command
    }
}

fn failures(report: &Json) -> Vec<&Json> {
    cases(report).filter(|case| case["verdict"] != "pass").collect()
}

fn causes(report: &Json) -> BTreeSet<&str> {
    failures(report).into_iter().map(|case| text(&case["cause"])).collect()
}

#[test]
fn a_fault_of_precedence_is_caught_by_derived_cases_and_named_once() {
    let lua = FaultyLua::dividing_at_the_level_of_sums();
    let report = report(&mut lua.command("run", &[]), 1);
    assert!(failures(&report).iter().any(|case| case["id"] == "lua/precedence/add/div"));
    let causes = Vec::from_iter(causes(&report));
    assert!(matches!(causes[..], [only] if only.starts_with("lua/precedence/")), "{causes:?}");
}

#[test]
fn the_fuzzer_finds_a_fault_of_precedence_and_keeps_it_while_it_shrinks() {
    let lua = FaultyLua::dividing_at_the_level_of_sums();
    let arguments = ["--seed=1", "--count=3000", "--operator=/", "--operator=+", "--operator=*"];
    let report = report(&mut lua.command("fuzz", &arguments), 1);
    let program = |case: &Json| format!("{} {}", text(&case["setup"]), text(&case["expr"]));
    let smallest = failures(&report).into_iter().map(program).min_by_key(String::len).unwrap();
    assert!(smallest.contains('/') && smallest.len() < 20, "{smallest}");
}

#[test]
fn a_wrong_operand_is_not_charged_to_the_operators_that_use_it() {
    let lua = FaultyLua::new("arithmetic.toml", &[("is = '-a'", "is = '0.0 - a'")]);
    let report = report(&mut lua.command("run", &[]), 1);
    assert_eq!(causes(&report), ["lua/neg:float"].into());
    let has_wrong_part = |case: &&Json| case["diagnosis"]["part"]["expr"].is_string();
    assert!(failures(&report).iter().any(has_wrong_part));
}

#[test]
fn a_list_from_before_the_new_kinds_of_case_gets_a_note_until_it_is_blessed() {
    let lua = FaultyLua::dividing_at_the_level_of_sums();
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("known.toml");
    std::fs::write(&list, "format = 1\n").unwrap();
    let known = format!("--known={}", list.display());
    let run =
        |filter, more: &[&str]| lua.command("run", &[&[known.as_str(), filter], more].concat());

    let (one, other) = ("--filter=lua/precedence/add/div", "--filter=lua/precedence/sub/div");
    assert_has(&stderr(&mut run(one, &[]), 1), &["1 of the failing cases is new", "--bless"]);
    stderr(&mut run(one, &["--bless"]), 0);
    assert!(!stderr(&mut run(other, &[]), 1).contains("is new"));
}
