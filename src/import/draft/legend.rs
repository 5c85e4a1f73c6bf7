//! Gives the words of a table their meaning, where that is plain.

use indexmap::IndexMap;

use super::effect::{Compared, Effect, Meaning, Side};
use super::grid_word;
use super::vocabulary::Vocabulary;
use crate::import::fold::{BY_VALUE, Folded, LEFT_OUT};
use crate::import::words::labels::without_footnotes;
use crate::import::words::lexicon::names_of;
use crate::import::words::{is_among, words};
use crate::import::{Cell, Operands};
use crate::spec::Kind;

const ONLY_A_TYPE: Effect = Effect::Unknown("the document gives only the type of the result");
const TO_DO: Effect = Effect::Todo("say what this word does");
const AND: &str = "true/false/false/false";
const OR: &str = "true/true/true/false";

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
            let effects =
                effects(&cells, vocabulary, ONLY_A_TYPE, |cell, kinds| match cell.folded {
                    Folded::ByRight(_) if result != Some(Kind::Null) => {
                        of_folded(cell, kinds, vocabulary)
                    }
                    _ => of_type(cell, kinds, result?),
                });
            Meaning { effects, gives: Some(name.to_owned()) }
        } else if ticked.is_empty() || is_among("yes ok allowed supported valid", bare) {
            Effect::Unknown("the document says only that the operands are allowed").into()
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
        let joined = effects.into_iter().reduce(|all, next| all?.joined(next?));
        (Some(operator.to_owned()), joined.flatten().unwrap_or(otherwise.clone()))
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
    Some(match result {
        Kind::Int if all(&[Kind::Int]) && is_among(ARITHMETIC, name) => Effect::Int(name),
        Kind::Float if are_numbers && is_among(ARITHMETIC, name) => Effect::Float(name),
        Kind::String if are_strings && is_among("add concat", name) => Effect::Concat,
        Kind::Bool if all(&[Kind::Bool]) && is_among("and or not", name) => Effect::Logic(name),
        Kind::Bool if all(&[Kind::Bool]) && is_among("eq ne", name) => {
            Effect::Comparison(name, compared(operands))
        }
        Kind::Bool if (are_numbers || are_strings) && is_among("eq ne lt le gt ge", name) => {
            Effect::Comparison(name, compared(operands))
        }
        _ => return None,
    })
}

/// For the results of a truth table, or the words for each right operand.
fn of_folded(cell: &Cell, operands: &[Kind], vocabulary: &Vocabulary) -> Option<Effect> {
    match &cell.folded {
        Folded::No => None,
        Folded::ByValue => of_truth_table(&cell.word, operands, vocabulary),
        Folded::ByRight(words) => short_circuit(cell, words, operands, vocabulary),
    }
}

fn of_truth_table(word: &str, operands: &[Kind], vocabulary: &Vocabulary) -> Option<Effect> {
    let result = |part: &str| match part {
        "true" | "false" => Some(Effect::Constant(part.to_owned())),
        LEFT_OUT => Some(Effect::Open("the truth table leaves these operands out")),
        _ if is_refusal(part) => Some(Effect::Error),
        _ => (vocabulary.kind(vocabulary.type_named(part)?) == Kind::Null)
            .then(|| Effect::Constant("null".to_owned())),
    };
    let results = word.split(BY_VALUE).map(result).collect::<Option<Vec<_>>>()?;
    Some(match (operands, results.len()) {
        ([Kind::Bool, Kind::Bool], 4) => match word {
            AND => Effect::Logic("and"),
            OR => Effect::Logic("or"),
            "true/false/false/true" => Effect::Comparison("eq", compared(operands)),
            "false/true/true/false" => Effect::Comparison("ne", compared(operands)),
            _ => Effect::ByTwoBools(results),
        },
        ([Kind::Bool, Kind::Bool], _) => return None,
        ([Kind::Bool], _) if word == "false/true" => Effect::Logic("not"),
        ([Kind::Bool, ..], 2) => Effect::ByOneBool(Side::Left, results),
        ([_, Kind::Bool], 2) => Effect::ByOneBool(Side::Right, results),
        _ => return None,
    })
}

/// For an operator that may skip its right operand. `words` has one for each type of that.
fn short_circuit(
    cell: &Cell,
    words: &[(String, String)],
    operands: &[Kind],
    vocabulary: &Vocabulary,
) -> Option<Effect> {
    let word_for = |kind| {
        let found = words.iter().find(|(right, _)| vocabulary.kind(right) == kind);
        found.map(|(_, word)| word.as_str())
    };
    let stop = match word_for(Kind::Bool).filter(|_| operands == [Kind::Bool])? {
        AND => false,
        OR => true,
        word if vocabulary.kind(vocabulary.type_named(word)?) == Kind::Bool => {
            names_of(&cell.operator, false).next()? == "or"
        }
        _ => return None,
    };
    // A result for another type on the right may hold even where that is skipped.
    let is_known = |(right, word): &(String, String)| {
        vocabulary.kind(right) == Kind::Bool
            || is_refusal(word)
            || Some(word.as_str()) == word_for(Kind::Bool)
    };
    let mut others = vocabulary.scalars().filter(|&kind| kind != Kind::Bool).peekable();
    let refuses_others =
        others.peek().is_some() && others.all(|kind| word_for(kind).is_some_and(is_refusal));
    words.iter().all(is_known).then_some(Effect::ShortCircuit { stop, refuses_others })
}

/// Whether a word that stands beside others is an error.
fn is_refusal(word: &str) -> bool {
    is_error(word) || word == "X"
}

fn compared(operands: &[Kind]) -> Compared {
    Compared {
        int_with_float: operands.contains(&Kind::Int) && operands.contains(&Kind::Float),
        strings_or_bools: operands.iter().any(|kind| matches!(kind, Kind::String | Kind::Bool)),
    }
}
