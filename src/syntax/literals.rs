//! Finds the pack's literals in a program. Their rules give their values.

use super::parser::Parser;
use super::{Expr, Literal, Parse, Rejection, Spelling};
use crate::base::text::abridged;
use crate::spec::is_word;
use crate::value::{Outcome, Phase};

impl Parser<'_, '_> {
    /// The literal that starts right here, if one does.
    pub fn literal(&mut self) -> Parse<Option<Expr>> {
        let (spec, rest, start) = (self.spec, self.rest(), self.position);
        let found = spec.longest_match(spec.literals.iter().enumerate(), rest.as_bytes());
        // A keyword such as `NaN` is not the start of a longer name.
        let stands_alone = |&(_, length): &(usize, usize)| {
            rest.split_at_checked(length).is_some_and(|(text, after)| {
                !(text.starts_with(char::is_alphabetic)
                    && text.ends_with(is_word)
                    && after.starts_with(|next| spec.syntax.is_letter(next)))
            })
        };
        let Some((index, length)) = found.filter(stands_alone) else { return Ok(self.keyword()) };

        self.position += length;
        self.cover(start, "0");
        let read = self.notation.literals.read(index, rest, length, &mut self.rules);
        let literal = read.map_err(|(outcome, fault)| match outcome {
            Outcome::Error(_, message) => {
                self.reject(start..self.position, Outcome::Error(Phase::Syntax, message))
            }
            _ => Box::new(Rejection { fault, ..*self.reject(start..self.position, outcome) }),
        })?;
        let barred = spec.literals[index].error_before;
        if let Some(more) = barred.and_then(|it| spec[it].length(self.rest().as_bytes())) {
            let text = abridged(&rest[..rest.ceil_char_boundary(length + more)], 40);
            return Err(self.error(start..self.position + more, format!("`{text}` is no literal")));
        }
        Ok(Some(Expr::Literal(literal, Spelling(Some(rest[..length].into())))))
    }

    /// Null, true or false.
    pub fn keyword(&mut self) -> Option<Expr> {
        let syntax = &self.spec.syntax;
        let keywords = [
            (&syntax.null, Literal::Null),
            (&syntax.r#true, Literal::Bool(true)),
            (&syntax.r#false, Literal::Bool(false)),
        ];
        let is_next = |(word, _): &(&Option<String>, _)| {
            word.as_ref().is_some_and(|it| self.eat_adjacent(it))
        };
        let (_, literal) = keywords.into_iter().find(is_next)?;
        self.note(if literal == Literal::Null { "null-literal" } else { "bool-literal" });
        Some(Expr::literal(literal))
    }
}
