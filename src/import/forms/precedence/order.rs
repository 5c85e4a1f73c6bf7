//! Tells at which end a precedence table has its tightest level.

use super::{Reader, Tier};
use crate::import::document::{Row, Table};
use crate::import::words::lexicon::Fixity;
use crate::import::words::prose::sentences;
use crate::import::words::{is_among, words};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum End {
    First,
    Last,
}

const TIGHT: &str = "high higher highest tight tighter tightest tightly strong stronger strongest \
                     strongly greatest";
const LOOSE: &str =
    "low lower lowest loose looser loosest loosely weak weaker weakest weakly least";

/// Pairs in which nearly every language binds the one more tightly than the other.
const CUSTOM: [(&str, &str); 6] =
    [("/", "+"), ("*", "+"), ("/", "<"), ("/", "=="), ("&&", "||"), ("and", "or")];

/// Sorts the tiers, and tells whether the document or the user gives the order in words.
pub(super) fn put_tightest_first(
    reader: &mut Reader<'_>,
    table: &Table,
    tiers: &mut [Tier],
) -> Result<bool, String> {
    let numbers: Vec<_> = tiers.iter().filter_map(|tier| number(&tier.label)).collect();
    let is_sorted = numbers.is_sorted() || numbers.iter().rev().is_sorted();
    if !is_sorted {
        if numbers.len() < tiers.len() {
            return Err("whose levels are neither in order nor all numbered".to_owned());
        }
        tiers.sort_by(|one, other| {
            number(&one.label).unwrap_or(0.0).total_cmp(&number(&other.label).unwrap_or(0.0))
        });
        reader.remark("the rows are put in the order of their numbers, the smallest first");
    }
    let ends = [tiers.first(), tiers.last()].map(|tier| number(&tier?.label));
    let own = table.titles.iter().map(String::as_str).chain(table.rows[0].texts());
    let texts = own.chain(reader.context.texts_above()).flat_map(sentences);
    let said = texts.flat_map(|sentence| in_sentence(sentence, ends, is_sorted));
    let told = reader.told.tightest;
    let stated = told.or_else(|| marked(table, tiers)).or_else(|| agreed(said));

    reader.found.heeded.extend(told.map(|_| reader.line));
    let usual = customary(tiers);
    let end = stated.or(usual).ok_or_else(|| {
        format!("that does not say which end binds most tightly; {}", hint(reader))
    })?;
    let name = if end == End::First { "first" } else { "last" };
    if stated.is_none() {
        reader.remark(format!("the {name} level is taken for the tightest, going by custom"));
    } else if told.is_none() && usual.is_some_and(|usual| usual != end) {
        let message = format!("the text has the {name} level for the tightest, against custom");
        reader.remark(format!("{message}; {}", hint(reader)));
    }
    if end == End::Last {
        tiers.reverse();
    }
    Ok(stated.is_some())
}

pub(super) fn is_stated_in(text: &str) -> bool {
    sentences(text).iter().any(|sentence| !in_sentence(sentence, [None; 2], true).is_empty())
}

pub(super) fn hint(reader: &Reader<'_>) -> String {
    format!("`--tightest {}=first` or `=last` settles it", reader.line)
}

/// The number in `3`, `3.`, `3 (highest)` or `Level 3`.
pub(super) fn number(label: &str) -> Option<f64> {
    let first = label.split_whitespace().find(|word| !is_among("level group", word))?;
    let digits =
        first.split(['[', '(']).next()?.trim_start_matches('#').trim_end_matches(['.', ':', ')']);
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}

/// By a "highest" or "lowest" that stands beside the first or the last level.
fn marked(table: &Table, tiers: &[Tier]) -> Option<End> {
    let mark = |label: &str| {
        let words = words(label);
        let mut marks = words.iter().filter_map(|word| is_tight(word)).filter(|_| words.len() <= 3);
        marks.next().filter(|_| marks.next().is_none())
    };
    let at = |tier: Option<&Tier>, row: Option<&Row>| {
        let lone_word = row.map(|row| row.text(0)).filter(|text| !text.contains(' '));
        mark(&tier?.label).or_else(|| mark(lone_word?))
    };
    let first =
        at(tiers.first(), table.body().first()).map(|is_tight| End::First.unless(!is_tight));
    let last = at(tiers.last(), table.body().last()).map(|is_tight| End::Last.unless(!is_tight));
    agreed(first.into_iter().chain(last))
}

/// What a sentence says of the order. `ends` are the numbers of the first and the last level.
fn in_sentence(sentence: &str, ends: [Option<f64>; 2], is_sorted: bool) -> Vec<End> {
    let clauses = sentence.replace(" and ", ",");
    let by_place =
        clauses.split([',', ';']).filter_map(|clause| in_clause(&words(clause), ends, is_sorted));
    let by_run = in_run(&words(&sentence.replace('→', " to "))).filter(|_| is_sorted);
    by_run.map_or_else(|| by_place.collect(), |end| vec![end])
}

/// "From highest to lowest", "in decreasing order".
fn in_run(words: &[String]) -> Option<End> {
    words.iter().enumerate().find_map(|(at, word)| {
        let mut after = words[at + 1..].iter().filter(|word| *word != "the");
        let is_order = |word: &String| is_among("order precedence priority binding strength", word);
        match word.as_str() {
            "decreasing" | "descending" => after.take(2).any(is_order).then_some(End::First),
            "increasing" | "ascending" => after.take(2).any(is_order).then_some(End::Last),
            "to" => {
                let is_tight_last = is_tight(after.next()?)?;
                let mut before = words[..at].iter().rev().take(6);
                let differs = before.any(|word| is_tight(word) == Some(!is_tight_last));
                differs.then_some(End::First.unless(is_tight_last))
            }
            _ => None,
        }
    })
}

/// "The weakest come first", "level 1 binds most tightly", "tighter than the rows below".
fn in_clause(words: &[String], ends: [Option<f64>; 2], is_sorted: bool) -> Option<End> {
    let than = words.iter().position(|word| word == "than").unwrap_or(words.len());
    let is_in_time = words.iter().any(|word| {
        is_among(
            "evaluated applied performed executed processed done computed calculated grouped \
                  parsed happen occur operand column argument",
            word.trim_end_matches('s'),
        )
    });
    let is_number =
        |at: usize| words.get(at).is_some_and(|word| is_among("number numbers value values", word));
    let place = |at: usize| {
        let word = words[at].as_str();
        match (word.parse::<f64>().ok(), ends) {
            (Some(own), _) if ends.contains(&Some(own)) => {
                Some(End::First.unless(ends[0] != Some(own)))
            }
            (_, [Some(first), Some(last)]) if is_number(at + 1) => {
                let is_large =
                    is_tight(word).or(is_among("larger bigger greater smaller", word)
                        .then_some(word != "smaller"))?;
                Some(End::First.unless(is_large == (first < last)))
            }
            _ if !is_sorted || (is_in_time && is_among("first last earlier later", word)) => None,
            _ if is_among("first top upper earlier", word) || at > than && word == "above" => {
                Some(End::First)
            }
            _ if is_among("last bottom later", word)
                || at > than && is_among("below under", word) =>
            {
                Some(End::Last)
            }
            _ => None,
        }
    };
    let strength = (0..than)
        .filter(|&at| !is_number(at + 1))
        .find_map(|at| Some(is_tight(&words[at])? != (at > 0 && words[at - 1] == "less")))?;
    let own = (0..than).find_map(place);
    let end = own.or_else(|| Some((than..words.len()).find_map(place)?.unless(true)))?;
    Some(end.unless(!strength))
}

fn customary(tiers: &[Tier]) -> Option<End> {
    let is_infix = |fixity| matches!(fixity, None | Some(Fixity::Infix));
    // A symbol that has two places may be a prefix operator in either.
    let places = |symbol: &'static str| {
        let has = move |tier: &Tier| {
            tier.operators
                .iter()
                .any(|one| one.symbol.eq_ignore_ascii_case(symbol) && is_infix(one.fixity))
        };
        (0..tiers.len()).filter(move |&at| has(&tiers[at]))
    };
    let votes = CUSTOM.iter().filter_map(|(tighter, looser)| {
        let pairs = places(tighter).flat_map(|one| places(looser).map(move |other| (one, other)));
        agreed(
            pairs
                .filter(|(one, other)| one != other)
                .map(|(one, other)| End::First.unless(one > other)),
        )
    });
    agreed(votes)
}

fn is_tight(word: &str) -> Option<bool> {
    (is_among(TIGHT, word) || is_among(LOOSE, word)).then(|| is_among(TIGHT, word))
}

fn agreed(mut ends: impl Iterator<Item = End>) -> Option<End> {
    ends.next().filter(|&first| ends.all(|other| other == first))
}

impl End {
    /// This end, or else the other.
    fn unless(self, is_other: bool) -> Self {
        if (self == Self::First) == is_other { Self::Last } else { Self::First }
    }
}
