//! Tables with `int + float` in one column, and its result in another or after an arrow.

use super::Reader;
use super::sheet::Sheet;
use crate::import::words::is_among;
use crate::import::words::labels::{Role, is_label, is_value};
use crate::import::words::lexicon::Operator;
use crate::import::words::signature::{self, Signature};

pub(super) fn read(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    let Some(column) = expression_column(sheet) else { return false };
    let (result_column, operator_column) =
        (sheet.result_column(&[column]), sheet.operator_column());
    let mut has_results_beside = false;
    // A table may have no header at all.
    let header = sheet.table.rows.first().filter(|row| is_typed(sheet, row.text(column), false));
    for row in header.into_iter().chain(sheet.rows.iter().copied()) {
        let results: Vec<_> = result_column.map_or("", |column| row.text(column)).lines().collect();
        let texts: Vec<_> = row.text(column).lines().collect();
        for (index, text) in texts.iter().enumerate() {
            let Some(mut signature) = Signature::parse(text, sheet.context.types) else {
                // The lines below a signature may describe it.
                if index == 0 || results.len() > 1 || signature::is_alike(text, sheet.context.types)
                {
                    reader.note(row.line, format!("left out, as it is no signature: `{text}`"));
                }
                continue;
            };
            if index > 0 && result_column.is_none() && signature.result.is_none() {
                continue;
            }
            has_results_beside |= signature.result.is_none();
            if let (Some(column), true) = (operator_column, signature.operators.is_empty()) {
                signature.operators = sheet.context.operators_in(row.text(column));
            }
            let beside =
                if results.len() == texts.len() { &results[index..=index] } else { &results };
            let result = signature.result.clone().unwrap_or_else(|| beside.join(" "));
            if result.is_empty() {
                reader.note(row.line, format!("left out, as it has no result: `{text}`"));
            } else {
                reader.signature(&signature, &result, row.line);
            }
        }
    }
    if let Some(column) = result_column.filter(|_| has_results_beside) {
        reader.note_results(sheet, column);
    }
    true
}

fn expression_column(sheet: &Sheet<'_>) -> Option<usize> {
    let gives_names =
        sheet.titled(Role::Result).iter().any(|&column| sheet.is_mostly(column, is_name));
    let column = sheet.columns().find(|&column| {
        !matches!(sheet.roles[column], Some(Role::Left | Role::Right | Role::Result))
            && sheet.is_mostly(column, |text| is_typed(sheet, text, gives_names))
    })?;
    let mut titles = sheet.columns().skip(column + 1).map(|other| sheet.title(other));
    let is_matrix = sheet.has_types_on_top(column)
        || titles.any(|title| !sheet.context.operators_in(title).is_empty());
    (!is_matrix).then_some(column)
}

fn is_name(text: &str) -> bool {
    is_label(text) && !text.contains(' ') && !is_among("true false", text)
}

/// Whether `text` is an operation on types. Where the results are names, any name is a type.
fn is_typed(sheet: &Sheet<'_>, text: &str, gives_names: bool) -> bool {
    let types = sheet.context.types;
    text.lines().next().and_then(|line| Signature::parse(line, types)).is_some_and(|signature| {
        let joiners = if gives_names { "or and" } else { "or and in is as" };
        let is_prose = |operator: &Operator| is_among(joiners, &operator.symbol);
        let operands = signature.operands();
        let are_names = gives_names
            && !signature.operators.iter().any(|operator| is_among("not", &operator.symbol))
            && operands.iter().all(|label| !label.contains([' ', '(']));
        let is_whole = signature.is_explicit
            && signature.result.iter().chain(&operands).all(|one| is_name(one));
        let is_function =
            signature.result.is_none() && signature.operators.iter().any(|one| one.symbol == "->");
        (are_names || is_whole || types.knows_most(&operands))
            && !is_function
            && (signature.result.is_some()
                || operands.iter().all(|label| is_value(label))
                || !signature.operators.iter().any(is_prose))
    })
}
