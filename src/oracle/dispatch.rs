//! Finds an operation's cell, and runs what the cell says.

use super::action::Action;
use super::heap::Val;
use super::machine::{Flow, Machine, Step, Stop, open, unsupported};
use super::readings::Question;
use crate::spec::{Kind, OperatorId, ResultClass, RuleId, Spec};
use crate::syntax::{Expr, Operation};
use crate::value::Outcome;

/// An operator with its operands, as a primitive gets it.
#[derive(Clone, Copy)]
pub(super) struct Call<'c, 'p> {
    pub operator: OperatorId,
    /// The leading operands that have been evaluated.
    pub values: &'c [Val],
    /// All operands as they are written. Empty if another rule made the call.
    pub written: &'p [Expr],
}

impl Call<'_, '_> {
    pub fn count(&self) -> usize {
        self.values.len().max(self.written.len())
    }
}

impl<'p> Machine<'p> {
    pub fn operation(&mut self, operation: &'p Operation) -> Flow {
        let Operation { operator, operands: written, .. } = operation;
        let eager = &written[..self.spec[*operator].eager.min(written.len())];
        let values = self.eval_all(eager.iter(), Some(*operator))?;
        let call = Call { operator: *operator, values: &values, written };
        match self.resolved.rule_of(operation) {
            Some(rule) => self.follow(rule, call),
            None => self.dispatch(call),
        }
    }

    /// Applies an operator to values.
    pub fn apply(&mut self, operator: OperatorId, values: &[Val]) -> Flow {
        self.nested(|machine| machine.dispatch(Call { operator, values, written: &[] }))
    }

    /// An operand's value. One that the operator does not evaluate eagerly is evaluated on each request.
    pub fn operand(&mut self, call: Call<'_, 'p>, index: usize) -> Flow {
        match (call.values.get(index), call.written.get(index)) {
            (Some(&value), _) => Ok(value),
            (None, Some(expr)) => self.eval(expr),
            (None, None) => Err(self.lacks_operand(call)),
        }
    }

    /// The first `N` operands' values.
    pub fn operands<const N: usize>(&mut self, call: Call<'_, 'p>) -> Flow<[Val; N]> {
        let mut values = [Val::Null; N];
        for (index, value) in values.iter_mut().enumerate() {
            *value = self.operand(call, index)?;
        }
        Ok(values)
    }

    pub fn all_operands(&mut self, call: Call<'_, 'p>) -> Flow<Vec<Val>> {
        (0..call.count()).map(|index| self.operand(call, index)).collect()
    }

    pub fn lacks_operand(&self, call: Call<'_, 'p>) -> Stop {
        unsupported(format!(
            "the pack gives `{}` a primitive that takes more operands",
            self.spec[call.operator].name
        ))
    }

    fn dispatch(&mut self, call: Call<'_, 'p>) -> Flow {
        let operator = &self.spec[call.operator];
        let mut key = [0; 2];
        let length = if let Some(through) = operator.through {
            let result = self.apply(through, call.values)?;
            let result = if matches!(result, Val::Null) { None } else { Some(self.int(result)?) };
            key[0] = ResultClass::of(result) as usize;
            1
        } else {
            let values =
                call.values.get(..operator.dispatched).ok_or_else(|| self.lacks_operand(call))?;
            for (slot, &value) in key.iter_mut().zip(values) {
                *slot = self.type_index(value)?;
            }
            values.len()
        };
        let rule = self
            .spec
            .cell(call.operator, &key[..length])
            .ok_or_else(|| hole(self.spec, call.operator, &key[..length]))?;
        self.follow(rule, call)
    }

    fn type_index(&self, value: Val) -> Flow<usize> {
        let kind = value.kind().map_or_else(|| self.settled(value).map(|_| Kind::Opaque), Ok)?;
        let missing = || unsupported(format!("the pack has no type for a value of kind {kind}"));
        self.spec.type_of_kind(kind).map(|id| id.0).ok_or_else(missing)
    }

    fn follow(&mut self, rule: RuleId, call: Call<'_, 'p>) -> Flow {
        // An explanation is for reading, and a loop would fill the memory with it.
        const MOST_STEPS: usize = 500;
        self.note_rule(Some(rule));
        let action = &self.oracle.actions[self.spec[rule].clause.0];
        if self.steps.as_ref().is_none_or(|steps| steps.len() >= MOST_STEPS) {
            return self.perform(action, rule, call);
        }
        let operation = self.show_call(call);
        self.step_depth += 1;
        let result = self.perform(action, rule, call);
        self.step_depth -= 1;
        let shown = match &result {
            Ok(value) => self.show(*value),
            Err(stop) => stop.name().to_owned(),
        };
        let step = Step { depth: self.step_depth, operation, result: shown, rule };
        self.steps.iter_mut().for_each(|steps| steps.push(step.clone()));
        result
    }

    fn perform(&mut self, action: &'p Action, rule: RuleId, call: Call<'_, 'p>) -> Flow {
        match action {
            Action::Apply(apply) => apply(self, call),
            Action::Stop(Outcome::Error(phase, _)) => {
                Err(Box::new(Outcome::Error(*phase, refusal(self.spec, rule))))
            }
            Action::Stop(outcome) => Err(Box::new(outcome.clone())),
            Action::Either(readings) => {
                let reason = self.spec.clause_of(rule).effect.open_reason().unwrap_or_default();
                let pick = self.readings.choose(
                    Question::Clause(self.spec[rule].clause),
                    readings.len(),
                    reason,
                );
                self.perform(&readings[pick.min(readings.len() - 1)], rule, call)
            }
        }
    }

    fn show_call(&mut self, call: Call<'_, 'p>) -> String {
        let operand = |index| match call.values.get(index) {
            Some(&value) => self.show(value),
            None => match &call.written[index] {
                Expr::Name(name) => name.clone(),
                _ => "…".to_owned(),
            },
        };
        let operands: Vec<_> = (0..call.count()).map(operand).collect();
        let operator = &self.spec[call.operator];
        operator.forms.first().map_or_else(
            || format!("{}({})", operator.name, operands.join(", ")),
            |form| form.fill(&operands),
        )
    }
}

/// The message of a cell that is an error.
pub(super) fn refusal(spec: &Spec, rule: RuleId) -> String {
    let Some(cell) = &spec[rule].cell else { return String::new() };
    format!(
        "`{}` does not take {}",
        spec[cell.operator].symbol(),
        spec.cell_labels(cell.operator, &cell.key).join(" and ")
    )
}

pub(super) fn hole(spec: &Spec, operator: OperatorId, key: &[usize]) -> Stop {
    open(format!(
        "no table covers `{}` on {}",
        spec[operator].symbol(),
        spec.cell_labels(operator, key).join(" and ")
    ))
}
