//! The Lua pack in `examples/`, against the real interpreters.

mod support;

use std::collections::BTreeSet;
use std::{env, fs, process};

use assert_cmd::Command;
use serde_json::Value as Json;
use support::{copy_of, edit, in_repository, json_lines, opspec, stdout};
use tempfile::TempDir;

fn on_pack(arguments: &[&str]) -> Command {
    let mut command = opspec(arguments);
    command.arg("--pack").arg(in_repository("examples/lua"));
    command
}

/// Outside CI, a test whose interpreter is missing says so and ends.
fn is_installed(interpreter: &str) -> bool {
    let found = process::Command::new(interpreter).arg("-v").output().is_ok();
    assert!(found || env::var_os("CI").is_none(), "CI needs {interpreter}");
    if !found {
        eprintln!("SKIPPED: {interpreter} is not installed");
    }
    found
}

fn report(arguments: &[&str], status: i32) -> Json {
    let mut command = on_pack(arguments);
    serde_json::from_str(&stdout(command.args(["--lang", "lua", "--format", "json"]), status))
        .unwrap()
}

fn with_verdict<'r>(report: &'r Json, verdict: &str) -> Vec<&'r Json> {
    report["cases"].as_array().unwrap().iter().filter(|case| case["verdict"] == verdict).collect()
}

fn causes(report: &Json) -> BTreeSet<&str> {
    with_verdict(report, "fail").iter().filter_map(|case| case["cause"].as_str()).collect()
}

#[test]
fn lua_5_4_passes_the_suite() {
    if !is_installed("lua5.4") {
        return;
    }
    let report = report(&["run", "--impl", "lua5.4"], 0);
    assert!(with_verdict(&report, "pass").len() >= 2_000, "{}", report["summary"]);
    assert!(with_verdict(&report, "known").len() <= 2, "{}", report["summary"]);
}

#[test]
fn lua_5_4_agrees_on_generated_programs() {
    if !is_installed("lua5.4") {
        return;
    }
    let report = report(&["fuzz", "--impl", "lua5.4", "--seed", "1", "--count", "3000"], 0);
    assert!(report["summary"]["pass"].as_u64() > Some(2_900), "{}", report["summary"]);
}

#[test]
fn lua_5_3_differs_only_in_how_it_reads_strings_as_numbers() {
    if !is_installed("lua5.3") {
        return;
    }
    let report = report(&["run", "--impl", "lua5.3"], 1);
    assert!(causes(&report).contains("lua/bit-and:string"), "{:?}", causes(&report));
    for case in with_verdict(&report, "fail") {
        let is_about_strings = case["cause"].as_str().unwrap().ends_with(":string")
            || case["rules"].as_array().unwrap().contains(&"lua/coerce/string".into());
        assert!(is_about_strings, "{case}");
    }
}

#[test]
fn luajit_has_no_integers_and_only_the_older_operators() {
    if !is_installed("luajit") {
        return;
    }
    let report = report(&["run", "--impl", "luajit"], 1);
    let failures = with_verdict(&report, "fail");
    let actual = |id: &str| &failures.iter().find(|case| case["id"] == id).unwrap()["actual"];
    assert_eq!(actual("lua/arithmetic/floor-division-rounds-down")["phase"], "syntax");
    assert_eq!(actual("lua/arithmetic/sum-wraps")["value"]["type"], "float");
    assert_eq!(actual("lua/strings/join-a-float")["value"]["value"], "2x");
    assert!(causes(&report).len() * 100 < failures.len(), "{:?}", causes(&report));
}

#[test]
fn a_changed_cell_is_caught_by_the_interpreter() {
    if !is_installed("lua5.4") {
        return;
    }
    let pack = copy_of("examples/lua");
    edit(&pack.path().join("arithmetic.toml"), "\"down\"", "\"toward-zero\"");
    let mut run = opspec(&["run", "--impl", "lua5.4", "--filter", "lua/floor-div/integer/*"]);
    let output = stdout(run.arg("--pack").arg(pack.path()), 1);
    assert!(output.contains("lua/floor-div:integer"), "{output}");
}

#[test]
fn the_pack_is_clean() {
    on_pack(&["lint", "--lang", "lua"]).assert().success();
}

#[test]
fn table_gen_and_site_work_on_the_pack() {
    assert!(stdout(&mut on_pack(&["table", "lua", "//"]), 0).contains("coerce"));

    let mut generate = on_pack(&["gen", "--lang", "lua", "--seed", "1", "--count", "200"]);
    assert_eq!(json_lines(&stdout(&mut generate, 0)).len(), 200);

    let site = TempDir::new().unwrap();
    on_pack(&["site", "--lang", "lua"]).arg("--out").arg(site.path()).assert().success();
    assert!(fs::read_to_string(site.path().join("index.html")).unwrap().contains("Lua 5.4"));
}

/// The contents of the tutorial's fenced blocks in one language.
fn blocks<'t>(tutorial: &'t str, language: &'t str) -> impl Iterator<Item = &'t str> {
    tutorial.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_tutorial_builds_a_pack_that_does_what_it_shows() {
    let tutorial = fs::read_to_string(in_repository("docs/adding-a-language.md")).unwrap();
    let folder = TempDir::new().unwrap();
    for block in blocks(&tutorial, "toml") {
        let path = folder.path().join(block.lines().next().unwrap().trim_start_matches("# "));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, block).unwrap();
    }
    let in_folder = |arguments: &[&str]| {
        stdout(opspec(arguments).args(["--pack", "lua"]).current_dir(folder.path()), 0)
    };
    let shown: Vec<_> = blocks(&tutorial, "console")
        .flat_map(|block| block.split("$ opspec eval --pack lua '").skip(1))
        .collect();
    assert!(!shown.is_empty());
    for (program, output) in shown.iter().map(|example| example.split_once("'\n").unwrap()) {
        assert_eq!(in_folder(&["eval", program]), output);
    }
    in_folder(&["lint", "--lang", "lua"]);

    let template = "lua/adapters/lua5.4/cases.lua";
    fs::copy(in_repository("examples").join(template), folder.path().join(template)).unwrap();
    if is_installed("lua5.4") {
        in_folder(&["run", "--impl", "lua5.4"]);
    }
}
