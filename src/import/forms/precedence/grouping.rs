//! Associativity: from a column, or else from the text around the table.

use super::{Reader, Tier};
use crate::import::Level;
use crate::import::words::lexicon::{Fixity, Operator};
use crate::import::words::prose::sentences;
use crate::import::words::{has_any, is_among, words};
use crate::spec::Binding;

/// The words that a cell may have beside its direction.
const FILLER: &str = "to from assoc associative associativity associates associate groups";

pub(super) fn in_cell(text: &str) -> Option<Binding> {
    let words = words(text);
    let words: Vec<_> =
        words.iter().map(String::as_str).filter(|word| !is_among(FILLER, word)).collect();
    Some(match words[..] {
        ["left" | "l"] | ["left" | "l", "right" | "r"] | ["ltr" | "lr"] => Binding::Left,
        ["right" | "r"] | ["right" | "r", "left" | "l"] | ["rtl" | "rl"] => Binding::Right,
        ["none" | "non" | "no" | "not" | "nonassoc" | "nonassociative"] => Binding::Never,
        ["require" | "requires", "parentheses"] => Binding::Never,
        [] if text.trim() == "→" => Binding::Left,
        [] if text.trim() == "←" => Binding::Right,
        _ => return None,
    })
}

pub(super) fn is_direction(text: &str) -> bool {
    matches!(in_cell(text), Some(Binding::Left | Binding::Right))
}

pub(super) fn is_whole_cell(text: &str) -> bool {
    in_cell(text).is_some() || is_among("n/a na - – —", text)
}

/// Parts a line such as `* / (left-associative)` into its operators and its associativity.
pub(super) fn split_off(line: &str) -> (String, &str) {
    let starts = line.match_indices(' ').map(|(at, _)| at + 1);
    let mut tails =
        starts.filter(|&at| line[at..].starts_with(|c: char| c == '(' || c.is_alphabetic()));
    let is_all = |tail: &str| !tail.contains('`') && tail.len() > 3 && in_cell(tail).is_some();
    let at = tails.find(|&at| is_all(&line[at..])).unwrap_or(line.len());
    (line[..at].to_owned(), &line[at..])
}

/// Gives each level the grouping of its tier.
pub(super) fn resolve(reader: &mut Reader<'_>, tiers: &[Tier], levels: &mut [Level]) {
    for (tier, level) in tiers.iter().zip(levels.iter_mut()) {
        let Some(&first) = tier.groups.first() else { continue };
        if tier.groups.iter().all(|&other| other == first) {
            level.groups = first;
        } else {
            reader
                .note(tier.line, "the rows of this level group differently, so that is left open");
        }
    }
    fill_blanks(reader, tiers, levels);
    let blank = tiers
        .iter()
        .zip(levels.iter_mut())
        .filter(|(tier, level)| tier.groups.is_empty() && level.groups == Binding::Open);
    by_text(reader, &mut blank.map(|(_, level)| level).collect::<Vec<_>>());
    let open = levels.iter().filter(|level| level.groups == Binding::Open && is_binary(level));
    let count = open.count();
    if count > 0 {
        reader.remark(format!("levels whose associativity is not read, and is left open: {count}"));
    }
}

/// A column that is filled in only where it changes stands for cells that span rows.
fn fill_blanks(reader: &mut Reader<'_>, tiers: &[Tier], levels: &mut [Level]) {
    let mut downwards: Vec<_> = tiers.iter().zip(levels).collect();
    downwards.sort_by_key(|(tier, _)| tier.line);
    let given: Vec<_> = downwards.iter().filter_map(|(tier, _)| tier.groups.first()).collect();
    if given.len() < 2 || given.windows(2).any(|pair| pair[0] == pair[1]) {
        return;
    }
    let mut above = Binding::Open;
    for (tier, level) in downwards {
        if tier.groups.is_empty() && above != Binding::Open {
            level.groups = above;
            reader.remark("a level with no associativity is taken to have that of the row above");
        }
        above = level.groups;
    }
}

/// Reads "all are left-associative, except `**`" and the like. The general rule holds only if
/// every exception names its operators.
fn by_text(reader: &mut Reader<'_>, levels: &mut [&mut Level]) {
    let context = reader.context;
    let (mut general, mut loose_ends, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    let mut is_named = vec![false; levels.len()];
    for block in context.before.iter().chain(context.after) {
        let sentences = block.prose().into_iter().flat_map(sentences);
        for sentence in sentences.filter(|sentence| !stated(sentence).is_empty()) {
            lines.push(block.line);
            let marked =
                ["except", "Except", " but ", " while ", " whereas ", ", all ", " and all "]
                    .iter()
                    .fold(sentence.to_owned(), |text, word| {
                        text.replace(word, &format!(";{word}"))
                    });
            for clause in marked.split(';') {
                let is_exception = has_any(clause, "except exception");
                let groups = match stated(clause)[..] {
                    [groups] => groups,
                    [] if !is_exception => continue,
                    _ => Binding::Open,
                };
                let mut operators = context.operators_mentioned(clause);
                if has_any(clause, "conditional ternary") {
                    operators.extend(["?:", "if else"].map(|symbol| Operator::new(symbol, false)));
                }
                let is_general = !is_exception
                    && has_any(
                        clause,
                        "all other others otherwise same equal rest remaining default highest",
                    );
                if is_general && !has_any(clause, "unary") && operators.is_empty() {
                    general.push(groups);
                } else if operators.is_empty() {
                    loose_ends.push(groups);
                }
                for (level, is_named) in levels.iter_mut().zip(&mut is_named) {
                    if operators.iter().any(|operator| level.has_infix(&operator.symbol)) {
                        let is_contested =
                            *is_named && ![groups, Binding::Open].contains(&level.groups);
                        level.groups = if is_contested { Binding::Open } else { groups };
                        *is_named = true;
                    }
                }
            }
        }
    }
    if let Some(&groups) = general.first()
        && general.iter().chain(&loose_ends).all(|&other| other == groups)
    {
        let rest = levels
            .iter_mut()
            .zip(is_named)
            .filter(|(level, is_named)| !is_named && is_binary(level));
        rest.for_each(|(level, _)| level.groups = groups);
    }
    if let Some(line) =
        lines.first().filter(|_| levels.iter().any(|level| level.groups != Binding::Open))
    {
        reader.remark(format!("associativity is taken from the text, from line {line} on"));
    }
}

/// Each grouping that a text speaks of.
fn stated(text: &str) -> Vec<Binding> {
    let text = format!(" {}", words(text).join(" "));
    if !["associat", "group", "precedence", "highest"].iter().any(|topic| text.contains(topic)) {
        return Vec::new();
    }
    let text = text.replace("left to right", "left assoc").replace("right to left", "right assoc");
    let says = |sides: &str| {
        let phrases = ["# assoc", "associate to the #", "associates to the #", "group to the #"];
        let mut phrases =
            sides.split(' ').flat_map(|side| phrases.map(|one| one.replace('#', side)));
        phrases.any(|phrase| text.contains(&format!(" {phrase}")))
    };
    let groupings =
        [("left", Binding::Left), ("right", Binding::Right), ("non not t", Binding::Never)];
    groupings.into_iter().filter(|(sides, _)| says(sides)).map(|(_, groups)| groups).collect()
}

fn is_binary(level: &Level) -> bool {
    level.operators.iter().any(|operator| operator.fixity == Fixity::Infix)
}
