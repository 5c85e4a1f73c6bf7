//! From the operator tables of a document to cells and levels, and from those to a draft pack.
//!
//! `document` reads the markup, `words` knows what operators and types are usually called, and
//! `forms` recognises the ways in which a document lays out its cells.

pub(crate) mod check;
mod document;
pub(crate) mod draft;
mod encoding;
mod fold;
mod forms;
mod words;

use std::collections::hash_map::Entry;
use std::fmt;

use fnv::FnvHashMap;
use indexmap::IndexSet;
use serde::Serialize;

pub(crate) use self::document::Format;
use self::document::{Content, Document};
use self::fold::Folded;
pub(crate) use self::forms::End;
use self::forms::short_circuit;
use self::words::lexicon::Fixity;
use crate::base::error::{Error, Result};
use crate::base::source::{FORMAT, Source};
use crate::base::text::abridged;
use crate::spec::Binding;

/// Spans and lists multiply, so that a small document can stand for any number of cells.
const MOST_CELLS: usize = 250_000;
/// The same for the bytes of their texts.
const MOST_TEXT: usize = 16 << 20;

/// What the user decides, where the document leaves it in doubt. Tables go by their first line.
#[derive(Default)]
pub(crate) struct Hints {
    pub format: Option<Format>,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub operators: Vec<(usize, String)>,
    pub tightest: Vec<(usize, End)>,
}

/// All that was read from one document.
pub(crate) struct Import {
    source: Source,
    title: Option<String>,
    cells: Vec<Cell>,
    /// The tightest first.
    levels: Vec<Level>,
    /// The operators that may skip their right operand, each with the line that says so.
    lazy: Vec<(String, usize)>,
    notes: Vec<Note>,
}

/// A level of precedence.
struct Level {
    operators: Vec<Use>,
    groups: Binding,
    line: usize,
    section: String,
}

/// One use of a symbol: prefix `-` and binary `-` are two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Use {
    symbol: String,
    fixity: Fixity,
}

/// What a document says of one operator on one combination of types, in its own words.
#[derive(Clone, Debug)]
struct Cell {
    operator: String,
    operands: Operands,
    word: String,
    line: usize,
    section: String,
    /// Whether the document draws it in a matrix, and not as a signature.
    in_grid: bool,
    folded: Folded,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Operands {
    Two(String, String),
    One(String),
    /// The left one of two, where the right one may not be evaluated.
    Left(String),
    /// A result of a three-way comparison, which stands in for both operands.
    Compared(String),
}

/// Something that was left out, or that rests on a reading of the importer's own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    pub line: usize,
    pub message: String,
}

impl Import {
    /// Reads the bytes of the document at `path`.
    pub fn read(path: &str, bytes: &[u8], hints: &Hints) -> Result<Self> {
        let (source, mut notes) = encoding::decode(path, bytes, hints.encoding)?;
        let format = hints.format.map_or_else(|| Format::of(&source), Ok)?;
        let document = Document::parse(&source, format, &mut notes);
        let found = forms::read(&document, hints);
        if found.is_over_the_limits() {
            let limits = format!("{MOST_CELLS} cells or {} MB of their text", MOST_TEXT >> 20);
            return Err(Error::new(format!("{path} is over the limit of {limits}"))
                .hint("split it into several documents"));
        }
        hints.require_heeded(path, &found.heeded)?;

        notes.extend(found.notes);
        let cells = without_repeats(found.cells, &mut notes);
        let symbols = cells.iter().map(|cell| cell.operator.as_str());
        let mut logical: Vec<_> = IndexSet::<_>::from_iter(symbols).into_iter().collect();
        logical.retain(|symbol| short_circuit::is_logical(symbol));
        let lazy = short_circuit::find(&document, &logical);
        notes.sort_by_key(|note| note.line);
        let title = document.blocks.into_iter().find_map(|block| match block.content {
            Content::Heading(_, text) => Some(document::plain(&text)),
            _ => None,
        });
        Ok(Self { source, title, cells, levels: found.levels, lazy, notes })
    }

    pub fn path(&self) -> &str {
        &self.source.path
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.levels.is_empty()
    }

    /// For messages: "12 cells", "12 cells and 3 levels" or "3 levels".
    pub fn contents(&self) -> String {
        match (self.cells.len(), self.levels.len()) {
            (cells, 0) => format!("{cells} cells"),
            (0, levels) => format!("{levels} levels"),
            (cells, levels) => format!("{cells} cells and {levels} levels"),
        }
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The document that `import --format json` prints.
    pub fn report(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Report<'i> {
            format: i64,
            cells: Vec<Row<'i>>,
            precedence: Vec<Tier<'i>>,
        }
        #[derive(Serialize)]
        struct Tier<'i> {
            operators: IndexSet<&'i str>,
            groups: &'static str,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            prefix: Vec<&'i str>,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            postfix: Vec<&'i str>,
        }
        #[derive(Serialize)]
        struct Row<'i> {
            operator: &'i str,
            left: &'i str,
            right: &'i str,
            cell: &'i str,
        }
        let rows = self.cells.iter().map(|cell| {
            let (left, right) = match &cell.operands {
                Operands::Two(left, right) => (left.as_str(), right),
                Operands::One(only) | Operands::Left(only) | Operands::Compared(only) => ("", only),
            };
            Row { operator: &cell.operator, left, right, cell: &cell.word }
        });
        let tiers = self.levels.iter().map(|level| {
            let with = |fixity| {
                let uses = level.operators.iter().filter(|one| one.fixity == fixity);
                uses.map(|one| one.symbol.as_str()).collect()
            };
            Tier {
                operators: level.operators.iter().map(|one| one.symbol.as_str()).collect(),
                groups: grouping_name(level.groups),
                prefix: with(Fixity::Prefix),
                postfix: with(Fixity::Postfix),
            }
        });
        Report { format: FORMAT, cells: rows.collect(), precedence: tiers.collect() }
    }
}

impl Hints {
    fn require_heeded(&self, path: &str, heeded: &[usize]) -> Result<()> {
        let operators = self.operators.iter().map(|(line, _)| (line, "operator", "needs one"));
        let ends = self.tightest.iter().map(|(line, _)| (line, "tightest", "lists operators"));
        let unheeded = operators.chain(ends).find(|(line, ..)| !heeded.contains(line));
        unheeded.map_or(Ok(()), |(line, flag, what)| {
            let message = format!("--{flag}: no table that {what} begins on line {line} of {path}");
            Err(Error::new(message).hint("run without the flag, and take the line from its note"))
        })
    }
}

/// As a pack and the JSON spell it.
fn grouping_name(groups: Binding) -> &'static str {
    match groups {
        Binding::Left => "left",
        Binding::Right => "right",
        Binding::Never => "never",
        Binding::Chain => "chain",
        Binding::Open => "open",
    }
}

/// For messages: ``prefix `-` ``.
impl fmt::Display for Use {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fixity = match self.fixity {
            Fixity::Prefix => "prefix",
            Fixity::Infix => "binary",
            Fixity::Postfix => "postfix",
        };
        write!(f, "{fixity} `{}`", self.symbol)
    }
}

impl Cell {
    /// For messages: `` `+` on int and float ``.
    fn describe(&self) -> String {
        format!("`{}` on {}", self.operator, self.operands.labels().join(" and "))
    }
}

impl Operands {
    fn labels(&self) -> Vec<&str> {
        match self {
            Self::Two(left, right) => vec![left, right],
            Self::One(only) | Self::Left(only) | Self::Compared(only) => vec![only],
        }
    }
}

impl Note {
    fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}

/// Drops a cell that repeats an earlier one. One that contradicts it stays, with a note.
fn without_repeats(cells: Vec<Cell>, notes: &mut Vec<Note>) -> Vec<Cell> {
    let mut kept: Vec<Cell> = Vec::new();
    let mut first_of = FnvHashMap::default();
    for cell in cells {
        match first_of.entry((cell.operator.clone(), cell.operands.clone())) {
            Entry::Vacant(slot) => drop(slot.insert(kept.len())),
            Entry::Occupied(slot) => {
                let first = &kept[*slot.get()];
                if first.word == cell.word {
                    continue;
                }
                let message = format!(
                    "{} is `{}` here and `{}` on line {}; a draft keeps the earlier",
                    cell.describe(),
                    abridged(&cell.word, 40),
                    abridged(&first.word, 40),
                    first.line
                );
                if notes.last().is_none_or(|last| last.line != cell.line) {
                    notes.push(Note::new(cell.line, message));
                }
            }
        }
        kept.push(cell);
    }
    kept
}
