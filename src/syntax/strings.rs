//! Reads strings and their escapes.

use super::Parse;
use super::parser::Parser;
use crate::base::c_numbers::is_c_blank;

impl Parser<'_, '_> {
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
            let plain = self.take_while(|c| c != quote && c != '\\');
            if plain.contains(['\n', '\r']) {
                self.permit(self.spec.syntax.multiline_strings, start, "a line break in a string")?;
            }
            bytes.extend(plain.as_bytes());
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
        if let Some(byte) = self.byte_escape(start)? {
            bytes.push(byte);
            return Ok(());
        }
        if let Some(after) = syntax.blanks_escape.and_then(|mark| self.rest().strip_prefix(mark)) {
            self.position = self.text.len() - after.trim_start_matches(is_c_blank).len();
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

    fn byte_escape(&mut self, start: usize) -> Parse<Option<u8>> {
        let syntax = &self.spec.syntax;
        let (marker, base, lengths) = match self.rest().starts_with('x') {
            true if syntax.hex_escapes => (1, 16, 2..=2),
            false if syntax.byte_escapes => {
                (0, 10, if syntax.short_byte_escapes { 1 } else { 3 }..=3)
            }
            _ => return Ok(None),
        };
        let digits = &self.rest()[marker..];
        let length = digits.chars().take(*lengths.end()).take_while(|c| c.is_digit(base)).count();
        if !lengths.contains(&length) {
            return Ok(None);
        }
        self.position += marker + length;
        u8::from_str_radix(&digits[..length], base)
            .map(Some)
            .map_err(|_| self.error(start..self.position, "a byte is at most 255"))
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
