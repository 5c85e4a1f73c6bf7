//! Reads numbers and the keywords that are values.

use super::parser::Parser;
use super::{Literal, Parse};
use crate::base::c_numbers::strtod;
use crate::spec::{Leniency, LiteralOverflow, is_word, wrap_int};
use crate::value::Outcome;

impl Parser<'_, '_> {
    /// The literal that starts right here, if one does.
    pub fn literal(&mut self) -> Parse<Option<Literal>> {
        let syntax = &self.spec.syntax;
        let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let rest = self.rest();
        if starts_with_digit(rest.strip_prefix('.').unwrap_or(rest)) {
            return self.number().map(Some);
        }
        if let Some(quote) = rest.chars().next().filter(|first| syntax.quotes.contains(first)) {
            return self.string(quote).map(|bytes| Some(Literal::String(bytes)));
        }
        let keywords = [
            (&syntax.null, Literal::Null),
            (&syntax.r#true, Literal::Bool(true)),
            (&syntax.r#false, Literal::Bool(false)),
        ];
        let found = keywords
            .into_iter()
            .find(|(word, _)| word.as_ref().is_some_and(|word| self.eat_adjacent(word)));
        Ok(found.map(|(_, literal)| {
            self.note(if literal == Literal::Null { "null-literal" } else { "bool-literal" });
            literal
        }))
    }

    fn number(&mut self) -> Parse<Literal> {
        let start = self.position;
        let prefixes = &self.spec.syntax.int_prefixes;
        let literal =
            match prefixes.iter().find(|(prefix, _)| self.rest().starts_with(prefix.as_str())) {
                Some((prefix, &base)) => {
                    self.position += prefix.len();
                    self.note(&format!("{prefix}-literal"));
                    self.after_prefix(base, start)?
                }
                None => self.decimal()?,
            };
        let is_greedy = self.spec.syntax.greedy_numbers;
        if self.take_while(|next| is_word(next) || (is_greedy && next == '.')).is_empty() {
            Ok(literal)
        } else {
            Err(self.error(start..self.position, "this is not a number"))
        }
    }

    fn after_prefix(&mut self, base: u32, start: usize) -> Parse<Literal> {
        let syntax = &self.spec.syntax;
        let digits = self.digits(base)?;
        let has_more = self.rest().starts_with(['.', 'p', 'P']);
        if base == 16
            && syntax.hex_floats
            && has_more
            && let Some((float, rest)) = strtod(&self.text[start..])
        {
            self.position = self.text.len() - rest.len();
            self.note("hex-float");
            return Ok(Literal::Float(float));
        }
        if base == 16 && syntax.hex_wraps && !digits.is_empty() {
            let low = digits.chars().filter_map(|digit| digit.to_digit(base));
            let low = low.fold(0, |int: i128, digit| (int << 4) | i128::from(digit));
            return Ok(Literal::Int(wrap_int(low, self.spec.settings.int_bits.value)));
        }
        self.int(&digits, base, start)
    }

    fn decimal(&mut self) -> Parse<Literal> {
        let start = self.position;
        let whole = self.digits(10)?;
        let whole_end = self.position;
        let has_prefix = whole == "0" && self.rest().starts_with(['o', 'O', 'X', 'B']);
        if has_prefix || (whole.len() > 1 && whole.starts_with('0')) {
            self.permit(self.spec.syntax.leading_zeros, start, "a number that starts this way")?;
        }
        self.fraction(start)?;
        self.exponent(start)?;
        if self.position == whole_end {
            return self.int(&whole, 10, start);
        }
        self.note("float-literal");
        self.permit(self.spec.syntax.floats, start, "a number with a fraction")?;
        let written = &self.text[start..self.position];
        written.parse().map(Literal::Float).map_err(|_| {
            self.unspecified(
                start..self.position,
                "the document shows digit separators only in ints",
            )
        })
    }

    fn fraction(&mut self, start: usize) -> Parse<()> {
        let syntax = &self.spec.syntax;
        let Some(after_point) =
            self.rest().strip_prefix('.').filter(|after| !after.starts_with('.'))
        else {
            return Ok(());
        };
        let has_whole = self.position > start;
        self.position += 1;
        if !self.digits(10)?.is_empty() {
            return self.permit(
                if has_whole { Leniency::Allowed } else { syntax.leading_point },
                start,
                "a number that starts with a point",
            );
        }
        self.note("trailing-point");
        // Before a name or a bracket, the point may as well begin a method or a cast.
        let may_be_operator = after_point.starts_with(|next| is_word(next) || next == '(')
            && exponent_digits(after_point).is_none();
        let leniency = if may_be_operator && syntax.trailing_point == Leniency::Error {
            Leniency::Open
        } else {
            syntax.trailing_point
        };
        self.permit(leniency, start, "a number that ends in a point")
    }

    fn exponent(&mut self, start: usize) -> Parse<()> {
        let Some(digits) = exponent_digits(self.rest()) else { return Ok(()) };
        let is_usual = !self.rest().starts_with('E') && !self.rest().starts_with("e+");
        self.position = self.text.len() - digits.len();
        self.digits(10)?;
        self.note("exponent");
        self.permit(self.spec.syntax.exponents, start, "a number with an exponent")?;
        let spelling = if is_usual { Leniency::Allowed } else { self.spec.syntax.other_exponents };
        self.permit(spelling, start, "an exponent with `E` or `+`")
    }

    /// The digits that come next, without their separators.
    pub fn digits(&mut self, base: u32) -> Parse<String> {
        let start = self.position;
        let separator = self.spec.syntax.digit_separator;
        let written = self.take_while(|c| c.is_digit(base) || Some(c) == separator);
        let Some(separator) = separator.filter(|&separator| written.contains(separator)) else {
            return Ok(written.to_owned());
        };
        self.note("digit-separator");
        if written.split(separator).any(str::is_empty) {
            self.permit(Leniency::Open, start, "a digit separator that is not between two digits")?;
        }
        Ok(written.replace(separator, ""))
    }

    /// The literal of these digits, which began at `start`.
    pub fn int(&mut self, digits: &str, base: u32, start: usize) -> Parse<Literal> {
        let settings = &self.spec.settings;
        if digits.is_empty() {
            return Err(self.error(start..self.position, "this number has no digits"));
        }
        let value = i128::from_str_radix(digits, base).ok();
        if let Some(value) = value.filter(|&value| settings.holds_literal(value)) {
            return Ok(Literal::Int(value));
        }
        self.note_rule(settings.int_literal_overflow.rule);
        let span = start..self.position;
        match (settings.int_literal_overflow.value, value) {
            (LiteralOverflow::SyntaxError, _) => {
                Err(self.error(span, "this number is too large for an int"))
            }
            (LiteralOverflow::Open, _) => Err(self
                .unspecified(span, "the document does not say what so large an int literal means")),
            (_, Some(value)) => Ok(Literal::Int(value)),
            (LiteralOverflow::Float, None) if base == 10 => {
                Ok(Literal::Float(digits.parse().unwrap_or(f64::INFINITY)))
            }
            (_, None) => Err(self.reject(
                span,
                Outcome::Unsupported("the number is over the limit of 128 bits".to_owned()),
            )),
        }
    }
}

/// If `text` starts with an exponent: the text from its digits on.
fn exponent_digits(text: &str) -> Option<&str> {
    let signed = text.strip_prefix(['e', 'E'])?;
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    digits.starts_with(|c: char| c.is_ascii_digit()).then_some(digits)
}
