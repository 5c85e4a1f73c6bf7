//! The forms in which documents describe operators: matrices, tables and lists of signatures,
//! truth tables and precedence tables.

mod axes;
mod context;
mod expressions;
mod lists;
mod matrix;
mod precedence;
mod rows;
mod sheet;
pub(super) mod short_circuit;
mod truth;

use self::context::Context;
pub(crate) use self::precedence::End;
use self::precedence::Evidence;
use self::sheet::Sheet;
use super::document::{Block, Content, Document, Table, plain};
use super::fold::Folded;
use super::words::labels::{Role, Types, alternatives, clean};
use super::words::lexicon::{Fixity, Operator, distinct, is_symbol};
use super::words::uses::told_fixity;
use super::{Cell, Hints, Level, MOST_CELLS, MOST_TEXT, Note, Operands};
use crate::base::text::{abridged, quoted};

/// All that the forms give.
#[derive(Default)]
pub(super) struct Found {
    pub cells: Vec<Cell>,
    /// The tightest first.
    pub levels: Vec<Level>,
    pub notes: Vec<Note>,
    /// The lines of the user's hints that were of use.
    pub heeded: Vec<usize>,
    /// How many cells were read and how long their texts are, with those beyond the limits.
    offered: usize,
    offered_text: usize,
}

impl Found {
    pub fn is_over_the_limits(&self) -> bool {
        self.offered > MOST_CELLS || self.offered_text > MOST_TEXT
    }
}

pub(super) fn read(document: &Document, hints: &Hints) -> Found {
    let types = types_of(document);
    let spellings =
        distinct(document.blocks.iter().flat_map(|block| context::written(block, &types)));
    let mut found = Found::default();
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
                after: &section[index + 1..section.len().min(index + context::REACH)],
                introduction: &before[before.len().saturating_sub(index - since_table)..],
                is_only_table: tables == 1,
                types: &types,
                spellings: &spellings,
            };
            if Reader::new(context, block, hints, &mut found).block(block) {
                since_table = index + 1;
            }
        }
    }
    found
}

/// Whether the short texts of a row say that its operator has one operand.
fn is_unary_row<'t>(texts: impl Iterator<Item = &'t str>) -> bool {
    let short = texts.filter(|text| text.len() <= 60).collect::<Vec<_>>().join(" ");
    let is_named = || super::words::has_any(&short, "negation negate negates complement");
    told_fixity(&short).map_or_else(is_named, |told| told != Fixity::Infix)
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

/// What the user has said of one block.
struct Told {
    operators: Vec<Operator>,
    tightest: Option<End>,
}

/// Collects the cells of one block.
struct Reader<'r> {
    context: Context<'r>,
    /// Where the block begins.
    line: usize,
    section: String,
    in_grid: bool,
    told: Told,
    found: &'r mut Found,
}

impl<'r> Reader<'r> {
    fn new(context: Context<'r>, block: &Block, hints: &Hints, found: &'r mut Found) -> Self {
        let line = block.line;
        let section = context.headings.first().map(|heading| plain(heading)).unwrap_or_default();
        let given = hints.operators.iter().filter(|(own, _)| *own == line);
        let operators = given.flat_map(|(_, text)| match context.operators_in(text) {
            known if known.is_empty() => vec![Operator::new(text, false)],
            known => known,
        });
        let tightest = hints.tightest.iter().find(|(own, _)| *own == line).map(|(_, end)| *end);
        let told = Told { operators: operators.collect(), tightest };
        Self { context, line, section, in_grid: false, told, found }
    }

    /// Reads a block, and tells whether it is a table of operands.
    fn block(&mut self, block: &'r Block) -> bool {
        let is_item = |block: &&Block| matches!(block.content, Content::Item(_));
        match &block.content {
            Content::Heading(..) => {}
            Content::Table(table) => return self.table(table),
            Content::Prose(text) => lists::read(self, text, false),
            Content::Item(text) => {
                if self.context.before.last().filter(is_item).is_none() {
                    let items = [block].into_iter().chain(self.context.after).take_while(is_item);
                    let lines: Vec<_> =
                        items.filter_map(|item| Some((item.line, item.prose()?))).collect();
                    precedence::read_lines(self, &lines);
                }
                lists::read(self, text, false);
            }
            Content::Code(text) => {
                let lines = (self.line..).zip(text.lines());
                let lines: Vec<_> = lines.filter(|(_, text)| !text.trim().is_empty()).collect();
                if !precedence::read_lines(self, &lines) {
                    lists::read(self, text, true);
                }
            }
        }
        false
    }

    /// Reads a table, and tells whether it is about operands.
    fn table(&mut self, table: &'r Table) -> bool {
        let sheet = Sheet::new(self.context, table);
        let header = table.rows.iter().take(1).flat_map(|row| row.texts()).map(plain);
        let header = header.collect::<Vec<_>>().join(" | ");
        let header = abridged(header.trim(), 60);
        if sheet.is_grammar() {
            self.remark(format!("left out, as a grammar: `{header}`"));
            return false;
        }
        let has_sides =
            [Role::Left, Role::Right, Role::Result].map(|role| sheet.titled(role).len());
        let is_typed = has_sides != [0; 3] || sheet.has_types_on_top(0);
        let wanted = if is_typed { Evidence::Columns } else { Evidence::Text };
        let has_levels = precedence::read(self, table, wanted);
        let may_have_cells = !has_levels || !sheet.titled(Role::Result).is_empty();
        let has_cells = may_have_cells
            && !sheet.rows.is_empty()
            && (truth::read(self, &sheet)
                || matrix::read_strip(self, table)
                || expressions::read(self, &sheet)
                || rows::read(self, &sheet)
                || !sheet.has_both_operands() && matrix::read(self, table));
        if !has_cells {
            if !(has_levels || is_typed && precedence::read(self, table, Evidence::Text)) {
                self.remark(format!(
                    "left out, as it gives no results by operand types: `{header}`"
                ));
            }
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
        if self.found.is_over_the_limits() {
            return;
        }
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
        let texts = [operator, word, &self.section].into_iter().chain(operands.labels());
        self.found.offered_text += texts.map(str::len).sum::<usize>();
        self.found.offered += 1;
        if !self.found.is_over_the_limits() {
            let (operator, section) = (operator.to_owned(), self.section.clone());
            let (word, in_grid) = (plain(word), self.in_grid);
            let folded = Folded::No;
            self.found.cells.push(Cell {
                operator,
                operands,
                word,
                line,
                section,
                in_grid,
                folded,
            });
        }
    }

    /// The operators that the text around the block gives it. `titles` are the block's own.
    fn operators_around(&mut self, titles: &[&str]) -> Vec<Operator> {
        if !self.told.operators.is_empty() {
            self.found.heeded.push(self.line);
            return self.told.operators.clone();
        }
        let Some(found) = self.context.operators(titles) else { return Vec::new() };
        if let Some(source) = found.inferred_from {
            let symbols = quoted(found.operators.iter().map(|operator| &operator.symbol));
            self.remark(format!("taken to be about {symbols}, going by {source}"));
        }
        found.operators
    }

    fn operator_hint(&self) -> String {
        format!("`--operator {}=OP` names it", self.line)
    }

    fn leave_out_unnamed(&mut self) {
        let hint = self.operator_hint();
        self.remark(format!(
            "left out, as it is not plain which operator the table is for; {hint}"
        ));
    }

    /// Says which column is taken for the results, unless its title does.
    fn note_results(&mut self, sheet: &Sheet<'_>, column: usize) {
        if sheet.roles[column] != Some(Role::Result) || sheet.titled(Role::Result).len() > 1 {
            self.remark(format!(
                "the column `{}` is taken for the results",
                plain(sheet.title(column))
            ));
        }
    }

    /// A note on the whole block.
    fn remark(&mut self, message: impl Into<String>) {
        self.note(self.line, message);
    }

    fn note(&mut self, line: usize, message: impl Into<String>) {
        let note = Note::new(line, message);
        if !self.found.notes.iter().rev().take(16).any(|recent| *recent == note) {
            self.found.notes.push(note);
        }
    }
}
