//! Filters, shards and `merge`.

use std::fs;
use std::path::PathBuf;

use serde_json::Value as Json;
use tempfile::TempDir;

use crate::support::{in_repository, opspec, stderr, stdout};
use crate::{assert_has, blamed, cases, report, run_faulty, run_numbers, text};

fn selected(arguments: &[&str]) -> Json {
    report(opspec(&["run", "--lang=neko", "--format=json"]).args(arguments), 0)
}

fn uses(case: &Json, rule: &str) -> bool {
    case["rules"].as_array().unwrap().iter().any(|used| used == rule)
}

/// The reports of three shards of a run in which most cases fail, and that of the whole run.
fn shards(folder: &TempDir) -> (Vec<PathBuf>, String) {
    let run = |shard: &[&str]| {
        let mut run = opspec(&["run", "--lang=neko", "--format=json", "--filter=string/*"]);
        let driver = ["--", "sh", &crate::fixture("faulty.sh"), "wrong", "*"];
        stdout(run.args(shard).args(driver), 1)
    };
    let save = |index| {
        let path = folder.path().join(format!("{index}.json"));
        fs::write(&path, run(&[&format!("--shard={index}/3")])).unwrap();
        path
    };
    ((1..=3).map(save).collect(), run(&[]))
}

#[test]
fn with_no_arguments_every_language_runs_on_the_reference() {
    let said = stdout(opspec(&["run"]).env("PATH", "/nowhere"), 0);
    for pack in fs::read_dir(in_repository("spec")).unwrap() {
        let language = pack.unwrap().file_name().into_string().unwrap();
        assert_has(&said, &[&format!("ok {language} on reference: ")]);
    }
    assert_has(&said, &["No real implementation is found", "--at PATH"]);
}

#[test]
fn a_filter_takes_an_id_a_rule_or_a_clause() {
    let by_rule = selected(&["--filter", "neko/int-wrap"]);
    assert!(cases(&by_rule).all(|case| uses(case, "neko/int-wrap")));
    let by_clause = selected(&["--filter", "compare:strcmp"]);
    assert!(cases(&by_clause).any(|case| uses(case, "neko/compare/string/bool")));
    let id = text(&by_rule["cases"][0]["id"]);
    assert_eq!(selected(&["--filter", id])["summary"]["pass"], 1);
}

#[test]
fn strict_leaves_out_what_rests_on_an_inferred_rule() {
    let wraps = |report: &Json| cases(report).any(|case| uses(case, "neko/int-wrap"));
    assert!(wraps(&selected(&["--filter=mul"])));
    assert!(!wraps(&selected(&["--filter=mul", "--strict"])));
}

#[test]
fn an_empty_selection_is_no_pass() {
    let said = stderr(&mut run_numbers(&["--filter", "neko/int-warp"]), 2);
    assert_has(&said, &["no case is selected", "`neko/int-wrap`"]);
    assert_has(&stderr(&mut run_numbers(&["--filter", "[a"]), 2), &["not a glob"]);
    assert_has(&stderr(&mut run_numbers(&["--shard", "0/2"]), 2), &["K from 1 to N"]);
}

#[test]
fn fail_fast_stops_at_the_first_failure() {
    let arguments = ["--fail-fast", "--jobs=1", "--format=json"];
    let report = report(&mut run_faulty(&arguments, &["wrong", "1[3-8]"]), 1);
    assert_eq!((blamed(&report), &report["complete"]), (vec!["13 fail".into()], &false.into()));
}

#[test]
fn shards_add_up_to_exactly_the_whole_run() {
    let folder = tempfile::tempdir().unwrap();
    let (parts, whole) = shards(&folder);
    assert_eq!(stdout(opspec(&["merge", "--format=json"]).args(parts.iter().rev()), 1), whole);
    assert_has(&stderr(opspec(&["merge"]).args(&parts[..2]), 2), &["shard 3/3 is missing"]);
    assert_has(&stderr(opspec(&["merge"]).args(&parts).arg(&parts[0]), 2), &["the same shard"]);
    fs::write(&parts[2], stdout(&mut run_numbers(&["--format=json", "--shard=3/3"]), 0)).unwrap();
    assert_has(&stderr(opspec(&["merge"]).args(&parts), 2), &["not of one run"]);
    fs::write(&parts[2], &whole[..200]).unwrap();
    assert_has(&stderr(opspec(&["merge"]).args(&parts), 2), &["3.json is not a report"]);
}
