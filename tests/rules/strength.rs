//! `strength`, on a pack whose one rule has a branch that no derived case reaches.

use serde_json::Value as Json;

use crate::support::{stderr, stdout};
use crate::{Toy, assert_has, operator};

/// The suite's operands are near the constants of a rule, but not near their halves.
const RULE: &str = "if not (a is int) then null else if a + a == 2468 then a + 1 else 0";

fn toy(rule: &str) -> Toy {
    Toy::new(&operator("spike", "forms = ['spike(_)']", rule))
}

fn measure(toy: &Toy, arguments: &[&str], status: i32) -> Json {
    let mut command = toy.opspec(&["strength", "--lang=toy", "--format=json"]);
    serde_json::from_str(&stdout(command.args(arguments), status)).unwrap()
}

fn with_fate<'r>(report: &'r Json, fate: &str) -> Vec<&'r Json> {
    report["mutants"].as_array().unwrap().iter().filter(|it| it["fate"] == fate).collect()
}

fn claiming_equivalence(toy: Toy, mutants: &str) -> Toy {
    let claim = format!("format = 2\n[[equivalent]]\nwhy = 'So it seems.'\nmutants = [{mutants}]");
    toy.with("cases/equivalent.toml", &claim)
}

#[test]
fn survivors_are_listed_with_their_change_and_place() {
    let printed = stdout(&mut toy(RULE).opspec(&["strength", "--lang=toy"]), 1);
    assert_has(&printed, &["survived toy/spike", "`a + 1`", "rules.toml:8", "mutants caught"]);
}

#[test]
fn a_written_case_catches_what_survived() {
    let case = "format = 2\ncase = [{ id = 'half', expr = 'spike(1234)', value = '1235' }]";
    let report = measure(&toy(RULE).with("cases/own.toml", case), &["--filter=toy/spike*"], 0);
    let by_the_case = |mutant: &&Json| mutant["caught_by"] == "toy/own/half";
    assert!(with_fate(&report, "caught").iter().any(by_the_case), "{report}");
    assert!(!with_fate(&report, "survived").iter().any(|it| it.to_string().contains("`a + 1`")));
}

#[test]
fn what_the_search_saves_joins_the_suite_and_catches_the_survivors() {
    let rule = "if not (a is int) then null else if a * a == 25 then a + 1 else 0";
    let toy = toy(rule).with("cases/own.toml", "format = 2");
    let before = measure(&toy, &["--save=cases/derived.toml"], 1);
    assert!(with_fate(&before, "survived").iter().any(|it| it["missing_case"].is_object()));

    let mut again = toy.opspec(&["strength", "--lang=toy", "--format=json"]);
    let after: Json = serde_json::from_slice(&again.output().unwrap().stdout).unwrap();
    assert!(after["strength"].as_f64() > before["strength"].as_f64());
    let is_derived = |case: &Json| case["id"].as_str().unwrap().starts_with("toy/derived/");
    assert!(toy.export().iter().any(is_derived));
}

#[test]
fn equivalent_mutants_are_not_counted() {
    let report = measure(&toy(RULE), &[], 1);
    let survivors: Vec<_> =
        with_fate(&report, "survived").iter().map(|it| it["id"].to_string()).collect();
    let excused = measure(&claiming_equivalence(toy(RULE), &survivors.join(", ")), &[], 0);
    assert_eq!(excused["strength"], 1.0);
    assert_eq!(excused["summary"]["equivalent"], survivors.len());
}

#[test]
fn a_wrong_claim_of_equivalence_is_told_with_its_place() {
    for (mutants, cause) in [("'toy/*'", "is not equivalent"), ("'toy/x~1'", "there is no mutant")]
    {
        let toy = claiming_equivalence(toy(RULE), mutants);
        let said = stderr(&mut toy.opspec(&["strength", "--lang=toy"]), 1);
        assert_has(&said, &[cause, "equivalent.toml:4"]);
    }
}
