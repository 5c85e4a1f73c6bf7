//! Tables with a column for each operand and columns of results titled `a AND b`, `NOT a` or `OR`.

use super::Reader;
use super::sheet::Sheet;
use crate::import::document::plain;
use crate::import::words::labels::{Role, clean, is_placeholder, is_value, without_footnotes};
use crate::import::words::lexicon::{Fixity, Operator, is_keyword, is_symbol};

/// A column of results.
struct Outcome {
    column: usize,
    operator: String,
    /// The columns of its operands.
    left: Option<usize>,
    right: usize,
}

pub(super) fn read(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    const MOST_VARIABLES: usize = 4;
    let variables = sheet.columns().filter_map(|column| Some((column, variable(sheet, column)?)));
    let variables: Vec<_> = variables.take(MOST_VARIABLES).collect();
    let outcomes: Vec<_> =
        sheet.columns().filter_map(|column| outcome(sheet, column, &variables)).collect();
    // One name over several columns is the title of a matrix.
    if outcomes.is_empty() || variables.windows(2).any(|pair| pair[0].1 == pair[1].1) {
        return read_pairs(reader, sheet);
    }

    let mut above = vec![""; sheet.table.width()];
    for row in &sheet.rows {
        // Pipe tables have no spans, and leave the outer operand blank instead.
        for (column, text) in above.iter_mut().enumerate() {
            if column != variables[0].0 || !row.text(column).is_empty() {
                *text = row.text(column);
            }
        }
        for Outcome { column, operator, left, right } in &outcomes {
            let (left, right, word) = (left.map(|left| above[left]), above[*right], above[*column]);
            if [left.unwrap_or(right), right, word].contains(&"") {
                reader.note(row.line, "left out: a result or an operand is blank");
            } else {
                reader.add(operator, left, right, word, row.line);
            }
        }
    }
    for column in sheet.columns().filter(|&column| !sheet.texts(column).is_empty()) {
        let is_used =
            |one: &Outcome| [Some(one.column), one.left, Some(one.right)].contains(&Some(column));
        if !outcomes.iter().any(is_used) && sheet.roles[column] != Some(Role::Remarks) {
            reader.remark(format!("left out: the column `{}`", clean(sheet.title(column))));
        }
    }
    true
}

/// Values beside their results, under a title that is a prefix operator.
fn read_pairs(reader: &mut Reader<'_>, sheet: &Sheet<'_>) -> bool {
    let table = sheet.table;
    let has_header = !is_value(sheet.title(0));
    let rows = &table.rows[usize::from(has_header)..];
    let titles = table.titles.iter().map(String::as_str).chain(has_header.then(|| sheet.title(0)));
    let operators: Vec<_> = titles.flat_map(|title| sheet.context.operators_in(title)).collect();
    let [Operator { symbol, unary: true }] = &operators[..] else { return false };
    let is_it = table.width() == 2 && sheet.is_mostly(0, is_value);
    for row in rows.iter().filter(|row| is_it && row.texts().all(|text| !text.is_empty())) {
        reader.add(symbol, None, row.text(0), row.text(1), row.line);
    }
    is_it
}

/// The name of the operand that a column holds: `a` under `a` and under `Value of a`.
fn variable(sheet: &Sheet<'_>, column: usize) -> Option<String> {
    let title = plain(without_footnotes(sheet.title(column)));
    let words: Vec<_> = title.split(' ').collect();
    let is_plain = |word: &&str| word.chars().all(|c| c.is_alphanumeric() || "_$".contains(c));
    let is_operator = |word: &&str| is_keyword(word) && !["is", "in"].contains(word);
    let holds_operands =
        sheet.is_mostly(column, |text| is_bit(text) || sheet.context.types.knows(&clean(text)));
    if !title.contains(char::is_alphabetic)
        || is_value(&title) && title.len() > 1
        || !words.iter().all(is_plain)
        || words.iter().any(is_operator)
    {
        return None;
    }
    let name = words.iter().rfind(|word| is_placeholder(word)).map_or(&*title, |name| name);
    (holds_operands && sheet.roles[column] != Some(Role::Result)).then(|| name.to_owned())
}

fn outcome(sheet: &Sheet<'_>, column: usize, variables: &[(usize, String)]) -> Option<Outcome> {
    let title = plain(without_footnotes(sheet.title(column)));
    let title = title.trim_start_matches("Result of ").trim_start_matches("Value of ");
    let found = |operator: &str, left, right| {
        let symbol = operator.trim();
        let is_word = is_keyword(symbol) && operator.ends_with(' ');
        (is_symbol(symbol) || is_word).then(|| Outcome {
            column,
            operator: symbol.into(),
            left,
            right,
        })
    };
    let in_example = variables.iter().find_map(|(right, name)| {
        let bracketed = title.strip_suffix(&format!("({name})")).map(|start| format!("{start} "));
        let start = bracketed.or(title.strip_suffix(name.as_str()).map(str::to_owned))?;
        let mut others = variables.iter().filter(|(left, _)| left != right);
        others
            .find_map(|(left, name)| found(start.strip_prefix(name.as_str())?, Some(*left), *right))
            .or_else(|| found(&start, None, *right))
    });
    // A bare operator takes the operands in their order, where they are plainly values.
    let are_values = |column| sheet.is_mostly(column, |text| is_bit(text) || is_value(text));
    let is_prefix = Fixity::usual(title) == Some(Fixity::Prefix);
    in_example.or_else(|| match *variables {
        [(left, _), (right, _)] if !is_prefix && are_values(left) && are_values(right) => {
            found(&format!("{title} "), Some(left), right)
        }
        [(only, _)] if is_prefix && are_values(only) => found(&format!("{title} "), None, only),
        _ => None,
    })
}

fn is_bit(text: &str) -> bool {
    text == "0" || text == "1"
}
