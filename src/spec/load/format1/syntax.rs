//! Turns the old keys of `[syntax]` into the literals and escapes of `compat/syntax.toml`.

use std::collections::BTreeMap;

use regex_syntax::escape;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{Argument, Arguments, from_toml};
use crate::base::error::Result;
use crate::spec::load::code::{Compiler, Context, Space};
use crate::spec::load::file::{LexemeEntry, Text};
use crate::spec::{Kind, Leniency, Lexeme, Origin, Syntax};
use crate::value::Value;

macro_rules! old_syntax {
    ($($key:ident: $kind:ty = $default:expr,)*) => {
        /// `docs/format-1.md` has the meaning of each key.
        #[derive(Serialize, Deserialize)]
        #[serde(default)]
        pub(in crate::spec::load) struct OldSyntax {
            $($key: $kind,)*
        }

        impl OldSyntax {
            pub const KEYS: &[&str] = &[$(stringify!($key),)*];
        }

        impl Default for OldSyntax {
            fn default() -> Self {
                Self { $($key: $default,)* }
            }
        }
    };
}

old_syntax! {
    int_prefixes: BTreeMap<String, u32> = BTreeMap::new(),
    hex_wraps: bool = false,
    hex_floats: bool = false,
    greedy_numbers: bool = false,
    digit_separator: Option<char> = None,
    floats: Leniency = Leniency::Allowed,
    exponents: Leniency = Leniency::Open,
    other_exponents: Leniency = Leniency::Allowed,
    leading_zeros: Leniency = Leniency::Allowed,
    trailing_point: Leniency = Leniency::Open,
    leading_point: Leniency = Leniency::Open,
    quotes: Vec<char> = vec!['"'],
    escapes: BTreeMap<char, char> = BTreeMap::new(),
    byte_escapes: bool = false,
    short_byte_escapes: bool = false,
    hex_escapes: bool = false,
    blanks_escape: Option<char> = None,
    multiline_strings: Leniency = Leniency::Allowed,
    unicode_escape_digits: usize = 0,
    other_escapes: Leniency = Leniency::Open,
}

/// A literal or an escape whose patterns have `{NAME}` where the old keys decide.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::spec::load) struct OldLexeme {
    /// All must hold, and one with `!` before it must not; see [`OldSyntax::holds`].
    #[serde(default)]
    when: Vec<String>,
    /// `prefix`, `hex_prefix` or `quote`, if there is one of it for each of those.
    for_each: Option<String>,
    pattern: Text,
    not_before: Option<Text>,
    error_before: Option<Text>,
    gives: Option<Kind>,
    is: Text,
}

impl OldSyntax {
    /// What no parser could work with.
    pub fn fault(&self) -> Option<&'static str> {
        if self.int_prefixes.keys().any(String::is_empty) || self.quotes.is_empty() {
            Some("a prefix is empty, or `quotes` has no entry")
        } else if self.int_prefixes.values().any(|base| !(2..=36).contains(base)) {
            Some("the bases in `int_prefixes` go from 2 to 36")
        } else {
            None
        }
    }

    /// The value of any key of `[syntax]`, old or not; null if it is not given.
    pub(super) fn value(&self, syntax: &Syntax, key: &str) -> Value {
        let is_old = Self::KEYS.contains(&key);
        let keys = if is_old { toml::Table::try_from(self) } else { toml::Table::try_from(syntax) };
        keys.ok().and_then(|keys| keys.get(key).map(from_toml)).unwrap_or(Value::Null)
    }

    /// Whether `KEY` is set or `KEY=WORD` holds. `any_escapes` is set if any key gives an escape.
    fn holds(&self, syntax: &Syntax, condition: &str) -> bool {
        let is_set = |key| match self.value(syntax, key) {
            Value::List(items) => !items.is_empty(),
            value => ![Value::Null, false.into(), 0.into()].contains(&value),
        };
        let escapes =
            ["escapes", "byte_escapes", "hex_escapes", "blanks_escape", "unicode_escape_digits"];
        match (condition.strip_prefix('!'), condition.split_once('=')) {
            (Some(opposite), _) => !self.holds(syntax, opposite),
            (_, Some((key, word))) => self.value(syntax, key) == word.into(),
            _ if condition == "any_escapes" => escapes.into_iter().any(is_set),
            _ => is_set(condition),
        }
    }

    /// For each copy of an entry, the text that stands for `{each}`, and a base.
    fn copies(&self, for_each: Option<&str>) -> Vec<(String, u32)> {
        // A number was recognised by its first digit, so no other prefix ever took effect.
        let prefixes = self.int_prefixes.clone().into_iter();
        let prefixes = prefixes.filter(|(it, _)| it.starts_with(|c: char| c.is_ascii_digit()));
        match for_each {
            Some("quote") => self.quotes.iter().map(|quote| (quote.to_string(), 10)).collect(),
            Some("hex_prefix") => prefixes.filter(|&(_, base)| base == 16).collect(),
            Some(_) => prefixes.collect(),
            None => vec![(String::new(), 10)],
        }
    }

    fn fill(&self, pattern: &Text, each: &str, base: u32) -> Text {
        let digits: String = ('0'..='z').filter(|digit| digit.is_digit(base)).collect();
        let optional = |it: Option<char>| it.map(|it| escape(&it.to_string())).unwrap_or_default();
        let filled = (pattern.get_ref().replace("{each}", &escape(each)))
            .replace("{digits}", &digits)
            .replace("{separator}", &optional(self.digit_separator))
            .replace("{blanks_escape}", &optional(self.blanks_escape))
            .replace("{greedy}", if self.greedy_numbers { "." } else { "" });
        Spanned::new(pattern.span(), filled)
    }
}

impl Compiler<'_> {
    pub fn add_old_lexemes(&mut self) -> Result<()> {
        let (file, library) = self.library(Space::Format1)?[0];
        let literals = self.old_lexemes(file, &library.old_literal)?;
        let escapes = self.old_lexemes(file, &library.old_escape)?;
        self.spec.literals.extend(literals);
        self.spec.escapes.extend(escapes);
        Ok(())
    }

    fn old_lexemes(&mut self, file: usize, entries: &[OldLexeme]) -> Result<Vec<Lexeme>> {
        let old = self.old_syntax;
        let mut lexemes = Vec::new();
        for entry in entries {
            if !entry.when.iter().all(|condition| old.holds(&self.spec.syntax, condition)) {
                continue;
            }
            for (each, base) in old.copies(entry.for_each.as_deref()) {
                let fill = |pattern: &Text| old.fill(pattern, &each, base);
                let filled = LexemeEntry {
                    id: None,
                    pattern: fill(&entry.pattern),
                    not_before: entry.not_before.as_ref().map(fill),
                    error_before: entry.error_before.as_ref().map(fill),
                    is: entry.is.clone(),
                    sets: None,
                    gives: entry.gives,
                    says: None,
                    section: None,
                    basis: None,
                    open: None,
                };
                let event = format!("{each}-literal");
                let with = [("each", each.as_str().into()), ("event", event.as_str().into())];
                let with: Arguments = (with.into_iter().chain([("base", i64::from(base).into())]))
                    .map(|(name, value)| (name.to_owned(), Argument::Value(value)))
                    .collect();
                let origin = Origin { file, span: entry.is.span() };
                let context = Context::new(Space::Format1, "literal", origin);
                lexemes.push(self.lexeme(&filled, Context { with: Some(&with), ..context })?);
            }
        }
        Ok(lexemes)
    }
}
