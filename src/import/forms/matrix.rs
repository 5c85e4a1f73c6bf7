//! Tables whose rows and columns are headed by types, by operators, or by both.

use super::Reader;
use super::axes::{Axes, Head, Shape};

use crate::base::text::{abridged, quoted};
use crate::import::Operands;
use crate::import::document::{Row, Table, plain};
use crate::import::words::labels::{Role, clean, is_label, pair, role};
use crate::import::words::lexicon::Operator;
use crate::import::words::mentions::in_prose;
use crate::import::words::{has_any, is_among};

pub(super) fn read(reader: &mut Reader<'_>, table: &Table) -> bool {
    let Some(axes) = Axes::find(reader.context, table) else { return false };
    let mut matrix = Matrix { operators: Vec::new(), is_transposed: false, subject: None, axes };
    if !matrix.resolve_operators(reader, table) {
        let is_about_types = matrix.axes.shape == Shape::TypeByType;
        if is_about_types {
            reader.leave_out_unnamed();
        }
        return is_about_types;
    }
    matrix.resolve_operands(reader);
    let mut blanks = Vec::new();
    for (index, (row, head)) in matrix.axes.rows.iter().enumerate() {
        if !head.has_cells {
            // A row that only names operators opens a new part of the table.
            matrix.operators.clone_from(&head.operators);
            continue;
        }
        for (position, (column, column_head)) in matrix.axes.columns.iter().enumerate() {
            match row.text(*column) {
                "" => blanks.push(index.cmp(&position)),
                word => matrix.read_cell(reader, row, head, column_head, word),
            }
        }
        matrix.read_unary_row(reader, row, head);
    }
    for (line, what) in &matrix.axes.left_out {
        reader.note(*line, format!("left out: {what}"));
    }
    note_blanks(reader, &blanks, matrix.axes.columns.len());
    true
}

struct Matrix<'t> {
    axes: Axes<'t>,
    /// Those of a cell whose row and column have none.
    operators: Vec<Operator>,
    is_transposed: bool,
    /// The left operand of every cell, in a table that is about one type.
    subject: Option<String>,
}

impl Matrix<'_> {
    /// Finds the operators that the heads do not give. Tells whether there are any.
    fn resolve_operators(&mut self, reader: &mut Reader<'_>, table: &Table) -> bool {
        if self.axes.heads().any(|head| !head.operators.is_empty() && head.has_cells) {
            return true;
        }
        let corner = &self.axes.corner;
        let titles: Vec<_> = table.titles.iter().chain(corner).map(String::as_str).collect();
        let titles: Vec<_> = titles
            .into_iter()
            .filter(|title| axis_titles(title).is_none() && !names_the_axes(title))
            .collect();
        let written = titles.iter().rev().find_map(|title| corner_operators(reader, title));
        let is_cast = corner.iter().any(|title| has_any(title, "from") && has_any(title, "to"));
        self.operators = match written {
            _ if !reader.told.operators.is_empty() => reader.operators_around(&[]),
            Some(operators) => operators,
            None if is_cast => Vec::new(),
            None => reader.operators_around(
                &titles.into_iter().filter(|title| title.chars().count() > 1).collect::<Vec<_>>(),
            ),
        };
        if self.axes.shape == Shape::TypeByType {
            self.operators.retain(|operator| !operator.unary);
        }
        let opens_with_operators = self.axes.rows.first().is_some_and(|(_, head)| !head.has_cells);
        if !self.operators.is_empty() || opens_with_operators {
            return true;
        }
        if !is_cast && !reader.context.says("cast casts casting conversion conversions") {
            return false;
        }
        reader.remark("no operator is named for this table, so it is called `cast`");
        self.operators = vec![Operator::new("cast", false)];
        true
    }

    fn resolve_operands(&mut self, reader: &mut Reader<'_>) {
        reader.in_grid = true;
        let axes = &self.axes;
        if axes.shape == Shape::TypeByType {
            let rows_are_right =
                |title: &String| axis_titles(title).is_some_and(|[rows, _]| rows == Role::Right);
            self.is_transposed = axes.corner.iter().any(rows_are_right)
                || axes.columns.iter().any(|(_, head)| head.side == Some(Role::Left))
                || axes.rows.iter().any(|(_, head)| head.side == Some(Role::Right))
                || reader.context.is_transposed();
            if self.is_transposed {
                reader.remark(
                    "the columns are taken for the left operand, and the rows for the right",
                );
            }
        } else if axes.shape == Shape::OneType {
            let labels: Vec<_> =
                axes.heads().filter_map(|head| head.label.as_deref()).map(clean).collect();
            let types = reader.context.types;
            let unknown = quoted(labels.iter().filter(|label| !types.knows_most(&[label])));
            if !unknown.is_empty() {
                reader.remark(format!("taken for types: {}", abridged(&unknown, 120)));
            }
            let in_corner =
                axes.corner.iter().map(|title| clean(title)).find(|title| labels.contains(title));
            let subject = in_corner.or_else(|| reader.context.subject(&labels));
            self.subject = subject.filter(|_| !reader.context.is_unary());
            // Its sister tables, one for each other type, hold the rest of the same grids.
            if let (Some(_), Some(section)) = (&self.subject, reader.context.outer_section()) {
                reader.section = section;
            }
        }
    }

    fn operators_of<'m>(&'m self, row: &'m Head, column: &'m Head) -> &'m [Operator] {
        let given = [&row.operators, &column.operators].into_iter().find(|own| !own.is_empty());
        given.unwrap_or(&self.operators)
    }

    fn read_cell(
        &self,
        reader: &mut Reader<'_>,
        row: &Row,
        head: &Head,
        column: &Head,
        word: &str,
    ) {
        let operators = self.operators_of(head, column);
        if operators.is_empty() {
            reader.note(row.line, "left out: cells for which no operator is named");
        }
        for operator in operators {
            let (symbol, line) = (operator.symbol.as_str(), row.line);
            match (head.label.as_deref(), column.label.as_deref()) {
                (Some(_), Some(_)) if operator.unary && !head.operators.is_empty() => {}
                (Some(right), Some(left)) if self.is_transposed => {
                    reader.add(symbol, Some(left), right, word, line)
                }
                (Some(left), Some(right)) => reader.add(symbol, Some(left), right, word, line),
                (Some(label), None) | (None, Some(label)) => {
                    match (self.axes.shape, pair(label), &self.subject) {
                        (Shape::Compared, ..) => {
                            reader.push(symbol, Operands::Compared(clean(label)), word, line)
                        }
                        (Shape::Pairs, Some([left, right]), _) => {
                            reader.add(symbol, Some(&left), &right, word, line)
                        }
                        (_, _, Some(subject)) if !operator.unary => {
                            reader.add_with_subject(symbol, subject, label, word, line)
                        }
                        _ => reader.add_single(operator, label, word, line),
                    }
                }
                (None, None) => {}
            }
        }
    }

    /// A unary operator among binary ones has a whole row for one result, and filler beside it.
    fn read_unary_row(&self, reader: &mut Reader<'_>, row: &Row, head: &Head) {
        let (Some(label), Shape::TypeByType) = (&head.label, self.axes.shape) else { return };
        let words = self
            .axes
            .columns
            .iter()
            .map(|(column, _)| row.text(*column))
            .filter(|word| !word.is_empty());
        let Some(word) = words.min_by_key(|word| !reader.context.types.knows(word)) else { return };
        for operator in head.operators.iter().filter(|operator| operator.unary) {
            reader.remark("a row of a unary operator is read as one result, whatever its column");
            reader.add(&operator.symbol, None, label, word, row.line);
        }
    }
}

impl Reader<'_> {
    /// Adds a cell of a table that is all about the left operand `subject`.
    pub(super) fn add_with_subject(
        &mut self,
        operator: &str,
        subject: &str,
        right: &str,
        word: &str,
        line: usize,
    ) {
        self.remark(format!("`{subject}` is taken for the left operand of the whole table"));
        self.add(operator, Some(subject), right, word, line);
    }
}

/// Whether a corner is like `p \ q`, where the stroke is no operator.
fn names_the_axes(corner: &str) -> bool {
    corner.split_once('\\').is_some_and(|(rows, columns)| {
        is_label(rows) && is_label(columns) && in_prose(rows).is_empty()
    })
}

/// What a corner such as `Left \ Right` says of the rows and of the columns.
fn axis_titles(corner: &str) -> Option<[Role; 2]> {
    let (first, second) =
        corner.split_once(['\\', '/', '\n', '╲']).or_else(|| corner.split_once('↓'))?;
    let roles = [role(first)?, role(second)?];
    let is_swapped = first.contains('→') && second.contains('↓');
    (roles.contains(&Role::Left) && roles.contains(&Role::Right)).then_some(if is_swapped {
        [roles[1], roles[0]]
    } else {
        roles
    })
}

/// The operators or the function in a corner. A lone stroke may only be filling it.
fn corner_operators(reader: &Reader<'_>, corner: &str) -> Option<Vec<Operator>> {
    let corner = plain(corner);
    let function = corner.strip_suffix("()").or(corner.starts_with('$').then_some(&corner));
    if let Some(name) = function.filter(|name| !name.contains([' ', '(']) && name.len() > 1) {
        return Some(vec![Operator::new(name, false)]);
    }
    let operators = reader.context.operators_in(&corner);
    let is_filler = corner == "\\"
        || (is_among("- / #", &corner)
            && reader.context.is_only_table
            && reader
                .context
                .operators(&[])
                .is_some_and(|around| around.operators.iter().all(|other| other.symbol != corner)));
    let is_in_words = operators
        .iter()
        .any(|operator| !corner.replace(['–', '−'], "-").contains(&operator.symbol));
    (!operators.is_empty() && !is_filler && !is_in_words).then_some(operators)
}

/// `blanks` tells, for each blank cell, on which side of the diagonal it is.
fn note_blanks(reader: &mut Reader<'_>, blanks: &[std::cmp::Ordering], width: usize) {
    let Some(side) = blanks.first() else { return };
    let count = blanks.len();
    let is_triangle = side.is_ne()
        && blanks.iter().all(|other| other == side)
        && 2 * count == width * (width - 1);
    reader.remark(if is_triangle {
        format!(
            "left out: a blank triangle of {count} cells, which may be meant to mirror the other"
        )
    } else {
        format!("left out: blank cells, {count} in all")
    });
}

/// A header of types over one row of results.
pub(super) fn read_strip(reader: &mut Reader<'_>, table: &Table) -> bool {
    let [header, results] = &table.rows[..] else { return false };
    let types = reader.context.types;
    let start = usize::from(!types.knows(&clean(header.text(0))));
    let labels: Vec<_> = header.texts().skip(start).collect();
    let is_headed = start == 1 && role(results.text(0)) != Some(Role::Result);
    if is_headed || labels.len() < 2 || !labels.iter().all(|label| types.knows(&clean(label))) {
        return false;
    }
    let operators = reader.operators_around(&[]);
    for (label, word) in
        labels.iter().zip(results.texts().skip(start)).filter(|(_, word)| !word.is_empty())
    {
        operators
            .iter()
            .for_each(|operator| reader.add_single(operator, label, word, results.line));
    }
    !operators.is_empty()
}
