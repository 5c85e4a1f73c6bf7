//! Types an operation by its cell, and by the signatures of that cell's clause.

use super::unify::Ty;
use super::{Checker, type_error};
use crate::oracle::dispatch::{hole, refusal};
use crate::oracle::machine::{Flow, open, unsupported};
use crate::spec::{Assigns, Clause, Effect, OperatorId, RuleId, SignatureResult};
use crate::syntax::{Expr, Operation};
use crate::value::Phase;

impl<'p> Checker<'p, '_> {
    pub fn operation(&mut self, operation: &'p Operation) -> Flow<Ty> {
        if let (Some(assigns), [target, value]) =
            (self.spec[operation.operator].assigns, &operation.operands[..])
        {
            return self.assignment(assigns, target, value);
        }
        let operands = self.infer_all(&operation.operands)?;
        let (result, rule) = self.apply(operation.operator, &operands)?;
        self.resolved.0.insert(std::ptr::from_ref(operation), rule);
        Ok(result)
    }

    fn assignment(&mut self, assigns: Assigns, target: &'p Expr, value: &'p Expr) -> Flow<Ty> {
        let (held, mut given) = (self.infer(target)?, self.infer(value)?);
        if let Assigns::Combining(operator) = assigns {
            given = self.apply(operator, &[held, given])?.0;
        }
        self.require(held, given).map(|()| held)
    }

    fn apply(&mut self, operator: OperatorId, operands: &[Ty]) -> Flow<(Ty, RuleId)> {
        let spec = self.spec;
        if spec[operator].through.is_some() {
            return Err(unsupported("an operator with `through` cannot be checked before it runs"));
        }
        let type_index = |&operand: &Ty| self.types.head(operand).map(|(head, _)| head.0);
        let key: Option<Vec<_>> =
            operands.iter().take(spec[operator].dispatched).map(type_index).collect();
        let key = key.ok_or_else(|| {
            open("the document does not say how an operand of unknown type is checked")
        })?;
        let rule = spec.cell(operator, &key).ok_or_else(|| hole(spec, operator, &key))?;
        self.note_rule(Some(rule));
        match &spec.clause_of(rule).effect {
            Effect::Error(Phase::Type) => Err(type_error(refusal(spec, rule))),
            Effect::Open(reason) | Effect::Todo(reason) => Err(open(reason)),
            Effect::Unsupported(reason) => Err(unsupported(reason)),
            _ => Ok((self.result_type(operator, spec.clause_of(rule), operands)?, rule)),
        }
    }

    fn result_type(&mut self, operator: OperatorId, clause: &Clause, operands: &[Ty]) -> Flow<Ty> {
        if clause.signatures.is_empty() {
            return Ok(match clause.gives[..] {
                [only] => self.types.applied(only, Vec::new()),
                _ => self.types.unknown(),
            });
        }
        let mut letters = Vec::new();
        let fitting = clause.signatures.iter().find(|signature| {
            letters.clear();
            let takes: Vec<_> = signature
                .takes
                .iter()
                .map(|pattern| self.types.instantiate(pattern, &mut letters))
                .collect();
            self.types.unify(takes.into_iter().zip(operands.iter().copied()))
        });
        self.check_work()?;
        if let Some(SignatureResult::Gives(pattern)) = fitting.map(|signature| &signature.result) {
            return Ok(self.types.instantiate(pattern, &mut letters));
        }
        let found: Vec<_> =
            operands.iter().map(|&operand| self.types.describe(operand, self.spec)).collect();
        let (symbol, found) = (self.spec[operator].symbol(), found.join(" and "));
        match fitting.map(|signature| &signature.result) {
            Some(SignatureResult::Error) => {
                Err(type_error(format!("`{symbol}` does not take {found}")))
            }
            _ => Err(open(format!("the document does not describe `{symbol}` on {found}"))),
        }
    }
}
