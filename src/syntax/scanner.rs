//! The parser's eyes: blanks, comments, tokens and names, and the ways to reject what it sees.

use std::ops::Range;

use super::grammar::{Opening, Openings};
use super::parser::Parser;
use super::{Parse, Rejection};
use crate::base::text::abridged;
use crate::spec::{Leniency, RuleId, is_word, note_rule};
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
        self.skip(
            self.state.enclosed
                || !self.spec.syntax.separators.iter().any(|separator| separator == "\n"),
        );
    }

    fn skip(&mut self, across_lines: bool) {
        let syntax = &self.spec.syntax;
        let next = self.text.as_bytes().get(self.position);
        if next.is_none_or(|&next| !self.grammar.may_start_blank[usize::from(next)]) {
            return;
        }
        loop {
            let rest = self.rest().trim_start_matches(|c: char| {
                let is_blank = c.is_ascii_whitespace()
                    || (!c.is_ascii_graphic() && syntax.other_blanks.contains(c));
                is_blank && (across_lines || c != '\n')
            });
            self.position = self.text.len() - rest.len();
            if rest
                .bytes()
                .next()
                .is_none_or(|next| !self.grammar.may_start_blank[usize::from(next)])
            {
                return;
            }
            let block = syntax.block_comments.iter().find_map(|[open, close]| {
                let inside = rest.strip_prefix(open.as_str())?.find(close.as_str())?;
                Some(open.len() + inside + close.len())
            });
            let is_line =
                || syntax.line_comments.iter().any(|marker| rest.starts_with(marker.as_str()));
            let Some(length) =
                block.or_else(|| is_line().then(|| rest.find('\n').unwrap_or(rest.len())))
            else {
                return;
            };
            self.position += length;
            self.note("comment");
        }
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
        if token.ends_with(is_word) && after.starts_with(is_word) {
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

    /// Takes the next word if it is a name: no keyword, and not starting with a digit.
    pub fn eat_name(&mut self) -> Option<&'t str> {
        let start = self.position;
        self.skip_blanks();
        let word = self.take_while(is_word);
        let is_keyword = match self.spec.syntax.ignore_case {
            true => self.grammar.keywords.contains(&word.to_ascii_lowercase()),
            false => self.grammar.keywords.contains(word),
        };
        if word.starts_with(|c: char| !c.is_ascii_digit()) && !is_keyword {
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

    fn at_end_of_expression(&mut self) -> bool {
        let (end, stops) = (self.position, self.state.stops);
        self.skip_blanks_in_statement();
        self.rest().chars().next().is_none_or(|next| ")]},;\n".contains(next))
            || (self.spec.syntax.line_ends_separate && self.text[end..self.position].contains('\n'))
            || stops.iter().any(|stop| !stop.is_empty() && self.eat_adjacent(stop))
    }

    /// Records that the rule listing `event` under `on`, if there is one, was used.
    pub fn note(&mut self, event: &str) {
        self.note_rule(self.spec.rule_of_event(event));
    }

    pub fn note_rule(&mut self, rule: Option<RuleId>) {
        note_rule(&mut self.rules, rule);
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
