//! The short notation for values, used in case files and reports.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Integer, Value};
use crate::base::error::{Error, Result};
use crate::base::limits::VALUE_DEPTH;
use crate::base::text::{abridged, is_unprintable, printable};

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) if value.is_nan() => f.write_str("nan"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::String(bytes) => write_quoted(f, '"', bytes),
            Self::Char(value) => write_quoted(f, '\'', value.to_string().as_bytes()),
            Self::Symbol(name) if !name.is_empty() && name.chars().all(is_word) => {
                write!(f, ":{name}")
            }
            Self::Symbol(name) => {
                f.write_char(':').and_then(|()| write_quoted(f, '"', name.as_bytes()))
            }
            Self::List(items) => write_items(f, "[", items, "]", |f, item| item.fmt(f)),
            Self::Tuple(items) if items.len() == 1 => write!(f, "({},)", items[0]),
            Self::Tuple(items) => write_items(f, "(", items, ")", |f, item| item.fmt(f)),
            Self::Map(entries) => {
                write_items(f, "{", entries, "}", |f, (key, value)| write!(f, "{key} => {value}"))
            }
            Self::Maybe(None) => f.write_str("none"),
            Self::Maybe(Some(value)) => write!(f, "yes({value})"),
            Self::Range { start, end, inclusive } => {
                write!(f, "{start}{}", if *inclusive { "..=" } else { ".." })?;
                end.iter().try_for_each(|end| write!(f, "{end}"))
            }
            Self::Function => f.write_str("<function>"),
            Self::Object => f.write_str("<object>"),
            Self::Controller => f.write_str("<controller>"),
            Self::Named(name, content) => match **content {
                Self::Null => write!(f, "<{}>", printable(name)),
                _ => write!(f, "{}({content})", printable(name)),
            },
        }
    }
}

fn write_items<T>(
    f: &mut fmt::Formatter<'_>,
    open: &str,
    items: &[T],
    close: &str,
    write_item: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        write_item(f, item)?;
    }
    f.write_str(close)
}

fn write_quoted(f: &mut fmt::Formatter<'_>, quote: char, bytes: &[u8]) -> fmt::Result {
    f.write_char(quote)?;
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character == quote || character == '\\' || is_unprintable(character) {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
    }
    f.write_char(quote)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut reader = Reader { rest: text };
        let value = reader.value(0)?;
        if reader.rest.trim().is_empty() {
            Ok(value)
        } else {
            Err(reader.expected("the end of the value"))
        }
    }
}

struct Reader<'t> {
    rest: &'t str,
}

impl<'t> Reader<'t> {
    fn value(&mut self, depth: usize) -> Result<Value> {
        if depth > VALUE_DEPTH {
            return Err(Error::new(format!(
                "the value is nested over the limit of {VALUE_DEPTH} levels"
            )));
        }
        let inner = |reader: &mut Self| reader.value(depth + 1);
        if self.eat("[") {
            self.items("]", inner).map(Value::List)
        } else if self.eat("(") {
            self.items(")", inner).map(Value::Tuple)
        } else if self.eat("{") {
            let entry = |reader: &mut Self| {
                Ok((inner(reader)?, reader.expect("=>").and_then(|()| inner(reader))?))
            };
            self.items("}", entry).map(Value::Map)
        } else if self.eat("yes(") {
            let value = inner(self)?;
            self.expect(")").map(|()| Value::Maybe(Some(Box::new(value))))
        } else if self.eat("\"") {
            self.quoted('"').map(Value::String)
        } else if self.eat("'") {
            let character = self.quoted_text('\'')?.parse();
            character
                .map(Value::Char)
                .map_err(|_| self.expected("one character between the single quotes"))
        } else if self.eat(":\"") {
            self.quoted_text('"').map(Value::Symbol)
        } else if self.eat(":") {
            Ok(Value::Symbol(self.take_while(is_word).to_owned()))
        } else {
            let word = self.take_while(|c| is_word(c) || "+-.<>=".contains(c));
            if is_type_name(word) && self.eat("(") {
                let content = inner(self)?;
                return self.expect(")").map(|()| Value::named(word, content));
            }
            bare_word(word).ok_or_else(|| {
                Error::new(format!("`{}` is not a value", abridged(word, 40))).hint(
                    "values look like null, true, 3, 3.0, \"text\", 'c', :name, [1, 2], \
                     {1 => 2}, yes(1) or 0..5",
                )
            })
        }
    }

    fn items<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") {
                self.expect(close)?;
                break;
            }
        }
        Ok(items)
    }

    fn quoted_text(&mut self, quote: char) -> Result<String> {
        String::from_utf8(self.quoted(quote)?)
            .map_err(|_| self.expected("UTF-8 between the quotes"))
    }

    fn quoted(&mut self, quote: char) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let character = match self.next().ok_or_else(|| self.expected("a closing quote"))? {
                character if character == quote => return Ok(bytes),
                '\\' if self.rest.starts_with('x') => {
                    let byte = self.rest.get(1..3).and_then(|digits| hex::decode(digits).ok());
                    bytes.extend(byte.ok_or_else(|| self.expected("two hex digits"))?);
                    self.rest = &self.rest[3..];
                    continue;
                }
                '\\' => self
                    .escape()
                    .ok_or_else(|| self.expected(r#"one of \n \r \t \\ \" \' \xHH \u{H}"#))?,
                character => character,
            };
            bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }

    fn escape(&mut self) -> Option<char> {
        match self.next()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'u' => {
                let (digits, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
                self.rest = rest;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            }
            literal @ ('\\' | '"' | '\'') => Some(literal),
            _ => None,
        }
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let end = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        let end = self.rest[..end].find("=>").unwrap_or(end);
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        Error::new(format!("expected {what} in the value, found `{}`", abridged(self.rest, 20)))
    }
}

fn is_type_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(|c| is_word(c) || c == '-')
}

fn bare_word(word: &str) -> Option<Value> {
    if let Some((start, end)) = word.split_once("..") {
        let (inclusive, end) = end.strip_prefix('=').map_or((false, end), |end| (true, end));
        let end = if end.is_empty() { None } else { Some(Integer::from_decimal(end)?) };
        return Some(Value::Range { start: Integer::from_decimal(start)?, end, inclusive });
    }
    Some(match word {
        "null" => Value::Null,
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        "none" => Value::Maybe(None),
        "<function>" => Value::Function,
        "<object>" => Value::Object,
        "<controller>" => Value::Controller,
        _ if word.starts_with('<') => {
            let name = word[1..].strip_suffix('>').filter(|name| is_type_name(name))?;
            Value::named(name, Value::Null)
        }
        _ => Integer::from_decimal(word)
            .map(Value::Int)
            .or_else(|| word.parse().ok().map(Value::Float))?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_reads_back_as_it_is_written() {
        let text = concat!(
            r#"[null, true, -3, 0.1, -0.0, 1e100, inf, -inf, nan, "é\n\"\xff\u{1b}", '\'', "#,
            r#":a, :"a b", (), (1,), (1, 2), {:k => [], 1 => {}}, yes(none), 0..5, -1..=2, "#,
            r#"3.., <function>, <object>, <controller>, <undefined>, bytes("a"), set([1])]"#,
        );
        assert_eq!(text.parse::<Value>().unwrap().to_string(), text);
    }

    #[test]
    fn broken_notation_is_an_error() {
        for text in [
            "",
            "[1",
            "\"a",
            "'ab'",
            "1 2",
            "{1}",
            "\"\\q\"",
            "\"\\xé\"",
            "hello",
            &"[".repeat(10_000),
        ] {
            assert!(text.parse::<Value>().is_err(), "{text}");
        }
    }
}
