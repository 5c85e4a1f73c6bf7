//! What the headings and the text above a table say about it.

use crate::import::document::{Block, Content, Table, plain};
use crate::import::words::labels::{Types, clean};
use crate::import::words::lexicon::{Operator, Usage, distinct, is_symbol};
use crate::import::words::mentions::{in_grammar, in_label, in_prose};
use crate::import::words::{has_any, is_among, words};

/// How many blocks above a table can still be about it.
pub(super) const REACH: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Context<'d> {
    /// The nearest first.
    pub headings: &'d [&'d str],
    /// The blocks above, in the same section.
    pub before: &'d [Block],
    /// Those of them that follow the last table of operands.
    pub introduction: &'d [Block],
    pub is_only_table: bool,
    pub types: &'d Types,
    /// The operators that the whole document writes out.
    pub spellings: &'d [Operator],
}

pub(super) struct Found {
    pub operators: Vec<Operator>,
    /// Where they come from, unless a title or the sentence above writes them out.
    pub inferred_from: Option<&'static str>,
}

fn found(operators: Vec<Operator>, inferred_from: Option<&'static str>) -> Option<Found> {
    (!operators.is_empty()).then_some(Found { operators, inferred_from })
}

impl Context<'_> {
    /// The operators that a cell is made of, if it is.
    pub fn operators_in(&self, label: &str) -> Vec<Operator> {
        in_label(label, self.types, Usage { near: &[], anywhere: self.spellings })
    }

    /// The operators of a table that has none in its rows and columns.
    pub fn operators(&self, titles: &[&str]) -> Option<Found> {
        let near = distinct(self.before.iter().flat_map(|block| written(block, self.types)));
        let usage = Usage { near: &near, anywhere: self.spellings };
        let read = |text: &&str, place| {
            found(in_prose(text), None).or_else(|| found(usage.named_in(text), Some(place)))
        };
        let heading = self.headings.first().and_then(|text| read(text, "the words of the heading"));
        let outer = || {
            let mut outer = self.headings.iter().skip(1).filter_map(|text| read(text, ""));
            found(outer.next()?.operators, Some("an outer heading"))
        };
        let mut chosen = titles
            .iter()
            .find_map(|title| read(title, "the words of its title"))
            .or_else(|| self.choose(heading, usage))
            .or_else(|| self.listed_above())
            .or_else(|| found(in_prose(self.headings.get(1)?), Some("an outer heading")))
            .or_else(|| self.family(titles, usage))
            .or_else(outer)?;
        chosen.operators.iter_mut().for_each(|operator| operator.unary |= self.is_unary());
        Some(chosen)
    }

    /// A heading is about its whole section, and so about the only table in it.
    fn choose(&self, heading: Option<Found>, usage: Usage<'_>) -> Option<Found> {
        let lead = self.introduced(usage);
        let Some(heading) = heading else { return lead };
        let spells_it_out = |lead: &Found| {
            heading.inferred_from.is_some()
                && lead.inferred_from.is_none()
                && heading.operators.iter().all(|named| lead.operators.contains(named))
        };
        let follows_another = self.introduction.len() < self.before.len();
        let opening = || {
            let first = self.introduction.iter().find_map(prose).filter(|_| follows_another)?;
            found(usage.named_in(sentences(first).first()?), Some("the words above it"))
        };
        lead.filter(|lead| !self.is_only_table || spells_it_out(lead))
            .or_else(opening)
            .or(Some(heading))
    }

    /// The operators of the paragraph that leads up to the table.
    fn introduced(&self, usage: Usage<'_>) -> Option<Found> {
        let paragraph = self.lead()?;
        let sentences = sentences(paragraph);
        let points_ahead = |sentence: &&&str| {
            sentences.len() == 1
                || sentence.ends_with(':')
                || has_any(sentence, "table matrix chart following follows below")
        };
        let read = |sentence: &&str| {
            let (written, named) = (in_prose(sentence), usage.named_in(sentence));
            if named.is_empty() || written.iter().any(|operator| is_symbol(&operator.symbol)) {
                return found(written, None);
            }
            found(distinct(named.into_iter().chain(written)), Some("the words above it"))
        };
        let mut pointing = sentences.iter().rev().filter(points_ahead);
        pointing.find_map(read).or_else(|| found(in_prose(paragraph), None))
    }

    /// The operators that a table, a grammar or the prose further up lists.
    fn listed_above(&self) -> Option<Found> {
        let in_blocks = |blocks: &[Block], wanted: fn(&Content) -> bool, place| {
            let blocks = blocks.iter().filter(|block| wanted(&block.content));
            found(distinct(blocks.flat_map(|block| written(block, self.types))), Some(place))
        };
        let (near, all) = (self.introduction, self.before);
        in_blocks(near, |content| matches!(content, Content::Table(_)), "the table above it")
            .or_else(|| {
                in_blocks(
                    all,
                    |content| matches!(content, Content::Code(_)),
                    "the grammar above it",
                )
            })
            .or_else(|| {
                in_blocks(near, |content| matches!(content, Content::Prose(_)), "the text above it")
            })
    }

    fn family(&self, titles: &[&str], usage: Usage<'_>) -> Option<Found> {
        let lead = self.lead().and_then(|paragraph| sentences(paragraph).pop());
        let mut texts = titles.iter().copied().chain(lead).chain(self.headings.first().copied());
        texts.find_map(|text| {
            found(usage.families_in(text), Some("the family that is named above it"))
        })
    }

    fn lead(&self) -> Option<&str> {
        self.introduction.iter().rev().take(2).find_map(prose)
    }

    /// Whether the nearest heading or the sentence above says `any` of these words.
    pub fn says(&self, any: &str) -> bool {
        let lead = self.lead().and_then(|paragraph| sentences(paragraph).pop());
        self.headings.first().into_iter().chain(&lead).any(|text| has_any(text, any))
    }

    pub fn is_unary(&self) -> bool {
        self.says("unary prefix") && !self.says("binary infix")
    }

    /// Whether the text gives the columns to the left operand and the rows to the right one.
    pub fn is_transposed(&self) -> bool {
        let words = words(self.lead().unwrap_or_default());
        // "The first column" is where the rows have their heads.
        let is_telling = |pair: &&[String]| {
            is_among("left right", &pair[1])
                || (is_among("row rows column columns", &pair[1])
                    && !is_among("first top header", &pair[0]))
        };
        let words = [&[String::new()], &words[..]].concat();
        let mut telling: Vec<_> =
            words.windows(2).filter(is_telling).map(|pair| pair[1].trim_end_matches('s')).collect();
        telling.dedup();
        let links =
            |one, other| telling.chunks(2).any(|pair| pair.contains(&one) && pair.contains(&other));
        links("left", "column") && links("right", "row")
    }

    /// The type that the section is about, as in "Integer" or "Operators on ints", out of `labels`.
    pub fn subject(&self, labels: &[String]) -> Option<String> {
        let short_lead = self.lead().filter(|lead| words(lead).len() <= 6);
        short_lead.iter().chain(self.headings.iter().take(2)).find_map(|text| {
            let whole = clean(text);
            let mut named = labels.iter().filter(|label| has_any(text, label));
            match (named.next(), named.next()) {
                (Some(label), None) => Some(label.clone()),
                _ => (!whole.contains(' ') && self.types.knows(&whole)).then_some(whole),
            }
        })
    }

    /// The heading above the nearest one.
    pub fn outer_section(&self) -> Option<String> {
        self.headings.get(1).map(|heading| plain(heading))
    }
}

/// The operators that a block writes out.
pub(super) fn written(block: &Block, types: &Types) -> Vec<Operator> {
    match &block.content {
        Content::Heading(_, text) | Content::Prose(text) => in_prose(text),
        Content::Code(code) => in_grammar(code),
        Content::Table(table) => in_table(table, types),
    }
}

fn in_table(table: &Table, types: &Types) -> Vec<Operator> {
    let usage = Usage { near: &[], anywhere: &[] };
    let cells = table.body().iter().flat_map(|row| row.texts().take(3));
    let spelled = cells.filter(|text| usage.called(text).is_none());
    distinct(spelled.flat_map(|text| in_label(text, types, usage)))
}

fn prose(block: &Block) -> Option<&str> {
    match &block.content {
        Content::Prose(text) => Some(text),
        _ => None,
    }
}

fn sentences(paragraph: &str) -> Vec<&str> {
    let (mut sentences, mut start, mut in_code) = (Vec::new(), 0, false);
    for (at, mark) in paragraph.match_indices(['`', '.']) {
        in_code ^= mark == "`";
        let mut after = paragraph[at + 1..].chars();
        let ends = after.next().is_some_and(char::is_whitespace)
            && !after.next().is_some_and(char::is_lowercase);
        if mark == "." && !in_code && ends {
            sentences.push(paragraph[start..=at].trim());
            start = at + 1;
        }
    }
    sentences.push(paragraph[start..].trim());
    sentences
}
