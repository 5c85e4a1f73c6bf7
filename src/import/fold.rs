//! Folds a document's cells into those of a pack, which are chosen by types alone.
//!
//! The word of a folded cell lists the words that went into it, so that `--check` sees them all.

use indexmap::{IndexMap, IndexSet};

use super::forms::short_circuit::is_logical;
use super::words::is_among;
use super::{Cell, Import, Note, Operands};

/// Between the results for `true` and `false` operands, in that order and the left one slowest.
pub(super) const BY_VALUE: &str = "/";
/// Between the words for the types of a right operand that may be skipped.
const BY_RIGHT: &str = " | ";
/// In place of a result that a truth table does not have.
pub(super) const LEFT_OUT: &str = "?";

/// What went into a cell. A document's own `true/false` lists no results.
#[derive(Clone, Debug)]
pub(super) enum Folded {
    No,
    /// The rows of a truth table.
    ByValue,
    /// Each type of the right operand, with its word.
    ByRight(Vec<(String, String)>),
}

pub(super) fn by_types(import: &Import) -> Vec<Cell> {
    let is_lazy = |cell: &Cell| import.lazy.iter().any(|(symbol, _)| *symbol == cell.operator);
    let mut cells = Vec::new();
    let mut by_left: IndexMap<_, (usize, Vec<(String, String)>)> = IndexMap::new();
    for cell in without_values(&import.cells) {
        let (Operands::Two(left, right), true) = (&cell.operands, is_lazy(&cell)) else {
            cells.push(cell);
            continue;
        };
        let key = (cell.operator.clone(), left.clone());
        let (_, words) = by_left.entry(key).or_insert_with(|| {
            cells.push(Cell { operands: Operands::Left(left.clone()), ..cell.clone() });
            (cells.len() - 1, Vec::new())
        });
        words.push((right.clone(), cell.word));
    }
    for (index, words) in by_left.into_values() {
        let distinct: IndexSet<_> = words.iter().map(|(_, word)| word.as_str()).collect();
        cells[index].word = Vec::from_iter(distinct).join(BY_RIGHT);
        cells[index].folded = Folded::ByRight(words);
    }
    cells
}

/// Says of each logical operator whether the draft evaluates its right operand, and why.
pub(super) fn notes(import: &Import) -> Vec<Note> {
    let mut seen = IndexSet::new();
    let firsts = import.cells.iter().filter(|cell| seen.insert(&cell.operator));
    let note = |cell: &Cell| {
        let symbol = &cell.operator;
        let line = import.lazy.iter().find(|(lazy, _)| lazy == symbol).map(|(_, line)| *line);
        let verdict = match line {
            Some(_) => "is taken to short-circuit, so only its left operand chooses its cell",
            None => "is not seen to short-circuit, so the draft evaluates both operands",
        };
        Note::new(line.unwrap_or(cell.line), format!("`{symbol}` {verdict}"))
    };
    firsts.filter(|cell| is_logical(&cell.operator)).map(note).collect()
}

/// Makes one cell on `bool` of the cells on `true` and `false`. It replaces a signature on `bool`.
fn without_values(cells: &[Cell]) -> Vec<Cell> {
    let labels = || cells.iter().flat_map(|cell| cell.operands.labels());
    // Without an `F`, a `T` stands for any type.
    let has_letters = labels().any(|label| label == "F");
    let truth = |label: &str| match label {
        "T" | "F" if has_letters => Some(label == "T"),
        _ => is_among("true false", label).then(|| is_among("true", label)),
    };
    let bool_name = labels().find(|label| is_among("bool boolean", label)).unwrap_or("bool");
    let typed = |label: &String| truth(label).map_or(label.clone(), |_| bool_name.to_owned());

    let mut tables: IndexMap<_, (&Cell, Vec<Option<String>>)> = IndexMap::new();
    for cell in cells {
        let values: Vec<_> = cell.operands.labels().into_iter().filter_map(truth).collect();
        let operands = match &cell.operands {
            _ if values.is_empty() => continue,
            Operands::Two(left, right) => Operands::Two(typed(left), typed(right)),
            Operands::One(only) => Operands::One(typed(only)),
            _ => continue,
        };
        let (_, words) = tables
            .entry((&cell.operator, operands))
            .or_insert((cell, vec![None; 1 << values.len()]));
        let index = values.iter().fold(0, |index, is_true| 2 * index + usize::from(!is_true));
        if let Some(word) = words.get_mut(index) {
            word.get_or_insert(
                truth(&cell.word).map_or(cell.word.clone(), |value| value.to_string()),
            );
        }
    }
    let is_kept = |cell: &&Cell| {
        cell.operands.labels().into_iter().all(|label| truth(label).is_none())
            && !tables.contains_key(&(&cell.operator, cell.operands.clone()))
    };
    let folded = tables.iter().map(|((_, operands), (cell, words))| {
        let words: Vec<_> = words.iter().map(|word| word.as_deref().unwrap_or(LEFT_OUT)).collect();
        let is_constant = words.iter().all(|word| *word == words[0]);
        let word = if is_constant { words[0].to_owned() } else { words.join(BY_VALUE) };
        Cell { operands: operands.clone(), word, folded: Folded::ByValue, ..(*cell).clone() }
    });
    folded.chain(cells.iter().filter(is_kept).cloned()).collect()
}
