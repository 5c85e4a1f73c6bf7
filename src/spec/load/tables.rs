//! Lays the tables' words out in each operator's cells, and makes a rule of each cell.

use fnv::FnvHashMap;
use indexmap::IndexMap;

use super::errata::Correction;
use super::file::{Loaded, TableEntry};
use super::grid::{self, Word};
use super::legend::{self, Layer};
use crate::base::error::Result;
use crate::base::text::nearest;
use crate::spec::{Basis, Cell, OperatorId, Origin, ResultClass, Rule, Spec, Table, TableId};

const ANY: &str = "any";

/// Of two entries for one cell, the one of higher rank holds, and else the first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    /// False for `otherwise`.
    is_listed: bool,
    layer: usize,
}

#[derive(Clone)]
struct Entry<'f> {
    table: TableId,
    word: Word<'f>,
    rank: Rank,
    /// Whether a label was `any`, which is meant to overlap.
    wildcard: bool,
}

#[derive(Default)]
struct Layout<'f> {
    cells: FnvHashMap<(OperatorId, usize), Entry<'f>>,
    overlaps: Vec<(OperatorId, Vec<usize>, Origin)>,
}

pub(super) fn read(
    spec: &mut Spec,
    files: &[Loaded],
    corrections: &[Correction<'_>],
) -> Result<()> {
    // A profile's table with the id of one of the pack's is a second layer of that table.
    let mut tables: IndexMap<&str, Vec<Layer<'_>>> = IndexMap::new();
    let mut layout = Layout::default();
    for (file, entry) in
        files.iter().flat_map(|file| file.content.table.iter().map(move |entry| (file, entry)))
    {
        let slot = tables.entry(entry.id.get_ref());
        let (id, layers) = (TableId(slot.index()), slot.or_default());
        if layers.iter().any(|layer| layer.file.layer == file.layer) {
            return Err(spec.error(
                &file.origin(entry.id.span()),
                format!("two tables have the id `{}`", entry.id),
            ));
        }
        if layers.is_empty() {
            let table = declare(spec, file, entry)?;
            spec.tables.push(table);
        }
        layers.insert(0, Layer { file, table: entry });
        legend::check_operators(spec, id, &layers[0])?;
        layout.add(spec, id, file, entry)?;
    }
    let layers: Vec<_> = tables.into_values().collect();
    for operator in spec.operator_ids() {
        make_rules(spec, operator, &layout, &layers, corrections)?;
    }
    let overlaps = layout.overlaps.into_iter();
    spec.overlaps = overlaps
        .filter_map(|(operator, key, origin)| Some((spec.cell(operator, &key)?, origin)))
        .collect();
    Ok(())
}

fn declare(spec: &Spec, file: &Loaded, entry: &TableEntry) -> Result<Table> {
    let origin = file.origin(entry.id.span());
    let names = if entry.operators.is_empty() {
        std::slice::from_ref(&entry.id)
    } else {
        &entry.operators[..]
    };
    Ok(Table {
        id: entry.id.get_ref().clone(),
        section: spec.section_at(&origin, &[&entry.section, &file.content.section])?,
        says: entry.says.clone().unwrap_or_default(),
        operators: names.iter().map(|name| spec.operator_at(file, name)).collect::<Result<_>>()?,
        grid: None,
        origin,
    })
}

impl<'f> Layout<'f> {
    fn add(
        &mut self,
        spec: &mut Spec,
        table: TableId,
        file: &Loaded,
        entry: &'f TableEntry,
    ) -> Result<()> {
        let [listed, otherwise] =
            [true, false].map(|is_listed| Rank { is_listed, layer: file.layer });
        if let Some(grid) = &entry.grid {
            let lines = grid::lines(spec, file, grid)?;
            let Some((columns, rows)) = lines.split_first() else {
                return Err(spec.error(&file.origin(grid.span()), "the grid is empty"));
            };
            for row in rows {
                if row.len() != columns.len() + 1 {
                    let message = format!(
                        "this row has {} cells for {} columns",
                        row.len() - 1,
                        columns.len()
                    );
                    return Err(spec.error(&row[0].origin, message).hint(
                        "the first line has only the column labels; put a word that has blanks \
                         in double quotes",
                    ));
                }
                for (column, word) in columns.iter().zip(&row[1..]) {
                    self.add_row(spec, table, &[row[0].clone(), column.clone()], word, listed)?;
                }
            }
            let text = |word: &Word<'_>| word.text.to_owned();
            let labels = (
                rows.iter().map(|row| text(&row[0])).collect(),
                columns.iter().map(text).collect(),
            );
            spec.tables[table.0].grid.get_or_insert(labels);
        }
        for row in
            entry.rows.as_ref().map_or(Ok(Vec::new()), |rows| grid::lines(spec, file, rows))?
        {
            if let Some((word, labels)) = row.split_last() {
                self.add_row(spec, table, labels, word, listed)?;
            }
        }
        if let Some(word) = &entry.otherwise {
            let entry =
                Entry { table, word: Word::whole(file, word), rank: otherwise, wildcard: true };
            for &operator in &spec[table].operators {
                spec.cell_keys(operator)
                    .into_iter()
                    .for_each(|key| self.set(spec, operator, key, &entry));
            }
        }
        Ok(())
    }

    fn add_row(
        &mut self,
        spec: &Spec,
        table: TableId,
        labels: &[Word<'_>],
        word: &Word<'f>,
        rank: Rank,
    ) -> Result<()> {
        let entry = Entry {
            table,
            word: word.clone(),
            rank,
            wildcard: labels.iter().any(|label| label.text == ANY),
        };
        let operators = &spec[table].operators;
        if let ([name, class], true) =
            (labels, operators.iter().all(|&operator| spec[operator].through.is_some()))
        {
            let symbols: Vec<_> =
                operators.iter().map(|&operator| spec[operator].symbol()).collect();
            for row in choose(spec, name, "operator of this table", &symbols)? {
                for class in
                    choose(spec, class, "result", &ResultClass::ALL.map(ResultClass::label))?
                {
                    self.set(spec, operators[row], vec![class], &entry);
                }
            }
            return Ok(());
        }
        let names: Vec<_> = spec.types.iter().map(|known| known.name.as_str()).collect();
        let mut keys = vec![Vec::new()];
        for label in labels.iter().take(2) {
            let types = choose(spec, label, "type", &names)?;
            keys = keys
                .iter()
                .flat_map(|key| types.iter().map(|&next| [&key[..], &[next]].concat()))
                .collect();
        }
        for &operator in operators {
            let wanted = spec[operator].dispatched;
            if labels.len() != wanted || spec[operator].through.is_some() {
                let message = format!(
                    "`{}` is chosen by {wanted} types, but this cell has {}",
                    spec[operator].name,
                    labels.len()
                );
                return Err(spec
                    .error(&word.origin, message)
                    .hint("a row is one type for each dispatched operand, then a word"));
            }
            let before = self.overlaps.len();
            keys.iter().for_each(|key| self.set(spec, operator, key.clone(), &entry));
            // A wider line after a narrower one is how a tower of types is written.
            if self.overlaps.len() - before < keys.len() && !spec.is_format_1 {
                self.overlaps.truncate(before);
            }
        }
        Ok(())
    }

    fn set(&mut self, spec: &Spec, operator: OperatorId, key: Vec<usize>, entry: &Entry<'f>) {
        let slot = (operator, spec.cell_index(&key));
        match self.cells.get(&slot) {
            Some(held) if held.rank == entry.rank && !held.wildcard && !entry.wildcard => {
                self.overlaps.push((operator, key, entry.word.origin.clone()));
            }
            Some(held) if held.rank >= entry.rank => {}
            _ => drop(self.cells.insert(slot, entry.clone())),
        }
    }
}

/// The indexes in `names` that a label stands for: one name, several with `|` between, or `any`.
fn choose(
    spec: &Spec,
    label: &Word<'_>,
    what: &str,
    names: &[impl AsRef<str>],
) -> Result<Vec<usize>> {
    let position = |name: &str| names.iter().position(|known| known.as_ref() == name);
    if let Some(index) = position(label.text) {
        return Ok(vec![index]);
    }
    if label.text == ANY {
        return Ok((0..names.len()).collect());
    }
    let unknown = |name| {
        spec.error(&label.origin, format!("`{name}` is no {what}")).hint(nearest(name, names))
    };
    label.text.split('|').map(|name| position(name).ok_or_else(|| unknown(name))).collect()
}

fn make_rules(
    spec: &mut Spec,
    operator: OperatorId,
    layout: &Layout<'_>,
    layers: &[Vec<Layer<'_>>],
    corrections: &[Correction<'_>],
) -> Result<()> {
    let mut clauses = FnvHashMap::default();
    for (index, key) in spec.cell_keys(operator).into_iter().enumerate() {
        let Some(entry) = layout.cells.get(&(operator, index)) else {
            spec.operators[operator.0].cells.push(None);
            continue;
        };
        let id =
            [&[spec.name.as_str(), &spec[operator].name], &spec.cell_labels(operator, &key)[..]]
                .concat()
                .join("/");
        let from_profile = entry.rank.layer > 0;
        let correction = corrections
            .iter()
            .find(|correction| !from_profile && correction.cell == &id[spec.name.len() + 1..]);
        let word = correction
            .map_or(Ok(&entry.word), |correction| correction.replace(spec, &entry.word))?;
        let clause = match clauses.get(&(entry.table, word.text.to_owned())) {
            Some(&clause) => clause,
            None => {
                let clause =
                    legend::clause(spec, entry.table, &layers[entry.table.0], operator, word)?;
                *clauses
                    .entry((entry.table, word.text.to_owned()))
                    .or_insert(spec.add_clause(clause))
            }
        };
        let cell = Cell {
            operator,
            key,
            table: entry.table,
            word: word.text.to_owned(),
            printed: correction.map(|_| entry.word.text.to_owned()),
            listed: entry.rank.is_listed,
            origin: entry.word.origin.clone(),
        };
        let basis = if from_profile { Basis::Observed } else { spec[clause].basis };
        let rule = spec.add_rule(
            Rule { id: id.into(), clause, basis, cell: Some(cell), errata: Vec::new() },
            &word.origin,
        )?;
        spec.operators[operator.0].cells.push(Some(rule));
    }
    Ok(())
}
