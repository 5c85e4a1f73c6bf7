//! Mu, and through it the type checker.

mod support;

use opspec::{Language, Request};
use support::{copy_of, edit, opspec, stdout};

fn answer(language: &Language, setup: &str, expr: &str) -> String {
    language.eval(&Request::new("", setup, expr)).to_string()
}

/// Mu with each `(file, old, new)` edit made to its pack.
fn edited(edits: &[(&str, &str, &str)]) -> Language {
    let pack = copy_of("spec/mu");
    edits.iter().for_each(|(file, old, new)| edit(&pack.path().join(file), old, new));
    Language::builder("mu").pack(pack.path()).load().unwrap()
}

#[test]
fn the_pack_agrees_with_its_written_cases() {
    opspec(&["lint", "--lang", "mu"]).assert().success();
}

#[test]
fn a_type_error_is_explained_by_its_cell() {
    let program = "let x: int? = 1; x ?? (1 + 2.0)";
    let output = stdout(&mut opspec(&["eval", "--lang", "mu", "--explain", program]), 0);
    assert!(output.contains("mu/add/int/float") && output.contains("type error"), "{output}");
}

#[test]
fn the_checker_follows_a_changed_cell() {
    let row = "float        float        float";
    let mixed = edited(&[
        ("numbers.toml", row, "int|float  float  float"),
        ("numbers.toml", "at_both_widths(a + b, to_single(a) + to_single(b))", "float.of(a) + b"),
    ]);
    assert_eq!(answer(&mixed, "let x: float = 1 + 2.5;", "x"), "3.5");
    assert!(answer(&mixed, "let x: int = 1 + 2.5;", "x").starts_with("type error"));
}

#[test]
fn a_pack_can_settle_mutability_and_sharing() {
    let events = r#"on = ["wrong-type", "assigning-to-immutable", "sharing"]"#;
    let specified = edited(&[("values.toml", r#"on = ["wrong-type"]"#, events)]);
    let mu = Language::load("mu").unwrap();
    for (setup, expected) in [
        ("let b = [1]; b[0] = 2;", "type error: `b` is not mutable"),
        ("let mut a = [1]; let b = a; a[0] = 2;", "[2]"),
    ] {
        assert!(answer(&mu, setup, "b").starts_with("unspecified"), "{setup}");
        assert_eq!(answer(&specified, setup, "b"), expected);
    }
}

#[test]
fn what_doubles_with_each_statement_stops_at_a_limit() {
    let mu = Language::load("mu").unwrap();
    for (first, step, expr) in [
        ("let x = \"ab\";", "let x = x + x;", "x"),
        ("let x = 1;", "let x = (x, x);", "x"),
        ("let x = [1];", "let x = [x, x];", "x"),
        ("let x = 1; let y = null;", "let x = (x, x); let y = (y, y);", "[x, y]"),
        ("let mut x = str.builder(); x.push(\"ab\");", "x.push(x.build());", "x.build()"),
    ] {
        let answer = answer(&mu, &(first.to_owned() + &step.repeat(200)), expr);
        assert!(answer.starts_with("unsupported") && answer.contains("limit"), "{step}: {answer}");
    }
}

#[test]
fn a_huge_range_costs_nothing() {
    let mu = Language::load("mu").unwrap();
    assert_eq!(answer(&mu, "", "0..=2147483647"), "0..=2147483647");
    assert!(answer(&mu, "", "[1][..=2147483647]").starts_with("runtime error"));
}
