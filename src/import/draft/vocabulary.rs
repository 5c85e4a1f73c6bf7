//! The types and operators that a draft declares.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use super::{grid_word, key, slug, string};
use crate::import::words::is_among;
use crate::import::words::labels::Types;
use crate::import::words::lexicon::{is_keyword, is_symbol, names_of};
use crate::import::{Cell, Operands};
use crate::spec::Kind;

/// The operator through which a table of comparison results is read.
const COMPARE: &str = "compare";

/// The kinds that the generic front end has literals for: their names, likeliest first, and samples.
const SCALARS: [(Kind, &str, &str); 5] = [
    (Kind::Null, "null nil none", ""),
    (Kind::Bool, "bool boolean logical logic", r#""true", "false""#),
    (Kind::Int, "int integer int32 i32 int64 i64 long", r#""7", "0", "2""#),
    (Kind::Float, "double float64 f64 float real", r#""2.5", "0.0""#),
    (Kind::String, "string str text", r#"'"a"', '""'"#),
];

pub(super) struct Vocabulary {
    types: IndexMap<String, Kind>,
    /// The name of each symbol, for one operand and for two.
    operators: IndexMap<(String, usize), String>,
    /// The operators that are read through [`COMPARE`].
    compared: Vec<String>,
}

impl Vocabulary {
    pub fn new(cells: &[Cell]) -> Self {
        let mut vocabulary =
            Self { types: IndexMap::new(), operators: IndexMap::new(), compared: Vec::new() };
        vocabulary.declare_types(cells);
        let has_equality = cells.iter().any(|cell| cell.operator == "==");
        for cell in cells {
            let name = vocabulary.declare_operator(cell, has_equality);
            if matches!(cell.operands, Operands::Compared(_))
                && !vocabulary.compared.contains(&name)
            {
                vocabulary.compared.push(name);
            }
        }
        vocabulary
    }

    fn declare_types(&mut self, cells: &[Cell]) {
        let typed = cells.iter().filter(|cell| !matches!(cell.operands, Operands::Compared(_)));
        let labels = typed.flat_map(|cell| cell.operands.labels());
        self.types.extend(labels.map(|label| (grid_word(label), Kind::Opaque)));
        // A type may be only a result, as `bool` often is.
        const MOST_RESULTS: usize = 1000;
        let common = Types::default();
        for word in cells
            .iter()
            .map(|cell| &cell.word)
            .collect::<IndexSet<_>>()
            .into_iter()
            .take(MOST_RESULTS)
        {
            let is_name =
                word.chars().all(char::is_alphanumeric) && !is_among("none any undefined", word);
            if is_name && self.type_named(word).is_none() && common.knows(word) {
                self.types.insert(word.clone(), Kind::Opaque);
            }
        }
        for (kind, names, _) in SCALARS {
            let found = names.split(' ').find_map(|name| self.type_named(name));
            if let Some(name) = found.map(str::to_owned) {
                self.types.insert(name, kind);
            }
        }
    }

    fn declare_operator(&mut self, cell: &Cell, has_equality: bool) -> String {
        let shape = shape(cell);
        if let Some(name) = self.operators.get(&shape) {
            return name.clone();
        }
        let usual = match (cell.operator.as_str(), shape.1) {
            ("=", 2) if has_equality => Some("assign"),
            (symbol, arity) => names_of(symbol, arity == 1).next(),
        };
        let stem = usual.map(str::to_owned).or_else(|| slug(&cell.operator));
        let name = unique(stem.as_deref().unwrap_or("operator"), |name| {
            self.operators.values().any(|taken| taken == name)
        });
        self.operators.insert(shape, name.clone());
        name
    }

    /// The name of a cell's operator.
    pub fn operator(&self, cell: &Cell) -> &str {
        self.operators.get(&shape(cell)).map_or("", String::as_str)
    }

    /// Whether the pack can hold the cell: an operator is chosen by types or by a comparison.
    pub fn admits(&self, cell: &Cell) -> bool {
        let is_compared = self.compared.iter().any(|name| name == self.operator(cell));
        is_compared == matches!(cell.operands, Operands::Compared(_))
    }

    /// The type of this name, in another case if need be.
    pub fn type_named(&self, word: &str) -> Option<&str> {
        let exact = self.types.get_key_value(word).map(|(name, _)| name);
        exact
            .or_else(|| self.types.keys().find(|name| name.eq_ignore_ascii_case(word)))
            .map(String::as_str)
    }

    /// How many cells the pack has: every operator has one for every combination of types.
    pub fn cell_count(&self) -> usize {
        self.operators.keys().map(|(_, arity)| self.types.len().pow(*arity as u32)).sum()
    }

    pub fn kind(&self, name: &str) -> Kind {
        self.types.get(name).copied().unwrap_or(Kind::Opaque)
    }
}

fn shape(cell: &Cell) -> (String, usize) {
    (cell.operator.clone(), if matches!(cell.operands, Operands::One(_)) { 1 } else { 2 })
}

/// `stem`, with a number after it if it is taken.
pub(super) fn unique(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number: usize| format!("{stem}-{number}"));
    std::iter::once(stem.to_owned())
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

fn form(symbol: &str, arity: usize) -> String {
    let is_word = symbol.split(' ').all(is_keyword);
    match (symbol, arity) {
        ("[]", 2) => "_[_]".to_owned(),
        (_, 1) if is_word => format!("{symbol} _"),
        (_, 1) if is_symbol(symbol) => format!("{symbol}_"),
        (_, 1) => format!("{symbol}(_)"),
        _ if is_word || is_symbol(symbol) => format!("_ {symbol} _"),
        _ => format!("{symbol}(_, _)"),
    }
}

/// The `[syntax]`, `[types]` and `[operators]` of the pack.
impl fmt::Display for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let null = self.types.iter().find(|(_, kind)| **kind == Kind::Null);
        let null = null.map(|(name, _)| string(&name.to_lowercase()));
        if let Some(null) = &null {
            writeln!(f, "\n[syntax]\nnull = {null}")?;
        }
        writeln!(
            f,
            "\n# An opaque type has no values. Give it a kind and samples to get cases.\n[types]"
        )?;
        for (name, kind) in &self.types {
            write!(f, "{} = {{ kind = \"{kind}\"", key(name))?;
            if let Some((_, _, samples)) = SCALARS.iter().find(|(scalar, ..)| scalar == kind) {
                write!(
                    f,
                    ", samples = [{}]",
                    null.as_deref().filter(|_| samples.is_empty()).unwrap_or(samples)
                )?;
            }
            writeln!(f, " }}")?;
        }
        writeln!(f, "\n[operators]")?;
        for ((symbol, arity), name) in &self.operators {
            let through = if self.compared.contains(name) {
                format!(", through = \"{COMPARE}\"")
            } else {
                String::new()
            };
            writeln!(
                f,
                "{} = {{ forms = [{}]{through} }}",
                key(name),
                string(&form(symbol, *arity))
            )?;
        }
        if !self.compared.is_empty() && !self.operators.values().any(|name| name == COMPARE) {
            writeln!(f, "{COMPARE} = {{ arity = 2 }}")?;
        }
        Ok(())
    }
}
