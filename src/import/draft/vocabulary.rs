//! The types and operators that a draft declares.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use super::{grid_word, key, shared, slug, string};
use crate::import::fold::Folded;
use crate::import::words::is_among;
use crate::import::words::labels::{Types, is_value};
use crate::import::words::lexicon::{Fixity, is_keyword, is_symbol, names_of};
use crate::import::{Cell, Level, Operands, Use};
use crate::spec::Kind;

/// The operator through which a table of comparison results is read.
const COMPARE: &str = "compare";

/// The kinds that have literals in a draft: their names, likeliest first, and samples.
const SCALARS: [(Kind, &str, &str); 5] = [
    (Kind::Null, "null nil none", ""),
    (Kind::Bool, "bool boolean logical logic", r#""true", "false""#),
    (Kind::Int, "int integer int32 i32 int64 i64 long", r#""7", "0", "2""#),
    (Kind::Float, "double float64 f64 float real", r#""2.5", "0.0""#),
    (Kind::String, "string str text", r#"'"a"', '""'"#),
];

pub(super) struct Vocabulary {
    types: IndexMap<String, Kind>,
    operators: IndexMap<Use, Declared>,
}

struct Declared {
    name: String,
    form: String,
    /// Whether it is read through [`COMPARE`].
    is_compared: bool,
    /// Whether it may skip its right operand.
    is_lazy: bool,
}

impl Vocabulary {
    pub fn new(cells: &[Cell], levels: &[Level]) -> Self {
        let mut vocabulary = Self { types: IndexMap::new(), operators: IndexMap::new() };
        vocabulary.declare_types(cells);
        let ranked = || levels.iter().flat_map(|level| &level.operators);
        let has_equality = cells.iter().any(|cell| cell.operator == "==")
            || ranked().any(|operator| operator.symbol == "==");
        for cell in cells {
            let declared = vocabulary.declare_operator(use_in(cell), has_equality);
            declared.is_compared |= matches!(cell.operands, Operands::Compared(_));
            declared.is_lazy |= matches!(cell.operands, Operands::Left(_));
        }
        for operator in ranked() {
            // With cells on two operands, `?:` is no conditional.
            let is_binary = operator.symbol == "?:" && vocabulary.name(operator).is_some();
            if let Some(form) = form_on_level(operator).filter(|_| !is_binary) {
                vocabulary.declare_operator(operator.clone(), has_equality).form = form;
            }
        }
        vocabulary
    }

    fn declare_types(&mut self, cells: &[Cell]) {
        if cells.is_empty() {
            // With only a table of precedence, these are enough to test a parser.
            self.types.extend(["bool", "int"].map(|name| (name.to_owned(), Kind::Opaque)));
        }
        let typed = cells.iter().filter(|cell| !matches!(cell.operands, Operands::Compared(_)));
        let labels = typed.flat_map(|cell| cell.operands.labels());
        self.types.extend(labels.map(|label| (grid_word(label), Kind::Opaque)));
        for cell in cells {
            if let Folded::ByRight(words) = &cell.folded {
                self.types.extend(words.iter().map(|(right, _)| (grid_word(right), Kind::Opaque)));
            }
        }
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
            let is_name = word.chars().all(char::is_alphanumeric)
                && !is_among("none any undefined", word)
                && (!is_value(word) || is_among("null", word));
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

    fn declare_operator(&mut self, operator: Use, has_equality: bool) -> &mut Declared {
        let mut name = String::new();
        if !self.operators.contains_key(&operator) {
            let usual = match (operator.symbol.as_str(), operator.fixity) {
                ("=", Fixity::Infix) if has_equality => Some("assign"),
                ("?:" | "if else", _) => Some("conditional"),
                (_, Fixity::Postfix) => None,
                (symbol, fixity) => names_of(symbol, fixity == Fixity::Prefix).next(),
            };
            let stem = usual.map(str::to_owned).or_else(|| slug(&operator.symbol));
            name = unique(stem.as_deref().unwrap_or("operator"), |name| {
                self.operators.values().any(|taken| taken.name == name)
            });
        }
        let form = form(&operator);
        let declared = Declared { name, form, is_compared: false, is_lazy: false };
        self.operators.entry(operator).or_insert(declared)
    }

    pub fn name(&self, operator: &Use) -> Option<&str> {
        self.operators.get(operator).map(|declared| declared.name.as_str())
    }

    /// The name of a cell's operator.
    pub fn operator(&self, cell: &Cell) -> &str {
        self.name(&use_in(cell)).unwrap_or_default()
    }

    /// Whether the pack can hold the cell: an operator is chosen by types or by a comparison.
    pub fn admits(&self, cell: &Cell) -> bool {
        let is_compared = self.operators.get(&use_in(cell)).is_some_and(|own| own.is_compared);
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
        let arities = self.operators.keys().map(|one| 1 + u32::from(one.fixity == Fixity::Infix));
        arities.map(|arity| self.types.len().pow(arity)).sum()
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.scalars().any(|own| own == kind)
    }

    /// The kinds of the types that have values.
    pub fn scalars(&self) -> impl Iterator<Item = Kind> {
        self.types.values().copied().filter(|kind| *kind != Kind::Opaque)
    }

    pub fn has_operator_with_point(&self) -> bool {
        self.operators.keys().any(|operator| operator.symbol.starts_with('.'))
    }

    pub fn kind(&self, name: &str) -> Kind {
        self.types.get(name).copied().unwrap_or(Kind::Opaque)
    }
}

fn use_in(cell: &Cell) -> Use {
    let is_unary = matches!(cell.operands, Operands::One(_));
    Use {
        symbol: cell.operator.clone(),
        fixity: if is_unary { Fixity::Prefix } else { Fixity::Infix },
    }
}

/// `stem`, with a number after it if it is taken.
pub(super) fn unique(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number: usize| format!("{stem}-{number}"));
    std::iter::once(stem.to_owned())
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

/// The form of an operator that has cells. One that is neither a sign nor a keyword is a function.
fn form(operator: &Use) -> String {
    let symbol = &operator.symbol;
    let is_operator = is_symbol(symbol) || symbol.split(' ').all(is_keyword);
    if symbol == "?:" && operator.fixity == Fixity::Infix {
        return "_ ?: _".to_owned();
    }
    form_on_level(operator).filter(|_| is_operator).unwrap_or_else(|| match operator.fixity {
        Fixity::Infix => format!("{symbol}(_, _)"),
        _ => format!("{symbol}(_)"),
    })
}

/// The form of an operator in a table of precedence. Brackets and separators, which the parser has
/// other uses for, have none.
pub(in crate::import) fn form_on_level(Use { symbol, fixity }: &Use) -> Option<String> {
    let gap = if symbol.contains(char::is_alphabetic) { " " } else { "" };
    Some(match (symbol.as_str(), fixity) {
        ("[]", Fixity::Infix) => "_[_]".to_owned(),
        ("?:", _) => "_ ? _ : _".to_owned(),
        ("if else", _) => "_ if _ else _".to_owned(),
        _ if symbol == "." || symbol.contains(|c| "()[]{},;\"'".contains(c)) => return None,
        (_, Fixity::Prefix) => format!("{symbol}{gap}_"),
        (_, Fixity::Infix) => format!("_ {symbol} _"),
        (_, Fixity::Postfix) => format!("_{gap}{symbol}"),
    })
}

/// The `[syntax]`, `[types]` and `[operators]` of the pack.
impl fmt::Display for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let null = self.types.iter().find(|(_, kind)| **kind == Kind::Null);
        let null = null.map(|(name, _)| string(&name.to_lowercase()));
        let missing = shared::missing_literals(self);
        if null.is_some() || !missing.is_empty() {
            writeln!(f, "\n[syntax]")?;
        }
        if let Some(null) = &null {
            writeln!(f, "null = {null}")?;
        }
        if !missing.is_empty() {
            writeln!(f, "# The literals that no type of the draft holds.")?;
            writeln!(f, "unsupported_patterns = [{}]", missing.join(", "))?;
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
        for Declared { name, form, is_compared, is_lazy } in self.operators.values() {
            let more = match () {
                () if *is_compared => format!(", through = \"{COMPARE}\""),
                () if *is_lazy => ", eager = 1".to_owned(),
                () => String::new(),
            };
            writeln!(f, "{} = {{ forms = [{}]{more} }}", key(name), string(form))?;
        }
        let declared = || self.operators.values();
        if declared().any(|one| one.is_compared) && declared().all(|one| one.name != COMPARE) {
            writeln!(f, "{COMPARE} = {{ arity = 2 }}")?;
        }
        Ok(())
    }
}
