//! Filters, shards and `merge`.

use std::fs;
use std::path::PathBuf;

use serde_json::Value as Json;
use tempfile::TempDir;

use crate::support::{in_repository, json_lines, opspec, stderr, stdout};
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
    let entries = fs::read_dir(in_repository("spec")).unwrap().map(Result::unwrap);
    for pack in entries.filter(|entry| entry.path().is_dir()) {
        let language = pack.file_name().into_string().unwrap();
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

#[test]
fn shards_with_different_lists_or_selections_do_not_merge() {
    let folder = tempfile::tempdir().unwrap();
    let list = |id| format!("format = 1\n[[known]]\nreason = 'r'\ncases = ['{id}']");
    for (name, id) in [("a.toml", "neko/a"), ("copy.toml", "neko/a"), ("b.toml", "neko/b")] {
        fs::write(folder.path().join(name), list(id)).unwrap();
    }
    let merge = |second: &[&str], status| {
        let shards = [("1", &["--known=a.toml", "--exclude=*/11"][..]), ("2", second)];
        for (index, more) in shards {
            let mut run = run_numbers(&["--format=json", &format!("--shard={index}/2")]);
            let printed = stdout(run.args(more).current_dir(&folder), 0);
            fs::write(folder.path().join(index), printed).unwrap();
        }
        stderr(opspec(&["merge", "1", "2"]).current_dir(&folder), status)
    };
    merge(&["--known=copy.toml", "--exclude=*/11"], 0);
    assert_has(&merge(&["--known=b.toml", "--exclude=*/11"], 2), &["known failures", "b.toml"]);
    assert_has(&merge(&["--exclude=*/11"], 2), &["known failures", "the default"]);
    assert_has(&merge(&["--known=a.toml", "--exclude=*/12"], 2), &["the selection"]);
}

#[test]
fn an_exclusion_takes_just_what_the_filter_would_and_is_counted() {
    let without = selected(&["--filter=mul", "--exclude=int-wrap"]);
    let all = selected(&["--filter=mul"]);
    let wrapping = cases(&all).filter(|case| uses(case, "neko/int-wrap")).count();
    assert!(wrapping > 0 && !cases(&without).any(|case| uses(case, "neko/int-wrap")));
    assert_eq!(without["excluded"], wrapping);
    assert_eq!(cases(&without).count() + wrapping, cases(&all).count());

    let mut export = opspec(&["export", "--lang=neko", "--filter=mul", "--exclude=int-wrap"]);
    assert_eq!(json_lines(&stdout(&mut export, 0)).len(), cases(&without).count());
    assert_has(&stderr(&mut export, 0), &[&format!("{wrapping} excluded")]);
    assert_has(&stderr(&mut run_numbers(&["--exclude=*"]), 2), &["no case", "--exclude *"]);
}

#[test]
fn an_adapter_excludes_too() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("adapter.toml");
    let keys = format!("format = 1\nextends = '{}'\nexclude = ", crate::fixture("shell"));
    let mut run = run_numbers(&["--exclude=*/11", "--impl", file.to_str().unwrap()]);
    run.env("FAULT", "crash").env("NUMBERS", "1[123]");
    fs::write(&file, format!("{keys}['*/1[23]']")).unwrap();
    assert_has(&stdout(&mut run, 0), &["5 cases, 5 pass; 3 excluded"]);
    fs::write(&file, format!("{keys}['[']")).unwrap();
    assert_has(&stderr(&mut run, 2), &["adapter.toml:3", "not a glob"]);
}

#[test]
fn gen_replaces_the_excluded_programs_and_keeps_the_others() {
    let generate = |more: &[&str]| stdout(opspec(&["gen", "--lang=neko"]).args(more), 0);
    let (all, without) = (json_lines(&generate(&[])), json_lines(&generate(&["--exclude=add"])));
    let adds = |case: &Json| case["rules"].to_string().contains("\"neko/add/");
    assert!(without.len() == 100 && all.iter().any(adds) && !without.iter().any(adds));
    assert!(all.iter().zip(&without).all(|(old, new)| adds(old) || old == new));

    let folder = tempfile::tempdir().unwrap();
    generate(&["--exclude=add", "--out", folder.path().to_str().unwrap()]);
    let index = all.iter().position(adds).unwrap();
    let saved = fs::read_to_string(folder.path().join(format!("0-{index:06}.json"))).unwrap();
    assert_eq!(json_lines(&saved)[0], without[index]);
}
