//! Text with the name of the place it came from.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::error::{Error, Result};

/// The version that the JSON of `table`, `import` and the like declares as `format`.
#[cfg(feature = "cli")]
pub(crate) const FORMAT: i64 = 1;
/// The latest version of a pack's files, in which cells hold rules.
pub(crate) const PACK_FORMAT: i64 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// For messages only.
    pub path: String,
    pub text: String,
}

impl Source {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }

    /// Reads UTF-8 or UTF-16, drops a byte-order mark and makes every line end in `\n`.
    pub fn decode(path: impl Into<String>, bytes: &[u8]) -> Result<Self> {
        let (encoding, mark_length) = detect_encoding(bytes);
        let bytes = &bytes[mark_length..];
        let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
            return Err(undecodable(path.into(), encoding, bytes));
        };
        Ok(Self::new(path, with_unix_line_ends(text)))
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::new(message).at(self, span)
    }

    /// The line, counted from 1, that holds the byte at `offset`.
    pub fn line_of(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// Parses one of our TOML files. `T` has a field for the key `format`, which is checked here.
    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T> {
        self.parse_toml_up_to(PACK_FORMAT)
    }

    /// The same for a kind of file that has the formats from 1 to `newest`.
    pub fn parse_toml_up_to<T: DeserializeOwned>(&self, newest: i64) -> Result<T> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<Spanned<i64>>,
        }
        let located = |error: toml::de::Error| {
            let span = error.span().unwrap_or(0..0);
            let first = self.text.get(span.start..).and_then(|rest| rest.chars().next());
            let hint = match first.filter(|it| it.is_whitespace() && !it.is_ascii()) {
                Some(blank) => format!("this blank is U+{:04X}; TOML wants a space", blank as u32),
                None => "the file is TOML; docs/ describes the keys of each kind of file".into(),
            };
            self.error(span, error.message()).hint(hint)
        };
        let table = toml::de::DeTable::parse(&self.text).map_err(located)?;
        let mut header = table.get_ref().iter().filter(|(key, _)| key.get_ref() == "format");
        let header = header.next().map(|(key, value)| (key.clone(), value.clone()));
        let header = Spanned::new(0..0, header.into_iter().collect::<toml::de::DeTable<'_>>());
        match Header::deserialize(toml::de::Deserializer::from(header)).map_err(located)?.format {
            None => Err(self
                .error(0..0, "the file does not say which format it is in")
                .hint(format!("add `format = {newest}` as its first line"))),
            Some(format) if !(1..=newest).contains(format.get_ref()) => Err(self
                .error(
                    format.span(),
                    format!("this release reads format {newest}, not format {}", format.get_ref()),
                )
                .hint("a later format needs a later release of opspec")),
            Some(_) => T::deserialize(toml::de::Deserializer::from(table)).map_err(located),
        }
    }
}

/// Where a byte of a TOML string's value stands in `written`, the string with its quotes.
pub(crate) fn offset_in_toml_string(written: &str, offset: usize) -> usize {
    let is_long = written.starts_with("'''") || written.starts_with("\"\"\"");
    let mut rest = written.get(if is_long { 3 } else { 1 }..).unwrap_or_default();
    rest = rest.strip_prefix('\n').filter(|_| is_long).unwrap_or(rest);
    let mut passed = 0;
    let joins_lines = |rest: &str| {
        !written.starts_with('\'')
            && rest.strip_prefix('\\').is_some_and(|after| after.starts_with([' ', '\t', '\n']))
    };
    while let Some(next) = rest.chars().next().filter(|_| passed < offset || joins_lines(rest)) {
        let after = &rest[next.len_utf8()..];
        let code = |digits: usize| {
            let code = u32::from_str_radix(after.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(code)?.len_utf8(), 2 + digits))
        };
        let (in_value, in_file) = match after.chars().next() {
            _ if next != '\\' || written.starts_with('\'') => None,
            Some('x') => code(2),
            Some('u') => code(4),
            Some('U') => code(8),
            Some(' ' | '\t' | '\n') => Some((0, rest.len() - after.trim_start().len())),
            _ => Some((1, 2)),
        }
        .unwrap_or((next.len_utf8(), next.len_utf8()));
        passed += in_value;
        rest = rest.get(in_file..).unwrap_or_default();
    }
    written.len() - rest.len()
}

/// The encoding that the first bytes show, and the length of their byte-order mark.
pub(crate) fn detect_encoding(start: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(start).unwrap_or(match start {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

pub(crate) fn with_unix_line_ends(text: Cow<'_, str>) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    }
}

fn undecodable(path: String, encoding: &'static Encoding, bytes: &[u8]) -> Error {
    let mut good_start = String::with_capacity(bytes.len() * 3 + 4);
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut good_start, true);
    let offset = if matches!(result, DecoderResult::Malformed(..)) { good_start.len() } else { 0 };
    Source::new(path, encoding.decode_without_bom_handling(bytes).0)
        .error(offset..offset + 1, format!("the text is not valid {}", encoding.name()))
        .hint(
            "save the file as UTF-8; a legacy code page such as Windows-1252 cannot be told from \
             the bytes",
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        for saved in [
            "a = 'é'\n".as_bytes().to_vec(),
            "\u{feff}a = 'é'\r\n".as_bytes().to_vec(),
            utf16("\u{feff}a = 'é'\r\n", u16::to_le_bytes),
            utf16("\u{feff}a = 'é'\r", u16::to_be_bytes),
            utf16("a = 'é'\n", u16::to_le_bytes),
        ] {
            assert_eq!(Source::decode("f", &saved).unwrap().text, "a = 'é'\n");
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_with_its_line() {
        let error = Source::decode("f.toml", b"a = 1\nb = '\xe9'\n").unwrap_err().to_string();
        assert!(error.contains("not valid UTF-8") && error.contains("f.toml:2:6"), "{error}");
    }

    #[test]
    fn the_format_is_checked_before_the_keys() {
        let parse = |text| Source::new("f", text).parse_toml::<toml::Table>();
        assert!(parse("format = 1").is_ok());
        assert!(parse("a = 1").unwrap_err().to_string().contains("add `format = 2`"));
        assert!(parse("format = 3").unwrap_err().to_string().contains("not format 3"));
        assert!(parse("format =\u{a0}2").unwrap_err().to_string().contains("U+00A0"));
    }
}
