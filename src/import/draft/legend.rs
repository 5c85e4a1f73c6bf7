//! Gives the words of a table their meaning, where that is plain.

use std::fmt;

use indexmap::IndexMap;

use super::vocabulary::Vocabulary;
use super::{grid_word, key, string};
use crate::import::Cell;
use crate::import::words::labels::without_footnotes;
use crate::import::words::{is_among, words};
use crate::spec::Kind;

/// The keys of a legend's entry, with their values as TOML.
#[derive(PartialEq)]
pub(super) struct Meaning(Vec<(String, String)>);

impl Meaning {
    pub fn todo(what: &str) -> Self {
        Self::of("todo", what)
    }

    pub fn open(reason: &str) -> Self {
        Self::of("open", reason)
    }

    pub fn is_todo(&self) -> bool {
        self.0.iter().any(|(key, _)| key == "todo")
    }

    fn of(key: &str, value: &str) -> Self {
        Self(vec![(key.to_owned(), string(value))])
    }

    fn with(mut self, key: &str, toml: impl Into<String>) -> Self {
        self.0.push((key.to_owned(), toml.into()));
        self
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys: Vec<_> = self.0.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        write!(f, "{{ {} }}", keys.join(", "))
    }
}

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
        let meaning = if is_error(bare) || (has_other_words && is_among("x ×", bare)) {
            Meaning::of("error", "runtime")
        } else if is_among("true false", bare) {
            let value = format!("{{ value = \"{}\" }}", bare.to_lowercase());
            Meaning::of("does", "constant").with("with", value)
        } else if let Some(name) = vocabulary.type_named(&word).or(vocabulary.type_named(ticked)) {
            of_type(name, &cells, vocabulary)
        } else if ticked.is_empty() || is_among("yes ok allowed supported valid", bare) {
            unsettled("the document says only that the operands are allowed")
        } else {
            Meaning::todo("say what this word does")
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

fn unsettled(reason: &str) -> Meaning {
    Meaning::of("does", "unsettled").with("with", format!("{{ reason = {} }}", string(reason)))
}

/// A word that names the result's type. Its value is settled where only one operation fits.
fn of_type(name: &str, cells: &[&Cell], vocabulary: &Vocabulary) -> Meaning {
    let mut uses: IndexMap<&str, Vec<Vec<Kind>>> = IndexMap::new();
    for cell in cells {
        let kinds = cell.operands.labels().into_iter().map(|label| vocabulary.kind(label));
        uses.entry(vocabulary.operator(cell)).or_default().push(kinds.collect());
    }
    let meanings = uses.iter().map(|(operator, operands)| {
        // No program reaches a cell of an opaque type, so such a cell has no say.
        let reached = operands.iter().filter(|kinds| !kinds.contains(&Kind::Opaque));
        let mut fitting = reached.map(|kinds| primitive(operator, kinds, vocabulary.kind(name)));
        let first = fitting.next().flatten();
        let agreed = first.filter(|first| fitting.all(|other| other.as_ref() == Some(first)));
        (
            operator,
            agreed.unwrap_or_else(|| unsettled("the document gives only the type of the result")),
        )
    });
    let meaning = match meanings.clone().next() {
        Some((_, first)) if meanings.clone().all(|(_, other)| other == first) => first,
        _ => meanings.fold(Meaning(Vec::new()), |shared, (operator, own)| {
            shared.with(&format!("per.{}", key(operator)), own.to_string())
        }),
    };
    meaning.with("gives", string(name))
}

fn primitive(operator: &str, operands: &[Kind], result: Kind) -> Option<Meaning> {
    const ARITHMETIC: &str = "add sub mul div rem neg";
    let all = |kinds: &[Kind]| operands.iter().all(|kind| kinds.contains(kind));
    let (are_numbers, are_strings) = (all(&[Kind::Int, Kind::Float]), all(&[Kind::String]));
    let step = if operator == "mod" { "rem" } else { operator };
    let family = match result {
        Kind::Int if all(&[Kind::Int]) && is_among(ARITHMETIC, step) => "int",
        Kind::Float if are_numbers && is_among(ARITHMETIC, step) => "float",
        Kind::Bool if all(&[Kind::Bool]) && is_among("and or not", step) => "logic",
        Kind::String if are_strings && is_among("add concat", step) => {
            return Some(Meaning::of("does", "string.concat"));
        }
        Kind::Bool if are_numbers || are_strings => return comparison(step),
        Kind::Bool if all(&[Kind::Bool]) && is_among("eq ne", step) => return comparison(step),
        _ => return None,
    };
    Some(Meaning::of("does", &format!("{family}.{step}")))
}

fn comparison(operator: &str) -> Option<Meaning> {
    let holds = match operator {
        "eq" => r#""equal""#,
        "ne" => r#""less", "greater", "unordered""#,
        "lt" => r#""less""#,
        "le" => r#""less", "equal""#,
        "gt" => r#""greater""#,
        "ge" => r#""greater", "equal""#,
        _ => return None,
    };
    Some(Meaning::of("does", "compare.test").with("with", format!("{{ holds = [{holds}] }}")))
}
