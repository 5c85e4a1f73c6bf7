//! What the headings and the text above a table say about it.

use crate::import::document::{Block, Content, Table, plain};
use crate::import::words::labels::{Types, clean};
use crate::import::words::lexicon::{Operator, Usage, distinct, is_symbol};
use crate::import::words::mentions::{in_grammar, in_label, in_prose};
use crate::import::words::prose::{is_subject, main_clause, sentences};
use crate::import::words::{has_any, is_among, words};

/// How many blocks above a table can still be about it.
pub(super) const REACH: usize = 40;

const SENTENCE: &str = "the sentence above it";

#[derive(Clone, Copy)]
pub(super) struct Context<'d> {
    /// The nearest first.
    pub headings: &'d [&'d str],
    /// The blocks above, in the same section.
    pub before: &'d [Block],
    /// The blocks below, in the same section.
    pub after: &'d [Block],
    /// Those above that follow the last table of operands.
    pub introduction: &'d [Block],
    pub is_only_table: bool,
    pub types: &'d Types,
    /// The operators that the whole document writes out.
    pub spellings: &'d [Operator],
}

pub(super) struct Found {
    pub operators: Vec<Operator>,
    /// Where they come from, unless a title or a heading writes them out.
    pub inferred_from: Option<&'static str>,
}

fn found(operators: Vec<Operator>, inferred_from: Option<&'static str>) -> Option<Found> {
    (!operators.is_empty()).then_some(Found { operators, inferred_from })
}

impl<'d> Context<'d> {
    /// The operators that a cell is made of, if it is.
    pub fn operators_in(&self, label: &str) -> Vec<Operator> {
        in_label(label, self.types, Usage { near: &[], anywhere: self.spellings })
    }

    /// The operators that a text writes out or calls by name.
    pub fn operators_mentioned(&self, text: &str) -> Vec<Operator> {
        let usage = Usage { near: &[], anywhere: self.spellings };
        // "Of equal precedence" names no operator.
        let named = usage.named_in(&text.replace("equal ", "").replace("is equal", ""));
        distinct([in_prose(text), named, usage.families_in(text)].concat())
    }

    /// The operators of a table that has none in its rows and columns.
    pub fn operators(&self, titles: &[&str]) -> Option<Found> {
        let near = distinct(self.before.iter().flat_map(|block| match block.prose() {
            Some(text) => sentences(text).into_iter().map(main_clause).flat_map(in_prose).collect(),
            None => written(block, self.types),
        }));
        let usage = Usage { near: &near, anywhere: self.spellings };
        let read = |text: &&str, place| {
            let text = main_clause(text);
            found(in_prose(text), None).or_else(|| found(usage.named_in(text), Some(place)))
        };
        let heading = self.headings.first().and_then(|text| read(text, "the words of the heading"));
        let outer = || {
            let mut outer = self.headings.iter().skip(1).filter_map(|text| read(text, ""));
            found(outer.next()?.operators, Some("an outer heading"))
        };
        let in_titles = titles.iter().find_map(|title| read(title, "the words of its title"));
        let (lead, subjects) = (self.introduced(usage), self.subjects());
        let mut chosen = match (in_titles, heading) {
            (Some(titled), _) => titled,
            (None, Some(heading)) => self.choose(heading, lead, usage)?,
            (None, None) => match (lead, &subjects[..]) {
                // The text is about one operator, and leads up to the table with another.
                (Some(lead), [.., last]) if !overlap(&lead.operators, last) => return None,
                (Some(lead), _) => lead,
                (None, [only]) => found(only.clone(), Some("the text above it"))?,
                (None, [_, _, ..]) => self.listed_above()?,
                (None, []) => self
                    .listed_above()
                    .or_else(|| found(in_prose(self.headings.get(1)?), Some("an outer heading")))
                    .or_else(|| self.family(titles, usage))
                    .or_else(outer)?,
            },
        };
        chosen.operators.iter_mut().for_each(|operator| operator.unary |= self.is_unary());
        Some(chosen)
    }

    /// A heading is about its whole section, and so about the only table in it.
    fn choose(&self, mut heading: Found, lead: Option<Found>, usage: Usage<'_>) -> Option<Found> {
        let follows_another = self.introduction.len() < self.before.len();
        let opening = || {
            let first =
                self.introduction.iter().find_map(Block::prose).filter(|_| follows_another)?;
            found(
                usage.named_in(main_clause(sentences(first).first()?)),
                Some("the words above it"),
            )
        };
        let Some(lead) = lead else { return opening().or(Some(heading)) };
        let spells_it_out = heading.inferred_from.is_some()
            && lead.inferred_from == Some(SENTENCE)
            && heading.operators.iter().all(|named| lead.operators.contains(named));
        let agrees = overlap(&lead.operators, &heading.operators);
        let is_its_subject =
            self.subjects().last().is_some_and(|last| overlap(&lead.operators, last));
        let is_own = agrees || is_its_subject || lead.inferred_from != Some(SENTENCE);
        if spells_it_out || (!self.is_only_table && is_own) {
            return Some(lead);
        } else if is_its_subject && !agrees {
            // A symbol counts for more than a name, but two symbols contradict each other.
            return heading.inferred_from.map(|_| lead);
        } else if lead.operators != heading.operators {
            heading.inferred_from = Some("the heading, and not the sentence above it");
        }
        Some(heading)
    }

    /// The operators of the sentence that leads up to the table.
    fn introduced(&self, usage: Usage<'_>) -> Option<Found> {
        let sentences = sentences(self.lead()?);
        let points_ahead = |sentence: &&&str| {
            sentences.len() == 1
                || sentence.ends_with(':')
                || has_any(sentence, "table matrix chart following follows below")
        };
        let read = |sentence: &&str| {
            let clause = main_clause(sentence);
            let (written, named) = (in_prose(clause), usage.named_in(clause));
            if named.is_empty() || written.iter().any(|operator| is_symbol(&operator.symbol)) {
                return found(written, Some(SENTENCE));
            }
            found(distinct(named.into_iter().chain(written)), Some("the words above it"))
        };
        sentences.iter().rev().filter(points_ahead).find_map(read)
    }

    /// The different sets of operators that sentences above are about, and do not only mention.
    fn subjects(&self) -> Vec<Vec<Operator>> {
        let sentences = self.introduction.iter().filter_map(Block::prose).flat_map(sentences);
        let clauses = sentences.map(main_clause).filter(|clause| is_subject(clause));
        let mut subjects: Vec<_> =
            clauses.map(in_prose).filter(|found| !found.is_empty()).collect();
        subjects.dedup();
        subjects
    }

    /// The operators that a table or a grammar further up lists.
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
    }

    fn family(&self, titles: &[&str], usage: Usage<'_>) -> Option<Found> {
        let lead = self.lead().and_then(|paragraph| sentences(paragraph).pop());
        let mut texts = titles.iter().copied().chain(lead).chain(self.headings.first().copied());
        texts.find_map(|text| {
            found(usage.families_in(text), Some("the family that is named above it"))
        })
    }

    /// The paragraph right above.
    pub fn lead(&self) -> Option<&'d str> {
        self.introduction.iter().rev().take(2).find_map(Block::prose)
    }

    /// The last few paragraphs above, the nearest first, and then the heading.
    pub fn texts_above(&self) -> impl Iterator<Item = &'d str> + use<'d> {
        let paragraphs = self.introduction.iter().rev().filter_map(Block::prose).take(4);
        paragraphs.chain(self.headings.first().copied())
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
        Content::Heading(_, text) | Content::Prose(text) | Content::Item(text) => in_prose(text),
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

fn overlap(some: &[Operator], others: &[Operator]) -> bool {
    some.iter().any(|one| others.iter().any(|other| one.symbol == other.symbol))
}
