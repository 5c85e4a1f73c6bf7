//! Rules where people read them: `lint`, `eval --explain` and `table`.

use crate::support::stdout;
use crate::{Toy, assert_has, function};

/// No derived case has this operand, since it is near no constant.
const RULE: &str = "if a + a == 4000 then 111 else half(a)";

/// A pack with the table of `-_` in these rows, and more after it.
fn toy(rows: &str, more: &str) -> Toy {
    Toy::new(&format!(
        "operators.neg.forms = ['-_']
[[table]]
id = 'neg'
legend.int.is = '{RULE}'
legend.X.error = 'runtime'
rows = '''\n{rows}'''\n{}{more}",
        function("half(x)", "x / 2")
    ))
}

fn findings(toy: &Toy) -> String {
    String::from_utf8(toy.opspec(&["lint", "-ltoy"]).assert().code(1).get_output().stderr.clone())
        .unwrap()
}

#[test]
fn lint_finds_a_dead_branch_and_a_dead_function() {
    let toy = toy("int int\nany X", &function("idle(x)", "x"));
    let found = findings(&toy);
    assert_has(
        &found,
        &["dead branch", "-then`", "rules.toml:6:40", "dead function", "`toy/idle`"],
    );
    assert_eq!(found.matches("dead ").count(), 2, "{found}");

    let case = "format = 2\ncase = [{ id = 'big', expr = '-2000', value = '111' }]";
    assert!(!findings(&toy.with("cases/neg.toml", case)).contains("dead branch"));
}

#[test]
fn lint_calls_only_a_line_that_fills_no_cell_an_overlap() {
    assert!(!findings(&toy("int int\nint|float X\nany X", "")).contains("overlap"));
    let found = findings(&toy("int int\nint|float X\nfloat X\nany X", ""));
    assert_has(&found, &["overlap", "rules.toml:11:"]);
}

#[test]
fn explain_prints_the_rule_and_underlines_the_branch_taken() {
    let toy = toy("int int\nany X", "");
    for (program, branch) in [("-2000", "111"), ("-8", "half(a)")] {
        let text = stdout(&mut toy.opspec(&["eval", "--explain", "--", program]), 0);
        let mut lines = text.lines().skip_while(|line| !line.contains(RULE));
        let (rule, marks) = lines.next().zip(lines.next()).unwrap_or_else(|| panic!("{text}"));
        let marked = rule.chars().zip(marks.chars()).filter(|(_, mark)| *mark == '^');
        assert_eq!(marked.map(|(letter, _)| letter).collect::<String>(), branch, "{text}");
        assert_eq!(text.contains("x / 2"), branch != "111", "{text}");
    }
}

#[test]
fn a_branch_keeps_its_id_through_edits_elsewhere() {
    let branch = |rule| {
        let toy = Toy::new(&crate::operator("neg", "forms = ['-_']", rule));
        let reply = stdout(toy.opspec(&["serve"]).write_stdin(r#"{"expr": "-1"}"#), 0);
        reply.split('"').find(|id| id.ends_with("-then")).unwrap().to_owned()
    };
    let id = branch("if a > 0 then 1 else 2");
    assert!(crate::fits(&id, "toy/neg:word@…-then"), "{id}");
    assert_eq!(branch("if a < 0 then error; if a > 0 then 3 else 4"), id);
    assert_ne!(branch("if a >= 0 then 1 else 2"), id);
}

#[test]
fn cite_puts_a_rule_in_the_trace() {
    let prose = "[[rule]]\nid = 'wraps'\nsays = 'It wraps.'\n";
    let cell = crate::operator("neg", "forms = ['-_']", "if a > 0 then cite(\"wraps\"); a");
    let toy = Toy::new(&format!("{prose}{cell}"));
    let cites = |program| {
        stdout(&mut toy.opspec(&["eval", "--explain", "--", program]), 0).contains("It wraps.")
    };
    assert_eq!(["-1", "-0"].map(cites), [true, false]);
}

#[test]
fn table_prints_rules() {
    let toy = toy("int int\nany X", "");
    for format in ["--format=text", "--format=markdown"] {
        assert_has(&stdout(&mut toy.opspec(&["table", "toy", format]), 0), &[RULE, "x / 2"]);
    }
}
