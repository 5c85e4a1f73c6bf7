//! The parser's eyes: blanks, comments, tokens and names, and the ways to reject what it sees.

use std::ops::Range;

use fnv::FnvHashSet;

use super::grammar::{Opening, Openings};
use super::parser::Parser;
use super::{Parse, Rejection};
use crate::base::text::abridged;
use crate::spec::{Leniency, is_word};
use crate::value::{Outcome, Phase};

/// Phones add this to an emoji to ask for its coloured form.
const EMOJI_PRESENTATION: char = '\u{fe0f}';

impl<'s, 't> Parser<'s, 't> {
    pub fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    /// Skips blanks and comments, line breaks included.
    pub fn skip_blanks(&mut self) {
        self.skip(true);
    }

    /// Skips blanks and comments, but stops at a line break that ends the statement.
    pub fn skip_blanks_in_statement(&mut self) {
        self.skip(self.state.enclosed || !self.grammar.separates_lines);
    }

    #[inline]
    fn skip(&mut self, across_lines: bool) {
        if self.may_be_at_blank() {
            self.skip_gap(across_lines);
        }
    }

    fn may_be_at_blank(&self) -> bool {
        let next = self.text.as_bytes().get(self.position);
        next.is_some_and(|&next| self.grammar.may_start_blank[usize::from(next)])
    }

    fn skip_gap(&mut self, across_lines: bool) {
        let syntax = &self.spec.syntax;
        loop {
            self.take_while(|c| match c {
                ' ' => true,
                _ if c.is_ascii_graphic() => false,
                _ if syntax.is_line_end(c) => across_lines,
                _ => c.is_ascii_whitespace() || syntax.other_blanks.contains(c),
            });
            if !self.may_be_at_blank() {
                return;
            }
            let start = self.position;
            if let Some(length) = self.comment_length() {
                self.position += length;
                self.note("comment");
                let has_line_end = self.has_line_end(start..self.position);
                self.cover(
                    start,
                    if has_line_end && !self.grammar.separates_lines { "\n" } else { " " },
                );
            } else if let Some(length) = self.continuation_length() {
                self.position += length;
                self.cover(start, " ");
            } else {
                return;
            }
        }
    }

    fn comment_length(&self) -> Option<usize> {
        let (syntax, rest) = (&self.spec.syntax, self.rest());
        let mut blocks = syntax.block_comments.iter().filter(|[open, _]| rest.starts_with(open));
        let is_block = blocks.clone().next().is_some();
        let closed = blocks.find_map(|[open, close]| {
            Some(open.len() + rest[open.len()..].find(close)? + close.len())
        });
        // Format 1 took Lua's `--[[` with no end for a line comment.
        if closed.is_some() || (is_block && !self.spec.is_format_1) {
            return closed;
        }
        let is_line = syntax.line_comments.iter().any(|marker| rest.starts_with(marker));
        is_line.then(|| rest.find(|c| syntax.is_line_end(c)).unwrap_or(rest.len()))
    }

    fn continuation_length(&self) -> Option<usize> {
        let marker = self.spec.syntax.line_continuation.as_ref()?;
        Some(marker.len() + self.line_end_length(self.rest().strip_prefix(marker)?)?)
    }

    /// The length of the line end that `text` starts with.
    pub fn line_end_length(&self, text: &str) -> Option<usize> {
        let first = text.chars().next().filter(|&first| self.spec.syntax.is_line_end(first))?;
        Some(if text.starts_with("\r\n") { 2 } else { first.len_utf8() })
    }

    pub fn has_line_end(&self, span: Range<usize>) -> bool {
        self.text[span].contains(|character| self.spec.syntax.is_line_end(character))
    }

    /// Takes `token` if it comes next, after any blanks. A word must end where the token does.
    pub fn eat(&mut self, token: &str) -> bool {
        let start = self.position;
        self.skip_blanks();
        let found = self.eat_adjacent(token);
        if !found {
            self.position = start;
        }
        found
    }

    /// Like [`Self::eat`], with no blanks before the token.
    #[inline]
    pub fn eat_adjacent(&mut self, token: &str) -> bool {
        // Most tokens that are tried differ at once, in more than their case.
        let firsts = self.text.as_bytes().get(self.position).zip(token.as_bytes().first());
        firsts.is_none_or(|(here, wanted)| here.eq_ignore_ascii_case(wanted)) && self.take(token)
    }

    fn take(&mut self, token: &str) -> bool {
        let Some((start, after)) = self.rest().split_at_checked(token.len()) else { return false };
        if !self.is_same_token(start, token) {
            return false;
        }
        if token.ends_with(is_word) && after.starts_with(|c| self.spec.syntax.is_letter(c)) {
            return false;
        }
        let after = if token.is_ascii() {
            after
        } else {
            after.strip_prefix(EMOJI_PRESENTATION).unwrap_or(after)
        };
        self.position = self.text.len() - after.len();
        true
    }

    pub fn is_same_token(&self, first: &str, second: &str) -> bool {
        first == second || (self.spec.syntax.ignore_case && first.eq_ignore_ascii_case(second))
    }

    /// Whether `look` succeeds here. Takes nothing.
    pub fn sees(&mut self, look: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.position;
        let found = look(self);
        self.position = start;
        found
    }

    pub fn expect(&mut self, token: &str) -> Parse<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !belongs(character)).unwrap_or(rest.len())];
        self.position += taken.len();
        taken
    }

    pub fn take_word(&mut self) -> &'t str {
        let syntax = &self.spec.syntax;
        self.take_while(|character| syntax.is_letter(character))
    }

    /// Whether `words`, which are in lower case if the language ignores case, have this one.
    pub fn is_among(&self, word: &str, words: &FnvHashSet<String>) -> bool {
        match self.spec.syntax.ignore_case {
            true => words.contains(&word.to_ascii_lowercase()),
            false => words.contains(word),
        }
    }

    /// Takes the next word if it is a name: no keyword, and not starting with a digit.
    pub fn eat_name(&mut self) -> Option<&'t str> {
        let start = self.position;
        self.skip_blanks();
        let word = self.take_word();
        let is_keyword = || self.is_among(word, &self.grammar.keywords);
        if word.starts_with(|c: char| !c.is_ascii_digit()) && !is_keyword() {
            return Some(word);
        }
        self.position = start;
        None
    }

    pub fn name(&mut self) -> Parse<String> {
        if let Some(name) = self.eat_name() {
            return Ok(name.to_owned());
        }
        let start = self.position;
        let mut words = self.spec.syntax.unsupported.iter().filter(|word| word.ends_with(is_word));
        let is_uncovered = words.any(|word| self.eat(word));
        Err(if is_uncovered {
            self.uncovered(start..self.position)
        } else {
            self.expected("a name")
        })
    }

    /// The longest of `openings` that starts right here, and where it ends. Takes nothing.
    pub fn find(&mut self, openings: &'s Openings) -> Option<(&'s Opening, usize)> {
        let start = self.position;
        openings.starting(self.rest()).iter().find_map(|opening| {
            let may_stand =
                opening.forms.is_empty() || opening.forms.iter().any(|it| self.allows(it.0));
            let matched = may_stand
                && self.eat_adjacent(&opening.tokens[0])
                && opening.tokens[1..].iter().all(|token| self.eat(token));
            let end = self.position;
            let found = matched && !(opening.has_bare_twin && self.at_end_of_expression());
            self.position = start;
            found.then_some((opening, end))
        })
    }

    /// Whether no operand can come next. It may take some text.
    pub fn at_end_of_expression(&mut self) -> bool {
        let (syntax, end, stops) = (&self.spec.syntax, self.position, self.state.stops);
        self.skip_blanks_in_statement();
        self.rest()
            .chars()
            .next()
            .is_none_or(|next| ")]},;".contains(next) || syntax.is_line_end(next))
            || (syntax.line_ends_separate && self.has_line_end(end..self.position))
            || stops.iter().any(|stop| !stop.is_empty() && self.eat_adjacent(stop))
    }

    /// Records that the rule listing `event` under `on`, if there is one, was used.
    pub fn note(&mut self, event: &str) {
        self.rules.note(self.spec.rule_of_event(event));
    }

    /// Goes on if the language allows `what`, which began at `start`.
    pub fn permit(&self, leniency: Leniency, start: usize, what: &str) -> Parse<()> {
        match leniency {
            Leniency::Allowed => Ok(()),
            Leniency::Error => {
                Err(self.error(start..self.position, format!("{what} is not allowed")))
            }
            Leniency::Open => Err(self
                .unspecified(start..self.position, format!("the document does not show {what}"))),
        }
    }

    /// A syntax error at the next token.
    pub fn expected(&mut self, what: &str) -> Box<Rejection> {
        let end_of_last = self.position;
        self.skip_blanks();
        let start = self.position;
        let found = match (self.take_while(is_word), self.rest().chars().next()) {
            ("", None) => {
                let mut error = self.error(
                    end_of_last..end_of_last,
                    format!("expected {what}, but the program ends here"),
                );
                error.hint = Some("look for a missing operand or an unclosed bracket".to_owned());
                return error;
            }
            ("", Some(next)) => &self.rest()[..next.len_utf8()],
            (word, _) => word,
        };
        self.error(
            start..start + found.len(),
            format!("expected {what}, found `{}`", abridged(found, 40)),
        )
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Box<Rejection> {
        let mut error = self.reject(span, Outcome::Error(Phase::Syntax, message.into()));
        error.hint = Some(format!(
            "`opspec table {}` shows the operators and how they are written",
            self.spec.name
        ));
        error
    }

    pub fn unspecified(&self, span: Range<usize>, reason: impl Into<String>) -> Box<Rejection> {
        self.reject(span, Outcome::Unspecified(reason.into()))
    }

    /// Rejects the text at `span` as a feature that the document does not cover.
    pub fn uncovered(&self, span: Range<usize>) -> Box<Rejection> {
        let feature = abridged(self.text.get(span.clone()).unwrap_or_default().trim(), 40);
        self.reject(span, Outcome::Unsupported(format!("the document does not cover `{feature}`")))
    }

    pub fn reject(&self, span: Range<usize>, outcome: Outcome) -> Box<Rejection> {
        Box::new(Rejection {
            outcome,
            hint: None,
            span,
            in_setup: false,
            fault: None,
            rules: self.rules.clone(),
        })
    }
}
