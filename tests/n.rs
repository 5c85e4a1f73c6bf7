//! N: what its written cases cannot state, namely reasons, places and limits.

mod support;

use support::{assert_eval_says, opspec, stdout};

const DOCUMENT: [&str; 2] = ["--lang", "n"];
const PROFILE: [&str; 2] = ["--profile", "n-python"];

#[test]
fn a_corrected_example_is_explained_with_its_erratum() {
    let explanation = stdout(&mut opspec(&["eval", "--lang", "n", "--explain", "7 / 4"]), 0);
    assert!(explanation.contains("7 / 4 gives 3"), "{explanation}");
}

#[test]
fn a_type_error_names_the_types_and_comes_before_any_other() {
    assert_eval_says(
        DOCUMENT,
        &[("true + 1", "bool and int"), ("[1][0][0]", "maybe<int> and int")],
    );
    assert_eval_says(PROFILE, &[("let n = 1 % 0; ~1.5", "type error")]);
}

#[test]
fn an_open_point_is_named() {
    assert_eval_says(
        DOCUMENT,
        &[
            (r"\{a} + \{b}", "two of them"),
            ("1 + 1 << 2", "add parentheses"),
            ("let s: str = \"a\"", "the type of strings"),
        ],
    );
}

#[test]
fn broken_chars_and_types_get_their_cause() {
    assert_eval_says(
        DOCUMENT,
        &[
            (r"\{", "one character"),
            (r"\{éé}", "one character"),
            (r"\", "does not cover"),
            ("let m: maybe[int = none", "`,` or `]`"),
            ("let u: () = 1", "does not cover"),
        ],
    );
}

#[test]
fn growth_stops_at_a_limit() {
    let grown = |first: &str, step: &str| {
        let line = |n: usize| format!("let v{} = {}; ", n + 1, step.replace('v', &format!("v{n}")));
        format!("let v0 = {first}; {}v60", (0..60).map(line).collect::<String>())
    };
    let nested_type = format!("let t: {}int{} = 1", "(".repeat(2000), ")".repeat(2000));
    assert_eval_says(
        DOCUMENT,
        &[
            (&grown("\"a\"", "v + v"), "limit"),
            (&grown("1", "(v, v)"), "limit"),
            (&nested_type, "limit"),
        ],
    );
    assert_eval_says(
        PROFILE,
        &[
            (&grown("[1]", "v + v"), "limit"),
            (&grown("2", "v * v"), "limit"),
            (&grown("none", "(v, v)"), "limit"),
        ],
    );
}
