//! What one language makes of an operation on some operands.

use std::sync::Arc;

use serde::Serialize;

use super::cell::Mark;
use super::distinct;
use super::legend::{says, sentence};
use super::naming::{form_called, spellings};
use super::operand::{Rendering, takes};
use crate::language::Language;
use crate::spec::{OperatorId, RuleId, Spec};
use crate::syntax::{Expr, Operation, Program};
use crate::value::{Outcome, Response};

#[derive(Debug, Default, Serialize)]
pub(crate) struct Treatment {
    pub language: String,
    pub title: String,
    /// What the language's pack lacks, if the question cannot be put to it.
    pub lacks: Option<String>,
    pub spelling: Option<String>,
    pub program: Option<String>,
    pub result: Option<Response>,
    /// The cell that the operands' types choose, and its word and marks.
    pub rule: Option<Arc<str>>,
    pub word: Option<String>,
    pub marks: Vec<Mark>,
    /// The types that the result may have; empty if any, or if there is no result.
    pub gives: Vec<String>,
    /// Why the result is what it is.
    pub says: String,
}

impl Treatment {
    pub(super) fn new(
        language: &Language,
        name: &str,
        word: &str,
        operands: &[&Rendering],
    ) -> Self {
        let spec = language.spec();
        let mut treatment =
            Self { language: spec.name.clone(), title: spec.title.clone(), ..Self::default() };
        let operator =
            spec.operator_named(name).ok().filter(|&id| takes(&spec[id], operands.len()));
        treatment.lacks = match operator {
            Some(id) => treatment.ask(language, id, form_called(&spec[id], word), operands).err(),
            None => Some("this operator".to_owned()),
        };
        treatment
    }

    /// Fails with what the pack lacks.
    fn ask(
        &mut self,
        language: &Language,
        operator: OperatorId,
        form: usize,
        operands: &[&Rendering],
    ) -> Result<(), String> {
        let (oracle, spec) = (&language.oracle, language.spec());
        let mut rule = cell_of_types(spec, operator, operands);
        match program(spec, operator, form, operands) {
            Ok(program) => {
                let (setup, expr) = oracle.notation().print(&program);
                let answer = oracle.answer(&setup, &expr);
                let traced = |operator| own_cell(spec, operator, &answer.rules);
                rule =
                    rule.or_else(|| traced(spec.table_of(operator))).or_else(|| traced(operator));
                self.program = Some(oracle.notation().join(&setup, &expr));
                self.result = Some(answer.response);
            }
            // A type without samples still has its cells.
            Err(_) if rule.is_some() => {}
            Err(lacks) => return Err(lacks),
        }
        self.spelling = spellings(&spec[operator]).into_iter().nth(form);
        self.says = grounds(spec, rule, self.result.as_ref());
        if let Some(rule) = rule {
            self.rule = Some(spec[rule].id.clone());
            self.word = spec[rule].cell.as_ref().map(|cell| cell.word.clone());
            self.marks = Mark::of_rule(spec, rule);
            self.gives = gives(spec, operator, rule);
        }
        Ok(())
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

/// What the cell says and, if that does not tell, why these very operands have no value.
fn grounds(spec: &Spec, rule: Option<RuleId>, result: Option<&Response>) -> String {
    let clause = rule.map(|rule| spec.clause_of(rule));
    let is_told = clause.is_some_and(|clause| Mark::of_effect(&clause.effect).is_some());
    let reason =
        match result.map(|result| &result.outcome) {
            Some(
                Outcome::Unspecified(why) | Outcome::Unsupported(why) | Outcome::Error(_, why),
            ) if !is_told => Some(sentence(why)),
            _ => None,
        };
    clause.map(says).into_iter().chain(reason).collect::<Vec<_>>().join(" ")
}

/// An operator that only reads another's result gives what its own cells give.
fn gives(spec: &Spec, operator: OperatorId, rule: RuleId) -> Vec<String> {
    let reads_result = spec[operator].through.is_some() && !spec.clause_of(rule).gives.is_empty();
    let own = spec.cell_keys(operator).into_iter().filter_map(|key| spec.cell(operator, &key));
    let rules = if reads_result { own.collect() } else { vec![rule] };
    let types = distinct(rules.into_iter().flat_map(|rule| &spec.clause_of(rule).gives));
    types.into_iter().map(|&ty| spec[ty].name.clone()).collect()
}

fn cell_of_types(spec: &Spec, operator: OperatorId, operands: &[&Rendering]) -> Option<RuleId> {
    let types: Vec<_> =
        operands.iter().map(|operand| Some(operand.ty?.0)).collect::<Option<_>>()?;
    let operator = spec.table_of(operator);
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
    form: usize,
    operands: &[&Rendering],
) -> Result<Program, String> {
    let changes_first = spec[operator].assigns.is_some() || spec[operator].mutates;
    let (mut setup, mut written) = (Vec::new(), Vec::new());
    for (operand, name) in operands.iter().zip(('a'..='z').map(String::from)) {
        let is_changed = written.is_empty() && changes_first;
        let statement = match operand.expr.clone()? {
            Expr::Declare(mut declaration) => {
                declaration.name.clone_from(&name);
                declaration.mutable = is_changed && spec.syntax.mutable.is_some();
                Expr::Declare(declaration)
            }
            value if is_changed => Expr::binding(spec, &name, value, true).ok_or("variables")?,
            value => {
                written.push(value);
                continue;
            }
        };
        setup.push(statement);
        written.push(Expr::Name(name));
    }
    Ok(Program { setup, expr: Expr::Operation(Operation { operator, form, operands: written }) })
}
