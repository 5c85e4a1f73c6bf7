//! The rules that a draft is given: what they settle, and what they leave open.

use super::*;

/// A table of signatures, each as `LEFT OPERATOR RIGHT RESULT`.
fn signatures(rows: &[&str]) -> String {
    let rows: String =
        rows.iter().map(|row| format!("| {} |\n", row.replace(' ', " | "))).collect();
    format!("| Left | Operator | Right | Result |\n|-|-|-|-|\n{rows}")
}

fn numbers() -> Drafted {
    let mut rows = vec!["string + string string".to_owned(), "string < string bool".to_owned()];
    for operands in ["int _ int", "int _ float", "float _ int", "float _ float"] {
        let result = if operands.contains("float") { "float" } else { "int" };
        for sign in ["+", "-", "*", "/", "%"] {
            rows.push(format!("{} {result}", operands.replace('_', sign)));
        }
        rows.push(format!("{} bool", operands.replace('_', "<")));
    }
    Drafted::new(&signatures(&rows.iter().map(String::as_str).collect::<Vec<_>>()))
}

/// Each answer is a value, or the start of a refusal.
#[track_caller]
fn assert_answers(drafted: &Drafted, answers: &[(&str, &str)]) {
    for (program, expected) in answers {
        let answer = drafted.eval(program);
        let is_it = answer.split(':').next() == Some(expected);
        assert!(is_it, "`{program}` should give {expected}, and gives {answer}");
    }
}

/// A draft has no written cases, and `lint` must find nothing else.
#[track_caller]
fn assert_lints(drafted: &Drafted) {
    let findings = stderr(&mut drafted.opspec(&["lint"]), 1);
    let heads = findings.lines().filter(|line| line.starts_with(char::is_alphabetic));
    assert!(heads.count() == 1 && findings.contains("no written case"), "{findings}");
}

#[test]
fn what_all_languages_agree_on_is_specified() {
    let drafted = numbers();
    assert_answers(
        &drafted,
        &[
            ("7 / 2", "3"),
            ("(0 - 6) / 2", "-3"),
            ("(0 - 7) % (0 - 2)", "-1"),
            ("2147483646 + 1", "2147483647"),
            ("0.1 + 0.2", "0.30000000000000004"),
            ("7.5 % 2", "1.5"),
            ("2 < 2.5", "true"),
            (r#"("a" + "b") < "a""#, "false"),
        ],
    );
    assert_lints(&drafted);
}

#[test]
fn what_a_table_of_types_does_not_say_is_open() {
    let drafted = numbers();
    for (program, reason) in [
        ("2147483647 + 1", "beyond 32 bits"),
        ("2147483648", "beyond 32 bits"),
        ("1 / 0", "division by zero"),
        ("1.5 / 0", "division by zero"),
        ("1.5 % 0", "division by zero"),
        ("(0 - 7) / 2", "rounds"),
        ("(0 - 7) % 2", "rounds"),
        ("(0 - 7.5) % 2", "rounds"),
        (&format!("{0}.0 * {0}.0", "9".repeat(200)), "infinities"),
        ("1e3", "a number of this form"),
        (".5", "a number of this form"),
        (r#""\n""#, "a backslash"),
    ] {
        let answer = drafted.eval(program);
        assert!(
            answer.starts_with("unspecified") && answer.contains(reason),
            "{program}: {answer}"
        );
    }
}

#[test]
fn one_edit_settles_the_width_of_ints() {
    let drafted = Drafted::new(&signatures(&["int + int int", "int / int int"]));
    assert_lints(&drafted);
    assert_answers(&drafted, &[("1 + 2.5", "unsupported"), (r#"1 + "a""#, "unsupported")]);
    let guard = r#"fits(x, 32) or open "the document does not say what an int beyond 32 bits is";"#;
    edit(&drafted.path().join("quill/language.toml"), &format!("{guard}\nx"), "int.wrap(x, 64)");
    assert_eq!(drafted.eval("9223372036854775807 + 1"), "-9223372036854775808");
}

#[test]
fn a_short_circuit_checks_the_right_operand_that_it_evaluates() {
    for (row, expected) in
        [("int + int int", "unspecified"), ("bool && int error", "runtime error")]
    {
        let table = signatures(&["bool && bool bool", row]);
        let drafted = Drafted::new(&format!("`&&` short-circuits.\n\n{table}"));
        let answers = [("true && 1", expected), ("false && 1", "false"), ("true && true", "true")];
        assert_answers(&drafted, &answers);
    }
}

#[test]
fn a_truth_table_runs_row_by_row() {
    let drafted = Drafted::new(
        "| a | b | a and b |\n|-|-|-|\n| true | true | true |\n| true | false | false |\n\
         | false | false | false |\n| null | true | null |\n| null | false | false |\n\
         | true | null | null |\n| false | null | false |\n",
    );
    assert_answers(
        &drafted,
        &[
            ("true and true", "true"),
            ("false and false", "false"),
            ("false and true", "unspecified"),
            ("null and true", "null"),
            ("null and false", "false"),
            ("true and null", "null"),
            ("false and null", "false"),
        ],
    );
    assert_lints(&drafted);

    // Here the document means that the result is some bool.
    let drafted = Drafted::new(&signatures(&["bool == int true/false", "int + int int"]));
    assert!(drafted.eval("true == 1").contains("the pack is a draft here"));
}
