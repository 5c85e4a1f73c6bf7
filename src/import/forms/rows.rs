//! Tables with a column for each part of a signature.

use super::sheet::{Sheet, is_dash};
use super::{Reader, is_unary_row};
use crate::import::document::Row;
use crate::import::words::labels::{Role, pair};
use crate::import::words::lexicon::Operator;
use crate::import::words::{has_any, is_among};

/// The cell of a row that only says that its operands are allowed.
const LISTED: &str = "listed";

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

pub(super) fn read(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    let Some(parts) = Parts::find(sheet) else { return false };
    let is_third = |title: &str| {
        has_any(title, "third 3 operand3") && has_any(title, "operand operand3 argument")
    };
    if sheet.columns().any(|column| is_third(sheet.title(column))) {
        reader.remark("left out: a table with three operands");
        return true;
    }
    let is_titled = parts.results.iter().any(|(_, operators)| !operators.is_empty());
    let mut operators = Vec::new();
    if parts.operator.is_none() && !is_titled {
        let titles: Vec<_> = sheet.table.titles.iter().map(String::as_str).collect();
        let banners = sheet.table.body().iter().filter_map(Row::banner);
        operators = reader.operators_around(&titles);
        if operators.is_empty() && banners.count() == 0 {
            reader.leave_out_unnamed();
            return true;
        }
    }
    if parts.results.is_empty() {
        reader.remark(format!("no column has results, so every cell is `{LISTED}`"));
    }
    if let ([(column, _)], false) = (&parts.results[..], is_titled) {
        reader.note_results(sheet, *column);
    }
    if let Some(left) = parts.left.filter(|&left| sheet.roles[left] != Some(Role::Left)) {
        let (left, right) = (sheet.title(left), sheet.title(parts.right));
        reader.remark(format!("the columns `{left}` and `{right}` are taken for the operands"));
    }
    let arity = sheet.columns().find(|&column| has_any(sheet.title(column), "arity operands"));
    let (mut left_above, mut is_unary_part) =
        ("", is_unary_row(sheet.table.titles.iter().map(String::as_str)));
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
        if row.banner().is_some() {
            is_unary_part = is_unary_row(row.texts());
            continue;
        }
        let mut operators = operators.clone();
        let is_unary = is_unary_part
            || arity.is_some_and(|column| row.text(column) == "1")
            || is_unary_row(row.texts());
        operators.iter_mut().for_each(|operator| operator.mark_unary(is_unary));
        read_row(reader, &parts, row, left, &operators);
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
    let before = reader.found.offered;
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
                (Some(_), _) if operator.unary => {
                    reader
                        .note(line, format!("left out: `{symbol}` is unary, and has two operands"));
                }
                (Some(left), _) if is_among("same ditto", right) => {
                    reader.add_single(operator, left, word, line)
                }
                (Some(left), _) => reader.add(symbol, Some(left), right, word, line),
            }
        }
    }
    if reader.found.offered == before {
        reader.note(row.line, "left out: a row whose operator, operands and result do not fit");
    }
}
