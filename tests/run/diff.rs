//! `diff`, and files that the first release wrote.

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::Value as Json;

use crate::support::{in_repository, opspec, stderr, stdout};
use crate::{assert_has, blamed, report, run_faulty, text};

/// A run of the numbers: its arguments, and those of `faulty.sh`.
type Run<'r> = (&'r [&'r str], [&'r str; 2]);

#[track_caller]
fn diff(old: Run<'_>, new: Run<'_>, arguments: &[&str], status: i32) -> String {
    let files = [old, new].map(|(arguments, fault)| {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut run = run_faulty(&[arguments, &["--format=json"]].concat(), &fault);
        fs::write(&file, run.output().unwrap().stdout).unwrap();
        file
    });
    stdout(opspec(&["diff"]).args(arguments).args(files.iter().map(|it| it.path())), status)
}

#[test]
fn each_kind_of_change_is_told_apart() {
    let old: Run<'_> = (&["--exclude=*/18"], ["wrong", "1[12]"]);
    let new: Run<'_> = (&["--exclude=*/17"], ["crash", "1[23]"]);
    let changes: Json = serde_json::from_str(&diff(old, new, &["--format=json"], 1)).unwrap();
    let line =
        |group: &Json| format!("{} {}", text(&group["change"]), text(&group["cases"][0]["expr"]));
    let groups: Vec<_> = changes["groups"].as_array().unwrap().iter().map(line).collect();
    assert_eq!(groups, ["broke 13", "worsened 12", "mended 11", "new 18", "gone 17"]);
    let totals = "WORSE: 1 broke, 1 worsened, 1 mended, 1 new, 1 gone, 3 unchanged";
    assert_has(&diff(old, new, &[], 1), &["broke 1 case, now crash", "old       13", totals]);
}

#[test]
fn only_what_got_worse_gives_status_1() {
    let wrong: Run<'_> = (&[], ["wrong", "1[12]"]);
    assert_has(&diff(wrong, wrong, &[], 0), &["no worse: 8 unchanged"]);
    assert_has(&diff(wrong, (&[], ["other", "11"]), &[], 0), &["1 changed, 1 mended"]);
    assert_has(&diff((&["--filter=*/13"], wrong.1), wrong, &[], 0), &["new 2 cases, now fail"]);
}

#[test]
fn reports_that_cannot_show_it_are_refused() {
    let wrong: Run<'_> = (&[], ["wrong", "11"]);
    diff(wrong, (&["--fail-fast", "--jobs=1"], wrong.1), &[], 2);
    diff((&["--filter=*/11"], wrong.1), (&["--filter=*/12"], wrong.1), &[], 2);
    let said = stderr(&mut on_old_files("diff", &["run.json", "fuzz-1.json"]), 2);
    assert_has(&said, &["of a suite and the other of fuzzing"]);

    let mut other =
        report(on_old_files("merge", &["fuzz-1.json", "fuzz-2.json"]).arg("--format=json"), 1);
    other["language"] = "lua".into();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, other.to_string()).unwrap();
    let said = stderr(on_old_files("diff", &["fuzz-1.json"]).arg(file.path()), 2);
    assert_has(&said, &["one report is of neko and the other of lua"]);
}

fn old_file(name: &str) -> PathBuf {
    in_repository("tests/fixtures/format-1").join(name)
}

fn on_old_files(subcommand: &str, names: &[&str]) -> Command {
    let mut command = opspec(&[subcommand]);
    command.args(names.iter().map(|name| old_file(name)));
    command
}

#[test]
fn an_old_list_loads_as_it_is_and_blessing_upgrades_it() {
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("known.toml");
    fs::copy(old_file("known-failures.toml"), &list).unwrap();
    let run = |more: &[&str], fault| {
        let arguments = [more, &["--format=json", "--known", list.to_str().unwrap()]].concat();
        run_faulty(&arguments, &[fault, "1[23]"])
    };
    assert_eq!(blamed(&report(&mut run(&[], "crash"), 0)), ["12 known", "13 known"]);
    assert_has(&stderr(&mut run(&[], "wrong"), 0), &["does not say how 2 of its cases fail"]);
    assert_eq!(fs::read(&list).unwrap(), fs::read(old_file("known-failures.toml")).unwrap());
    assert_has(&stderr(&mut run(&["--bless"], "wrong"), 0), &["0 added, 0 removed, 2 updated"]);
    assert_eq!(blamed(&report(&mut run(&[], "crash"), 1)), ["12 crash", "13 crash"]);
}

#[test]
fn an_old_report_keeps_every_key_through_merge() {
    let old: Json = serde_json::from_slice(&fs::read(old_file("run.json")).unwrap()).unwrap();
    let mut new = report(on_old_files("merge", &["run.json"]).arg("--format=json"), 1);
    assert_eq!(new["summary"].as_object_mut().unwrap().remove("flaky"), Some(0.into()));
    for case in new["cases"].as_array_mut().unwrap() {
        let cause = case.as_object_mut().unwrap().remove("cause");
        assert_eq!(cause.is_some(), case["verdict"] != "pass");
    }
    old.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&new[key], value));
}

#[test]
fn old_fuzz_reports_merge() {
    let whole =
        report(on_old_files("merge", &["fuzz-1.json", "fuzz-2.json"]).arg("--format=json"), 1);
    assert_eq!(whole["generated"]["programs"], 60);
    let programs = whole["findings"].as_array().unwrap().iter().map(|it| it["programs"].as_u64());
    assert_eq!(programs.sum::<Option<u64>>(), whole["summary"]["fail"].as_u64());
    assert_has(&stderr(&mut on_old_files("merge", &["fuzz-2.json"]), 2), &["1/2 is missing"]);
}

#[test]
fn old_reports_are_compared_with_new_ones_and_shown_on_the_site() {
    let folder = tempfile::tempdir().unwrap();
    let new = folder.path().join("new.json");
    fs::write(&new, stdout(&mut run_faulty(&["--format=json"], &["wrong", "1[25]"]), 1)).unwrap();
    assert_has(&stdout(on_old_files("diff", &["run.json"]).arg(new), 1), &["1 broke, 2 mended"]);
    assert_has(&stdout(&mut on_old_files("diff", &["fuzz-1.json"; 2]), 0), &["no worse"]);

    let mut site = on_old_files("site", &["run.json", "fuzz-1.json"]);
    stdout(site.args(["--lang=neko", "--out"]).arg(folder.path()), 0);
    let page = |name: &str| fs::read_to_string(folder.path().join("neko").join(name)).unwrap();
    assert_has(&page("run-sh-faulty-sh-wrong-1-234.html"), &["5 of 8 cases", "2 known"]);
    assert_has(&page("run-neko.html"), &["Departures by cause"]);
}
