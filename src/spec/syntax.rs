//! The `[syntax]` table, which configures the generic front end.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Syntax {
    /// A built-in front end, for what the other keys cannot say.
    pub front_end: Option<String>,
    /// Switches of that front end.
    pub options: Vec<String>,
    pub null: Option<String>,
    pub r#true: Option<String>,
    pub r#false: Option<String>,
    pub line_comments: Vec<String>,
    pub block_comments: Vec<[String; 2]>,
    /// What ends a statement, `"\n"` among the choices. The first is printed.
    pub separators: Vec<String>,
    pub separators_optional: bool,
    /// Whether an assignment can only be a statement, and no other operation but a call can be one.
    pub strict_statements: bool,
    /// The keyword that declares a variable.
    pub declare: Option<String>,
    /// The keyword, after that one, that lets the variable change.
    pub mutable: Option<String>,
    /// A declaration with no value; if allowed, the variable is null.
    pub bare_declarations: Leniency,
    /// Whether `: TYPE` may follow a declared name.
    pub annotations: bool,
    /// Prefixes such as `0x`, with their bases.
    pub int_prefixes: BTreeMap<String, u32>,
    /// Whether a hex int keeps its low `int_bits`, whatever `int_literal_overflow` says.
    pub hex_wraps: bool,
    /// Whether `0x1.8p3` is a float, as in C.
    pub hex_floats: bool,
    /// Whether a number takes every point that touches it, so that `1..2` is malformed.
    pub greedy_numbers: bool,
    pub digit_separator: Option<char>,
    pub floats: Leniency,
    /// `1e3`.
    pub exponents: Leniency,
    /// `1E3` and `1e+3`, where those are less certain than `1e3`.
    pub other_exponents: Leniency,
    /// `017`, as a decimal. Unless it is allowed, an unlisted prefix such as `0o` shares its fate.
    pub leading_zeros: Leniency,
    /// `1.`
    pub trailing_point: Leniency,
    /// `.5`
    pub leading_point: Leniency,
    /// The first is printed.
    pub quotes: Vec<char>,
    /// What each character stands for after a backslash. With none, a backslash is ordinary.
    pub escapes: BTreeMap<char, char>,
    /// Whether a backslash and three decimal digits give a byte.
    pub byte_escapes: bool,
    /// Whether one or two digits do so too.
    pub short_byte_escapes: bool,
    /// Whether `\x` and two hex digits give a byte.
    pub hex_escapes: bool,
    /// The character that, after a backslash, drops all blanks that follow it.
    pub blanks_escape: Option<char>,
    /// A line break between the quotes.
    pub multiline_strings: Leniency,
    /// The most hex digits in `\u{…}`; 0 if there is no such escape.
    pub unicode_escape_digits: usize,
    /// Any other character after a backslash; if allowed, both stand for themselves.
    pub other_escapes: Leniency,
    /// The brackets of a list literal.
    pub list: Option<[String; 2]>,
    /// Whether `(a, b)` is a tuple.
    pub tuples: bool,
    /// A comma before a closing bracket.
    pub trailing_comma: Leniency,
    /// Whether `f(x)` calls any value. If not, only the operators' forms are calls.
    pub calls: bool,
    /// Keywords and operators that the language has and the document does not cover.
    pub unsupported: Vec<String>,
}

/// What the language makes of a piece of syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Leniency {
    #[default]
    Open,
    Allowed,
    Error,
}

impl Default for Syntax {
    fn default() -> Self {
        Self {
            front_end: None,
            options: Vec::new(),
            null: None,
            r#true: Some("true".to_owned()),
            r#false: Some("false".to_owned()),
            line_comments: Vec::new(),
            block_comments: Vec::new(),
            separators: vec![";".to_owned()],
            separators_optional: false,
            strict_statements: false,
            declare: None,
            mutable: None,
            bare_declarations: Leniency::Error,
            annotations: false,
            int_prefixes: BTreeMap::new(),
            hex_wraps: false,
            hex_floats: false,
            greedy_numbers: false,
            digit_separator: None,
            floats: Leniency::Allowed,
            exponents: Leniency::Open,
            other_exponents: Leniency::Allowed,
            leading_zeros: Leniency::Allowed,
            trailing_point: Leniency::Open,
            leading_point: Leniency::Open,
            quotes: vec!['"'],
            escapes: BTreeMap::new(),
            byte_escapes: false,
            short_byte_escapes: false,
            hex_escapes: false,
            blanks_escape: None,
            multiline_strings: Leniency::Allowed,
            unicode_escape_digits: 0,
            other_escapes: Leniency::Open,
            list: None,
            tuples: false,
            trailing_comma: Leniency::Open,
            calls: false,
            unsupported: Vec::new(),
        }
    }
}

impl Syntax {
    pub fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }

    /// What no parser could work with.
    pub(super) fn fault(&self) -> Option<&'static str> {
        let keywords = [&self.null, &self.r#true, &self.r#false, &self.declare, &self.mutable]
            .into_iter()
            .flatten();
        let brackets = self.block_comments.iter().chain(&self.list).flatten();
        let lists =
            [&self.line_comments, &self.separators, &self.unsupported].into_iter().flatten();
        if keywords
            .chain(brackets)
            .chain(lists)
            .chain(self.int_prefixes.keys())
            .any(String::is_empty)
        {
            Some("a keyword, bracket, prefix, separator or comment marker is empty")
        } else if self.separators.is_empty() || self.quotes.is_empty() {
            Some("`separators` and `quotes` each need at least one entry")
        } else if self.int_prefixes.values().any(|base| !(2..=36).contains(base)) {
            Some("the bases in `int_prefixes` go from 2 to 36")
        } else {
            None
        }
    }
}
