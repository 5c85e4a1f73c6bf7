//! Lays a table's cells out in rows and columns.
//!
//! What the document draws is kept as it is drawn. Types that it passes over, and that all behave
//! alike, share one row or column.

use std::iter::once;

use serde::Serialize;

use super::cell::{Cell, Look};
use super::naming::usual_spelling;
use super::{distinct, grouped};
use crate::spec::{OperatorId, ResultClass, RuleId, Spec, Table};

/// Types that the pack lists by name are drawn as `other` only if there are at least so many.
const FEWEST_LISTED_TO_MERGE: usize = 3;

#[derive(Debug, Serialize)]
pub(crate) struct Grid {
    /// The names of the operators that it holds for.
    pub operators: Vec<String>,
    /// What stands above the rows' labels.
    pub corner: String,
    /// A sentence on what chooses the row and the column; empty if the corner tells.
    pub axes: String,
    pub columns: Vec<Heading>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Heading {
    pub label: String,
    /// The names of the types, results or operators that the label stands for.
    pub covers: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Row {
    #[serde(flatten)]
    pub heading: Heading,
    pub cells: Vec<Cell>,
}

impl Grid {
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.rows.iter().flat_map(|row| &row.cells)
    }

    /// The line of column labels and then each row, with every label and cell made into a `T`.
    pub fn lines<T>(&self, label: impl Fn(&str) -> T, cell: impl Fn(&Cell) -> T) -> Vec<Vec<T>> {
        let labels = once(&self.corner).chain(self.columns.iter().map(|column| &column.label));
        let row = |row: &Row| {
            once(label(&row.heading.label)).chain(row.cells.iter().map(&cell)).collect()
        };
        once(labels.map(|text| label(text)).collect()).chain(self.rows.iter().map(row)).collect()
    }
}

/// One row or column: the indexes of the types or results that it stands for.
type Band = Vec<usize>;

pub(super) struct Layout<'s> {
    pub spec: &'s Spec,
    /// `spec` without its profile.
    pub document: &'s Spec,
    pub table: &'s Table,
}

impl Layout<'_> {
    /// Operators with two types share a matrix if they look alike. The others get a row each.
    pub fn grids(&self, operators: &[OperatorId]) -> Vec<Grid> {
        let shape = |&id: &OperatorId| match &self.spec[id] {
            operator if operator.through.is_some() => (operator.through, 1, Vec::new()),
            operator if operator.dispatched < 2 => (None, operator.dispatched, Vec::new()),
            _ => {
                let keys = self.spec.cell_keys(id);
                (None, 2, keys.iter().map(|key| self.look(self.spec.cell(id, key))).collect())
            }
        };
        let grid = |((through, dimensions, _), operators): (_, Vec<_>)| match dimensions {
            2 => self.matrix(&operators),
            _ => self.strip(&operators, through, dimensions),
        };
        grouped(operators.iter().copied(), shape).into_iter().map(grid).collect()
    }

    fn matrix(&self, operators: &[OperatorId]) -> Grid {
        let (spec, first) = (self.spec, operators[0]);
        let names = self.type_names();
        let all = 0..names.len();
        let (drawn_rows, drawn_columns) = self.drawn();
        let rows = self.bands(&names, drawn_rows, |row| {
            all.clone().map(|column| spec.cell(first, &[row, column])).collect()
        });
        let columns = self.bands(&names, drawn_columns, |column| {
            all.clone().map(|row| spec.cell(first, &[row, column])).collect()
        });
        let row = |band: &Band| {
            let cell = |column: &Band| {
                let keys = band.iter().flat_map(|&a| column.iter().map(move |&b| vec![a, b]));
                self.cell(operators, &keys.collect::<Vec<_>>())
            };
            Row { heading: heading(&names, band), cells: columns.iter().map(cell).collect() }
        };
        let symbols: Vec<_> = operators.iter().map(|&id| spec[id].symbol()).collect();
        Grid {
            operators: self.names(operators),
            corner: match operators {
                [only] => usual_spelling(&spec[*only]),
                _ => symbols.join(" "),
            },
            axes: "Left operand down, right operand across.".to_owned(),
            columns: columns.iter().map(|band| heading(&names, band)).collect(),
            rows: rows.iter().map(row).collect(),
        }
    }

    fn strip(&self, operators: &[OperatorId], through: Option<OperatorId>, keys: usize) -> Grid {
        let spec = self.spec;
        let (names, drawn, axes) = match through {
            Some(through) => (
                ResultClass::ALL.map(ResultClass::label).to_vec(),
                self.drawn().1,
                format!("Columns are the result of `{}`.", usual_spelling(&spec[through])),
            ),
            None => (self.type_names(), &[][..], String::new()),
        };
        let columns = match keys {
            0 => vec![(0..names.len()).collect()],
            _ => self.bands(&names, drawn, |column| {
                operators.iter().map(|&id| spec.cell(id, &[column])).collect()
            }),
        };
        let row = |&id: &OperatorId| {
            let cell = |band: &Band| match keys {
                0 => self.cell(&[id], &[Vec::new()]),
                _ => self.cell(&[id], &band.iter().map(|&key| vec![key]).collect::<Vec<_>>()),
            };
            // The document labels these rows with bare symbols, and a pasted table should too.
            let label = through.map_or_else(|| usual_spelling(&spec[id]), |_| spec[id].symbol());
            Row {
                heading: Heading { label, covers: self.names(&[id]) },
                cells: columns.iter().map(cell).collect(),
            }
        };
        Grid {
            operators: self.names(operators),
            corner: match through {
                Some(through) => spec[through].symbol(),
                None if keys == 0 => "operands".to_owned(),
                None => "type of a".to_owned(),
            },
            axes,
            columns: columns.iter().map(|band| heading(&names, band)).collect(),
            rows: operators.iter().map(row).collect(),
        }
    }

    /// One band for each of `names`, the `drawn` ones first, and last one for all that are alike.
    fn bands(
        &self,
        names: &[&str],
        drawn: &[String],
        line: impl Fn(usize) -> Vec<Option<RuleId>>,
    ) -> Vec<Band> {
        let position = |label: &str| names.iter().position(|name| *name == label);
        let drawn = distinct(drawn.iter().flat_map(|label| label.split('|').filter_map(position)));
        let rest: Band = (0..names.len()).filter(|index| !drawn.contains(index)).collect();
        let looks = |&index: &usize| -> Vec<_> {
            line(index).into_iter().map(|rule| self.look(rule)).collect()
        };
        let is_passed_over = |band: &Band| {
            let mut rules = band.iter().flat_map(|&index| line(index)).flatten();
            rules.all(|rule| self.spec[rule].cell.as_ref().is_none_or(|cell| !cell.listed))
        };
        let merged = grouped(rest.iter().copied(), looks)
            .into_values()
            .filter(|band| band.len() >= FEWEST_LISTED_TO_MERGE || is_passed_over(band))
            .max_by_key(|band| (is_passed_over(band), band.len()))
            .filter(|band| band.len() > 1);
        let single = |index: &usize| merged.as_ref().is_none_or(|band| !band.contains(index));
        let singles: Vec<_> = drawn.iter().chain(&rest).copied().filter(single).collect();
        singles.into_iter().map(|index| vec![index]).chain(merged).collect()
    }

    fn cell(&self, operators: &[OperatorId], keys: &[Vec<usize>]) -> Cell {
        let rules: Vec<_> = operators
            .iter()
            .flat_map(|&id| keys.iter().filter_map(move |key| self.spec.cell(id, key)))
            .collect();
        Cell::new(self.spec, self.look(rules.first().copied()), &rules)
    }

    fn look(&self, rule: Option<RuleId>) -> Look {
        Look::new(self.spec, self.document, rule)
    }

    fn drawn(&self) -> (&[String], &[String]) {
        self.table.grid.as_ref().map_or((&[], &[]), |(rows, columns)| (rows, columns))
    }

    fn type_names(&self) -> Vec<&str> {
        self.spec.types.iter().map(|ty| ty.name.as_str()).collect()
    }

    fn names(&self, operators: &[OperatorId]) -> Vec<String> {
        operators.iter().map(|&id| self.spec[id].name.clone()).collect()
    }
}

fn heading(names: &[&str], band: &Band) -> Heading {
    let label = match band[..] {
        [only] => names[only],
        _ if band.len() == names.len() => "any",
        _ => "other",
    };
    let covers = band.iter().map(|&index| names[index].to_owned()).collect();
    Heading { label: label.to_owned(), covers }
}
