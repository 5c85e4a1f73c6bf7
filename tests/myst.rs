//! Myst: what its written cases cannot state, namely reasons, places and limits.

mod support;

use support::{assert_eval_says, opspec, stdout};

const DOCUMENT: [&str; 2] = ["--lang", "myst"];
const PROFILE: [&str; 2] = ["--profile", "myst-0.6"];

#[test]
fn a_corrected_example_is_explained_with_its_erratum() {
    let explanation =
        stdout(&mut opspec(&["eval", "--lang", "myst", "--explain", "[] && true"]), 0);
    assert!(explanation.contains("[] && true gives false"), "{explanation}");
}

#[test]
fn an_open_point_is_named() {
    assert_eval_says(
        DOCUMENT,
        &[
            ("12 / 4", "an int or a float"),
            ("[1] < [1, 1]", "repeated elements"),
            ("t = {p: 1}; t[:p] = nil; t", "keeps the key"),
            ("*{q: 1, p: 2}", "in which order"),
            ("true || missing", "`missing`"),
            ("true || false && false", "add parentheses"),
        ],
    );
}

#[test]
fn broken_literals_get_their_cause() {
    assert_eval_says(
        DOCUMENT,
        &[
            ("{p 1}", "`:` right after the key"),
            ("{1: 2}", "the name of a symbol"),
            ("{p: 1", "`,` or `}`"),
            (":", "expected an operand"),
            ("\"é", "not closed"),
        ],
    );
}

#[test]
fn growth_stops_at_a_limit() {
    let grown = |first: &str, step: &str| format!("v = {first}; {}v", step.repeat(60));
    assert_eval_says(
        DOCUMENT,
        &[
            (&grown("[1]", "v += v; "), "limit"),
            (&grown("\"a\"", "v += v; "), "limit"),
            (&grown("[1]", "v = [v, v]; "), "limit"),
        ],
    );
    assert_eval_says(
        PROFILE,
        &[
            ("\"ab\" * 9000000000", "limit"),
            ("v = []; v[9000000000] = 1", "limit"),
            (&grown("[1]", "v = [*v, *v]; "), "limit"),
        ],
    );
}

#[test]
fn cyclic_values_get_an_answer() {
    let cyclic = |expr: &str| format!("v = [0]; t = {{p: v}}; v[0] = t; {expr}");
    assert_eval_says(
        DOCUMENT,
        &[
            (&cyclic("v"), "cyclic"),
            (&cyclic("v <= v"), "cyclic"),
            (&cyclic("!(v + v)"), "unspecified"),
            (&cyclic("!(v[0][:p][0])"), "false"),
        ],
    );
}
