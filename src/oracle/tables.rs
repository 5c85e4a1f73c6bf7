//! Finds an operation's cell, and runs what the cell says.

use std::{mem, ptr};

use super::state::{
    Body, Call, Flow, Halt, Machine, Question, Step, Stop, Val, Values, error, fault, open,
    unsupported,
};
use crate::spec::{Effect, Kind, OperatorId, ResultClass, RuleId, Spec, Trace};
use crate::syntax::{Expr, Operation};

impl<'p> Machine<'p> {
    pub fn operation(&mut self, operation: &'p Operation) -> Flow {
        let (id, written) = (operation.operator, &operation.operands[..]);
        let eager = if self.spec[id].assigns.is_some() { 0 } else { self.spec[id].eager };
        if let (true, [Expr::Word(name), ..]) = (self.spec[id].declares, written) {
            self.scopes.current =
                self.new_scope(self.scopes.current, vec![(&**name, Val::NULL).into()])?;
        }
        let values = self.eval_all(written.iter().take(eager), Some(id))?;
        let mut call = Call::new(id, values, written);

        let outer = mem::replace(&mut self.heap.first_fresh, self.heap.records.len());
        let result =
            match self.resolved.and_then(|resolved| resolved.get(&ptr::from_ref(operation))) {
                Some(&rule) => self.follow(rule, &mut call),
                None => self.dispatch(&mut call),
            };
        self.heap.first_fresh = outer;
        result
    }

    /// Applies an operator to values.
    pub fn apply(&mut self, operator: OperatorId, values: Values) -> Flow {
        self.nested(|machine| machine.dispatch(&mut Call::new(operator, values, &[])))
    }

    /// An operand's value. One that is not eager is evaluated when it is first asked for.
    pub fn operand(&mut self, call: &mut Call<'p>, index: usize) -> Flow {
        if let Some(&value) = call.values.get(index) {
            return Ok(value);
        }
        if let Some((_, result)) = call.evaluated.iter().rfind(|(known, _)| *known == index) {
            return result.clone();
        }
        let result = match call.written.get(index) {
            None => return Err(self.lacks_operand(call)),
            Some(_) if index == 0 && self.spec[call.operator].assigns.is_some() => {
                self.old_value(call)
            }
            Some(expr) => self.eval(expr),
        };
        self.spend(call.evaluated.len() / 16)?;
        call.evaluated.push((index, result.clone()));
        result
    }

    pub fn operands(&mut self, call: &mut Call<'p>) -> Flow {
        let values =
            (0..call.count()).map(|index| self.operand(call, index)).collect::<Flow<_>>()?;
        self.new_list(values)
    }

    /// An operand's code, or null if another rule made the call.
    pub fn written(&mut self, call: &Call<'p>, index: usize) -> Flow {
        let Some(expr) = call.written.get(index) else { return Ok(Val::NULL) };
        self.new_code(Kind::Opaque, Body::Operand(expr))
    }

    pub fn lacks_operand(&self, call: &Call<'p>) -> Stop {
        fault(format!("`{}` has too few operands for its rule", self.spec[call.operator].name))
    }

    pub fn dispatch(&mut self, call: &mut Call<'p>) -> Flow {
        let operator = &self.spec[call.operator];
        let mut key = [0; 2];
        let length = if let Some(through) = operator.through {
            let result = self.apply(through, call.values.clone())?;
            let result = (!result.is_null()).then(|| self.small_int(result)).transpose()?;
            key[0] = ResultClass::of(result) as usize;
            1
        } else {
            let values = call.values.get(..operator.dispatched);
            for (slot, &value) in
                key.iter_mut().zip(values.ok_or_else(|| self.lacks_operand(call))?)
            {
                let missing = || {
                    unsupported(format!("the pack has no type for a value of kind {}", value.kind))
                };
                *slot = self.type_of(self.typed(value)?).ok_or_else(missing)?.0;
            }
            operator.dispatched
        };
        let rule = self.spec.cell(call.operator, &key[..length]);
        self.follow(rule.ok_or_else(|| hole(self.spec, call.operator, &key[..length]))?, call)
    }

    fn follow(&mut self, rule: RuleId, call: &mut Call<'p>) -> Flow {
        self.rules.note(rule);
        let effect = &self.spec.clause_of(rule).effect;
        if self.explanation.is_none() {
            return self.perform(effect, rule, call);
        }
        let operation = self.show_call(call);
        self.explained(rule, operation, |machine| machine.perform(effect, rule, call))
    }

    fn perform(&mut self, effect: &'p Effect, rule: RuleId, call: &mut Call<'p>) -> Flow {
        let spec = self.spec;
        match effect {
            Effect::Is(script) => {
                self.prepare_assignment(call)?;
                self.run_code(&spec[script.code], self.stack.len(), Some(call))
            }
            Effect::Either { reason, readings } => {
                let question = Question::Clause(spec[rule].clause);
                let pick = self.readings.choose(question, readings.len(), reason);
                self.perform(&readings[pick.min(readings.len() - 1)], rule, call)
            }
            Effect::Error(phase) => {
                Err(error(*phase, spec.clause_of(rule).error_kind.clone(), refusal(spec, rule)))
            }
            Effect::Open(reason) => Err(open(reason)),
            Effect::Unsupported(reason) => Err(unsupported(reason)),
            Effect::Todo(note) => Err(open(format!("the pack is a draft here: {note}"))),
            Effect::Prose => Err(unsupported("a rule in prose cannot be run")),
        }
    }

    /// Does `work`, and makes it a step of the explanation.
    #[cold]
    pub fn explained(
        &mut self,
        rule: RuleId,
        operation: String,
        work: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        // An explanation is for reading, and a loop would fill the memory with it.
        const MOST_STEPS: usize = 500;
        self.explanation.iter_mut().for_each(|it| it.in_progress.push(Trace::default()));
        let outcome = work(self);
        let result = match outcome.as_ref().map_err(Box::as_ref) {
            Ok(&value) | Err(&Halt::Return(value)) => self.show(value),
            Err(halt) => halt.clone().into_answer().0.outcome.name().to_owned(),
        };
        if let Some(explanation) = &mut self.explanation {
            let branches = explanation.in_progress.pop().unwrap_or_default();
            let step =
                Step { depth: explanation.in_progress.len(), operation, result, rule, branches };
            explanation.steps.extend((explanation.steps.len() < MOST_STEPS).then_some(step));
        }
        outcome
    }

    #[cold]
    fn show_call(&mut self, call: &Call<'p>) -> String {
        let operand = |index| match (call.values.get(index), call.written.get(index)) {
            (_, Some(Expr::Word(word))) | (None, Some(Expr::Name(word))) => word.clone(),
            (Some(&value), _) => self.show(value),
            _ => "…".to_owned(),
        };
        let operands: Vec<_> = (0..call.count()).map(operand).collect();
        let operator = &self.spec[call.operator];
        let as_function = || format!("{}({})", operator.name, operands.join(", "));
        operator.forms.first().map_or_else(as_function, |form| form.fill(&operands))
    }
}

/// The message of a cell that is an error.
pub(super) fn refusal(spec: &Spec, rule: RuleId) -> String {
    let Some(cell) = &spec[rule].cell else { return String::new() };
    let types = spec.cell_labels(cell.operator, &cell.key).join(" and ");
    format!("`{}` does not take {types}", spec[cell.operator].symbol())
}

pub(super) fn hole(spec: &Spec, operator: OperatorId, key: &[usize]) -> Stop {
    let types = spec.cell_labels(operator, key).join(" and ");
    open(format!("no table covers `{}` on {types}", spec[operator].symbol()))
}
