//! The properties behind the targets in `fuzz/`, on a fixed set of inputs.

mod support;

use std::fs;

use arbitrary::Unstructured;
use opspec::{Generator, Language, properties};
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
