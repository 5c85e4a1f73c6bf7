//! Adapter files.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use assert_cmd::Command;
use serde_json::Value as Json;

use crate::support::{copy_of, edit, in_repository, opspec, stderr, stdout};
use crate::{assert_has, blamed, fixture, report, run_numbers};

const SHELL: &str = "tests/fixtures/run/shell";

fn run_on(adapter: &str, fault: &str, numbers: &str) -> Command {
    let mut command = run_numbers(&["--impl", adapter, "--format=json", "--jobs=1", "--timeout=2"]);
    command.env("FAULT", fault).env("NUMBERS", numbers);
    command
}

#[track_caller]
fn assert_blamed(adapter: &str, fault: &str, verdict: &str) -> Json {
    let report = report(&mut run_on(adapter, fault, "1[148]"), 1);
    assert_eq!(blamed(&report), [11, 14, 18].map(|number| format!("{number} {verdict}")));
    assert_eq!(report["summary"]["pass"], 5);
    report["cases"][3]["actual"].clone()
}

fn check_faults(adapter: &str) {
    assert_has(&assert_blamed(adapter, "crash", "crash").to_string(), &["SIGSEGV", "last words"]);
    assert_eq!(assert_blamed(adapter, "refuse", "fail")["phase"], "syntax");
    assert_eq!(assert_blamed(adapter, "raise", "fail")["phase"], "runtime");
    assert_eq!(assert_blamed(adapter, "print", "fail")["stdout"], "printed\n");
    assert_has(&assert_blamed(adapter, "compiler-crash", "crash").to_string(), &["compiling"]);
    assert_has(&assert_blamed(adapter, "load", "crash").to_string(), &["status 3"]);
    assert_blamed(adapter, "skip", "crash");
}

#[test]
fn each_fault_in_a_batch_is_blamed_alone() {
    check_faults(&fixture("shell"));
}

#[test]
fn so_it_is_without_skipping_and_with_one_process_a_case() {
    let copy = copy_of(SHELL);
    let file = copy.path().join("adapter.toml");
    for (old, new) in [("{skip}", "0"), ("batch = 100", "batch = 1")] {
        edit(&file, old, new);
        check_faults(file.to_str().unwrap());
    }
}

#[test]
fn a_hang_and_a_flood_in_a_batch() {
    assert_eq!(blamed(&report(&mut run_on(&fixture("shell"), "hang", "14"), 1)), ["14 timeout"]);
    let flooded = report(&mut run_on(&fixture("shell"), "flood", "14"), 1);
    assert!(matches!(blamed(&flooded).concat().as_str(), "14 crash" | "14 timeout"));
}

#[test]
fn many_refused_cases_cost_linear_work() {
    let copy = copy_of(SHELL);
    let (cases, log) = (copy.path().join("many.toml"), copy.path().join("log"));
    edit(&copy.path().join("adapter.toml"), "batch = 100", "batch = 1000");
    let case = |n| format!("[[case]]\nid = '{n}'\nexpr = '{n}'\nvalue = '{n}'\n");
    fs::write(&cases, format!("format = 1\n{}", String::from_iter((1000..2000).map(case))))
        .unwrap();
    let mut run = opspec(&["run", "--format=json", "--jobs=1", "--impl"]);
    run.arg(copy.path()).arg("--cases").arg(cases).env("LOG", &log);
    let report = report(run.env("FAULT", "refuse").env("NUMBERS", "1.[27]7"), 1);
    assert_eq!(report["summary"]["fail"], 20);
    let log = fs::read_to_string(log).unwrap();
    let compiled: usize = log.lines().map(|count| count.parse::<usize>().unwrap()).sum();
    assert!(compiled < 8000, "{compiled} cases were compiled");
}

#[test]
fn a_template_that_never_compiles_ends_the_run() {
    assert_has(&stderr(&mut run_on(&fixture("shell"), "refuse", ".*"), 2), &["template"]);
}

#[test]
fn an_adapter_extends_another_and_records_its_version() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.toml");
    let keys = format!("format = 1\nextends = '{}'\nversion = ['echo', '2.0']", fixture("shell"));
    fs::write(&file, keys).unwrap();
    let report = report(&mut run_on(file.to_str().unwrap(), "none", "none"), 0);
    assert_eq!([&report["implementation"], &report["version"]], ["mine", "2.0"]);
}

#[test]
fn the_users_copy_is_named_by_a_flag_or_a_variable() {
    let folder = tempfile::tempdir().unwrap();
    let own = || run_on(&fixture("shell"), "none", "14");
    let said = stderr(own().arg("--at").arg(folder.path()), 2);
    assert_has(&said, &["none of its programs", "any POSIX shell", "OPSPEC_SHELL"]);
    let program = folder.path().join("sh");
    fs::write(&program, "#!/bin/sh\nFAULT=crash exec /bin/sh \"$@\"\n").unwrap();
    fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
    assert_eq!(blamed(&report(own().arg("--at").arg(folder.path()), 1)), ["14 crash"]);
    let by_variable = report(own().env("OPSPEC_SHELL", &program), 1);
    assert_has(&by_variable["arguments"].to_string(), &["--at", program.to_str().unwrap()]);
}

#[test]
fn a_missing_implementation_says_how_to_get_it() {
    let mut run = run_numbers(&["--impl", "neko"]);
    let said = stderr(run.env("PATH", "/nowhere").env_remove("OPSPEC_NEKO"), 2);
    assert_has(&said, &["no program `neko`", "apt install neko", "--at PATH"]);
    assert_has(&stderr(&mut run_numbers(&["--impl", "nekko"]), 2), &["`neko`"]);
}

#[test]
fn every_built_in_adapter_opens_outside_the_checkout() {
    let elsewhere = tempfile::tempdir().unwrap();
    let folders = fs::read_dir(in_repository("adapters")).unwrap().map(Result::unwrap);
    for folder in folders.filter(|it| it.path().is_dir()) {
        let mut run = opspec(&["run", "--impl"]);
        run.arg(folder.file_name()).env_clear().env("PATH", "/nowhere").current_dir(&elsewhere);
        // Its program is missing, which is no mistake in the file.
        let said = stderr(&mut run, 2);
        assert!(!said.contains("adapter.toml:"), "{said}");
    }
}

#[test]
fn a_mistake_in_an_adapter_is_shown_in_its_place() {
    for (file, old, new, parts) in [
        ("adapter.toml", "{skip}", "{skpi}", ["adapter.toml:7", "`{skip}`"]),
        ("adapter.toml", "batch = 100", "batch = 0", ["adapter.toml:11", "nonzero"]),
        ("adapter.toml", "install", "extends = '.'\ninstall", ["adapter.toml:4", "circle"]),
        ("adapter.toml", "starts = \"Uncaught\"", "", ["adapter.toml:18", "every crash"]),
        ("adapter.toml", "cases.sh", "gone.sh", ["adapter.toml:10", "gone.sh"]),
        ("cases.sh", "{{expr}}", "{{exp}}", ["cases.sh:20", "`expr`"]),
        ("cases.sh", "{{/cases}}", "", ["cases.sh:19", "never closed"]),
        ("cases.sh", "{{#cases}}", "", ["cases.sh:20", "{{#cases}}"]),
    ] {
        let copy = copy_of(SHELL);
        edit(&copy.path().join(file), old, new);
        assert_has(&stderr(run_numbers(&["--impl"]).arg(copy.path()), 2), &parts);
    }
}

#[test]
fn a_driver_runs_in_its_adapters_folder() {
    let copy = copy_of("tests/fixtures/run");
    let keys = "format = 1\nlanguage = 'neko'\nrun = ['sh', 'faulty.sh', 'wrong', '12']";
    fs::write(copy.path().join("adapter.toml"), keys).unwrap();
    assert_has(&stdout(run_numbers(&["--impl"]).arg(copy.path()), 1), &["7 pass, 1 fail"]);
}
