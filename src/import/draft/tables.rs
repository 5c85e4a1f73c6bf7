//! Groups cells into the tables of a pack.

use fnv::{FnvHashMap, FnvHashSet};
use indexmap::{IndexMap, IndexSet};
use unicode_width::UnicodeWidthStr;

use super::effect::Effect;
use super::legend;
use super::vocabulary::{Vocabulary, unique};
use super::{grid_word, string};
use crate::base::text::{abridged, quoted};
use crate::import::{Cell, Note, Operands};

/// The word in a grid where the document has none.
pub(in crate::import) const BLANK: &str = "(blank)";
const UNLISTED: &str = "(unlisted)";

/// The cells that one section has for some operators, which all have the same ones.
pub(super) struct Table<'c> {
    id: String,
    cells: Vec<&'c Cell>,
    /// Whether other sections have cells for its operators, which a blank must not cover.
    is_shared: bool,
}

pub(super) fn group<'c>(cells: &'c [Cell], vocabulary: &Vocabulary) -> Vec<Table<'c>> {
    let mut seen = FnvHashSet::default();
    let mut parts: IndexMap<(&str, &str), Vec<&Cell>> = IndexMap::new();
    for cell in cells.iter().filter(|cell| vocabulary.admits(cell)) {
        let operator = vocabulary.operator(cell);
        if seen.insert((operator, &cell.operands)) {
            parts.entry((&cell.section, operator)).or_default().push(cell);
        }
    }
    let mut tables: IndexMap<_, Table<'c>> = IndexMap::new();
    for (&(section, operator), cells) in &parts {
        let is_compared = matches!(cells[0].operands, Operands::Compared(_));
        let content: Vec<_> = cells
            .iter()
            .filter(|_| !is_compared)
            .map(|cell| (&cell.operands, &cell.word))
            .collect();
        let id = unique(operator, |id| tables.values().any(|table| table.id == id));
        let table = tables.entry((section, content)).or_insert(Table {
            id,
            cells: Vec::new(),
            is_shared: false,
        });
        table.cells.extend(cells);
        table.is_shared |= parts.keys().any(|&(other, same)| same == operator && other != section);
    }
    tables.into_values().collect()
}

impl Table<'_> {
    pub fn section(&self) -> &str {
        Some(self.cells[0].section.as_str())
            .filter(|section| !section.is_empty())
            .unwrap_or("Operators")
    }

    /// Adds the rules of its legend to `rules`.
    pub fn render(
        &self,
        vocabulary: &Vocabulary,
        rules: &mut Vec<String>,
        notes: &mut Vec<Note>,
    ) -> String {
        let operators: IndexSet<_> =
            self.cells.iter().map(|cell| string(vocabulary.operator(cell))).collect();
        let operators = Vec::from_iter(operators).join(", ");
        let (layout, lines) =
            self.grid().map_or_else(|| ("rows", self.rows()), |grid| ("grid", grid));
        let mut text = format!(
            "\n[[table]]\nid = {}\noperators = [{operators}]\nsection = {}\n\
             {layout} = '''\n{}'''\notherwise = \"{UNLISTED}\"\n",
            string(&self.id),
            string(self.section()),
            aligned(&lines),
        );
        let mut legend = legend::of(&self.cells, vocabulary);
        if lines.iter().flatten().any(|word| word == BLANK) {
            legend
                .entry(BLANK.to_owned())
                .or_insert(Effect::Todo("the document leaves these cells blank").into());
        }
        legend
            .entry(UNLISTED.to_owned())
            .or_insert(Effect::Open("the document's table does not list these operands").into());
        for (word, meaning) in &legend {
            text += &meaning.render(word);
            rules.extend(meaning.rules());
        }
        let undone = legend.iter().filter(|(word, meaning)| meaning.is_todo() && *word != BLANK);
        let undone = quoted(undone.map(|(word, _)| abridged(word, 30)));
        if !undone.is_empty() {
            let message = format!(
                "to do in the table `{}`: the meaning of {}",
                self.id,
                abridged(&undone, 200)
            );
            notes.push(Note::new(self.cells[0].line, message));
        }
        text
    }

    /// The lines of a grid, if the document draws one.
    fn grid(&self) -> Option<Vec<Vec<String>>> {
        let mut words = FnvHashMap::default();
        let (mut rows, mut columns) = (IndexSet::new(), IndexSet::new());
        for cell in &self.cells {
            let (row, column) = match &cell.operands {
                Operands::Two(left, right) if cell.in_grid => (left, right),
                Operands::Compared(result) => (&cell.operator, result),
                _ => return None,
            };
            words.insert(
                (rows.insert_full(row).0, columns.insert_full(column).0),
                cell.word.as_str(),
            );
        }
        if self.is_shared && words.len() < rows.len() * columns.len() {
            return None;
        }
        let header =
            std::iter::once(String::new()).chain(columns.iter().map(|label| grid_word(label)));
        let line = |(row, label): (usize, &&String)| {
            let cells =
                (0..columns.len()).map(|column| *words.get(&(row, column)).unwrap_or(&BLANK));
            std::iter::once(label.as_str()).chain(cells).map(grid_word).collect()
        };
        Some(std::iter::once(header.collect()).chain(rows.iter().enumerate().map(line)).collect())
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let line = |cell: &&Cell| {
            let operator =
                matches!(cell.operands, Operands::Compared(_)).then_some(&*cell.operator);
            let words = operator.into_iter().chain(cell.operands.labels()).chain([&*cell.word]);
            words.map(grid_word).collect()
        };
        self.cells.iter().map(line).collect::<IndexSet<Vec<_>>>().into_iter().collect()
    }
}

fn aligned(lines: &[Vec<String>]) -> String {
    const WIDEST: usize = 40;
    let quote = |word: &String| {
        if word.contains(char::is_whitespace) { format!("\"{word}\"") } else { word.clone() }
    };
    let lines: Vec<Vec<_>> = lines.iter().map(|line| line.iter().map(quote).collect()).collect();
    let width = |column: usize| {
        let widths = lines.iter().filter_map(|line| Some(line.get(column)?.width()));
        widths.max().unwrap_or(0).min(WIDEST)
    };
    let widths: Vec<_> = (0..lines.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let pad = |(word, width): (&String, &usize)| {
        word.clone() + &" ".repeat(width.saturating_sub(word.width()) + 2)
    };
    let join = |line: &Vec<String>| {
        line.iter().zip(&widths).map(pad).collect::<String>().trim_end().to_owned() + "\n"
    };
    lines.iter().map(join).collect()
}
