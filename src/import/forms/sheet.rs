//! Tells what the columns of a table of signatures hold, by their titles and their contents.

use super::context::Context;
use crate::import::document::{Row, Table};
use crate::import::words::labels::{Role, clean, is_label, role};
use crate::import::words::mentions::in_example;
use crate::import::words::{has_any, is_among};

const NEVER_RESULTS: &str =
    "associativity assoc grouping precedence priority level name since version";

/// A table by its columns.
pub(super) struct Sheet<'t> {
    pub context: Context<'t>,
    pub table: &'t Table,
    pub rows: Vec<&'t Row>,
    pub roles: Vec<Option<Role>>,
}

impl<'t> Sheet<'t> {
    pub fn new(context: Context<'t>, table: &'t Table) -> Self {
        let header = table.rows.iter().take(1).flat_map(Row::texts);
        // `a AND b` ends like the title of a right operand, and is that of a result.
        let is_example = |title: &str| title.len() > 2 && in_example(title).is_some();
        let roles = header.map(|title| {
            role(title).filter(|_| !context.types.has_learnt(title) && !is_example(title))
        });
        let rows = table.body().iter().filter(|row| row.banner().is_none() || table.width() == 1);
        Self { context, table, rows: rows.collect(), roles: roles.collect() }
    }

    pub fn is_grammar(&self) -> bool {
        let titles = "production productions nonterminal expansion grammar node ast";
        self.columns().any(|column| has_any(self.title(column), titles))
            || self.rows.iter().flat_map(|row| row.texts()).any(|text| text.contains("::="))
    }

    pub fn title(&self, column: usize) -> &'t str {
        self.table.rows[0].text(column)
    }

    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.roles.len()
    }

    pub fn titled(&self, wanted: Role) -> Vec<usize> {
        self.columns().filter(|&column| self.roles[column] == Some(wanted)).collect()
    }

    pub fn texts(&self, column: usize) -> Vec<&'t str> {
        self.rows.iter().map(|row| row.text(column)).filter(|text| !text.is_empty()).collect()
    }

    pub fn is_mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let texts = self.texts(column);
        !texts.is_empty() && 2 * texts.iter().filter(|text| test(text)).count() >= texts.len()
    }

    fn holds_types(&self, column: usize) -> bool {
        self.context.types.knows_most(&self.texts(column))
    }

    /// Whether the header has types beyond `column`, as a matrix has.
    pub fn has_types_on_top(&self, column: usize) -> bool {
        let is_type = |&other: &usize| {
            self.roles[other].is_none() && self.context.types.knows(&clean(self.title(other)))
        };
        self.columns().skip(column + 1).filter(is_type).count() > 1
    }

    /// The column of operators. One with symbols is better than one with names.
    pub fn operator_column(&self) -> Option<usize> {
        let holds_operators = |&column: &usize| {
            let is_titled = self.roles[column] == Some(Role::Operator);
            !matches!(
                self.roles[column],
                Some(Role::Left | Role::Right | Role::Result | Role::Remarks)
            ) && self.is_mostly(column, |text| !self.context.operators_in(text).is_empty())
                && (is_titled || !self.is_mostly(column, is_dash))
        };
        let is_in_words = |&column: &usize| {
            self.is_mostly(column, |text| text.chars().all(|c| c.is_alphabetic() || c == ' '))
        };
        self.columns().filter(holds_operators).min_by_key(is_in_words)
    }

    /// The column of results: the one so titled, or else the next that can hold them.
    pub fn result_column(&self, taken: &[usize]) -> Option<usize> {
        let free = self.columns().filter(|column| !taken.contains(column));
        let rank = |&column: &usize| match self.roles[column] {
            Some(Role::Result) => Some(usize::from(!self.holds_types(column))),
            Some(Role::Examples | Role::Operator | Role::Left | Role::Right) => None,
            _ if has_any(self.title(column), NEVER_RESULTS) => None,
            _ if taken.iter().all(|&other| column < other) => None,
            Some(Role::Remarks) => Some(4),
            _ => Some(2 + usize::from(!self.holds_types(column))),
        };
        free.filter_map(|column| Some((rank(&column)?, column))).min().map(|(_, column)| column)
    }

    /// Whether the title stands over the next column too, as over the columns of a matrix.
    fn is_under_a_span(&self, column: usize) -> bool {
        let title = self.title(column);
        !title.is_empty()
            && title == self.title(column + 1)
            && self.roles[column] != Some(Role::Operands)
    }

    /// Whether each operand has a column of its own, as in no matrix.
    pub fn has_both_operands(&self) -> bool {
        let is_plain = |column| !self.context.types.knows(self.title(column));
        matches!(self.operand_columns(None), Some((Some(0), 1)) if is_plain(1))
    }

    /// The columns of the operands: two, or one.
    pub fn operand_columns(&self, operator: Option<usize>) -> Option<(Option<usize>, usize)> {
        let best = |role| {
            let columns = self.titled(role);
            let spans = columns.windows(2).any(|pair| self.title(pair[0]) == self.title(pair[1]));
            columns.into_iter().filter(|_| !spans).min_by_key(|&column| !self.holds_types(column))
        };
        if let (Some(left), Some(right)) = (best(Role::Left), best(Role::Right)) {
            let is_plain = has_any(self.title(left), "left lhs operand type");
            let are_labels = self.is_mostly(left, is_label) && self.is_mostly(right, is_label);
            let are_types = self.holds_types(left) || self.holds_types(right);
            return (are_types || (is_plain && are_labels)).then_some((Some(left), right));
        }
        if self.has_types_on_top(0) {
            return None;
        }
        let result = self.titled(Role::Result).first().copied();
        let is_operand = |&column: &usize| {
            Some(column) != operator
                && result.is_none_or(|result| {
                    column < result || self.roles[column] == Some(Role::Operands)
                })
                && self.roles[column] != Some(Role::Remarks)
                && self.title(column).parse::<i8>().is_err()
                && !self.is_under_a_span(column)
                && self.context.operators_in(self.title(column)).is_empty()
                && self.holds_types(column)
        };
        match (&self.columns().filter(is_operand).collect::<Vec<_>>()[..], result) {
            (&[left, right], Some(_)) => Some((Some(left), right)),
            (&[left, right, _], None) if operator.is_some() => Some((Some(left), right)),
            (&[only], Some(_)) if self.roles[only].is_some() => Some((None, only)),
            _ => None,
        }
    }
}

pub(super) fn is_dash(text: &str) -> bool {
    text.is_empty() || is_among("- – — n/a (none)", text)
}
