//! What passes: error kinds, alternatives, and the profile that an adapter names.

use assert_cmd::Command;
use opspec::{Outcome, Request, Response, Value};
use serde_json::json;

use crate::support::{json_lines, stderr, stdout};
use crate::{Toy, assert_has, operators};

/// An implementation that gives every case the answer whose keys are in `$1`.
const DRIVER: &str = r#"while read -r line; do
    id=${line#*\"id\":\"}
    case $id in
        opspec/probe*) answer='"outcome":"value","value":{"type":"int","value":"1"}' ;;
        *) answer=$1 ;;
    esac
    printf '{"id":"%s",%s}\n' "${id%%\"*}" "$answer"
done"#;

/// A pack with one written case, which has these keys.
fn toy(case: &str) -> Toy {
    let pack = operators(
        r#"
        fail | forms = ['fail()'] | error "TypeError"
        coin | forms = ['coin()'] | any_of(0, 1)
        add | forms = ['_ + _'] | if a is int and b is int then a + b else error
        pow | forms = ['_ ** _'] | if a is float and b is float then power(a, b) else error
        "#,
    );
    Toy::new(&pack)
        .with("cases/one.toml", &format!("format = 2\ncase = [{{ id = 'it', {case} }}]"))
        .with("driver.sh", DRIVER)
}

fn run_case(toy: &Toy, arguments: &[&str]) -> Command {
    let mut command = toy.opspec(&["run", "--filter=toy/one/it", "--format=json"]);
    command.args(arguments);
    command
}

fn verdict(toy: &Toy, answer: &str) -> String {
    let mut run = run_case(toy, &["--lang=toy", "--", "sh", "driver.sh", answer]);
    let output = run.output().unwrap();
    let report: serde_json::Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    report["cases"][0]["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn an_errors_kind_comes_from_a_rule_a_legend_or_a_rule_in_prose() {
    let toy = Toy::new(
        r#"
        operators = { neg.forms = ['-_'] }
        [[table]]
        id = 'neg'
        rows = "int rule\nfloat bare\nany legend"
        legend.rule.is = 'error "RangeError"'
        legend.bare.is = 'error'
        legend.legend = { error = 'runtime', kind = 'TypeError' }
        "#,
    );
    let prose = "id = 'names', section = 'All', says = 'No.', sets.unknown_name = 'error'";
    let prose = format!("format = 2\nrule = [{{ {prose}, kind = 'NameError' }}]");
    let toy = toy.with("settings.toml", &prose);
    let requests = ["-1", "-1.5", "-null", "nobody"].map(|expr| json!({"expr": expr}).to_string());
    let replies = json_lines(&stdout(toy.opspec(&["serve"]).write_stdin(requests.join("\n")), 0));
    let kinds: Vec<_> = replies.iter().map(|reply| reply["kind"].as_str()).collect();
    assert_eq!(kinds, [Some("RangeError"), None, Some("TypeError"), Some("NameError")]);
}

#[test]
fn a_written_kind_holds_the_implementation_and_the_tables() {
    let case = |kind| toy(&format!("expr = 'fail()', error = 'runtime', kind = '{kind}'"));
    let answer = |rest| format!(r#""outcome":"error","phase":"runtime"{rest}"#);
    let verdicts = [r#","kind":"TypeError""#, "", r#","kind":"RangeError""#]
        .map(|rest| verdict(&case("TypeError"), &answer(rest)));
    assert_eq!(verdicts, ["pass", "pass", "fail"]);

    let findings = case("RangeError").opspec(&["lint", "-ltoy"]).output().unwrap().stderr;
    assert_has(&String::from_utf8_lossy(&findings), &["contradicts", "RangeError", "TypeError"]);

    let toy = toy("expr = '1', value = '1', kind = 'TypeError'");
    assert_has(&stderr(&mut toy.opspec(&["export", "-ltoy"]), 2), &["`kind`", "one.toml:2:"]);
}

#[test]
fn a_lone_surrogate_in_a_message_leaves_an_error_an_error() {
    let toy = toy("expr = 'fail()', error = 'runtime'");
    for message in [r"\ud800", r"a\udc00b", r"\ud83d\u0041", r"\\\ud800"] {
        let answer = format!(r#""outcome":"error","phase":"runtime","message":"{message}""#);
        assert_eq!(verdict(&toy, &answer), "pass", "{message}");
    }
}

#[test]
fn any_result_that_follows_from_any_of_passes() {
    let language = toy("expr = '1', value = '1'").load();
    let expected = language.eval(&Request::new("test", "", "coin() + coin()"));
    let passes =
        |text: &str| Response::from(Outcome::Value(text.parse().unwrap())).satisfies(&expected);
    assert_eq!(["-1", "0", "1", "2", "3"].map(passes), [false, true, true, true, false]);
}

#[test]
fn only_an_inexact_power_passes_within_one_unit_in_the_last_place() {
    let language = toy("expr = '1', value = '1'").load();
    for (program, nearest, wanted) in [
        ("2.0 ** 0.5", 2_f64.sqrt(), [false, true, true, true, false]),
        ("10.0 ** 23.0", 1e23, [false, true, true, true, false]),
        ("9.0 ** 0.5", 3.0, [false, false, true, false, false]),
    ] {
        let expected = language.eval(&Request::new("test", "", program));
        let passes = |units| {
            let float = f64::from_bits(nearest.to_bits().wrapping_add_signed(units));
            Response::from(Outcome::Value(Value::Float(float))).satisfies(&expected)
        };
        assert_eq!([-2, -1, 0, 1, 2].map(passes), wanted, "{program}");
    }
}

#[test]
fn alternatives_reach_exported_and_written_cases() {
    let toy = toy("expr = '2.0 ** 0.5', value = '1.4142135623730951'");
    let answer =
        |float| format!(r#""outcome":"value","value":{{"type":"float","value":"{float}"}}"#);
    let verdicts = ["1.414213562373095", "1.4142135623730954", "1.4142135623730956"]
        .map(|float| verdict(&toy, &answer(float)));
    assert_eq!(verdicts, ["pass", "pass", "fail"]);

    let cases = toy.export();
    let expected = &cases.iter().find(|case| case["expr"] == "1.5 ** 1.5").unwrap()["expected"];
    assert_eq!(expected["value"]["value"], "1.8371173070873836");
    assert_eq!(expected["or"].as_array().unwrap().len(), 2);
}

#[test]
fn an_adapters_profile_holds_unless_the_command_line_names_one() {
    let profile =
        |kind| format!("format = 2\n[[table]]\nid = 'fail'\nlegend.word.is = 'error \"{kind}\"'");
    let adapter = |profile| {
        let answer = r#""outcome":"error","phase":"runtime","kind":"Old""#;
        format!(
            "format = 1\nlanguage = 'toy'\nprofile = '{profile}'\n\
             run = ['sh', 'driver.sh', '{answer}']"
        )
    };
    let toy = Toy::new(&operators(r#"fail | forms = ['fail(_)'] | error "TypeError""#))
        .with("profiles/old.toml", &profile("Old"))
        .with("profiles/new.toml", &profile("New"))
        .with("adapters/fixed/driver.sh", DRIVER)
        .with("adapters/fixed/adapter.toml", &adapter("old"));
    let run = ["run", "--impl=fixed", "--filter=toy/fail/*"];
    toy.opspec(&run).assert().code(0);
    assert_has(&stdout(toy.opspec(&run).arg("--profile=new"), 1), &["New", "Old"]);

    let toy = toy.with("adapters/fixed/adapter.toml", &adapter("olf"));
    assert_has(&stderr(&mut toy.opspec(&run), 2), &["`olf`", "`old`"]);
}
