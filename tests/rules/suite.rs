//! The kinds of derived case, for a pack that the deriver has never seen.

use serde_json::Value as Json;

use crate::{Toy, operators};

const OPERATORS: &str = r#"
    minus | forms = ['_ - _'] | if a is int and b is int then a - b else error("no ints")
    cap   | forms = ['_ ^ _'] | if a is int and b is int and a < 777 then a * b else error("no")
"#;

const SYNTAX: &str = r#"
[[precedence]]
id = "cap"
operators = ["cap"]
groups = "left"
above = ["minus"]
[[precedence]]
id = "minus"
operators = ["minus"]
groups = "left"
"#;

fn suite(syntax: &str) -> Vec<Json> {
    Toy::new(&(operators(OPERATORS) + SYNTAX)).with_language(syntax).export()
}

fn of_kind<'s>(suite: &'s [Json], start: &str) -> Vec<&'s Json> {
    suite.iter().filter(|case| case["id"].as_str().unwrap().starts_with(start)).collect()
}

fn program(case: &Json) -> String {
    format!("{} {}", case["setup"].as_str().unwrap(), case["expr"].as_str().unwrap())
}

#[test]
fn a_case_of_precedence_has_operands_on_which_the_groupings_differ() {
    let suite = suite("");
    let [case] = of_kind(&suite, "toy/precedence/minus/cap")[..] else { panic!("no one case") };
    let numbers: Vec<i64> =
        program(case).split(['-', '^']).map(|it| it.trim().parse().unwrap()).collect();
    let (right, wrong) =
        (numbers[0] - numbers[1] * numbers[2], (numbers[0] - numbers[1]) * numbers[2]);
    assert_ne!(right, wrong);
    assert_eq!(case["expected"]["value"]["value"], right.to_string());
    assert_eq!(of_kind(&suite, "toy/precedence/minus/minus").len(), 1);
}

#[test]
fn other_languages_operators_are_errors_only_where_the_pack_has_all_of_its_own() {
    assert!(of_kind(&suite(""), "toy/spelling/near-miss").is_empty());
    let suite = suite("complete_operators = true");
    let near_misses = of_kind(&suite, "toy/spelling/near-miss");
    assert!(near_misses.iter().any(|case| program(case).contains("!=")));
    assert!(near_misses.iter().all(|case| case["expected"]["phase"] == "syntax"));
}

#[test]
fn an_operator_is_tried_without_blanks_and_in_each_place_that_the_language_can_write() {
    let suite = suite("");
    let has_no_blanks = |case: &&Json| !case["expr"].as_str().unwrap().contains(' ');
    assert!(of_kind(&suite, "toy/spelling/no-blanks").iter().any(has_no_blanks));
    for place in ["constant-left", "constant-right", "same-variable", "many-constants-right"] {
        assert!(!of_kind(&suite, &format!("toy/place/minus/{place}")).is_empty(), "{place}");
    }
    assert!(of_kind(&suite, "toy/place/minus/captured").is_empty());
}

#[test]
fn operands_lie_on_both_sides_of_a_rule_s_constant_and_at_the_common_sizes() {
    let programs: String =
        of_kind(&suite(""), "toy/boundary/cap").into_iter().map(program).collect();
    for operand in ["776", "777", "778", "255", "65536", "2147483647", "9007199254740993"] {
        assert!(programs.contains(operand), "{operand} is not in {programs}");
    }
}
