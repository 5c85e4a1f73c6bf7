//! The forms in which documents give cells: matrices, tables of signatures, and lists of them.

mod axes;
mod context;
mod expressions;
mod lists;
mod matrix;
mod rows;
mod sheet;

use self::context::Context;
use self::sheet::Sheet;
use super::document::{Content, Document, Table, plain};
use super::words::labels::{Types, alternatives, clean};
use super::words::lexicon::{Operator, distinct, is_symbol};
use super::{Cell, MOST_CELLS, Note, Operands};
use crate::base::text::{abridged, quoted};

pub(super) fn read(document: &Document, notes: &mut Vec<Note>) -> Vec<Cell> {
    let types = types_of(document);
    let spellings =
        distinct(document.blocks.iter().flat_map(|block| context::written(block, &types)));
    let mut cells = Vec::new();
    let mut headings: Vec<(u8, &str)> = Vec::new();
    for section in document.blocks.chunk_by(|_, next| !matches!(next.content, Content::Heading(..)))
    {
        if let Content::Heading(level, text) = &section[0].content {
            headings.retain(|(outer, _)| outer < level);
            headings.push((*level, text));
        }
        let headings: Vec<_> = headings.iter().rev().map(|(_, text)| *text).collect();
        let tables =
            section.iter().filter(|block| matches!(block.content, Content::Table(_))).count();
        let mut since_table = 0;
        for (index, block) in section.iter().enumerate() {
            let before = &section[index.saturating_sub(context::REACH)..index];
            let context = Context {
                headings: &headings,
                before,
                introduction: &before[before.len().saturating_sub(index - since_table)..],
                is_only_table: tables == 1,
                types: &types,
                spellings: &spellings,
            };
            let mut reader = Reader::new(context, block.line, &mut cells, notes);
            match &block.content {
                Content::Table(table) if reader.table(table) => since_table = index + 1,
                Content::Prose(text) => lists::read(&mut reader, text, false),
                Content::Code(text) => lists::read(&mut reader, text, true),
                Content::Heading(..) | Content::Table(_) => {}
            }
        }
    }
    cells
}

/// A label that heads both a row and a column of one table is a type, whatever it is called.
fn types_of(document: &Document) -> Types {
    let mut types = Types::default();
    let may_be_type =
        |label: &str| (1..=48).contains(&label.len()) && (label == "[]" || !is_symbol(label));
    for block in &document.blocks {
        let Content::Table(table) = &block.content else { continue };
        let columns = table.rows.iter().take(1).flat_map(|header| header.texts().skip(1));
        let columns: fnv::FnvHashSet<_> = columns.map(clean).collect();
        let rows = table.body().iter().map(|row| clean(row.text(0)));
        let shared: Vec<_> =
            rows.filter(|label| may_be_type(label) && columns.contains(label)).collect();
        shared.iter().filter(|_| shared.len() > 1).for_each(|label| types.learn(label));
    }
    types
}

/// Collects the cells of one block.
struct Reader<'r> {
    context: Context<'r>,
    /// Where the block begins.
    line: usize,
    section: String,
    in_grid: bool,
    cells: &'r mut Vec<Cell>,
    notes: &'r mut Vec<Note>,
}

impl<'r> Reader<'r> {
    fn new(
        context: Context<'r>,
        line: usize,
        cells: &'r mut Vec<Cell>,
        notes: &'r mut Vec<Note>,
    ) -> Self {
        let section = context.headings.first().map(|heading| plain(heading)).unwrap_or_default();
        Self { context, line, section, in_grid: false, cells, notes }
    }

    /// Reads a table, and tells whether it is about operands.
    fn table(&mut self, table: &'r Table) -> bool {
        let sheet = Sheet::new(self.context, table);
        let is_read = !sheet.rows.is_empty()
            && (matrix::read_strip(self, table)
                || expressions::read(self, &sheet)
                || rows::read(self, &sheet)
                || matrix::read(self, table));
        if !is_read {
            let header = table.rows.iter().take(1).flat_map(|row| row.texts()).map(plain);
            let header = header.collect::<Vec<_>>().join(" | ");
            let shown = abridged(header.trim(), 60);
            self.remark(format!("left out, as it gives no results by operand types: `{shown}`"));
            return false;
        }

        for row in table.body().iter().filter(|row| row.banner().is_none()) {
            let surplus: Vec<_> =
                row.texts().skip(table.width()).filter(|text| !text.is_empty()).collect();
            if !surplus.is_empty() {
                self.note(
                    row.line,
                    format!("left out, as no column is theirs: {}", quoted(surplus)),
                );
            }
        }
        true
    }

    /// Adds a cell for each of the types that the labels list.
    fn add(&mut self, operator: &str, left: Option<&str>, right: &str, word: &str, line: usize) {
        let lefts =
            left.map_or(vec![None], |left| alternatives(left).into_iter().map(Some).collect());
        for left in lefts {
            for right in alternatives(right) {
                let operands = match left.clone() {
                    Some(left) => Operands::Two(left, right),
                    None => Operands::One(right),
                };
                self.push(operator, operands, word, line);
            }
        }
    }

    /// Adds the cells of a table that has one type where the operator may have two operands.
    fn add_single(&mut self, operator: &Operator, label: &str, word: &str, line: usize) {
        if operator.unary || self.context.is_unary() {
            return self.add(&operator.symbol, None, label, word, line);
        }
        self.remark("the table has one type for each result, which is taken for both operands");
        for label in alternatives(label) {
            self.push(&operator.symbol, Operands::Two(label.clone(), label), word, line);
        }
    }

    fn push(&mut self, operator: &str, operands: Operands, word: &str, line: usize) {
        if self.cells.len() <= MOST_CELLS {
            let (operator, section) = (operator.to_owned(), self.section.clone());
            let (word, in_grid) = (plain(word), self.in_grid);
            self.cells.push(Cell { operator, operands, word, line, section, in_grid });
        }
    }

    /// The operators that the text around the block gives it. `titles` are the block's own.
    fn operators_around(&mut self, titles: &[&str]) -> Vec<Operator> {
        let Some(found) = self.context.operators(titles) else { return Vec::new() };
        if let Some(source) = found.inferred_from {
            let symbols = quoted(found.operators.iter().map(|operator| &operator.symbol));
            self.remark(format!("taken to be about {symbols}, going by {source}"));
        }
        found.operators
    }

    /// A note on the whole block.
    fn remark(&mut self, message: impl Into<String>) {
        self.note(self.line, message);
    }

    fn note(&mut self, line: usize, message: impl Into<String>) {
        let note = Note::new(line, message);
        if !self.notes.iter().rev().take(16).any(|recent| *recent == note) {
            self.notes.push(note);
        }
    }
}
