//! Looks for what `refused` lists in the outline of a text that has parsed.
//!
//! In the outline each literal is `0`, each comment a blank and each line end a line feed, so that
//! a pattern sees only tokens.

use std::ops::Range;

use super::Parse;
use super::parser::Parser;
use crate::spec::RequestPart;

/// A stretch of the text, and what stands for it in the outline.
pub(super) type Cover = (Range<usize>, &'static str);

impl Parser<'_, '_> {
    /// Notes what stands in the outline for the text from `start` to here.
    pub fn cover(&mut self, start: usize, with: &'static str) {
        if !self.spec.syntax.refused.is_empty() {
            self.covers.push((start..self.position, with));
        }
    }

    /// Checks the text that has just been read, which is this part of a request.
    pub fn check_outline(&mut self, part: RequestPart) -> Parse<()> {
        let syntax = &self.spec.syntax;
        let Some(any) = syntax.any_refusal.filter(|_| !self.text.is_empty()) else { return Ok(()) };
        let (outline, places) = self.outline();
        if self.spec[any].length(outline.as_bytes()).is_none() {
            return Ok(());
        }
        for (refused, &pattern) in syntax.refused.iter().zip(&syntax.refusals) {
            if refused.only.is_none_or(|only| only == part)
                && let Some(end) = self.spec[pattern].length(outline.as_bytes())
            {
                let place = places.get(end.saturating_sub(1)).copied().unwrap_or_default();
                return Err(self.error(place..place, &refused.says));
            }
        }
        Ok(())
    }

    /// The outline, and for each of its bytes the place in the text.
    fn outline(&mut self) -> (String, Vec<usize>) {
        let mut covers = std::mem::take(&mut self.covers);
        covers.sort_by_key(|(span, _)| span.start);
        let mut covers = covers.into_iter().peekable();
        let mut outline = String::with_capacity(self.text.len());
        let (mut places, mut place, mut brackets) = (Vec::with_capacity(self.text.len()), 0, 0);

        while let Some(next) = self.text[place..].chars().next() {
            // Forms that were tried and given up have covered some text twice.
            while covers.next_if(|(span, _)| span.start < place).is_some() {}
            let length = if let Some((span, with)) = covers.next_if(|(it, _)| it.start == place) {
                outline += with;
                span.len()
            } else if let Some(length) = self.line_end_length(&self.text[place..]) {
                outline.push(if brackets > 0 && self.grammar.separates_lines { ' ' } else { '\n' });
                length
            } else {
                brackets += isize::from("([{".contains(next)) - isize::from(")]}".contains(next));
                outline.push(next);
                next.len_utf8()
            };
            places.resize(outline.len(), place);
            place += length;
        }
        (outline, places)
    }
}
