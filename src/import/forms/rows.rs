//! Tables with a signature in each row, in columns of its parts or whole in one.

use super::Reader;
use super::context::Context;
use crate::import::document::{Row, Table};
use crate::import::words::labels::{Role, alternatives, clean, is_label, role};
use crate::import::words::lexicon::Operator;
use crate::import::words::signature::Signature;
use crate::import::words::{has_any, is_among};

/// The cell of a row that only says that its operands are allowed.
const LISTED: &str = "listed";

pub(super) fn read(reader: &mut Reader<'_>, table: &Table) -> bool {
    let sheet = Sheet::new(reader.context, table);
    !sheet.rows.is_empty() && (read_whole(reader, &sheet) || read_parts(reader, &sheet))
}

/// A table by its columns.
struct Sheet<'t> {
    context: Context<'t>,
    table: &'t Table,
    rows: Vec<&'t Row>,
    roles: Vec<Option<Role>>,
}

impl<'t> Sheet<'t> {
    fn new(context: Context<'t>, table: &'t Table) -> Self {
        let header = table.rows.iter().take(1).flat_map(Row::texts);
        let roles = header.map(|title| role(title).filter(|_| !context.types.has_learnt(title)));
        let rows = table.body().iter().filter(|row| row.banner().is_none() || table.width() == 1);
        Self { context, table, rows: rows.collect(), roles: roles.collect() }
    }

    fn title(&self, column: usize) -> &'t str {
        self.table.rows[0].text(column)
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.roles.len()
    }

    fn titled(&self, wanted: Role) -> Vec<usize> {
        self.columns().filter(|&column| self.roles[column] == Some(wanted)).collect()
    }

    fn texts(&self, column: usize) -> Vec<&'t str> {
        self.rows.iter().map(|row| row.text(column)).filter(|text| !text.is_empty()).collect()
    }

    fn is_mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let texts = self.texts(column);
        !texts.is_empty() && 2 * texts.iter().filter(|text| test(text)).count() >= texts.len()
    }

    fn holds_types(&self, column: usize) -> bool {
        self.context.types.knows_most(&self.texts(column))
    }

    /// Whether the header has types beyond `column`, as a matrix has.
    fn has_types_on_top(&self, column: usize) -> bool {
        let is_type = |&other: &usize| {
            self.roles[other].is_none() && self.context.types.knows(&clean(self.title(other)))
        };
        self.columns().skip(column + 1).filter(is_type).count() > 1
    }

    /// The column of operators. One with symbols is better than one with names.
    fn operator_column(&self) -> Option<usize> {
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
    fn result_column(&self, taken: &[usize]) -> Option<usize> {
        let free = self.columns().filter(|column| !taken.contains(column));
        let rank = |&column: &usize| match self.roles[column] {
            Some(Role::Result) => Some(usize::from(!self.holds_types(column))),
            Some(Role::Examples | Role::Operator) => None,
            _ if taken.iter().all(|&other| column < other) => None,
            Some(Role::Remarks) => Some(4),
            _ => Some(2 + usize::from(!self.holds_types(column))),
        };
        free.filter_map(|column| Some((rank(&column)?, column))).min().map(|(_, column)| column)
    }

    /// The columns of the operands: two, or one.
    fn operand_columns(&self, operator: Option<usize>) -> Option<(Option<usize>, usize)> {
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
                && result.is_none_or(|result| column < result)
                && self.roles[column] != Some(Role::Remarks)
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

fn is_dash(text: &str) -> bool {
    text.is_empty() || is_among("- – — n/a", text)
}

/// `int + float` in one column, and its result in another or after an arrow.
fn read_whole(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    let types = sheet.context.types;
    let parse = |text: &str| Signature::parse(text, types);
    let has_results = sheet.titled(Role::Result).iter().any(|&column| {
        sheet.is_mostly(column, |text| {
            is_label(text) && !text.contains(' ') && !is_among("true false", text)
        })
    });
    let is_typed = |text: &str| {
        text.lines().next().and_then(parse).is_some_and(|signature| {
            let is_prose = |operator: &Operator| is_among("or and in is as", &operator.symbol);
            let operands = signature.operands();
            let are_names = has_results && operands.iter().all(|label| !label.contains([' ', '(']));
            (are_names || types.knows_most(&operands))
                && (signature.result.is_some() || !signature.operators.iter().any(is_prose))
        })
    };
    let may_hold_them = |&column: &usize| {
        !matches!(sheet.roles[column], Some(Role::Left | Role::Right | Role::Result))
            && sheet.is_mostly(column, is_typed)
    };
    let Some(column) = sheet.columns().find(may_hold_them) else { return false };
    let has_operator_columns = sheet
        .columns()
        .skip(column + 1)
        .any(|other| !sheet.context.operators_in(sheet.title(other)).is_empty());
    if has_operator_columns || sheet.has_types_on_top(column) {
        return false;
    }
    let (result_column, operator_column) =
        (sheet.result_column(&[column]), sheet.operator_column());
    // A table may have no header at all.
    let header = sheet.table.rows.first().filter(|row| is_typed(row.text(column)));
    for row in header.into_iter().chain(sheet.rows.iter().copied()) {
        let results: Vec<_> = result_column.map_or("", |column| row.text(column)).lines().collect();
        let texts: Vec<_> = row.text(column).lines().collect();
        for (index, text) in texts.iter().enumerate() {
            let Some(mut signature) = parse(text) else {
                reader.note(row.line, format!("left out, as it is no signature: `{text}`"));
                continue;
            };
            if let (Some(column), true) = (operator_column, signature.operators.is_empty()) {
                signature.operators = sheet.context.operators_in(row.text(column));
            }
            let beside = if results.len() == texts.len() {
                results[index].to_owned()
            } else {
                results.join(" ")
            };
            let result = signature.result.clone().unwrap_or(beside);
            if result.is_empty() {
                reader.note(row.line, format!("left out, as it has no result: `{text}`"));
            } else {
                reader.signature(&signature, &result, row.line);
            }
        }
    }
    true
}

/// Where the parts of a signature are.
struct Parts {
    operator: Option<usize>,
    left: Option<usize>,
    right: usize,
    /// Each column of results, with the operators that its title gives it.
    results: Vec<(usize, Vec<Operator>)>,
    /// Whether the one column of operands has `int, float` for a pair, and not for a choice.
    has_pairs: bool,
}

impl Parts {
    fn find(sheet: &Sheet<'_>) -> Option<Self> {
        let operator = sheet.operator_column();
        let (left, right) = sheet.operand_columns(operator)?;
        let taken: Vec<_> = [operator, left, Some(right)].into_iter().flatten().collect();
        let titled = |column| {
            (
                column,
                sheet.context.operators_in(sheet.title(column).trim_start_matches("Result of ")),
            )
        };
        let free = sheet.columns().filter(|column| operator.is_none() && !taken.contains(column));
        let mut results: Vec<_> =
            free.map(titled).filter(|(_, operators)| !operators.is_empty()).collect();
        if results.is_empty() {
            results.extend(sheet.result_column(&taken).map(|column| (column, Vec::new())));
        }
        let is_twin = |text: &&str| matches!(&pair(text), Some([left, right]) if left == right);
        let has_pairs = left.is_none() && sheet.texts(right).iter().any(is_twin);
        (operator.is_some() || !results.is_empty()).then_some(Self {
            operator,
            left,
            right,
            results,
            has_pairs,
        })
    }
}

/// The two types in `int, float`, `(int, float)`, `int and float` or `int × float`.
pub(super) fn pair(text: &str) -> Option<[String; 2]> {
    let text = [" and ", " with ", " × ", " x ", " & ", " + ", " op ", " vs ", "/"]
        .iter()
        .fold(clean(text), |text, link| text.replace(link, ", "));
    alternatives(&text).try_into().ok()
}

fn read_parts(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    let Some(parts) = Parts::find(sheet) else { return false };
    let is_titled = parts.results.iter().any(|(_, operators)| !operators.is_empty());
    let mut operators = Vec::new();
    if parts.operator.is_none() && !is_titled {
        let titles: Vec<_> = sheet.table.titles.iter().map(String::as_str).collect();
        let banners = sheet.table.body().iter().filter_map(Row::banner);
        operators = reader.operators_around(&titles);
        if operators.is_empty() && banners.count() == 0 {
            reader.remark("left out: a table of operand types that names no operator");
            return true;
        }
    }
    if parts.results.is_empty() {
        reader.remark(format!("no column has results, so every cell is `{LISTED}`"));
    }
    let mut left_above = "";
    for row in sheet.table.body() {
        let label = row.banner().or(parts.operator.map(|column| row.text(column))).unwrap_or("");
        let own = sheet.context.operators_in(label);
        // Pipe tables have no spans, and leave the cell blank instead.
        let is_continued = label.is_empty();
        if !is_continued && (row.banner().is_none() || !own.is_empty()) {
            operators = own;
        }
        let left = parts.left.map(|column| row.text(column));
        let left = left.map(|text| {
            if text.is_empty() && (is_continued || parts.left == Some(0)) {
                left_above
            } else {
                text
            }
        });
        left_above = left.unwrap_or_default();
        if row.banner().is_none() {
            read_row(reader, &parts, row, left, &operators);
        }
    }
    true
}

fn read_row(
    reader: &mut Reader<'_>,
    parts: &Parts,
    row: &Row,
    left: Option<&str>,
    operators: &[Operator],
) {
    let before = reader.cells.len();
    let mut results: Vec<_> = parts
        .results
        .iter()
        .map(|(column, own)| (row.text(*column), if own.is_empty() { operators } else { own }))
        .collect();
    if results.is_empty() {
        results.push((LISTED, operators));
    }
    let right = row.text(parts.right);
    let pair = pair(right).filter(|_| parts.has_pairs);
    for (word, operators) in results.into_iter().filter(|(word, _)| !word.is_empty()) {
        for operator in operators {
            let (symbol, line) = (&operator.symbol, row.line);
            match (left, &pair) {
                (None, Some([left, right])) => reader.add(symbol, Some(left), right, word, line),
                (None, None) => match reader.context.subject(&[]).filter(|_| !operator.unary) {
                    Some(subject) if !reader.context.is_unary() => {
                        reader.add_with_subject(symbol, &subject, right, word, line)
                    }
                    _ => reader.add_single(operator, right, word, line),
                },
                (Some(left), _) if is_dash(left) && is_dash(right) => {}
                (Some(left), _) if is_dash(left) => reader.add(symbol, None, right, word, line),
                (Some(left), _) if is_dash(right) => reader.add(symbol, None, left, word, line),
                (Some(left), _) if is_among("same ditto", right) => {
                    reader.add_single(operator, left, word, line)
                }
                (Some(left), _) => reader.add(symbol, Some(left), right, word, line),
            }
        }
    }
    if reader.cells.len() == before {
        reader.note(row.line, "left out: a row that lacks its operator, an operand or its result");
    }
}
