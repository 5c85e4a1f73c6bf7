//! Gives the words of a table their meaning, where that is plain.

use indexmap::IndexMap;

use super::effect::{Effect, Meaning};
use super::grid_word;
use super::vocabulary::Vocabulary;
use crate::import::fold::{BY_RIGHT, BY_VALUE};
use crate::import::words::labels::without_footnotes;
use crate::import::words::lexicon::names_of;
use crate::import::words::{is_among, words};
use crate::import::{Cell, Operands};
use crate::spec::Kind;

const ONLY_A_TYPE: Effect = Effect::Unsettled("the document gives only the type of the result");
const TO_DO: Effect = Effect::Todo("say what this word does");

pub(super) fn of(cells: &[&Cell], vocabulary: &Vocabulary) -> IndexMap<String, Meaning> {
    let mut uses: IndexMap<String, Vec<&Cell>> = IndexMap::new();
    for cell in cells {
        uses.entry(grid_word(&cell.word)).or_default().push(cell);
    }
    // Where crosses are all that a table has, they mark what is allowed.
    let has_other_words = uses.len() > 1;
    let meaning = |(word, cells): (String, Vec<&Cell>)| {
        let bare = without_footnotes(&word).trim_end_matches('\u{fe0f}');
        let ticked = bare.trim_start_matches(['✓', '✔', '✅', '\u{fe0f}', ' ']);
        let named = vocabulary.type_named(&word).or(vocabulary.type_named(ticked));
        let result = named.map(|name| vocabulary.kind(name));
        let meaning = if is_error(bare) || (has_other_words && is_among("x ×", bare)) {
            Effect::Error.into()
        } else if is_among("true false", bare) {
            Effect::Constant(bare.to_lowercase()).into()
        } else if let Some(name) = named {
            let effects = effects(&cells, vocabulary, ONLY_A_TYPE, |cell, kinds| {
                of_type(cell, kinds, result?)
            });
            Meaning { effects, gives: Some(name.to_owned()) }
        } else if ticked.is_empty() || is_among("yes ok allowed supported valid", bare) {
            Effect::Unsettled("the document says only that the operands are allowed").into()
        } else {
            let effects = effects(&cells, vocabulary, TO_DO, |cell, kinds| {
                of_folded(cell, kinds, vocabulary)
            });
            Meaning { effects, gives: None }
        };
        (word, meaning)
    };
    uses.into_iter().map(meaning).collect()
}

fn is_error(word: &str) -> bool {
    let words = words(word);
    let names_an_error =
        |last: &String| ["error", "exception"].iter().any(|end| last.ends_with(end));
    is_among("✗ ✘ ✕ ✖ ❌ 🚫 ⛔ :x: err invalid illegal forbidden disallowed", word)
        || words == ["not", "allowed"]
        || (words.len() <= 3
            && words.last().is_some_and(names_an_error)
            && !words.iter().any(|word| is_among("no or not may", word))
            && !word.contains(['/', '|', ',']))
}

/// For each operator, the effect that `fitting` gives all its cells, or else `otherwise`.
fn effects(
    cells: &[&Cell],
    vocabulary: &Vocabulary,
    otherwise: Effect,
    fitting: impl Fn(&Cell, &[Kind]) -> Option<Effect>,
) -> Vec<(Option<String>, Effect)> {
    let mut uses: IndexMap<&str, Vec<Option<Effect>>> = IndexMap::new();
    for cell in cells {
        let labels = cell.operands.labels().into_iter();
        let kinds: Vec<_> = labels.map(|label| vocabulary.kind(label)).collect();
        // No program reaches a cell of an opaque type, so such a cell has no say.
        let effect = (!kinds.contains(&Kind::Opaque)).then(|| fitting(cell, &kinds));
        uses.entry(vocabulary.operator(cell)).or_default().extend(effect);
    }
    let agreed = |(operator, effects): (&str, Vec<Option<Effect>>)| {
        let first = effects.first().filter(|first| effects.iter().all(|other| other == *first));
        (Some(operator.to_owned()), first.cloned().flatten().unwrap_or(otherwise.clone()))
    };
    let effects: Vec<_> = uses.into_iter().map(agreed).collect();
    match &effects[..] {
        [(_, first), rest @ ..] if rest.iter().all(|(_, other)| other == first) => {
            vec![(None, first.clone())]
        }
        _ => effects,
    }
}

/// For a word that names the result's type: the operation, where only one fits.
fn of_type(cell: &Cell, operands: &[Kind], result: Kind) -> Option<Effect> {
    const ARITHMETIC: &str = "add sub mul div mod neg";
    let all = |kinds: &[Kind]| operands.iter().all(|kind| kinds.contains(kind));
    let (are_numbers, are_strings) = (all(&[Kind::Int, Kind::Float]), all(&[Kind::String]));
    if result == Kind::Null {
        return Some(Effect::Constant("null".to_owned()));
    }
    let name = names_of(&cell.operator, matches!(cell.operands, Operands::One(_))).next()?;
    let is_lazy = matches!(cell.operands, Operands::Left(_));
    Some(match result {
        Kind::Int if all(&[Kind::Int]) && is_among(ARITHMETIC, name) => Effect::Int(name),
        Kind::Float if are_numbers && is_among(ARITHMETIC, name) => Effect::Float(name),
        Kind::String if are_strings && is_among("add concat", name) => Effect::Concat,
        Kind::Bool if all(&[Kind::Bool]) && is_lazy => Effect::ShortCircuit(name == "or"),
        Kind::Bool if all(&[Kind::Bool]) && is_among("and or not", name) => Effect::Logic(name),
        Kind::Bool if all(&[Kind::Bool]) && is_among("eq ne", name) => Effect::Comparison(name),
        Kind::Bool if (are_numbers || are_strings) && is_among("eq ne lt le gt ge", name) => {
            Effect::Comparison(name)
        }
        _ => return None,
    })
}

/// For a word that lists the results of a truth table, or the words for each right operand.
fn of_folded(cell: &Cell, operands: &[Kind], vocabulary: &Vocabulary) -> Option<Effect> {
    let of_part = |part: &str| {
        let results: Vec<_> = part.split(BY_VALUE).collect();
        let is_lazy = matches!(cell.operands, Operands::Left(_));
        Some(match (&results[..], is_lazy) {
            (["true", "false", "false", "false"], true) => Effect::ShortCircuit(false),
            (["true", "true", "true", "false"], true) => Effect::ShortCircuit(true),
            (["true", "false", "false", "false"], _) => Effect::Logic("and"),
            (["true", "true", "true", "false"], _) => Effect::Logic("or"),
            (["true", "false", "false", "true"], false) => Effect::Comparison("eq"),
            (["false", "true", "true", "false"], false) => Effect::Comparison("ne"),
            (["false", "true"], _) if matches!(cell.operands, Operands::One(_)) => {
                Effect::Logic("not")
            }
            (_, true) => of_type(cell, operands, vocabulary.kind(vocabulary.type_named(part)?))?,
            _ => return None,
        })
    };
    let mut parts = cell.word.split(BY_RIGHT).filter(|part| !is_error(part) && *part != "X");
    let only = parts.next().filter(|_| parts.next().is_none())?;
    of_part(only).filter(|_| operands.iter().all(|&kind| kind == Kind::Bool))
}
