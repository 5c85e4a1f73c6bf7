//! The four formats.

use assert_cmd::Command;

use crate::support::{json_lines, opspec, stdout};
use crate::{assert_has, report, run_faulty};

/// A report in which case 14 crashed with markup and control characters on its standard error.
fn with_markup(format: &str) -> String {
    let printed = stdout(&mut run_faulty(&["--format", format], &["markup", "14"]), 1);
    assert!(!printed.contains(['\u{1b}', '\0', '\r']), "{printed:?}");
    printed
}

#[test]
fn text_escapes_what_a_terminal_would_obey() {
    assert_has(&with_markup("text"), &["crash 1 case", r"\u{1b}[2J", "8 cases, 7 pass, 1 crash"]);
}

#[test]
fn junit_is_well_formed_whatever_was_printed() {
    let xml = with_markup("junit");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
    assert_eq!((named("testcase").count(), named("error").count()), (8, 1));
    let error = named("error").next().unwrap();
    assert_eq!(error.parent().unwrap().attribute("name"), Some("neko/numbers/14"));
    assert_has(error.text().unwrap(), &["]]></failure>&"]);
}

#[test]
fn tap_has_one_line_for_each_case_whatever_was_printed() {
    let tap = with_markup("tap");
    let starting = |word| tap.lines().filter(|line| line.trim().starts_with(word)).count();
    assert!(tap.starts_with("TAP version 13\n1..8\n"));
    assert_eq!(
        [starting("ok"), starting("not ok 4 - neko/numbers/14"), starting("...")],
        [7, 1, 1]
    );
}

#[test]
fn json_has_the_promised_keys() {
    let mut report = report(&mut run_faulty(&["--format=json"], &["wrong", "11"]), 1);
    let int = |n| serde_json::json!({"outcome": "value", "value": {"type": "int", "value": n}});
    let case = serde_json::json!({
        "id": "neko/numbers/11", "verdict": "fail", "setup": "", "expr": "11",
        "expected": int("11"), "actual": int("0"), "rules": null, "cause": "neko/literal/int",
        "diagnosis": null,
    });
    assert_eq!(report["cases"][0]["diagnosis"].take()["suspects"][0], "neko/literal/int");
    assert_eq!(report["cases"][0]["rules"].take()[0], "neko/literal/int");
    assert_eq!(report["cases"][0], case);
    assert_eq!([&report["format"], &report["summary"]["fail"]], [1, 1]);
}

#[test]
fn the_rerun_command_works_when_pasted() {
    let said = stdout(&mut run_faulty(&[], &["wrong", "1[45]", "it's odd"]), 1);
    let rerun = said.lines().find_map(|line| line.trim().strip_prefix("rerun")).unwrap();
    assert_has(&stdout(Command::new("sh").args(["-c", rerun]), 1), &["1 case, 0 pass, 1 fail"]);
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let run = run_faulty(&[], &["wrong", "14"]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(run.get_program());
    let output = command.args(run.get_args()).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(1), 0));
}

#[test]
fn every_format_names_the_release() {
    for format in ["text", "json", "junit", "tap"] {
        assert_has(&with_markup(format), &[env!("CARGO_PKG_VERSION")]);
    }
}

#[test]
fn junit_has_each_cases_own_time() {
    let xml = stdout(&mut run_faulty(&["--format=junit"], &["slow", "14"]), 0);
    let document = roxmltree::Document::parse(&xml).unwrap();
    let time = |name| -> f64 {
        let node = document.descendants().find(|node| node.attribute("name") == Some(name));
        node.unwrap().attribute("time").unwrap().parse().unwrap()
    };
    assert!(time("neko/numbers/14") >= 0.3 && time("neko/numbers") >= time("neko/numbers/14"));
    assert!(time("neko/numbers/15") < time("neko/numbers/14"), "{xml}");
}

#[test]
fn crashes_come_first_and_every_group_has_its_program() {
    // The first case gets no answer, and those that are not through variables a wrong one.
    let requests = json_lines(&stdout(&mut opspec(&["export", "--lang=neko"]), 0));
    let answer = |request: &serde_json::Value| {
        let mut answer = match crate::text(&request["id"]).ends_with("/variables") {
            true => request["expected"].clone(),
            false => serde_json::json!({"outcome": "value", "value": {"type": "controller"}}),
        };
        answer["id"] = request["id"].clone();
        format!("{answer}\n")
    };
    let answers: String = requests[1..].iter().map(answer).collect();
    let said = stdout(opspec(&["run", "--lang=neko", "--answers=-"]).write_stdin(answers), 1);
    let starting = |word| said.lines().filter(|line| line.starts_with(word)).count();
    assert!(said.starts_with("crash 1 case") && starting("fail ") > 20, "{said}");
    assert_eq!(starting("  program"), starting("fail ") + 1);
}
