//! The generator and the reducer on packs that they have never seen, such as an invented one.

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use opspec::{Language, Request, Response, properties};
use serde_json::Value as Json;
use support::{copy_of, edit, in_repository, json_lines, opspec, stderr, stdout};
use tempfile::TempDir;

const QUERY: &str = "tests/fixtures/query";

/// A language whose only numbers are floats. It has no pattern for literals.
const FLOATS_ONLY: &str = r#"
    format = 2
    name = "floats"
    section = "All"
    types.float.samples = ["2.5", "0.0"]
    operators = { add.forms = ["_ + _"], neg.forms = ["-_"] }
    table = [
        { id = "add", otherwise = "sum", legend.sum.is = 'a + b' },
        { id = "neg", otherwise = "minus", legend.minus.is = '-a' },
    ]
"#;

static CASES: LazyLock<Vec<Json>> = LazyLock::new(|| generated(&in_repository(QUERY), "6000", &[]));

fn generated(pack: &Path, count: &str, more: &[&str]) -> Vec<Json> {
    json_lines(&stdout(opspec(&["gen", "--count", count, "--pack"]).arg(pack).args(more), 0))
}

fn text(case: &Json) -> String {
    let [setup, expr] = ["setup", "expr"].map(|key| case[key].as_str().unwrap());
    format!("{setup} {expr}").trim().to_owned()
}

fn rules(case: &Json) -> impl Iterator<Item = &str> {
    case["rules"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap())
}

fn pack_of(text: &str) -> TempDir {
    let pack = TempDir::new().unwrap();
    fs::write(pack.path().join("language.toml"), text).unwrap();
    pack
}

fn query_with(old: &str, new: &str) -> TempDir {
    let pack = copy_of(QUERY);
    edit(&pack.path().join("tables.toml"), old, new);
    pack
}

/// A command for `pack`, whose implementation is the oracle of `faulty`.
fn against(arguments: &[&str], pack: &Path, faulty: &Path) -> assert_cmd::Command {
    let mut command = opspec(arguments);
    command.args(["--format=json", "--pack"]).arg(pack).current_dir(faulty);
    command.args(["--", env!("CARGO_BIN_EXE_opspec"), "serve", "--pack"]).arg(faulty);
    command
}

fn reduced(pack: &Path, faulty: &Path, program: &str) -> String {
    let report = stdout(&mut against(&["reduce", program], pack, faulty), 1);
    text(&serde_json::from_str::<Json>(&report).unwrap()["cases"][0])
}

#[test]
fn each_case_has_the_answer_to_its_text_and_every_specified_cell_is_reached() {
    let language = Language::builder("query").pack(in_repository(QUERY)).load().unwrap();
    for case in &*CASES {
        let request: Request = serde_json::from_value(case.clone()).unwrap();
        let expected: Response = serde_json::from_value(case["expected"].clone()).unwrap();
        assert!(language.eval(&request).satisfies(&expected), "{case}");
        assert!(case["expected"]["phase"] != "syntax" && !text(case).contains('…'), "{case}");
    }
    let values = CASES.iter().filter(|case| case["expected"]["outcome"] == "value").count();
    let distinct = CASES.iter().map(text).collect::<BTreeSet<_>>().len();
    assert!(values > 4_200 && distinct > 5_400, "{values} {distinct}");

    let reached: BTreeSet<_> = CASES.iter().flat_map(rules).collect();
    let mut missed = properties::settled_cells(&language);
    missed.retain(|cell| !reached.contains(cell));
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn every_sort_of_form_comes_up_in_many_programs_that_give_a_value() {
    let giving = CASES.iter().filter(|case| case["expected"]["outcome"] == "value");
    let programs: BTreeSet<_> = giving.map(text).collect();
    for piece in [
        " between ",
        "case when ",
        " when ",
        ": ",
        " => ",
        ".size",
        ".size := ",
        " -> ",
        "{ return ",
        "fn()",
        ".select(x, ",
        "++a",
        "a++",
        "const ",
        "var ",
        "u + ",
        "n - ",
        "''",
    ] {
        let count = programs.iter().filter(|program| program.contains(piece)).count();
        assert!(count >= 3, "{piece:?} is in {count} programs");
    }
    let is_chain = |program: &&String| {
        let words: Vec<_> = program.split(' ').collect();
        words.windows(3).any(|it| it[0] == "<" && it[2] == "<=" && !it[1].contains([')', ';']))
    };
    assert!(programs.iter().filter(is_chain).count() >= 3);
}

#[test]
fn ints_fill_the_width_of_their_own_type() {
    let programs: Vec<_> = CASES.iter().map(text).collect();
    let outside_strings = || programs.iter().flat_map(|program| program.split('\'').step_by(2));
    let words = || outside_strings().flat_map(|it| it.split(|c: char| !c.is_ascii_alphanumeric()));
    let largest = |suffix: &str| {
        let digits = words().filter_map(|word| word.strip_suffix(suffix));
        let numbers = digits.filter(|it| it.bytes().all(|byte| byte.is_ascii_digit()));
        numbers.max_by_key(|number| (number.len(), *number)).unwrap()
    };
    assert_eq!(largest(""), ((1_u64 << 47) - 1).to_string());
    assert_eq!(largest("u"), u64::MAX.to_string());
    assert!(largest("n").len() > u128::MAX.to_string().len());
}

#[test]
fn it_can_be_aimed_at_a_part() {
    let cases = generated(&in_repository(QUERY), "40", &["--rule", "keyed-entry/string"]);
    assert!(cases.iter().all(|case| rules(case).any(|rule| rule == "query/keyed-entry/string")));
    assert!(cases.iter().map(text).collect::<BTreeSet<_>>().len() > 30);
}

#[test]
fn a_literal_hole_gets_only_literals() {
    let pack = copy_of(QUERY);
    edit(&pack.path().join("language.toml"), r#""_ => _""#, r#""<literal>: _""#);
    edit(&pack.path().join("language.toml"), "'b' => 2", "'b': 2");
    let programs: Vec<_> =
        generated(pack.path(), "150", &["--rule", "keyed-entry/int"]).iter().map(text).collect();
    for program in &programs {
        let outside_strings: String = program.split('\'').step_by(2).collect();
        assert!(!outside_strings.contains("): "), "{program}");
    }
    assert!(BTreeSet::from_iter(programs).len() > 100);
}

#[test]
fn the_reducer_takes_forms_apart_and_keeps_the_types_that_matter() {
    let reduced =
        |old, new, program| reduced(&in_repository(QUERY), query_with(old, new).path(), program);
    let in_forms = "const m = {size: 3, 'k' => [5u].select(x, \
        case when 1 < 2 <= 3 then 9u - 20u end)}; m.k";
    assert_eq!(reduced("unsigned(a - b, 64)", "unsigned(a - b, 63)", in_forms), "0u - 1u");

    let chain = "(fn(x, y) { return 1 < 2 < 70 <= 70 < 90 })(4, 'a')";
    assert_eq!(reduced("'a <= b'", "'a < b'", chain), "0 <= 0");

    let entries = "{size: 1, other: [2, 3], 'k' => 4 + 5, last: x -> x}";
    assert_eq!(
        reduced("legend.entry.is = '[a, b]'", "legend.entry.is = '[a, a]'", entries),
        "{1 => 0}"
    );

    let wide = format!("1n + {}n", "7".repeat(70));
    let shown = reduced("'(a + b) as big'", "'int.wrap(a + b, 129) as big'", &wide);
    assert_eq!(shown, "0n + 340282366920938463463374607431768211456n");
}

#[test]
fn fuzzing_finds_a_fault_inside_a_function_form() {
    let faulty = query_with("for item in a]", "for item in reversed(a)]");
    let fuzz = ["fuzz", "--seed=1", "--count=400"];
    let report = stdout(&mut against(&fuzz, &in_repository(QUERY), faulty.path()), 1);
    let report: Json = serde_json::from_str(&report).unwrap();
    let found: Vec<_> = report["cases"].as_array().unwrap().iter().map(text).collect();
    assert!(found.iter().all(|it| it.contains(".select(")), "{found:?}");
    assert!(found.iter().any(|it| it.ends_with("].select(x, x)") && it.len() < 25), "{found:?}");
}

#[test]
fn no_literal_is_written_that_the_pack_has_no_type_for() {
    let pack = pack_of(FLOATS_ONLY);
    // The implementation has a real fault, and like the language it takes `1` for a float.
    let numbers = "literal = [{ pattern = '[0-9][0-9.]*(?:e-?[0-9]+)?', is = 'float.read(a)' }]";
    let faulty = pack_of(&(FLOATS_ONLY.replace("a + b", "a - b") + numbers));
    assert_eq!(reduced(pack.path(), faulty.path(), "(2.5 + 7.25) + 3.0"), "0.0 + 1.0");

    for case in generated(pack.path(), "200", &[]) {
        assert_eq!(case["expected"]["value"]["type"], "float", "{case}");
    }
}

#[test]
fn a_fault_of_the_pack_ends_gen_fuzz_and_reduce() {
    // No sample and no written case meets it.
    let pack =
        query_with("'int.wrap(a + b, 48)'", "'if a == 64 then a + 0.5 else int.wrap(a + b, 48)'");
    let off_by_one = query_with("'int.wrap(a + b, 48)'", "'if a > 63 then a else a + b'");
    let sound = copy_of(QUERY);
    let mut generating = opspec(&["gen", "--operator=+", "--count=100000", "--pack"]);
    generating.arg(pack.path());
    for mut command in [
        generating,
        against(&["fuzz", "--seed=1", "--operator=+", "--count=100000"], pack.path(), sound.path()),
        against(&["reduce", "100 + 1"], pack.path(), off_by_one.path()),
    ] {
        let message = stderr(&mut command, 2);
        for part in ["a fault of the pack", "tables.toml:", "this program meets it: "] {
            assert!(message.contains(part), "{message}");
        }
    }
}
