//! `eval`, `serve` and `export`.

mod support;

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;
use support::{LANGUAGES, json_lines, opspec, stderr, stdout};

fn eval(program: &str) -> String {
    stdout(&mut opspec(&["eval", "--lang", "neko", program]), 0)
}

#[test]
fn eval_prints_output_and_then_the_outcome() {
    assert_eq!(
        eval("-7 / 2"),
        "unspecified: the document does not say how `-` and `/` group; add parentheses\n"
    );
    assert_eq!(eval("var a = 7; a / 2"), "3.5\n");
    assert_eq!(eval("null + 1"), "runtime error: `+` does not take null and int\n");
    assert_eq!(eval(r#"$print("a\027b"); 1"#), "a\\u{1b}b\n1\n");
}

#[test]
fn an_explanation_names_each_rule_with_its_source_and_errata() {
    let text = stdout(&mut opspec(&["eval", "--lang", "neko", "--explain", "3 > 3"]), 0);
    for part in [
        "$compare(3, 3) → 0",
        "neko/gt/0 (erratum, “Equality & Comparisons”)",
        "printed “true”",
        "\nfalse\n",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn a_profile_implies_its_language() {
    assert_eq!(stdout(&mut opspec(&["eval", "--profile", "neko-2", "2 * 7 % 4"]), 0), "6\n");
}

#[test]
fn a_broken_program_gets_its_place_and_a_hint() {
    let text = stderr(
        opspec(&["eval", "--lang", "neko", "-"]).write_stdin("\u{feff}a = 1;\r\na + * 2\r\n"),
        2,
    );
    for part in ["expected an operand, found `*`", "<stdin>:2:5", "a + * 2", "help:"] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    assert!(
        stderr(&mut opspec(&["eval", "--lang", "nekko", "1"]), 2).contains("did you mean `neko`?")
    );
    assert!(
        stderr(&mut opspec(&["eval", "--lang", "neko", "--profile", "neko", "1"]), 2)
            .contains("`neko-2`")
    );
}

#[test]
fn serve_answers_malformed_lines_and_goes_on() {
    let mut input =
        b"\xef\xbb\xbf{\"id\": 1, \"expr\": \"a = 2\", \"other\": []}\r\n\nnot json\n".to_vec();
    input.extend(b"{\"id\": \"no expr\"}\n{\"id\": \"\xff\"}\n[1]\n");
    input.extend(vec![b'x'; 17 << 20]);
    input.extend(b"\n{\"id\": \"fresh\", \"setup\": null, \"expr\": \"a\"}");
    let replies = json_lines(&stdout(opspec(&["serve", "--lang", "neko"]).write_stdin(input), 0));

    let outcomes: Vec<_> = replies.iter().map(|reply| reply["outcome"].as_str().unwrap()).collect();
    assert_eq!(outcomes, ["value", "error", "error", "error", "error", "error", "unspecified"]);
    let mut first = replies[0].clone();
    let rules = first["rules"].take();
    assert!(rules.as_array().unwrap().contains(&json!("neko/assign")), "{rules}");
    assert_eq!(
        first,
        json!({"id": 1, "outcome": "value", "value": {"type": "int", "value": "2"}, "rules": null})
    );
    assert!(replies[1]["message"].as_str().unwrap().starts_with("line 3 is not a request"));
    assert_eq!(replies[2]["id"], "no expr");
    assert!(replies[5]["message"].as_str().unwrap().contains("over the limit"));
}

#[test]
fn serve_answers_before_the_next_request_comes() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_opspec"));
    command.args(["serve", "--lang", "neko"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = command.spawn().unwrap();
    let mut replies = BufReader::new(server.stdout.take().unwrap()).lines();
    for id in ["first", "second"] {
        writeln!(server.stdin.as_mut().unwrap(), r#"{{"id": "{id}", "expr": "1"}}"#).unwrap();
        assert!(replies.next().unwrap().unwrap().contains(id));
    }
    assert!(server.wait().unwrap().success());
}

#[test]
fn every_suite_is_large_and_has_distinct_ids() {
    for language in LANGUAGES {
        let cases = json_lines(&stdout(&mut opspec(&["export", "--lang", language]), 0));
        let ids: HashSet<_> = cases.iter().map(|case| case["id"].as_str().unwrap()).collect();
        let programs: HashSet<_> =
            cases.iter().map(|case| (case["setup"].as_str(), case["expr"].as_str())).collect();
        assert_eq!(ids.len(), cases.len(), "{language}");
        assert!(
            programs.len() >= if language == "neko" { 3000 } else { 1000 },
            "{language} has {}",
            programs.len()
        );
        assert!(
            cases.iter().all(|case| matches!(
                case["expected"]["outcome"].as_str(),
                Some("value" | "error")
            ))
        );
    }
}
