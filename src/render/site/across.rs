//! Every operation that languages share, on the same few values in each.

use std::cmp::Reverse;
use std::sync::Arc;

use serde::Serialize;

use crate::language::Language;
use crate::render::view::{Mark, Operand, Operation, Treatment, brief, distinct, grouped};
use crate::spec::Operator;
use crate::value::Value;

/// An ordinary left and right operand of each kind that most languages have.
const SAMPLES: [[&str; 2]; 6] = [
    ["7", "2"],
    ["2.5", "0.5"],
    [r#""ab""#, r#""b""#],
    ["true", "false"],
    ["[1, 2]", "[2]"],
    ["null", "null"],
];
/// Further pairs, on which languages are known to part ways.
const TELLING_PAIRS: [[&str; 2]; 2] = [["-7", "2"], ["7", "0"]];

#[derive(Serialize)]
pub(super) struct Shared {
    name: String,
    /// Every symbol that some language has for it.
    symbols: Vec<String>,
    columns: Vec<Column>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Column {
    language: String,
    title: String,
    spelling: Option<String>,
}

#[derive(Serialize)]
struct Row {
    operands: Vec<String>,
    /// Whether two languages specify it in different ways.
    differs: bool,
    /// `None` where a language cannot write the operands.
    answers: Vec<Option<Answer>>,
}

#[derive(Serialize)]
struct Answer {
    result: String,
    /// Counts the different values in the row, from 0.
    camp: usize,
    mark: Option<Mark>,
    program: Option<String>,
    rule: Option<Arc<str>>,
}

/// The operations of one or two operands that several languages have, the commonest first.
pub(super) fn operations(languages: &[Language]) -> Vec<Shared> {
    let (samples, telling) = (operands(&SAMPLES, languages), operands(&TELLING_PAIRS, languages));
    let singles: Vec<_> = samples.iter().map(|[left, _]| vec![left]).collect();
    let mut pairs = Vec::new();
    for [left, _] in &samples {
        pairs.extend(samples.iter().map(|[_, right]| vec![left, right]));
    }
    pairs.splice(1..1, telling.iter().map(|[left, right]| vec![left, right]));
    let table = |operators: Vec<&Operator>| {
        let binary = operators.iter().filter(|operator| operator.arity == 2).count();
        Shared::new(languages, &operators, if binary > 1 { &pairs } else { &singles })
    };
    namesakes(languages).into_iter().filter_map(table).collect()
}

fn operands(pairs: &[[&str; 2]], languages: &[Language]) -> Vec<[Operand; 2]> {
    let operand = |text: &str| Operand::of_value(&text.parse().unwrap_or(Value::Null), languages);
    pairs.iter().map(|pair| pair.map(operand)).collect()
}

/// For each name that several languages give an operator, those operators.
fn namesakes(languages: &[Language]) -> Vec<Vec<&Operator>> {
    // An assignment that combines only repeats the table of its operator.
    let mut operators: Vec<_> = languages
        .iter()
        .flat_map(|language| language.spec().operators.iter().enumerate())
        .collect();
    operators.retain(|(_, operator)| !operator.forms.is_empty() && operator.assigns.is_none());
    let mut shared = grouped(operators, |(_, operator)| &operator.name);
    shared.retain(|_, operators| operators.len() > 1);
    // Packs declare their plainest operators early.
    shared.sort_by_key(|_, operators| {
        (Reverse(operators.len()), operators.iter().map(|(position, _)| position).sum::<usize>())
    });
    shared
        .into_values()
        .map(|group| group.into_iter().map(|(_, operator)| operator).collect())
        .collect()
}

impl Shared {
    /// Keeps the rows in which two languages answer and one has a value; `None` if there are none.
    fn new(
        languages: &[Language],
        operators: &[&Operator],
        rows: &[Vec<&Operand>],
    ) -> Option<Self> {
        let name = &operators.first()?.name;
        let mut rows: Vec<_> = rows
            .iter()
            .map(|operands| (operands, Operation::new(languages, name, name, operands).languages))
            .collect();
        rows.retain(|(_, treatments)| {
            let results = || treatments.iter().filter_map(|treatment| treatment.result.as_ref());
            results().count() > 1
                && results().any(|result| Mark::of_outcome(&result.outcome).is_none())
        });
        let column = |index: usize| {
            let treatment = rows
                .iter()
                .map(|(_, row)| &row[index])
                .find(|treatment| treatment.lacks.is_none())?;
            let Treatment { language, title, spelling, .. } = treatment;
            Some((
                index,
                Column {
                    language: language.clone(),
                    title: title.clone(),
                    spelling: spelling.clone(),
                },
            ))
        };
        let (kept, columns): (Vec<_>, Vec<_>) = (0..languages.len()).filter_map(column).unzip();
        let row = |(operands, treatments): &(&Vec<&Operand>, Vec<Treatment>)| {
            Row::new(operands, &kept.iter().map(|&index| &treatments[index]).collect::<Vec<_>>())
        };
        (!rows.is_empty()).then(|| Self {
            name: name.clone(),
            symbols: distinct(operators.iter().map(|operator| operator.symbol())),
            columns,
            rows: rows.iter().map(row).collect(),
        })
    }
}

impl Row {
    fn new(operands: &[&Operand], treatments: &[&Treatment]) -> Self {
        let results = treatments.iter().filter_map(|treatment| treatment.result.as_ref());
        let specified: Vec<_> = results.filter(|result| result.outcome.is_specified()).collect();
        let values = specified.iter().filter(|result| Mark::of_outcome(&result.outcome).is_none());
        let values = distinct(values.map(|result| brief(result)));
        let answer = |treatment: &&Treatment| {
            treatment.result.as_ref().map(|result| Answer {
                result: brief(result),
                camp: values.iter().position(|value| *value == brief(result)).unwrap_or(0),
                mark: Mark::of_outcome(&result.outcome),
                program: treatment.program.clone(),
                rule: treatment.rule.clone(),
            })
        };
        Self {
            operands: operands.iter().map(|operand| operand.label.clone()).collect(),
            differs: specified.windows(2).any(|pair| !pair[0].satisfies(pair[1])),
            answers: treatments.iter().map(answer).collect(),
        }
    }
}
