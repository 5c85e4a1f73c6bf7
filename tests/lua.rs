//! The Lua pack and its profiles, against the real interpreters.

mod support;

use std::{env, fs, process};

use serde_json::Value as Json;
use support::{copy_of, edit, in_repository, opspec, stdout};

/// Outside CI, a test whose interpreter is missing says so and ends.
fn is_installed(interpreter: &str) -> bool {
    let found = which::which(interpreter).is_ok();
    assert!(found || env::var_os("CI").is_none(), "CI needs {interpreter}");
    if !found {
        eprintln!("SKIPPED: {interpreter} is not installed");
    }
    found
}

/// The number of cases that pass, given that the command finds no new failure.
fn passes(arguments: &[&str]) -> u64 {
    let printed = stdout(opspec(arguments).args(["--format", "json"]), 0);
    let report: Json = serde_json::from_str(&printed).unwrap();
    report["summary"]["pass"].as_u64().unwrap()
}

#[test]
fn lua_5_4_passes_the_suite() {
    if is_installed("lua5.4") {
        assert!(passes(&["run", "--impl", "lua5.4"]) > 15_000);
    }
}

#[test]
fn lua_5_4_agrees_on_generated_programs() {
    if is_installed("lua5.4") {
        assert!(passes(&["fuzz", "--impl", "lua5.4", "--seed", "1", "--count", "1000"]) > 950);
    }
}

#[test]
fn the_older_versions_pass_under_their_profiles() {
    for interpreter in ["lua5.3", "luajit"].into_iter().filter(|it| is_installed(it)) {
        assert!(passes(&["run", "--impl", interpreter]) > 5_000, "{interpreter}");
    }
}

#[test]
fn luajit_s_compiler_passes_too() {
    if is_installed("luajit") {
        assert!(passes(&["run", "--impl", "luajit-hot", "--filter", "lua/mod"]) > 200);
    }
}

/// Were no trace compiled, the hot mode would pass by testing the interpreter again.
#[test]
fn the_hot_mode_compiles_a_case() {
    if !is_installed("luajit") {
        return;
    }
    let template = fs::read_to_string(in_repository("adapters/lua5.4/cases.lua")).unwrap();
    let (functions, _) = template.split_once("{{#cases}}").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("cases.lua");
    fs::write(&file, format!("{functions}run('0', 'local a = 7.5 return a / 2.5')")).unwrap();

    let mut luajit = process::Command::new("luajit");
    let output = luajit.arg("-jdump=i").arg(&file).arg("hot").output().unwrap();
    let traces = String::from_utf8_lossy(&output.stdout);
    assert!(traces.contains("DIV") && traces.contains("stop -> return"), "{output:?}");
}

#[test]
fn a_changed_rule_is_caught_by_the_interpreter() {
    if !is_installed("lua5.4") {
        return;
    }
    let pack = copy_of("spec/lua");
    edit(&pack.path().join("arithmetic.toml"), "int.floor_div(a, b)", "a / b");
    let mut run = opspec(&["run", "--impl", "lua5.4", "--filter", "lua/floor-div/integer/*"]);
    let output = stdout(run.arg("--pack").arg(pack.path()), 1);
    assert!(output.contains("lua/floor-div:integer"), "{output}");
}
