//! ATOM: its spellings, what its profile changes, and programs that would never end.

mod support;

use serde_json::{Value as Json, json};
use support::{json_lines, opspec, stdout};

const PLAIN: &[&str] = &[];
const JAVA: &[&str] = &["--profile", "atom-java"];

/// The oracle's responses to programs, each a setup and an expression.
fn ask(options: &[&str], programs: &[(&str, &str)]) -> Vec<Json> {
    let request = |(setup, expr): &(&str, &str)| json!({"id": "q", "setup": setup, "expr": expr});
    let requests: Vec<_> = programs.iter().map(|program| request(program).to_string()).collect();
    let mut serve = opspec(&["serve", "--lang", "atom"]);
    let responses = json_lines(&stdout(serve.args(options).write_stdin(requests.join("\n")), 0));
    assert_eq!(responses.len(), programs.len());
    responses
}

#[track_caller]
fn assert_stops(options: &[&str], program: (&str, &str), limit: &str) {
    let response = &ask(options, &[program])[0];
    assert_eq!(response["outcome"], "unsupported", "{program:?}: {response}");
    assert!(response["reason"].as_str().unwrap().contains(limit), "{program:?}: {response}");
}

#[test]
fn an_emoji_is_the_same_operator_with_a_variation_selector() {
    let programs = [
        ("", "🧵\u{fe0f}[1]"),
        ("", "✂\u{fe0f}\" a \""),
        ("", "🦶\u{fe0f}[[1], 2]"),
        ("[4] ∀\u{fe0f} {🖨\u{fe0f}*}", "0"),
        ("[4] 🔢\u{fe0f} {🖨*}; [4] i∀\u{fe0f} {🖨*}", "0"),
        ("", "[4] 🗺\u{fe0f} {* + 1}"),
        ("", "[4, 0] 🔍\u{fe0f} {*}"),
        ("", "[4, 0] i🔍\u{fe0f} {*}"),
        ("2 🕳\u{fe0f} {🖨*; * - 1}", "0"),
        ("{\"k\": 1} 🎒\u{fe0f} k", "k"),
    ];
    let bare = programs.map(|(setup, expr)| [setup, expr].map(|text| text.replace('\u{fe0f}', "")));
    let bare: Vec<_> = bare.iter().map(|[setup, expr]| (setup.as_str(), expr.as_str())).collect();
    for (typed, bare) in ask(PLAIN, &programs).iter().zip(ask(PLAIN, &bare)) {
        assert_eq!(typed["outcome"], "value", "{typed}");
        assert_eq!((&typed["value"], &typed["stdout"]), (&bare["value"], &bare["stdout"]));
    }
}

#[test]
fn the_profile_settles_what_the_document_leaves_open() {
    let programs =
        [("a = [1]; b = a; b + 2", "🧵a"), ("f = {k += 1}; ~f", "~f"), ("", "7 % 5 * 1")];
    for response in ask(PLAIN, &programs) {
        assert_eq!(response["outcome"], "unspecified", "{response}");
    }
    for response in ask(JAVA, &programs) {
        assert_eq!(response["value"], json!({"type": "int", "value": "2"}), "{response}");
    }
}

#[test]
fn endless_programs_stop_at_a_limit() {
    assert_stops(PLAIN, ("1 🕳 {1}", "0"), "never ends");
    assert_stops(PLAIN, ("1 🕳 {* + 1}", "0"), "limit");
    assert_stops(PLAIN, ("f = {* INTO f}", "1 INTO f"), "levels");
    assert_stops(PLAIN, ("c = {\"k\": c.\"k\"}", "c.\"k\""), "levels");
    assert_stops(JAVA, ("a = [1]; a ∀ {a + 1}", "0"), "limit");
}

#[test]
fn growing_values_stop_at_a_limit() {
    assert_stops(PLAIN, ("", "1 ~ 2000000000"), "MiB");
    assert_stops(PLAIN, ("", "\"ab\" * 2000000000"), "MiB");
    assert_stops(PLAIN, ("w = \"ab\"; 1 🕳 {w += w; 1}", "0"), "MiB");
    assert_stops(JAVA, ("a = [1]; 1 🕳 {a = 🦶[a, a]; 1}", "0"), "limit");
}

#[test]
fn cyclic_values_do_not_overflow() {
    assert_stops(JAVA, ("a = [1]; a + a", "a"), "cyclic");
    assert_stops(JAVA, ("c = {}; c.\"k\" = c", "c"), "cyclic");
    assert_stops(PLAIN, ("c = {\"k\": c}", "c"), "cyclic");
    for options in [PLAIN, JAVA] {
        let responses = ask(options, &[("a = [1]; a.0 = a; b = a; 🖨b", "0")]);
        assert_eq!(responses[0]["outcome"], "unspecified");
    }
}

#[test]
fn a_far_index_costs_no_memory() {
    let responses = ask(JAVA, &[("a = []; a.2000000000 = 7", "a.2000000000")]);
    assert_eq!(responses[0]["value"], json!({"type": "int", "value": "7"}));
}

/// The real interpreters refuse `(a.0) = 1`, and read the `k` of `a.k` as a key.
#[test]
fn printed_programs_avoid_the_traps_around_the_dot() {
    let cases = json_lines(&stdout(&mut opspec(&["export", "--lang", "atom"]), 0));
    let programs: Vec<_> = cases.iter().filter_map(|case| case["expr"].as_str()).collect();
    assert!(programs.contains(&"~{fresh.0 = 1; fresh.1 = 2; fresh.-1 = 3; fresh}"));
    assert!(programs.contains(&"a.(b)") && !programs.contains(&"a.b"));
}
