//! From the operator tables of a Markdown or HTML document to cells, and from those to a draft pack.
//!
//! `document` reads the markup, `words` knows what operators and types are usually called, and
//! `forms` recognises the ways in which a document lays out its cells.

pub(crate) mod check;
mod document;
pub(crate) mod draft;
mod encoding;
mod forms;
mod words;

use std::collections::hash_map::Entry;

use fnv::FnvHashMap;
use serde::Serialize;

use self::document::{Content, Document};
use crate::base::error::{Error, Result};
use crate::base::source::{FORMAT, Source};
use crate::base::text::abridged;

/// Spans and lists multiply, so that a small document can stand for any number of cells.
const MOST_CELLS: usize = 250_000;

/// All that was read from one document.
pub(crate) struct Import {
    source: Source,
    title: Option<String>,
    cells: Vec<Cell>,
    notes: Vec<Note>,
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
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Operands {
    Two(String, String),
    One(String),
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
    pub fn read(path: &str, bytes: &[u8]) -> Result<Self> {
        let (source, mut notes) = encoding::decode(path, bytes)?;
        let document = Document::parse(&source, &mut notes);
        let cells = forms::read(&document, &mut notes);
        if cells.len() > MOST_CELLS {
            return Err(Error::new(format!("{path} is over the limit of {MOST_CELLS} cells"))
                .hint("split it into several documents"));
        }
        let cells = without_repeats(cells, &mut notes);
        notes.sort_by_key(|note| note.line);
        let title = document.blocks.into_iter().find_map(|block| match block.content {
            Content::Heading(_, text) => Some(document::plain(&text)),
            _ => None,
        });
        Ok(Self { source, title, cells, notes })
    }

    pub fn path(&self) -> &str {
        &self.source.path
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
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
                Operands::One(only) | Operands::Compared(only) => ("", only),
            };
            Row { operator: &cell.operator, left, right, cell: &cell.word }
        });
        Report { format: FORMAT, cells: rows.collect() }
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
            Self::One(only) | Self::Compared(only) => vec![only],
        }
    }
}

impl Note {
    fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}

/// Drops a cell that says again what an earlier one says. One that contradicts it stays, with a note.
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
