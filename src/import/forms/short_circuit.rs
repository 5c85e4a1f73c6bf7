//! Finds the logical operators of which a document says that they may skip their right operand.

use crate::import::document::{Content, Document};
use crate::import::words::lexicon::names_of;
use crate::import::words::mentions::in_prose;
use crate::import::words::prose::sentences;
use crate::import::words::{has_any, is_among, words};

const SKIPS: [&str; 14] = [
    "short circuit",
    "shortcircuit",
    "lazy",
    "lazily",
    "not evaluated",
    "not be evaluated",
    "t evaluated",
    "never evaluated",
    "only evaluate",
    "only be evaluated",
    "evaluated only",
    "right operand only",
    "second operand only",
    "without evaluating",
];

/// Each of `symbols` that is said to short-circuit, with the line that says so.
pub(in crate::import) fn find(document: &Document, symbols: &[&str]) -> Vec<(String, usize)> {
    let mut found: Vec<(String, usize)> = Vec::new();
    let mut heading = "";
    for block in document.blocks.iter().filter(|_| !symbols.is_empty()) {
        let passages = match &block.content {
            Content::Heading(_, text) => {
                heading = text;
                vec![(block.line, text.clone())]
            }
            Content::Prose(text) | Content::Item(text) => vec![(block.line, text.clone())],
            Content::Code(_) => Vec::new(),
            Content::Table(table) => {
                let rows = table.body().iter().map(|row| {
                    let cells = row.texts().map(|text| {
                        if is_logical(text) { format!("`{text}`") } else { text.into() }
                    });
                    (row.line, cells.collect::<Vec<_>>().join(" "))
                });
                rows.collect()
            }
        };
        for (line, passage) in passages {
            for symbol in lazy_in(&passage, heading, symbols) {
                if found.iter().all(|(known, _)| known != symbol) {
                    found.push((symbol.to_owned(), line));
                }
            }
        }
    }
    found
}

pub(in crate::import) fn is_logical(symbol: &str) -> bool {
    names_of(symbol, false).next().is_some_and(|name| is_among("and or", name))
}

/// A passage that speaks of skipping is about all the operators in it but those that it excepts.
/// If it has none, it is about those of its heading, or about all if it calls them logical.
fn lazy_in<'s>(passage: &str, heading: &str, symbols: &[&'s str]) -> Vec<&'s str> {
    let contrasted = [" while ", " whereas ", " but ", " unlike "]
        .iter()
        .fold(passage.to_owned(), |text, word| text.replace(word, &format!(";{word}")));
    let clauses =
        sentences(&contrasted).into_iter().flat_map(|sentence| match sentence.split_once(", ") {
            Some((contrast, rest)) if contrast.starts_with("Unlike") => vec![contrast, rest],
            _ => vec![sentence],
        });
    let clauses: Vec<_> = clauses.flat_map(|clause| clause.split(';')).collect();
    if !clauses.iter().any(|clause| skips(clause) == Some(true)) {
        return Vec::new();
    }
    let among = |text: &str| -> Vec<&'s str> {
        let written = in_prose(text);
        let is_written =
            |symbol: &&str| written.iter().any(|one| one.symbol.eq_ignore_ascii_case(symbol));
        symbols.iter().copied().filter(is_written).collect()
    };
    let mut lazy = among(passage);
    if in_prose(passage).is_empty() {
        lazy = among(heading);
        if in_prose(heading).is_empty()
            && has_any(&format!("{heading} {passage}"), "logical boolean")
        {
            lazy = symbols.to_vec();
        }
    }
    let excepted = clauses.iter().filter(|clause| skips(clause) == Some(false));
    let excepted: Vec<_> = excepted.flat_map(|clause| among(clause)).collect();
    lazy.retain(|symbol| !excepted.contains(symbol));
    lazy
}

/// Whether a clause says that an operand may be skipped, denies it, or does neither.
fn skips(clause: &str) -> Option<bool> {
    let text = words(clause).join(" ");
    let Some(at) = SKIPS.iter().filter_map(|phrase| text.find(phrase)).min() else {
        let denies = has_any(clause, "unlike eager eagerly")
            || text.contains("evaluates both")
            || text.contains("evaluate both");
        return denies.then_some(false);
    };
    let mut before = text[..at].split_whitespace().rev().take(4);
    let is_denied = before.any(|word| is_among("not no non never t cannot neither without", word));
    Some(!is_denied && !text.contains("guarantee that") && !text.contains("not guarantee"))
}
