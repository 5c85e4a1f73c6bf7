//! Print mode, on a mock of a Lox interpreter.

use std::fs;

use assert_cmd::Command;
use serde_json::Value as Json;

use crate::support::{copy_of, edit, opspec, stderr, stdout};
use crate::{Files, assert_has, blamed, cases, fixture, report};

fn run_at(interpreter: &str, fault: &str) -> Command {
    let mut command = opspec(&["run", "--lang=lox", "--impl=lox", "--jobs=1", "--at", interpreter]);
    command.args(["--cases", &fixture("printing.toml")]).env("FAULT", fault);
    command
}

fn run_mock(fault: &str) -> Command {
    run_at(&fixture("lox.py"), fault)
}

#[track_caller]
fn report_of(fault: &str, status: i32) -> Json {
    report(run_mock(fault).arg("--format=json"), status)
}

#[test]
fn values_share_a_process_and_errors_have_their_own() {
    let log = tempfile::NamedTempFile::new().unwrap();
    assert_has(&stdout(run_mock("").env("LOG", log.path()), 0), &["9 cases, 9 pass"]);
    // One to see that it works, one for the values, and two for the errors.
    assert_eq!(fs::read_to_string(log).unwrap().lines().count(), 4);
}

#[test]
fn open_text_fails_no_one_unless_it_is_another_number() {
    for style in ["long", "java"] {
        assert_eq!(report_of(style, 0)["summary"]["pass"], 9);
    }
    assert_eq!(blamed(&report_of("rough", 1)), ["1 / 3 fail"]);
}

#[test]
fn any_word_will_do_for_an_infinity_or_nan_but_that_of_another_value() {
    let table = [
        ("1 / 0", "inf", 0),
        ("1 / 0", "Infinity", 0),
        ("1 / 0", "nan", 1),
        ("1 / 0", "-inf", 1),
        ("0 / 0", "-nan", 0),
        ("0 / 0", "inf", 1),
    ];
    for (expr, word, status) in table {
        let value = if expr == "1 / 0" { "inf" } else { "nan" };
        let case =
            format!("format = 2\ncase = [{{ id = 'a', expr = '{expr}', value = '{value}' }}]");
        let files = Files::new(&[("case.toml", &case)]);
        let script =
            format!(r#"sed -e 's|. / 0|"{word}"|' -e 's/print "\(.*\)";/\1/' -e '/^$/d' "$1""#);
        files.add_program("lox", &script);
        let run = ["run", "--impl=lox", "--at=./lox", "--cases=case.toml"];
        files.command(&run).assert().code(status);
    }
}

#[test]
fn a_wrong_text_is_shown_beside_the_right_one() {
    let report = report_of("point", 1);
    assert_eq!(blamed(&report), ["12 fail", "13 fail"]);
    assert_eq!(report["cases"][0]["expected_text"], "12");
    let shown = [r#"expected  printed("12")"#, r#"actual    printed("12.0")"#];
    assert_has(&stdout(&mut run_mock("point"), 1), &shown);
    assert_has(&stdout(run_mock("point").arg("--format=junit"), 1), &["printed(&quot;12&quot;)"]);
    assert_has(&stdout(run_mock("point").arg("--format=standalone"), 1), &["\nprint 12;\n"]);
    assert_eq!(blamed(&report_of("quotes", 1)), ["a + a fail"]);
}

#[test]
fn only_the_packs_statuses_are_errors() {
    assert_eq!(blamed(&report_of("swallow", 1)), [r#"-"a" fail"#]);
    assert_eq!(blamed(&report_of("phase", 1)), [r#"-"a" fail"#]);
    let report = report_of("status", 1);
    assert_eq!(blamed(&report), [r#"-"a" crash"#]);
    assert_has(&report["cases"][1]["actual"].to_string(), &["status 1", "65 or 70"]);
}

#[test]
fn a_fault_is_blamed_on_its_case_though_earlier_output_is_lost() {
    assert_eq!(blamed(&report_of("crash", 1)), ["13 crash"]);
    let hung = report(run_mock("hang").args(["--format=json", "--timeout=1"]), 1);
    assert_eq!(blamed(&hung), ["13 timeout"]);
}

#[test]
fn a_limit_on_the_size_of_a_file_fails_nothing() {
    assert_eq!(report_of("small", 0)["summary"]["pass"], 9);
}

#[test]
fn a_crash_that_needs_an_earlier_case_is_flaky() {
    let report = report_of("leak", 1);
    assert_eq!(blamed(&report), ["13 flaky"]);
    assert_eq!(report["cases"][2]["after"][0]["expr"], "12");
}

#[test]
fn a_known_failure_is_held_to_its_text() {
    let files = Files::new(&[]);
    stdout(run_mock("point").current_dir(&files.0).arg("--bless"), 0);
    let list = files.0.path().join("known-failures/lox.toml");
    assert_has(&stdout(run_mock("point").current_dir(&files.0), 0), &["2 known"]);
    edit(&list, "13.0", "13.00");
    assert_has(&stdout(run_mock("point").current_dir(&files.0), 1), &["1 fail, 1 known"]);
}

#[test]
fn reducing_gives_a_case_that_expects_the_value() {
    let files = Files::new(&[]);
    let mut reduce = files.command(&["reduce", "--impl=lox", "--out=.", "--format=json", "--at"]);
    let found = report(reduce.args([&fixture("lox.py"), "(2 + 5) * 3"]).env("FAULT", "point"), 1);
    let (case, saved) = (cases(&found).next().unwrap(), &found["findings"][0]["file"]);
    assert!(crate::text(&case["expr"]).len() <= 2, "{case}");
    let mut rerun = files.command(&["run", "--impl=lox", "--cases", crate::text(saved), "--at"]);
    assert_has(&stdout(rerun.arg(fixture("lox.py")), 0), &["1 pass"]);
}

#[test]
fn a_wrapper_runs_in_the_users_folder() {
    let mock = fs::read_to_string(fixture("lox.py")).unwrap();
    let files = Files::new(&[("src/lox.py", &mock)]);
    files.add_program("lox", r#"exec python3 src/lox.py "$@""#);
    assert_has(&stdout(run_at("./lox", "").current_dir(&files.0), 0), &["9 pass"]);
}

#[test]
fn what_is_no_interpreter_ends_the_run_with_the_hint() {
    for program in ["true", "false", "cat", "./nowhere"] {
        assert_has(&stderr(&mut run_at(program, ""), 2), &["exits with 65 or 70", "--at PATH"]);
    }
}

#[test]
fn a_pack_of_ones_own_needs_no_adapter_and_its_mistakes_are_placed() {
    let run = |old: &str, new: &str, status| {
        let pack = copy_of("spec/lox");
        edit(&pack.path().join("language.toml"), "name = \"lox\"", "name = \"mine\"");
        edit(&pack.path().join("print.toml"), old, new);
        let mut command = opspec(&["run", "--impl=mine", "--at", &fixture("lox.py"), "--cases"]);
        command.arg(fixture("printing.toml")).arg("--pack").arg(pack.path());
        if status == 0 { stdout(&mut command, 0) } else { stderr(&mut command, status) }
    };
    assert_has(&run("separator", "# separator", 0), &["mine on mine: 9 cases, 9 pass"]);
    for (old, new, part) in [
        ("{{expr}}", "{{exp}}", "`expr`"),
        ("{{mark}}", "mark", "has no `{{mark}}`"),
        ("65 =", "0 =", "exit status"),
        ("stringify(a)", "a", "fault of the pack"),
        ("stringify(a)", "error", "has no result"),
    ] {
        assert_has(&run(old, new, 2), &["print.toml:", part]);
    }
    assert_has(&stderr(&mut opspec(&["run", "--impl=lua"]), 2), &["a language", "`lua5.4`"]);
}
