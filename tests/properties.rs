//! The properties behind the targets in `fuzz/`, on a fixed set of inputs.

mod support;

use std::fs;

use arbitrary::Unstructured;
use opspec::{Generator, Language, Outcome, properties};
use support::{LANGUAGES, in_repository};

/// Calls `check` with the same buffers in every run. A failure prints its seed.
fn with_seeds(count: u64, mut check: impl FnMut(&mut Unstructured<'_>) -> arbitrary::Result<()>) {
    for index in 1..=count {
        // The low half of a seed is the buffer's length.
        let seed = index.wrapping_mul(0x9e37_79b9) << 32 | 600;
        arbtest::arbtest(&mut check).seed(seed).run();
    }
}

/// `text` with a few stretches cut out, repeated elsewhere or overwritten.
fn damaged(text: &str, random: &mut Unstructured<'_>) -> arbitrary::Result<Vec<u8>> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..random.int_in_range(0..=3)? {
        let (at, from) =
            (random.int_in_range(0..=bytes.len())?, random.int_in_range(0..=bytes.len())?);
        let stretch: Vec<_> =
            bytes[from..].iter().take(random.int_in_range(1..=6)?).copied().collect();
        match random.int_in_range(0..=3)? {
            0 => drop(bytes.drain(from..from + stretch.len())),
            1 => drop(bytes.splice(at..at, stretch)),
            2 => bytes.insert(at, random.arbitrary()?),
            _ => bytes.retain(|byte| !b"()".contains(byte)),
        }
    }
    Ok(bytes)
}

#[test]
fn print_then_parse_gives_the_same_tree_and_well_typed_programs_pass_the_checker() {
    with_seeds(700, |random| random.bytes(random.len()).map(properties::program_is_sound));
}

#[test]
fn so_do_the_programs_of_an_invented_pack() {
    let pack = in_repository("tests/fixtures/query");
    let language = Language::builder("query").pack(pack).load().unwrap();
    let generator = Generator::new(&language).unwrap();
    with_seeds(3_000, |random| {
        random.bytes(random.len()).map(|bytes| properties::program_is_sound_for(&generator, bytes))
    });
}

#[test]
fn damaged_programs_are_answered() {
    for name in LANGUAGES {
        let language = Language::load(name).unwrap();
        let generator = Generator::new(&language).unwrap();
        with_seeds(400, |random| {
            let Ok(case) = generator.case(random) else { return Ok(()) };
            let text = format!("{}\n{}", case.request().setup, case.request().expr);
            damaged(&text, random).map(|bytes| properties::text_is_answered(name, &bytes))
        });
    }
}

#[test]
fn damaged_lines_of_the_wire_are_read() {
    let language = Language::load("myst").unwrap();
    let generator = Generator::new(&language).unwrap();
    with_seeds(500, |random| {
        let Ok(case) = generator.case(random) else { return Ok(()) };
        let (request, response) =
            (serde_json::to_string(&case), serde_json::to_string(case.expected()));
        for line in [request.unwrap(), response.unwrap(), case.expected().outcome.to_string()] {
            properties::wire_is_read(&damaged(&line, random)?);
        }
        Ok(())
    });
}

#[test]
fn damaged_case_files_are_read() {
    let text = fs::read_to_string(in_repository("cases/neko/examples.toml")).unwrap();
    with_seeds(100, |random| {
        damaged(&text, random).map(|bytes| properties::cases_are_read(&bytes))
    });
}

#[test]
fn damaged_packs_are_read() {
    with_seeds(60, |random| random.bytes(random.len()).map(properties::pack_is_read));
}

#[test]
fn a_soup_of_tokens_is_refused_as_a_rule_or_is_run() {
    let mut loaded = 0;
    with_seeds(1_500, |random| {
        loaded += usize::from(properties::rule_is_run(&properties::soup_of_tokens(random)).is_ok());
        Ok(())
    });
    assert!((20..1_400).contains(&loaded), "{loaded}");
}

#[test]
fn a_well_formed_rule_loads_and_runs_within_the_limits() {
    let mut giving_values = 0;
    with_seeds(500, |random| {
        let rule = properties::well_formed_rule(random);
        let outcomes = properties::rule_is_run(&rule).unwrap_or_else(|it| panic!("{rule}\n{it}"));
        giving_values += usize::from(outcomes.iter().any(|it| matches!(it, Outcome::Value(_))));
        Ok(())
    });
    assert!(giving_values > 100, "{giving_values}");
}

#[test]
fn a_rule_that_would_never_end_or_fill_the_memory_meets_a_limit() {
    for rule in [
        "endless(a)",
        "deeper(a)",
        "self(a, b)",
        "int.pow(10, int.pow(10, 10))",
        "int.shift(1, 9999999999)",
        "seq.range(0, 9999999999)",
        r#"seq.repeat("ab", 9999999999)"#,
        "fold s = [a] for x in seq.range(0, 64) do s + s",
        "fold n = 3 for x in seq.range(0, 64) do n * n",
    ] {
        let outcome = &properties::rule_is_run(rule).unwrap()[0];
        assert!(
            matches!(outcome, Outcome::Unsupported(it) if it.contains("limit")),
            "{rule}: {outcome}"
        );
    }
    for opener in ["(", "[", "-", "not ", "if true then ", "1 + ", "let x = 1; "] {
        let deep = properties::rule_is_run(&(opener.repeat(20_000) + "1"));
        assert!(deep.is_err() || !opener.contains(['(', '[']), "{opener}");
    }
}

#[test]
fn int_arithmetic_in_rules_agrees_with_i128() {
    with_seeds(300, |random| random.bytes(random.len()).map(properties::int_arithmetic_is_exact));
}
