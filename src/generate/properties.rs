//! What must hold for any input. The targets in `fuzz/` and the seeded tests both call these, and
//! each panics when its property fails. They are not part of the library's interface.

use std::path::Path;
use std::sync::LazyLock;

use arbitrary::Unstructured;

use super::Generator;
use super::dice::Dice;
use crate::base::catalog::Catalog;
use crate::base::source::Source;
use crate::language::Language;
use crate::oracle::{Detail, serve};
use crate::spec::{Effect, LoadOptions};
use crate::suite::written;
use crate::value::{Outcome, Phase, Response, Value};

/// Every built-in language, as its document has it and under each profile.
pub fn languages() -> &'static [Language] {
    static ALL: LazyLock<Vec<Language>> = LazyLock::new(|| {
        let mut languages = Vec::new();
        for pack in Catalog::new(&[] as &[&Path]).unwrap().packs.values() {
            let profiles = pack.profiles().unwrap();
            for profile in [None].into_iter().chain(profiles.iter().map(|name| Some(&**name))) {
                let options = LoadOptions { profile, ..LoadOptions::default() };
                languages.push(Language::open(pack, options).unwrap());
            }
        }
        languages
    });
    &ALL
}

/// Any text gets an answer, and a tree that is printed and parsed again is the same tree.
pub fn text_is_answered(language: &Language, text: &str) {
    let notation = language.oracle.notation();
    let parsed = notation.parse_whole(text);
    match &parsed {
        Ok(parsed) => {
            let (setup, expr) = notation.print(&parsed.tree);
            match notation.parse(&setup, &expr) {
                Ok(again) => assert_eq!(
                    again.tree, parsed.tree,
                    "{language:?}: {text:?} printed as {setup:?} {expr:?}"
                ),
                // Parentheses can take a program over the limits.
                Err(rejection) => assert!(
                    rejection.outcome.to_string().contains("limit"),
                    "{language:?}: {text:?} printed as {setup:?} {expr:?}: {}",
                    rejection.outcome
                ),
            }
        }
        Err(rejection) => {
            assert!(!rejection.locate(&Source::new("text", text)).to_string().is_empty())
        }
    }
    let response = language.oracle.answer_parsed(parsed, Detail::Glance).response;
    survives_the_wire(&response);
}

/// A generated tree survives printing and parsing, and has the same answer as its text. It gets a
/// type error only if it was made to fail.
pub fn program_is_sound(generator: &Generator<'_>, bytes: &[u8]) {
    let oracle = generator.oracle;
    let mut bytes = Unstructured::new(bytes);
    let turn = Dice(&mut bytes).any::<u32>().into();
    let Some(made) = generator.program(turn, Dice(&mut bytes)) else { return };
    let (setup, expr) = oracle.notation().print(&made.program);
    let shown = format!("{} {:?}: {setup:?} {expr:?}", oracle.spec.name, oracle.spec.profile);
    match oracle.notation().parse(&setup, &expr) {
        Ok(parsed) => assert_eq!(parsed.tree, made.program, "{shown}"),
        Err(rejection) => {
            // The parser is the first to look at a literal's size.
            let is_wrong =
                matches!(rejection.outcome, Outcome::Error(..)) && rejection.rules.is_empty();
            return assert!(!is_wrong, "{shown}: {}", rejection.outcome);
        }
    }
    let glance = oracle.glance(&made.program);
    if !glance.response.outcome.is_settled() {
        // What the tables and the type checker let through, a primitive must be able to take.
        assert!(
            !glance.response.to_string().contains("the pack gives"),
            "{shown}: {}",
            glance.response
        );
        return;
    }
    assert_eq!(oracle.answer(&setup, &expr).response, glance.response, "{shown}");
    survives_the_wire(&glance.response);
    let is_type_error = matches!(glance.response.outcome, Outcome::Error(Phase::Type, _));
    assert!(!(made.is_well_typed && is_type_error), "{shown}: {}", glance.response);
}

/// A file of cases is read or refused.
pub fn cases_are_read(language: &Language, bytes: &[u8]) {
    let cases = Source::decode("cases.toml", bytes)
        .and_then(|source| written::read(&language.oracle, "topic", source));
    if let Err(error) = cases {
        assert!(!error.to_string().is_empty());
    }
}

/// A pack is refused, or else programs can be generated from it and evaluated.
pub fn pack_is_read(folder: &Path) {
    let opened = Catalog::new(&[folder]).and_then(|catalog| {
        let pack = catalog.pack(catalog.implied_language(None).unwrap_or_default())?;
        let language = Language::open(pack, LoadOptions::default())?;
        let generator = Generator::new(&language)?;
        for filler in 0..8_u8 {
            let bytes: Vec<_> =
                (0..=u8::MAX).map(|byte| byte.wrapping_mul(37).wrapping_add(filler)).collect();
            if let Ok(case) = generator.case(&mut Unstructured::new(&bytes)) {
                assert_eq!(&language.eval(case.request()), case.expected());
            }
        }
        Ok(())
    });
    if let Err(error) = opened {
        assert!(!error.to_string().is_empty());
    }
}

/// Responses and values that can be read are written back the same, and `serve` gives a response
/// to every line.
pub fn wire_is_read(language: &Language, bytes: &[u8]) {
    if let Ok(response) = serde_json::from_slice(bytes) {
        survives_the_wire(&response);
    }
    if let Some(value) = str::from_utf8(bytes).ok().and_then(|text| text.parse::<Value>().ok()) {
        assert_eq!(value.to_string().parse::<Value>().unwrap(), value);
    }
    let mut replies = Vec::new();
    serve(&language.oracle, bytes, &mut replies).unwrap();
    for reply in replies.split_inclusive(|&byte| byte == b'\n') {
        // The id is repeated as it came, and may nest deeper than a JSON reader goes.
        serde_json::from_slice::<serde::de::IgnoredAny>(reply).unwrap();
    }
}

/// The ids of the cells that give a value or an error.
pub fn settled_cells(language: &Language) -> Vec<&str> {
    let spec = language.spec();
    let is_settled =
        |rule| matches!(spec.clause_of(rule).effect, Effect::Does { .. } | Effect::Error(_));
    let cells = spec.rule_ids().filter(|&rule| spec[rule].cell.is_some() && is_settled(rule));
    cells.map(|rule| &*spec[rule].id).collect()
}

fn survives_the_wire(response: &Response) {
    let line = serde_json::to_string(response).unwrap();
    assert_eq!(&serde_json::from_str::<Response>(&line).unwrap(), response, "{line}");
}
