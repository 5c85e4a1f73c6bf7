//! Parses a long TOML file a piece at a time, since a parsed table takes fifty times its text.

use serde::de::DeserializeOwned;
use toml_parser::lexer::{Token, TokenKind};

use super::error::Result;
use super::limits::TOML_TOKENS;
use super::source::Source;

const TOKENS_IN_A_PIECE: usize = 50_000;

/// A file that is some keys and then one long array of tables.
pub(crate) struct Pieces<'s> {
    source: &'s Source,
    /// Where each piece ends.
    ends: Vec<usize>,
    /// How many tables the array has.
    pub tables: usize,
}

impl<'s> Pieces<'s> {
    /// Cuts before lines that start with `[[array]]`.
    pub fn cut(source: &'s Source, array: &str) -> Result<Self> {
        let header = format!("[[{array}]]");
        let mut pieces = Self { source, ends: Vec::new(), tables: 0 };
        let (mut in_piece, mut starts_line) = (0, true);
        let tokens = toml_parser::Source::new(&source.text).lex();
        for token in tokens.filter(|token: &Token| token.kind() != TokenKind::Whitespace) {
            let start = token.span().start();
            if starts_line && source.text[start..].starts_with(&header) {
                pieces.tables += 1;
                if in_piece > TOKENS_IN_A_PIECE {
                    pieces.ends.push(start);
                    in_piece = 0;
                }
            }
            (in_piece, starts_line) = (in_piece + 1, token.kind() == TokenKind::Newline);
            if in_piece > TOML_TOKENS {
                let message =
                    format!("this is over the limit of {TOML_TOKENS} TOML tokens in a row");
                let error = source.error(start..start, message);
                return Err(error.hint(format!("start each table with a line `{header}`")));
            }
        }
        pieces.ends.push(source.text.len());
        Ok(pieces)
    }

    /// The piece with the file's own keys, `format` among them.
    pub fn parse_first<T: DeserializeOwned>(&self) -> Result<T> {
        Source::new(&self.source.path, &self.source.text[..self.ends[0]]).parse_toml()
    }

    /// The others, each with the offset to add to its spans.
    pub fn parse_rest<T: DeserializeOwned>(&self) -> impl Iterator<Item = Result<(usize, T)>> {
        self.ends.iter().zip(&self.ends[1..]).map(|(&start, &end)| {
            let piece = toml::from_str(&self.source.text[start..end]).map_err(|error| {
                let span = error.span().unwrap_or_default();
                self.source.error(start + span.start..start + span.end, error.message())
            })?;
            Ok((start, piece))
        })
    }
}
