//! Regular expressions over bytes: checked when a pack loads, and built when first used.

use std::sync::OnceLock;

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, HirKind, Look};

#[derive(Debug)]
pub(crate) struct Pattern {
    pub(super) hir: Hir,
    /// The name of each group in parentheses, or `None` for one that has none.
    pub groups: Vec<Option<String>>,
    /// The bytes that a match can start with, which spares most searches and most builds.
    first_bytes: OnceLock<[bool; 256]>,
    regex: OnceLock<Option<Regex>>,
}

impl Pattern {
    /// A pattern for the start of a text or, if `whole`, for all of it. An error has its offset.
    pub fn new(text: &str, whole: bool) -> Result<Self, (usize, String)> {
        let parsed = regex_syntax::ParserBuilder::new().utf8(false).build().parse(text);
        let hir = parsed.map_err(|error| match &error {
            regex_syntax::Error::Parse(it) => (it.span().start.offset, it.kind().to_string()),
            regex_syntax::Error::Translate(it) => (it.span().start.offset, it.kind().to_string()),
            _ => (0, error.to_string()),
        })?;
        if hir.properties().look_set().contains_word_unicode() {
            return Err((
                0,
                r"a word boundary is written `(?-u:\b)`, and knows only ASCII".to_owned(),
            ));
        }
        let mut groups = Vec::new();
        if size(&hir, &mut groups) > MOST_STATES {
            return Err((0, "the pattern repeats too much to be compiled".to_owned()));
        }
        let hir = if whole { Hir::concat(vec![hir, Hir::look(Look::End)]) } else { hir };
        Ok(Self { hir, groups, first_bytes: OnceLock::new(), regex: OnceLock::new() })
    }

    /// A pattern that matches a text if `text` does at any place in it.
    pub fn anywhere(text: &str) -> Result<Self, (usize, String)> {
        let (anything, sought) = (Self::new("(?s-u).*?", false)?, Self::new(text, false)?);
        Ok(Self { hir: Hir::concat(vec![anything.hir, sought.hir]), ..sought })
    }

    /// A pattern that matches if one of these does. Its groups mean nothing.
    pub fn any_of<'p>(patterns: impl Iterator<Item = &'p Self>) -> Self {
        let hir = Hir::alternation(patterns.map(|it| without_groups(&it.hir)).collect());
        Self { hir, groups: Vec::new(), first_bytes: OnceLock::new(), regex: OnceLock::new() }
    }

    pub fn matches_nothing_at_all(&self) -> bool {
        self.hir.properties().minimum_len() == Some(0)
    }

    /// The length of the match at the start of `text`.
    pub fn length(&self, text: &[u8]) -> Option<usize> {
        let input = Input::new(text).anchored(Anchored::Yes);
        self.regex_for(text)?.search_half(&input).map(|end| end.offset())
    }

    /// The text of each group in the match at the start of `text`; empty if it took no part.
    pub fn captures<'t>(&self, text: &'t [u8]) -> Option<Vec<&'t [u8]>> {
        if self.groups.is_empty() {
            return self.length(text).map(|_| Vec::new());
        }
        let regex = self.regex_for(text)?;
        let mut slots = vec![None; 2 * (self.groups.len() + 1)];
        regex.search_slots(&Input::new(text).anchored(Anchored::Yes), &mut slots)?;
        let groups = slots.as_chunks().0.iter().skip(1).map(|&[start, end]| {
            start.zip(end).map_or(&text[..0], |(start, end)| &text[start.get()..end.get()])
        });
        Some(groups.collect())
    }

    fn regex_for(&self, text: &[u8]) -> Option<&Regex> {
        let first_bytes = self.first_bytes.get_or_init(|| first_bytes(&self.hir));
        if text.first().is_some_and(|&first| !first_bytes[usize::from(first)]) {
            return None;
        }
        let build = || {
            let config = Regex::config().utf8_empty(false).auto_prefilter(false);
            Regex::builder().configure(config.nfa_size_limit(None)).build_from_hir(&self.hir).ok()
        };
        self.regex.get_or_init(build).as_ref()
    }
}

/// Far more than any literal needs, and far less than fills the memory.
const MOST_STATES: usize = 200_000;

/// Roughly how many states the pattern compiles to. Adds its groups to `groups` on the way.
fn size(hir: &Hir, groups: &mut Vec<Option<String>>) -> usize {
    use regex_syntax::hir::Class;
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => 1,
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Class(Class::Unicode(class)) => 1 + class.ranges().len(),
        HirKind::Repetition(repeated) => size(&repeated.sub, groups)
            .saturating_mul(repeated.max.unwrap_or(repeated.min).max(1) as usize),
        HirKind::Capture(group) => {
            groups.resize(groups.len().max(group.index as usize), None);
            groups[group.index as usize - 1] = group.name.as_deref().map(str::to_owned);
            size(&group.sub, groups)
        }
        HirKind::Concat(parts) | HirKind::Alternation(parts) => {
            parts.iter().fold(0, |total, part| total.saturating_add(size(part, groups)))
        }
    }
}

/// Two patterns number their groups alike, which one regex cannot have.
fn without_groups(hir: &Hir) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(without_groups).collect();
    match hir.kind() {
        HirKind::Capture(group) => without_groups(&group.sub),
        HirKind::Repetition(repeated) => {
            Hir::repetition(repeated.with(without_groups(&repeated.sub)))
        }
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        _ => hir.clone(),
    }
}

fn first_bytes(hir: &Hir) -> [bool; 256] {
    let mut possible = [false; 256];
    let starts = Extractor::new().limit_literal_len(1).limit_class(64).extract(hir);
    let Some(starts) = starts.literals() else { return [true; 256] };
    for start in starts {
        let Some(&first) = start.as_bytes().first() else { return [true; 256] };
        possible[usize::from(first)] = true;
    }
    possible
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_at_the_start_or_whole() {
        let pattern = |whole| Pattern::new(r"(?<sign>-)?([0-9]+)", whole).unwrap();
        assert_eq!(pattern(false).length(b"12x"), Some(2));
        assert_eq!(pattern(false).length(b"x12"), None);
        assert_eq!(pattern(true).captures(b"12x"), None);
        assert_eq!(pattern(true).captures(b"12"), Some(vec![&b""[..], b"12"]));
        assert_eq!(pattern(true).groups, [Some("sign".to_owned()), None]);
    }

    #[test]
    fn a_word_boundary_that_could_never_match_is_refused() {
        assert!(Pattern::new(r"a\b", false).is_err());
        assert_eq!(Pattern::new(r"a(?-u:\b)", false).unwrap().length(b"a b"), Some(1));
    }

    #[test]
    fn a_pattern_that_would_fill_the_memory_is_refused() {
        assert!(Pattern::new("((a{1000}){1000}){1000}", false).is_err());
    }
}
