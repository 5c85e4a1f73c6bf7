//! `export --self-checking` and `--format standalone`, on the real implementations.

use std::fs;

use assert_cmd::Command;

use crate::support::{opspec, stderr, stdout};
use crate::{Files, assert_has};

/// What `interpreter` prints for a file with this text, given that it ends with `status`.
#[track_caller]
fn printed_by(interpreter: &str, program: &str, status: i32) -> String {
    let files = Files::new(&[("program", program)]);
    stdout(Command::new(interpreter).arg("program").current_dir(&files.0), status)
}

/// The file passes as it is. With `sum` turned into a product, as a faulty parser might, it fails.
fn check_self_checking(language: &str, interpreter: &str, sum: &str) {
    let mut export = opspec(&["export", "--self-checking", "--lang", language, "--filter=add"]);
    export.args(["--filter=div", "--filter=literals", "--exclude=sub"]);
    // V8 has a listed bug there.
    export.args((language == "javascript").then_some("--exclude=javascript/keys/*"));
    let file = stdout(&mut export, 0);
    let summary = printed_by(interpreter, &file, 0);
    let count = summary.strip_prefix("0 of ").and_then(|it| it.strip_suffix(" cases fail\n"));
    assert!(count.unwrap().parse::<u32>().unwrap() > 500, "{summary}");

    let (sum, product) = (format!("\"{sum}\""), format!("\"{}\"", sum.replace('+', "*")));
    let planted = file.matches(&sum).count();
    let said = printed_by(interpreter, &file.replace(&sum, &product), 1);
    assert_has(&said, &["FAIL ", "expected  14", "actual    49", &format!("\n{planted} of ")]);
}

#[test]
fn javascript_checks_itself() {
    check_self_checking("javascript", "node", "7 + 7");
}

#[test]
fn python_checks_itself() {
    check_self_checking("python", "python3", "7 + 7");
}

#[test]
fn lua_checks_itself() {
    check_self_checking("lua", "lua5.4", "7 + 7");
}

#[test]
fn a_file_tells_apart_all_that_the_harness_does() {
    let case =
        |expr: &str, expected: &str| format!("{{ id = '{expr}', expr = '{expr}', {expected} }},\n");
    let wrong = [
        case("0.0", "value = '-0.0'"),
        case("1", "value = '1.0'"),
        case("[1, 2]", "value = '(1, 2)'"),
        case("2", "value = '2', stdout = 'x'"),
        case("3", "error = 'runtime'"),
        case("1 / 0", "error = 'runtime', kind = 'TypeError'"),
        case("[][0]", "value = 'null'"),
    ];
    let right = [case("{2, 1}", "value = 'set([2, 1])'"), case("-None", "error = 'runtime'")];
    let cases = format!("format = 2\ncase = [{}{}]", wrong.concat(), right.concat());
    let files = Files::new(&[("cases/python/mine.toml", &cases)]);
    let mut export = files.command(&["export", "--self-checking", "--pack=.", "--lang=python"]);
    let file = stdout(export.arg("--filter=mine"), 0);
    assert_has(&printed_by("python3", &file, 1), &["7 of 9 cases fail"]);
}

#[test]
fn a_finding_runs_without_opspec_and_shows_the_actual_result() {
    for (adapter, interpreter, setup, comment, shown) in [
        ("node", "node", "var a = 2; // two", "// ", "number 2.5\n"),
        ("python3", "python3", "a = 2 # two", "# ", "2.5\n"),
        ("lua5.4", "lua5.4", "local a = 2 -- two", "-- ", "float\t2.5\n"),
    ] {
        let case = format!(
            "id = 'wrong'\nsetup = '{setup}'\nexpr = 'a + 0.5 {comment}'\nvalue = '\"a\\nb\"'"
        );
        let files = Files::new(&[("mine.toml", &format!("format = 2\n[[case]]\n{case}"))]);
        let run = |format| files.command(&["run", "--cases=mine.toml", "--impl", adapter, format]);
        let finding = stdout(&mut run("--format=standalone"), 1);
        assert_has(
            &finding,
            &[&format!("{comment}expected: "), &format!("{comment}actual:   2.5")],
        );
        assert_eq!(printed_by(interpreter, &finding, 0), shown);

        fs::write(files.0.path().join("report"), stdout(&mut run("--format=json"), 1)).unwrap();
        let mut merge = files.command(&["merge", "report", "--format=standalone"]);
        assert_eq!(stdout(&mut merge, 1), finding);
    }
}

#[test]
fn so_does_one_of_fuzzing() {
    let tool = "format = 1\nextends = 'js-transform'\nrun = ['sed', 's, % , / ,', '{file}']";
    let files = Files::new(&[("tool.toml", tool)]);
    let mut fuzz = files.command(&["fuzz", "--impl=tool.toml", "--seed=1", "--count=5", "-j1"]);
    let findings = stdout(fuzz.args(["--operator=%", "--format=standalone"]), 1);
    assert_has(&findings, &["// expected: ", "// became: ", " % "]);
}

#[test]
fn a_pack_without_the_data_is_told_what_it_lacks() {
    let said = stderr(&mut opspec(&["export", "--lang=neko", "--self-checking"]), 2);
    assert_has(&said, &["`self_checking` under [standalone]"]);
    let said = stderr(&mut opspec(&["run", "--lang=neko", "--format=standalone"]), 2);
    assert_has(&said, &["`program` under [standalone]"]);
}
