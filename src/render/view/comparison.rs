//! One operation on the same operands in every language.

use serde::Serialize;

use super::naming::{operators_called, usual_spelling, words};
use super::operand::Operand;
use super::treatment::Treatment;
use super::{counted, distinct};
use crate::base::error::{Error, Result};
use crate::base::text::{nearest, quoted};
use crate::language::Language;

#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    pub operands: Vec<String>,
    /// Whether every operand is a type, so that the programs are only examples.
    pub by_types: bool,
    /// Several if the spelling means one thing here and another there, as `^` does.
    pub operations: Vec<Operation>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Operation {
    pub name: String,
    pub languages: Vec<Treatment>,
}

impl Comparison {
    pub fn new(languages: &[Language], operation: &str, operands: &[String]) -> Result<Self> {
        let names = operation_names(languages, operation, operands.len())?;
        let operands: Vec<_> =
            operands.iter().map(|text| Operand::parse(text, languages)).collect::<Result<_>>()?;
        let operands: Vec<_> = operands.iter().collect();
        Ok(Self {
            operands: operands.iter().map(|operand| operand.label.clone()).collect(),
            by_types: operands.iter().all(|operand| operand.is_type),
            operations: names
                .iter()
                .map(|name| Operation::new(languages, name, operation, &operands))
                .collect(),
        })
    }
}

/// The names of all operations that some language calls `word`, and that take so many operands.
fn operation_names(languages: &[Language], word: &str, operands: usize) -> Result<Vec<String>> {
    let specs = || languages.iter().map(Language::spec);
    let called =
        specs().flat_map(|spec| operators_called(spec, word).into_iter().map(|id| &spec[id]));
    let (fitting, others): (Vec<_>, Vec<_>) = called
        .filter(|operator| !operator.forms.is_empty())
        .partition(|operator| operator.accepts(operands));
    if !fitting.is_empty() {
        return Ok(distinct(fitting.iter().map(|operator| operator.name.clone())));
    }
    if others.is_empty() {
        let written = specs().flat_map(|spec| &spec.operators).filter(|op| !op.forms.is_empty());
        return Err(Error::new(format!("no language has an operator `{word}`"))
            .hint(nearest(word, written.flat_map(words))));
    }
    let spellings = quoted(distinct(others.into_iter().map(usual_spelling)));
    Err(Error::new(format!("`{word}` does not take {}", counted(operands, "operand")))
        .hint(format!("give a type or a value for each letter in {spellings}")))
}

impl Operation {
    /// A language that has the spelling `word` for the operation gets a program with that one.
    pub fn new(languages: &[Language], name: &str, word: &str, operands: &[&Operand]) -> Self {
        let treatment = |(index, language): (usize, &Language)| {
            let operands: Vec<_> =
                operands.iter().map(|operand| &operand.renderings[index]).collect();
            Treatment::new(language, name, word, &operands)
        };
        Self {
            name: name.to_owned(),
            languages: languages.iter().enumerate().map(treatment).collect(),
        }
    }
}
