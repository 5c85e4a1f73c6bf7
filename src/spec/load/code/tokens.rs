//! Cuts the text of a rule into tokens.

use std::ops::Range;

use super::{Mistake, Parsed};
use crate::spec::is_word;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::spec::load) enum Lexed<'t> {
    Word(&'t str),
    /// A name in backticks, which is never a keyword.
    Quoted(&'t str),
    Symbol(&'static str),
    /// Digits, with their base.
    Int(String, u32),
    Float(f64),
    Text(Vec<u8>),
    End,
}

#[derive(Clone, Debug)]
pub(in crate::spec::load) struct Token<'t> {
    pub lexed: Lexed<'t>,
    pub span: Range<usize>,
    pub starts_line: bool,
}

/// The longer before those that they start with.
const SYMBOLS: [&str; 21] = [
    "...", "==", "!=", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "%", "(", ")", "[", "]", ",",
    ";", ".", "|",
];

pub(super) fn cut(text: &str) -> Parsed<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut end = 0;
    loop {
        let mut rest = text[end..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
        let start = text.len() - rest.len();
        let starts_line = text[end..start].contains('\n');
        if rest.is_empty() {
            tokens.push(Token { lexed: Lexed::End, span: end..end, starts_line });
            return Ok(tokens);
        }
        let (lexed, length) = next(rest).map_err(|mistake| mistake.moved_by(start))?;
        end = start + length;
        tokens.push(Token { lexed, span: start..end, starts_line });
    }
}

/// The token that `text` starts with, and its length.
fn next(text: &str) -> Parsed<(Lexed<'_>, usize)> {
    let closed = |opening: usize, quote: char| {
        let inside = text[opening..].split_once(quote).map(|(inside, _)| inside);
        inside.ok_or_else(|| Mistake::new(0..opening, "this quote is not closed"))
    };
    let word = &text[..text.find(|c| !is_word(c)).unwrap_or(text.len())];
    if text.starts_with("r\"") {
        closed(2, '"').map(|raw| (Lexed::Text(raw.into()), raw.len() + 3))
    } else if text.starts_with('`') {
        closed(1, '`').map(|name| (Lexed::Quoted(name), name.len() + 2))
    } else if text.starts_with('"') {
        quoted(text)
    } else if text.starts_with(|first: char| first.is_ascii_digit()) {
        number(text)
    } else if !word.is_empty() {
        Ok((Lexed::Word(word), word.len()))
    } else if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)) {
        Ok((Lexed::Symbol(symbol), symbol.len()))
    } else {
        let stray = &text[..text.ceil_char_boundary(1)];
        Err(Mistake::new(0..stray.len(), format!("`{stray}` has no meaning in a rule"))
            .hint("logic is `and`, `or` and `not`; bits are `int.and`; texts are in double quotes"))
    }
}

fn number(text: &str) -> Parsed<(Lexed<'_>, usize)> {
    let (bytes, is_hex) = (text.as_bytes(), text.starts_with("0x"));
    let goes_on = |at: usize| match bytes[at] {
        b'.' => bytes.get(at + 1).is_some_and(u8::is_ascii_digit),
        b'+' | b'-' => !is_hex && bytes[at - 1] == b'e',
        byte => is_word(byte.into()),
    };
    let length = (1..text.len()).find(|&at| !goes_on(at)).unwrap_or(text.len());
    let written = text[..length].replace('_', "");
    let (digits, base) = if is_hex { (&written[2..], 16) } else { (&written[..], 10) };
    if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base)) {
        return Ok((Lexed::Int(digits.to_owned(), base), length));
    }
    let float = written.parse().map_err(|_| Mistake::new(0..length, "this is not a number"))?;
    Ok((Lexed::Float(float), length))
}

fn quoted(text: &str) -> Parsed<(Lexed<'_>, usize)> {
    let mut bytes = Vec::new();
    let mut at = 1;
    loop {
        let Some(plain) = text[at..].find(['"', '\\']) else {
            return Err(Mistake::new(0..1, "this quote is not closed"));
        };
        bytes.extend(&text.as_bytes()[at..at + plain]);
        at += plain + 1;
        if text[..at].ends_with('"') {
            return Ok((Lexed::Text(bytes), at));
        }
        let (meant, length) = escape(&text[at..]).ok_or_else(|| {
            Mistake::new(at - 1..at + 1, "this is no escape")
                .hint(r#"there are \n \r \t \\ \" \xHH and \u{H}; in r"…", a backslash is itself"#)
        })?;
        bytes.extend(meant);
        at += length;
    }
}

/// What the text after a backslash stands for, and how much of it does so.
fn escape(text: &str) -> Option<(Vec<u8>, usize)> {
    Some(match text.bytes().next()? {
        b'n' => (vec![b'\n'], 1),
        b'r' => (vec![b'\r'], 1),
        b't' => (vec![b'\t'], 1),
        itself @ (b'\\' | b'"') => (vec![itself], 1),
        b'x' => (hex::decode(text.get(1..3)?).ok()?, 3),
        _ => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
            (character.to_string().into_bytes(), digits.len() + 3)
        }
    })
}
