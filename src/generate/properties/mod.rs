//! What must hold for any bytes. The targets in `fuzz/` and the seeded tests both call these, and
//! each panics when its property fails. They are not part of the library's interface.

mod rules;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use arbitrary::Unstructured;
use fnv::FnvHashSet;

pub use self::rules::{int_arithmetic_is_exact, rule_is_run, soup_of_tokens, well_formed_rule};
use super::Generator;
use super::choices::Choices;
use super::holes::is_well_formed;
use super::probe::Probe;
use super::tree::{nodes, parts, rewrite};
use crate::base::catalog::{Catalog, LANGUAGE_FILE};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::language::Language;
use crate::oracle::{Detail, serve};
use crate::spec::{Cell, LoadOptions, RuleId};
use crate::suite::written;
use crate::syntax::{Expr, Notation, Program};
use crate::value::{Outcome, Phase, Response, Value};

/// Every built-in language, as its document has it and under each profile.
static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let mut languages = Vec::new();
    for pack in Catalog::new(&[] as &[&Path]).unwrap().packs.values() {
        let profiles = pack.profiles().unwrap();
        for profile in [None].into_iter().chain(profiles.iter().map(|name| Some(&**name))) {
            languages.push(
                Language::open(pack, LoadOptions { profile, ..LoadOptions::default() }).unwrap(),
            );
        }
    }
    languages
});

static GENERATORS: LazyLock<Vec<Generator<'static>>> =
    LazyLock::new(|| LANGUAGES.iter().map(|language| Generator::new(language).unwrap()).collect());

/// Any text gets an answer, and a tree that is printed and parsed again is the same tree.
pub fn text_is_answered(name: &str, bytes: &[u8]) {
    let source = Source::new("text", String::from_utf8_lossy(bytes));
    let mut variants = LANGUAGES.iter().filter(|language| language.name() == name).peekable();
    assert!(variants.peek().is_some(), "there is no language {name}");
    for language in variants {
        let notation = language.oracle.notation();
        let parsed = notation.parse_whole(&source.text);
        match &parsed {
            Ok(parsed) => survives_printing(notation, &parsed.tree),
            Err(rejection) => is_explained(Err(rejection.locate(&source))),
        }
        survives_the_wire(&language.oracle.answer_parsed(parsed, Detail::Glance).response);
    }
}

/// [`program_is_sound_for`] each built-in language.
pub fn program_is_sound(bytes: &[u8]) {
    GENERATORS.iter().for_each(|generator| program_is_sound_for(generator, bytes));
}

/// A generated tree has each node in a hole that takes it, survives printing and parsing, and has
/// the same answer as its text. It meets no fault of the pack, and gets a type error only if it
/// was made to fail.
pub fn program_is_sound_for(generator: &Generator<'_>, bytes: &[u8]) {
    let (oracle, mut bytes) = (generator.oracle, Unstructured::new(bytes));
    let (probe, turn) = (Probe::new(oracle), Choices(&mut bytes).any::<u32>().into());
    let Some(made) = generator.program(&probe, turn, Choices(&mut bytes)) else { return };
    let response = probe.glance(&made.program);
    probe.check().unwrap();

    let (setup, expr) = oracle.notation().print(&made.program);
    let shown = || {
        format!("{} {:?}: {setup:?} {expr:?}: {response}", oracle.spec.name, oracle.spec.profile)
    };
    assert!(is_well_formed(&oracle.spec, &made.program), "{}", shown());
    let is_type_error = matches!(response.outcome, Outcome::Error(Phase::Type, _));
    assert!(!(made.is_well_typed && is_type_error), "{}", shown());
    assert!(!response.to_string().contains("a fault of the pack"), "{}", shown());
    match oracle.notation().parse(&setup, &expr) {
        Ok(parsed) if parsed.tree == made.program => {}
        // A rule of syntax may refuse a literal, or leave a spelling open.
        Err(rejection) if !rejection.rules.is_empty() || !rejection.outcome.is_specified() => {
            return;
        }
        _ => return survives_printing(oracle.notation(), &made.program),
    }
    if response.outcome.is_specified() {
        assert_eq!(oracle.answer(&setup, &expr).response, response, "{}", shown());
        survives_the_wire(&response);
    }
}

/// A file of cases is read or refused.
pub fn cases_are_read(bytes: &[u8]) {
    let oracle = &LANGUAGES[bytes.len() % LANGUAGES.len()].oracle;
    let cases = Source::decode("cases.toml", bytes)
        .and_then(|source| written::read(oracle, "topic", source));
    is_explained(cases.and_then(|cases| {
        cases.written.iter().try_for_each(|case| case.for_implementations(oracle).map(drop))
    }));
}

/// A pack is refused, or else it gives programs that its oracle agrees with. The bytes are its only
/// file or, if they do not start as one, edits to a built-in pack.
pub fn pack_is_read(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let mut bytes_left = Unstructured::new(bytes);
    let files = match bytes.starts_with(b"format") {
        true => vec![(LANGUAGE_FILE.to_owned(), bytes.to_vec())],
        false => edited_pack(Choices(&mut bytes_left)),
    };
    files
        .iter()
        .for_each(|(name, contents)| fs::write(folder.path().join(name), contents).unwrap());
    is_explained(Catalog::new(&[folder.path()]).and_then(|catalog| {
        let mut pack = catalog.pack(catalog.implied_language(None).unwrap_or_default())?.clone();
        pack.cases = None;
        let language = Language::open(&pack, LoadOptions::default())?;
        let generator = Generator::new(&language)?;
        for case in (0..8).filter_map(|_| generator.case(&mut bytes_left).ok()) {
            assert_eq!(&language.eval(case.request()), case.expected());
        }
        Ok(())
    }));
}

/// The files of a built-in pack, with a few words replaced by others of the same file.
fn edited_pack(mut choices: Choices<'_, '_>) -> Vec<(String, Vec<u8>)> {
    let mut files = LANGUAGES[choices.below(LANGUAGES.len())].pack.spec.toml_files().unwrap();
    for _ in 0..=choices.below(3) {
        let chosen = choices.below(files.len());
        let text = &mut files[chosen].1.text;
        let mut words: Vec<_> = text.split_inclusive([' ', '\n', '"']).collect();
        let (target, other) = (choices.below(words.len()), choices.below(words.len()));
        let end = words[target].trim_end_matches([' ', '\n', '"']).len();
        let word =
            words[other].trim_end_matches([' ', '\n', '"']).to_owned() + &words[target][end..];
        words[target] = &word;
        *text = words.concat();
    }
    files
        .into_iter()
        .map(|(stem, source)| (format!("{stem}.toml"), source.text.into_bytes()))
        .collect()
}

/// Responses and values that can be read are written back the same, and `serve` replies in JSON.
pub fn wire_is_read(bytes: &[u8]) {
    if let Ok(response) = serde_json::from_slice(bytes) {
        survives_the_wire(&response);
    }
    if let Some(value) = str::from_utf8(bytes).ok().and_then(|text| text.parse::<Value>().ok()) {
        assert_eq!(value.to_string().parse::<Value>().unwrap(), value);
    }
    let mut replies = Vec::new();
    serve(&LANGUAGES[bytes.len() % LANGUAGES.len()].oracle, bytes, &mut replies).unwrap();
    for reply in replies.split_inclusive(|&byte| byte == b'\n') {
        serde_json::from_slice::<serde::de::IgnoredAny>(reply).unwrap();
    }
}

/// The ids of the cells that give a value or an error. A cell of an internal step counts only if
/// the suite reaches it, since many are bypassed or lead on to an open one.
pub fn settled_cells(language: &Language) -> Vec<&str> {
    let (spec, suite) = (language.spec(), language.cases().unwrap());
    let in_suite: FnvHashSet<_> = suite.iter().flat_map(|case| case.rules()).collect();
    let counts = |&rule: &RuleId| {
        let can_be_reached = |cell: &Cell| {
            !spec[cell.operator].forms.is_empty() || in_suite.contains(&*spec[rule].id)
        };
        spec.clause_of(rule).effect.is_specified()
            && spec[rule].cell.as_ref().is_some_and(can_be_reached)
    };
    spec.rule_ids().filter(counts).map(|rule| &*spec[rule].id).collect()
}

fn survives_printing(notation: Notation<'_>, program: &Program) {
    let spec = notation.spec;
    let reread = |program: &Program| {
        let (setup, expr) = notation.print(program);
        let shown = format!("{} {:?}: {setup:?} {expr:?}", spec.name, spec.profile);
        match notation.parse(&setup, &expr) {
            Ok(parsed) => Some((parsed.tree, shown)),
            // Parentheses can take a program over the limits.
            Err(rejection) if rejection.outcome.to_string().contains("limit") => None,
            Err(rejection) => panic!("{shown}: {}", rejection.outcome),
        }
    };
    let Some((again, shown)) = reread(program) else { return };
    // One form may spell out two others, as `_[_](_, ...)` does a call of an element. Then two
    // trees have one text.
    if notation.print(&again) == notation.print(program) && has_longer_form(&again, program) {
        return;
    }
    // A profile's front end may give parentheses a meaning, such as a scope. Then some trees have
    // no text, and it is the tree of the printed text that must last.
    if spec.profile.is_none() || spec.syntax.options.is_empty() {
        assert_eq!(in_usual_forms(again), in_usual_forms(program.clone()), "{shown}");
    } else if let Some((third, shown)) = reread(&again) {
        assert_eq!(third, again, "{shown}");
    }
}

/// Whether `read` has fewer operations than `written`, since one of its forms stands for several.
fn has_longer_form(read: &Program, written: &Program) -> bool {
    let is_operation = |node: &&Expr| matches!(node, Expr::Operation(_));
    let count = |program| parts(program).flat_map(nodes).filter(is_operation).count();
    count(read) < count(written)
}

/// One text may fit two forms of an operator, as `a[::]` fits `_[::]` and `_[: :]`.
fn in_usual_forms(mut program: Program) -> Program {
    rewrite(program.setup.iter_mut().chain([&mut program.expr]), |node| {
        if let Expr::Operation(operation) = node {
            operation.form = 0;
        }
        true
    });
    program
}

/// An error can be shown, with its place, and names a cause.
fn is_explained(result: Result<()>) {
    if let Err(error) = result {
        assert!(error.to_string().starts_with("error: ") && !error.message().is_empty(), "{error}");
    }
}

fn survives_the_wire(response: &Response) {
    let line = serde_json::to_string(response).unwrap();
    assert_eq!(&serde_json::from_str::<Response>(&line).unwrap(), response, "{line}");
}
