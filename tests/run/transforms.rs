//! Source-to-source tools, as mocks that rewrite text.

use std::fs;

use assert_cmd::Command;
use serde_json::Value as Json;

use crate::support::{stderr, stdout};
use crate::{Files, assert_has, blamed, fixture, report};

const CASES: &str = r#"format = 2
case = [
    { id = "a", expr = "1 + 2", value = "3.0" },
    { id = "b", expr = "2 * 3", value = "6.0" },
    { id = "c", setup = "var a = 7;", expr = "a % 4", value = "3.0" },
    { id = "d", expr = "null.x", error = "runtime", kind = "TypeError" },
    { id = "e", expr = "1 +", error = "syntax" },
]"#;

/// A tool that is this shell script, and logs each of its runs.
fn script(body: &str) -> Files {
    let files = Files::new(&[("cases.toml", CASES)]);
    files.add_program("tool", &format!("echo >> \"$LOG\"\n{body}"));
    files
}

fn run(files: &Files, arguments: &[&str]) -> Command {
    let mut command = files.command(&["run", "--cases=cases.toml", "--jobs=1"]);
    command.args(arguments).env("LOG", files.0.path().join("log"));
    command
}

fn run_script(files: &Files) -> Command {
    run(files, &["--impl=js-transform", "--at=tool"])
}

#[track_caller]
fn report_of(body: &str, status: i32) -> Json {
    report(run_script(&script(body)).arg("--format=json"), status)
}

/// A library, in an adapter of one line.
fn library(expression: &str) -> Files {
    let adapter = format!("format = 1\nextends = 'npm-transform'\nenv.TRANSFORM = '{expression}'");
    Files::new(&[("cases.toml", CASES), ("mine.toml", &adapter), ("node_modules/.keep", "")])
}

#[test]
fn a_tool_gets_many_cases_at_once_but_no_syntax_error_and_no_reporting_code() {
    let files = script(r#"tee -a "$LOG" < "$1""#);
    assert_has(&stdout(&mut run_script(&files), 0), &["4 pass; 1 excluded"]);
    let given = fs::read_to_string(files.0.path().join("log")).unwrap();
    let last = given.rsplit_once("\n\nopspecCase(function () {\n\n;return (1 + 2").unwrap().1;
    assert_eq!(last.matches("opspecCase(").count(), 3, "{given}");
    assert!(!given.contains("outcome"), "{given}");
}

#[test]
fn a_wrong_fold_is_reported_with_its_own_output_in_every_format() {
    let files =
        script(r#"sed 's/2 \* 3/5/' "$1" | tr -d '\n' | sed 's/;opspecCase/,opspecCase/g'"#);
    let report = report(run_script(&files).arg("--format=json"), 1);
    assert_eq!(blamed(&report), ["2 * 3 fail"]);
    let code = "opspecCase(function () {;return (5);})";
    assert_eq!(report["cases"][1]["transformed"], code);
    assert_eq!(report["cases"][0]["transformed"], Json::Null);
    for format in ["text", "junit", "tap", "standalone"] {
        assert_has(&stdout(run_script(&files).args(["--format", format]), 1), &["became", code]);
    }
}

#[test]
fn a_throw_is_narrowed_to_one_case_and_is_not_the_error_that_it_expects() {
    let report = report_of(r#"grep -q null "$1" && { echo "no luck" >&2; exit 3; }; cat "$1""#, 1);
    assert_eq!(blamed(&report), ["null.x crash"]);
    assert_has(&report["cases"][3]["actual"].to_string(), &["status 3", "no luck"]);
    assert_eq!(blamed(&report_of(r#"grep -q null "$1" || cat "$1""#, 1)), ["null.x crash"]);
}

#[test]
fn helpers_before_the_cases_and_a_wrapper_around_them_fail_nothing() {
    report_of(r#"echo 'function six() { return 6; }'; sed 's/2 \* 3/six()/' "$1""#, 0);
    report_of(r#"echo '(function () {'; cat "$1"; echo '})();'"#, 0);
}

#[test]
fn a_tool_may_write_a_file() {
    let files = script(r#"echo chatter; sed 's/%/+/' "$1" > "$2""#);
    let adapter = "format = 1\nextends = 'js-transform'\nrun = ['./tool', '{file}', '{output}']";
    fs::write(files.0.path().join("mine.toml"), adapter).unwrap();
    let report = report(&mut run(&files, &["--impl=mine.toml", "--format=json"]), 1);
    assert_eq!(blamed(&report), ["a % 4 fail"]);
}

#[test]
fn a_library_stays_loaded() {
    let files =
        library(r#"source.includes("null") ? missing : { code: source.replace("%", "+") }"#);
    let report = report(&mut run(&files, &["--impl=mine.toml", "--format=json"]), 1);
    assert_eq!(blamed(&report), ["a % 4 fail", "null.x crash"]);
    assert_has(&report["cases"][2]["transformed"].to_string(), &["a + 4"]);
    assert_has(&report["cases"][3]["actual"].to_string(), &["threw: ReferenceError"]);
}

#[test]
fn fuzzing_reduces_a_tools_fault() {
    let files = library(r#"source.replaceAll(" % ", " / ")"#);
    let mut fuzz = files.command(&["fuzz", "--impl=mine.toml", "--seed=1", "--count=20"]);
    let report = report(fuzz.args(["--operator=%", "--jobs=1", "--format=json"]), 1);
    assert_has(&report["cases"][0]["expr"].to_string(), &[" % "]);
    assert_has(&report["cases"][0]["transformed"].to_string(), &[" / "]);
}

#[test]
fn any_language_and_engine_will_do_and_the_engines_own_faults_are_not_the_tools() {
    let engine = format!(
        "format = 1\nlanguage = 'neko'\nrun = ['sh', '{}', 'wrong', '1[23]']",
        fixture("faulty.sh")
    );
    let adapter = "format = 1\nlanguage = 'neko'\nrun = ['sed', 's/14/12/', '{file}']
        [transform]\nengine = 'engine.toml'\nfile = 'case'\ncase = '{{setup}}{{expr}}'
        setup = ''\nexpr = '{{code}}'";
    let files = Files::new(&[("engine.toml", &engine), ("tool.toml", adapter)]);
    let run = || {
        files.command(&[
            "run",
            "--impl=tool.toml",
            "--format=json",
            "--cases",
            &fixture("numbers.toml"),
        ])
    };
    assert_eq!(blamed(&report(&mut run(), 1)), ["14 fail"]);

    for (old, new, part) in [
        ("'engine.toml'", "'tool.toml'", "circle"),
        ("'engine.toml'", "'node'", "implements javascript"),
        ("{{code}}", "1", "would never run"),
        ("{{expr}}", "", "has no `{{expr}}`"),
        ("'case'", "'../case'", "name of a file"),
        ("setup = ''", "batch = 9", "`starts`"),
    ] {
        fs::write(files.0.path().join("tool.toml"), adapter.replace(old, new)).unwrap();
        assert_has(&stderr(&mut run(), 2), &[part]);
    }
}

#[test]
fn a_missing_or_broken_tool_gives_the_hint_and_no_failures() {
    let assert_hint = |command: &mut Command, hint: &str| {
        let output = command.assert().code(2).stdout("").get_output().clone();
        assert_has(&String::from_utf8_lossy(&output.stderr), &[hint]);
    };
    for body in ["exit 1", "true", "echo 'opspecCase(('", r#"sed 's/return/void/' "$1""#] {
        assert_hint(&mut run_script(&script(body)), "takes a file of JavaScript");
    }
    let files = Files::new(&[("cases.toml", CASES)]);
    assert_hint(run(&files, &["--impl=terser"]).env_remove("OPSPEC_TERSER"), "npm install terser");
    let files = Files::new(&[("cases.toml", CASES), ("node_modules/terser/index.js", "")]);
    assert_hint(&mut run(&files, &["--impl=terser", "--at=."]), "npm install terser");
    assert_hint(run_script(&script(r#"cat "$1""#)).env("OPSPEC_NODE", "false"), "install Node.js");
}

#[test]
fn so_does_an_engine_that_starts_and_fails_on_everything() {
    let dying = script("echo 'cannot load a library' >&2; exit 127");
    let said = stderr(&mut run(&dying, &["--impl=node", "--at=tool"]), 2);
    assert_has(&said, &["cannot load a library", "install Node.js"]);

    let keys = "format = 1\nlanguage = 'neko'\ninstall = 'ask around'";
    let adapter = format!("{keys}\nrun = ['sh', '{}', 'error', '*']", fixture("faulty.sh"));
    let files = Files::new(&[("mine.toml", &adapter)]);
    let mut refusing = files.command(&["run", "--impl=mine.toml", "--cases"]);
    assert_has(&stderr(refusing.arg(fixture("numbers.toml")), 2), &["not work", "ask around"]);
}
