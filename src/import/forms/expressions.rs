//! Tables with `int + float` in one column, and its result in another or after an arrow.

use super::Reader;
use super::sheet::Sheet;
use crate::import::words::is_among;
use crate::import::words::labels::{Role, is_label};
use crate::import::words::lexicon::Operator;
use crate::import::words::signature::Signature;

pub(super) fn read(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    let Some(column) = expression_column(sheet) else { return false };
    let (result_column, operator_column) =
        (sheet.result_column(&[column]), sheet.operator_column());
    // A table may have no header at all.
    let header = sheet.table.rows.first().filter(|row| is_typed(sheet, row.text(column), false));
    for row in header.into_iter().chain(sheet.rows.iter().copied()) {
        let results: Vec<_> = result_column.map_or("", |column| row.text(column)).lines().collect();
        let texts: Vec<_> = row.text(column).lines().collect();
        for (index, text) in texts.iter().enumerate() {
            let Some(mut signature) = Signature::parse(text, sheet.context.types) else {
                reader.note(row.line, format!("left out, as it is no signature: `{text}`"));
                continue;
            };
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
    true
}

fn expression_column(sheet: &Sheet<'_>) -> Option<usize> {
    let is_name =
        |text: &str| is_label(text) && !text.contains(' ') && !is_among("true false", text);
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

/// Whether `text` is an operation on types. Where the results are names, any name is a type.
fn is_typed(sheet: &Sheet<'_>, text: &str, gives_names: bool) -> bool {
    let types = sheet.context.types;
    text.lines().next().and_then(|line| Signature::parse(line, types)).is_some_and(|signature| {
        let is_prose = |operator: &Operator| is_among("or and in is as", &operator.symbol);
        let operands = signature.operands();
        let are_names = gives_names && operands.iter().all(|label| !label.contains([' ', '(']));
        (are_names || types.knows_most(&operands))
            && (signature.result.is_some() || !signature.operators.iter().any(is_prose))
    })
}
