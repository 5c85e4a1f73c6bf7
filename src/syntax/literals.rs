//! Reads numbers, strings and the keywords that are values.

use super::parser::Parser;
use super::{Literal, Parse};
use crate::spec::{Leniency, LiteralOverflow, is_word};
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
                    let digits = self.digits(base)?;
                    self.int(&digits, base, start)?
                }
                None => self.decimal()?,
            };
        if self.take_while(is_word).is_empty() {
            Ok(literal)
        } else {
            Err(self.error(start..self.position, "this is not a number"))
        }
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
            && exponent_digits(after_point, 'e').is_none();
        let leniency = if may_be_operator && syntax.trailing_point == Leniency::Error {
            Leniency::Open
        } else {
            syntax.trailing_point
        };
        self.permit(leniency, start, "a number that ends in a point")
    }

    fn exponent(&mut self, start: usize) -> Parse<()> {
        let Some(digits) = exponent_digits(self.rest(), 'e') else { return Ok(()) };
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
            (_, None) => Err(self.reject(
                span,
                Outcome::Unsupported("the number is over the limit of 128 bits".to_owned()),
            )),
        }
    }

    /// The string that opens here with `quote`.
    pub fn string(&mut self, quote: char) -> Parse<Vec<u8>> {
        let start = self.position;
        let has_escapes = !self.spec.syntax.escapes.is_empty();
        self.position += quote.len_utf8();
        self.note(if quote == self.spec.syntax.quotes[0] {
            "string-literal"
        } else {
            "other-quotes"
        });
        let mut bytes = Vec::new();
        loop {
            bytes.extend(self.take_while(|c| c != quote && c != '\\').as_bytes());
            match self.next_character() {
                None => return Err(self.error(start..start + 1, "this string is not closed")),
                Some('\\') if has_escapes => self.escape(&mut bytes)?,
                Some('\\') => {
                    self.permit(
                        self.spec.syntax.other_escapes,
                        self.position - 1,
                        "a backslash in a string",
                    )?;
                    bytes.push(b'\\');
                }
                Some(_) => return Ok(bytes),
            }
        }
    }

    fn escape(&mut self, bytes: &mut Vec<u8>) -> Parse<()> {
        let syntax = &self.spec.syntax;
        let start = self.position - 1;
        self.note("escape");
        let three_digits =
            self.rest().get(..3).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
        if let Some(digits) = three_digits.filter(|_| syntax.byte_escapes) {
            self.position += digits.len();
            bytes.push(
                digits
                    .parse()
                    .map_err(|_| self.error(start..self.position, "a byte is at most 255"))?,
            );
            return Ok(());
        }
        let character = if syntax.unicode_escape_digits > 0 && self.eat_adjacent("u{") {
            self.unicode_escape(start)?
        } else {
            let Some(letter) = self.next_character() else { return Ok(()) };
            if !syntax.escapes.contains_key(&letter) {
                self.permit(syntax.other_escapes, start, "this escape")?;
                bytes.push(b'\\');
            }
            syntax.escapes.get(&letter).copied().unwrap_or(letter)
        };
        bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        Ok(())
    }

    fn unicode_escape(&mut self, start: usize) -> Parse<char> {
        let most = self.spec.syntax.unicode_escape_digits;
        self.note("unicode-escape");
        let digits = self.take_while(|c| c.is_ascii_hexdigit());
        match u32::from_str_radix(digits, 16) {
            Ok(code) if digits.len() <= most && self.eat_adjacent("}") => char::from_u32(code)
                .ok_or_else(|| {
                    self.unspecified(start..self.position, "this escape names no character")
                }),
            _ => Err(self
                .error(start..self.position, format!("`\\u{{…}}` takes 1 to {most} hex digits"))),
        }
    }

    pub fn next_character(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.position += character.len_utf8())
    }
}

/// If `text` starts with an exponent marked by `letter` in either case: the text from its digits on.
fn exponent_digits(text: &str, letter: char) -> Option<&str> {
    let signed = text.strip_prefix([letter, letter.to_ascii_uppercase()])?;
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    digits.starts_with(|c: char| c.is_ascii_digit()).then_some(digits)
}
