//! One operation on the same operands in every language.

use std::sync::Arc;

use serde::Serialize;

use super::cell::{Cell, Look, Mark};
use super::distinct;
use super::legend::{says, sentence};
use super::naming::{operators_called, usual_spelling, words};
use super::operand::{Operand, Rendering, takes};
use crate::base::error::{Error, Result};
use crate::base::text::{nearest, quoted};
use crate::language::Language;
use crate::spec::{Assigns, Clause, OperatorId, RuleId, Spec};
use crate::syntax::{Expr, Program};
use crate::value::{Outcome, Response};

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
    pub languages: Vec<Verdict>,
}

/// What one language makes of the operation.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Verdict {
    pub language: String,
    pub title: String,
    /// What the language lacks, if the operation cannot be put to it.
    pub lacks: Option<String>,
    pub spelling: Option<String>,
    pub program: Option<String>,
    pub result: Option<Response>,
    pub rule: Option<Arc<str>>,
    pub cell: Option<Cell>,
    pub says: Option<String>,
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
                .map(|name| Operation::new(languages, name, &operands))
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
    Err(Error::new(format!("`{word}` does not take {}", super::counted(operands, "operand")))
        .hint(format!("give a type or a value for each letter in {spellings}")))
}

impl Operation {
    pub fn new(languages: &[Language], name: &str, operands: &[&Operand]) -> Self {
        let verdict = |(index, language): (usize, &Language)| {
            let operands: Vec<_> = operands
                .iter()
                .map(|operand| (&*operand.label, &operand.renderings[index]))
                .collect();
            let spec = language.spec();
            let verdict = Verdict::new(language, name, &operands)
                .unwrap_or_else(|lacks| Verdict { lacks: Some(lacks), ..Verdict::default() });
            Verdict { language: spec.name.clone(), title: spec.title.clone(), ..verdict }
        };
        Self {
            name: name.to_owned(),
            languages: languages.iter().enumerate().map(verdict).collect(),
        }
    }
}

impl Verdict {
    /// Fails with what the language lacks.
    fn new(
        language: &Language,
        name: &str,
        operands: &[(&str, &Rendering)],
    ) -> Result<Self, String> {
        let (oracle, spec) = (&language.oracle, language.spec());
        let fits = |&id: &OperatorId| takes(&spec[id], operands.len());
        let operator = spec.operator_named(name).ok().filter(fits).ok_or("no such operator")?;
        let types: Option<Vec<_>> =
            operands.iter().map(|(_, operand)| Some(operand.ty?.0)).collect();
        let in_table = types.and_then(|types| cell_of_types(spec, operator, &types));
        let mut verdict =
            Self { spelling: Some(usual_spelling(&spec[operator])), ..Self::default() };
        let mut rule = in_table;
        match program(spec, operator, operands) {
            Ok(program) => {
                let (setup, expr) = oracle.notation().print(&program);
                let answer = oracle.answer(&setup, &expr);
                let traced = |operator| own_cell(spec, operator, &answer.rules);
                rule =
                    rule.or_else(|| traced(deciding(spec, operator))).or_else(|| traced(operator));
                verdict.program = Some(oracle.notation().join(&setup, &expr));
                verdict.result = Some(answer.response);
            }
            // A type without samples still has its cells.
            Err(_) if in_table.is_some() => {}
            Err(lacks) => return Err(lacks),
        }
        verdict.rule = rule.map(|rule| spec[rule].id.clone());
        verdict.says = rule.map(|rule| grounds(spec.clause_of(rule), verdict.result.as_ref()));
        verdict.cell = rule.map(|rule| Cell::new(spec, Look::new(spec, spec, Some(rule)), &[rule]));
        Ok(verdict)
    }
}

/// What the cell says and, if that does not tell, why these very operands have no answer.
fn grounds(clause: &Clause, result: Option<&Response>) -> String {
    match (says(clause), result.map(|result| &result.outcome)) {
        (says, Some(Outcome::Unspecified(reason) | Outcome::Unsupported(reason)))
            if Mark::of_effect(&clause.effect).is_none() =>
        {
            format!("{says} {}", sentence(reason))
        }
        (says, _) => says,
    }
}

/// A response without the message or the reason, where the rule beside it tells those.
pub(crate) fn brief(response: &Response) -> String {
    match &response.outcome {
        Outcome::Value(_) => response.to_string(),
        Outcome::Error(phase, _) => format!("{phase} error"),
        other => other.name().to_owned(),
    }
}

/// The operator whose table the operands' types are looked up in.
fn deciding(spec: &Spec, operator: OperatorId) -> OperatorId {
    let operator = match spec[operator].assigns {
        Some(Assigns::Combining(combined)) => combined,
        _ => operator,
    };
    spec[operator].through.unwrap_or(operator)
}

fn cell_of_types(spec: &Spec, operator: OperatorId, types: &[usize]) -> Option<RuleId> {
    let operator = deciding(spec, operator);
    let key =
        types.get(..spec[operator].dispatched).filter(|_| spec[operator].through.is_none())?;
    spec.cell(operator, key)
}

/// An operation's own cell in a trace: it comes after any that its operands used.
pub(crate) fn own_cell(spec: &Spec, operator: OperatorId, trace: &[RuleId]) -> Option<RuleId> {
    let is_own =
        |&rule: &RuleId| spec[rule].cell.as_ref().is_some_and(|cell| cell.operator == operator);
    trace.iter().copied().rfind(is_own)
}

fn program(
    spec: &Spec,
    operator: OperatorId,
    operands: &[(&str, &Rendering)],
) -> Result<Program, String> {
    let changes_first = spec[operator].assigns.is_some() || spec[operator].mutates;
    let (mut setup, mut written) = (Vec::new(), Vec::new());
    for (position, (label, operand)) in operands.iter().enumerate() {
        let name = ('a'..='z').nth(position).map_or_else(|| format!("a{position}"), String::from);

        let is_changed = position == 0 && changes_first;
        let statement = match operand.expr.clone().ok_or_else(|| format!("no {label}"))? {
            Expr::Declare(mut declaration) => {
                declaration.name.clone_from(&name);
                declaration.mutable = is_changed && spec.syntax.mutable.is_some();
                Expr::Declare(declaration)
            }
            value if is_changed => Expr::binding(spec, &name, value, true).ok_or("no variables")?,
            value => {
                written.push(value);
                continue;
            }
        };
        setup.push(statement);
        written.push(Expr::Name(name));
    }
    Ok(Program { setup, expr: Expr::operation(operator, written) })
}
