//! Which cases a pack's samples lead to.

use crate::support::stderr;
use crate::{Toy, assert_has, assert_table, operator};

#[test]
fn a_sample_that_cannot_be_evaluated_is_refused() {
    let table = "
        types.uint = { kind = 'int', samples = ['1 +'] } ~> …rules.toml:3:…
        types.uint = { kind = 'int', samples = ['nobody'] } ~> …has no value…rules.toml:3:…
        types.uint = { kind = 'int', samples = ['1'] } ~> …`uint` has the type `int`…rules.toml:3:…
        operators.neg = { forms = ['-_'], samples = [['1 +']] } ~> …rules.toml:3:…
        operators.neg = { forms = ['-_'], samples = [['nobody']] } ~> …has no value…rules.toml:3:…
    ";
    assert_table(table, |_, line| stderr(&mut Toy::new(line).opspec(&["export", "-ltoy"]), 2));
}

#[test]
fn an_operand_that_chooses_no_cell_takes_only_the_operators_samples() {
    let keys = "forms = ['_ ? _ : _']\neager = 1\nsamples = [[], ['11', '12'], ['13']]";
    let cases = Toy::new(&operator("choose", keys, "if a == true then b else c")).export();
    let is_of_cell = |id: &str| id.starts_with("toy/choose/");
    let inline =
        cases.iter().filter(|it| it["setup"] == "" && it["id"].as_str().is_some_and(is_of_cell));
    let programs: Vec<_> = inline.map(|case| case["expr"].as_str().unwrap()).collect();
    for program in &programs {
        assert!(program.contains("? 11 : 13") || program.contains("? 12 : 13"), "{program}");
    }
    for first in ["null", "true", "7", "0", "1.5", "\"a\"", "[1]"] {
        let [one, other] = [11, 12].map(|second| format!("{first} ? {second} : 13"));
        assert_has(&programs.join("\n"), &[&one, &other]);
    }
}

#[test]
fn a_fault_in_the_rule_that_writes_a_type_is_told_with_its_place() {
    let ty = "types.uint = { kind = 'int', samples = ['u()'], write = 'a + \"u\"' }\n";
    let toy = Toy::new(&format!("{ty}{}", operator("make", "forms = ['u()']", "1 as uint")));
    let error = stderr(&mut toy.opspec(&["export", "-ltoy"]), 2);
    assert_has(&error, &["a fault of the pack", "rules.toml:3:58"]);
}
