//! `opspec gen`, and the generator as a library.

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use arbitrary::Unstructured;
use opspec::{Generator, Language, Request, Response};
use serde_json::Value as Json;
use support::{LANGUAGES, copy_of, edit, in_repository, json_lines, opspec, stderr, stdout};
use tempfile::TempDir;

/// The names of all built-in languages.
fn built_in() -> Vec<String> {
    let entries = fs::read_dir(in_repository("spec")).unwrap().map(Result::unwrap);
    let packs = entries.filter(|entry| entry.path().is_dir());
    packs.map(|pack| pack.file_name().into_string().unwrap()).collect()
}

fn generated(arguments: &[&str]) -> Vec<Json> {
    json_lines(&stdout(opspec(&["gen"]).args(arguments), 0))
}

fn rules(case: &Json) -> impl Iterator<Item = &str> {
    case["rules"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap())
}

/// The shares of the cases that give a value, and that are distinct.
fn shares(cases: &[Json]) -> (f64, f64) {
    let values = cases.iter().filter(|case| case["expected"]["outcome"] == "value").count();
    let programs: BTreeSet<_> =
        cases.iter().map(|case| (case["setup"].as_str(), case["expr"].as_str())).collect();
    (values as f64 / cases.len() as f64, programs.len() as f64 / cases.len() as f64)
}

#[test]
fn cases_are_varied_specified_and_mostly_values() {
    for name in &built_in() {
        let (language, cases) =
            (Language::load(name).unwrap(), generated(&["--lang", name, "--count", "600"]));
        let (values, distinct) = shares(&cases);
        assert_eq!(cases.len(), 600);
        // Python's share is about 70%, and so small a sample strays by some points.
        assert!(values >= 0.65 && distinct > 0.9, "{name}: {values} {distinct}");
        // Its document names no error.
        assert!(values < 1.0 || name == "atom", "{name}");
        for case in cases {
            let request: Request = serde_json::from_value(case.clone()).unwrap();
            let expected: Response = serde_json::from_value(case["expected"].clone()).unwrap();
            assert!(language.eval(&request).satisfies(&expected), "{case}");
        }
    }
}

#[test]
#[ignore = "slow without --release"]
fn a_hundred_thousand_programs_reach_every_specified_cell() {
    for name in LANGUAGES {
        let language = Language::load(name).unwrap();
        let mut missed: BTreeSet<_> =
            opspec::properties::settled_cells(&language).into_iter().collect();
        let text = stdout(&mut opspec(&["gen", "--lang", name, "--count", "100000"]), 0);
        let cases = || text.lines().map(|line| serde_json::from_str::<Json>(line).unwrap());
        cases().for_each(|case| rules(&case).for_each(|rule| _ = missed.remove(rule)));
        let (values, distinct) = shares(&cases().take(10_000).collect::<Vec<_>>());
        assert!(missed.is_empty(), "{missed:?}");
        assert!(values >= 0.7 && distinct >= 0.9, "{name}: {values} {distinct}");
    }
}

#[test]
fn a_seed_gives_the_same_bytes_whatever_the_jobs_and_the_count() {
    let run = |seed, count, jobs| {
        stdout(
            &mut opspec(&["gen", "-l", "neko", "--seed", seed, "--count", count, "--jobs", jobs]),
            0,
        )
    };
    let alone = run("7", "800", "1");
    assert_eq!(run("7", "800", "3"), alone);
    assert!(alone.starts_with(&run("7", "5", "2")));
    assert_ne!(json_lines(&run("8", "1", "1"))[0]["expr"], json_lines(&alone)[0]["expr"]);
    assert_eq!(run("7", "0", "1"), "");
}

#[test]
fn it_can_be_aimed_at_an_operator_or_a_rule() {
    for (flag, aim, rule) in [
        ("--operator", "-", "neko/sub/|neko/neg/"),
        ("--operator", "shl-assign", "neko/shl-assign"),
        ("--rule", "add/string/*", "neko/add/string/"),
        ("--rule", "neko/int-wrap", "neko/int-wrap"),
    ] {
        let cases = generated(&["-l", "neko", flag, aim, "--count", "60"]);
        let is_hit = |case: &Json| {
            rules(case).any(|used| rule.split('|').any(|start| used.starts_with(start)))
        };
        assert!(cases.iter().all(is_hit) && shares(&cases).1 > 0.7, "{aim}");
    }
}

#[test]
fn an_aim_that_nothing_can_meet_is_refused() {
    let refusal = |flag, aim| stderr(&mut opspec(&["gen", "-l", "neko", flag, aim]), 2);
    assert!(refusal("--operator", "shll").contains("`shl`"));
    assert!(refusal("--rule", "nothing/*").contains("no rule of Neko matches"));
    assert!(refusal("--rule", "sub/null/null").contains("open or unsupported"));
}

#[test]
fn it_writes_a_folder_of_programs() {
    let folder = TempDir::with_prefix("opspec é ").unwrap();
    stdout(
        opspec(&["gen", "-l", "neko", "--seed", "3", "--count", "4", "--out"]).arg(folder.path()),
        0,
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 8);
    let case = &json_lines(&fs::read_to_string(folder.path().join("3-000002.json")).unwrap())[0];
    assert_eq!(case, &generated(&["-l", "neko", "--seed", "3", "--count", "3"])[2]);
    let expected: Response = serde_json::from_value(case["expected"].clone()).unwrap();
    let answer = stdout(
        opspec(&["eval", "-l", "neko", "--file"]).arg(folder.path().join("3-000002.neko")),
        0,
    );
    assert!(answer.contains(&expected.outcome.to_string()), "{answer}");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_opspec"))
        .args(["gen", "-l", "neko", "--count", "1000000000000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty(), "{ended:?}");
}

#[test]
fn the_programs_follow_the_pack() {
    let pack = copy_of("spec/neko");
    edit(&pack.path().join("language.toml"), r#"["_ % _"]"#, r#"["_ mod _"]"#);
    let cases =
        generated(&["--pack", pack.path().to_str().unwrap(), "--operator", "mod", "--count", "30"]);
    assert!(cases.iter().any(|case| case["expr"].as_str().unwrap().contains(" mod ")));

    let cases =
        generated(&["--pack", in_repository("spec/lua").to_str().unwrap(), "--count", "300"]);
    let (values, distinct) = shares(&cases);
    assert!(values > 0.7 && distinct > 0.9, "{values} {distinct}");
}

#[test]
fn a_pack_that_specifies_nothing_is_an_error() {
    let pack = TempDir::new().unwrap();
    let text = "format = 1\nname = 'bare'\n[types]\nint.samples = ['1']
        [operators]\nadd.forms = ['_ + _']\n";
    fs::write(pack.path().join("language.toml"), text).unwrap();
    let message = stderr(opspec(&["gen", "--pack"]).arg(pack.path()), 2);
    assert!(message.contains("cannot make a program"), "{message}");
}

#[test]
fn the_library_makes_a_case_even_of_no_bytes() {
    for name in LANGUAGES {
        let language = Language::load(name).unwrap();
        let case = Generator::new(&language).unwrap().case(&mut Unstructured::new(&[])).unwrap();
        assert_eq!(&language.eval(case.request()), case.expected());
    }
}
