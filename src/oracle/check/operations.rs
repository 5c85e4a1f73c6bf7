//! Types an operation by its cell, and by the signatures of that cell's clause.

use super::fit::Fit;
use super::unify::Ty;
use super::{Checker, type_error};
use crate::oracle::state::{Flow, open, unsupported};
use crate::oracle::tables::{hole, refusal};
use crate::spec::{Clause, Effect, Kind, OperatorId, RuleId, SignatureResult, TypeSignature};
use crate::syntax::Operation;
use crate::value::Phase;

impl<'p> Checker<'p, '_> {
    pub fn operation(&mut self, operation: &'p Operation) -> Flow<Ty> {
        let operator = &self.spec[operation.operator];
        if let Some(assigns) = operator.assigns {
            return self.assignment(operation, assigns);
        }
        let operands = self.infer_all(&operation.operands)?;
        let (result, rule) = self.apply(operation.operator, &operands)?;
        if operator.mutates {
            self.mutation(operation, &operands);
        } else if self.kind(result) == Some(Kind::Slice) {
            self.borrow(operation, result);
        }
        self.resolved.insert(std::ptr::from_ref(operation), rule);
        Ok(result)
    }

    pub fn apply(&mut self, operator: OperatorId, operands: &[Ty]) -> Flow<(Ty, RuleId)> {
        let rule = self.cell(operator, operands)?;
        Ok((self.result_type(operator, self.spec.clause_of(rule), operands)?, rule))
    }

    /// The cell that these types choose, if it lets the program run.
    pub fn cell(&mut self, operator: OperatorId, operands: &[Ty]) -> Flow<RuleId> {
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
        self.rules.note(rule);
        match &spec.clause_of(rule).effect {
            Effect::Error(Phase::Type) => Err(type_error(refusal(spec, rule))),
            Effect::Open(reason) | Effect::Todo(reason) => Err(open(reason)),
            Effect::Unsupported(reason) => Err(unsupported(reason)),
            _ => Ok(rule),
        }
    }

    pub fn result_type(
        &mut self,
        operator: OperatorId,
        clause: &Clause,
        operands: &[Ty],
    ) -> Flow<Ty> {
        if clause.signatures.is_empty() {
            return Ok(match clause.gives[..] {
                [only] => self.types.applied(only, Vec::new()),
                _ => self.types.unknown(),
            });
        }
        let mut letters = Vec::new();
        let decided = clause.signatures.iter().find_map(|signature| {
            let fit = self.try_signature(signature, operands, &mut letters);
            (fit != Fit::No).then_some((fit, &signature.result))
        });
        self.check_work()?;
        let symbol = || self.spec[operator].symbol();
        match decided {
            Some((Fit::Yes, SignatureResult::Gives(pattern))) => {
                Ok(self.types.instantiate(pattern, &mut letters))
            }
            Some((Fit::Yes, SignatureResult::Error)) => {
                Err(type_error(format!("`{}` does not take {}", symbol(), self.describe(operands))))
            }
            _ => Err(open(format!(
                "the document does not describe `{}` on {}",
                symbol(),
                self.describe(operands)
            ))),
        }
    }

    /// Fills `letters` anew. A signature that does not fit leaves all types as they were.
    fn try_signature(
        &mut self,
        signature: &TypeSignature,
        operands: &[Ty],
        letters: &mut Vec<(char, Ty)>,
    ) -> Fit {
        letters.clear();
        let mark = self.types.mark();
        let fits = signature.takes.iter().zip(operands).map(|(pattern, &given)| {
            let wanted = self.types.instantiate(pattern, letters);
            // A signature that names an opaque type is there for that type alone.
            let is_other =
                self.kind(wanted) == Some(Kind::Opaque) && self.kind(given) != Some(Kind::Opaque);
            if is_other { Fit::No } else { self.fit(wanted, given) }
        });
        let fit = fits.min().unwrap_or(Fit::Yes);
        if fit != Fit::Yes {
            self.types.undo(mark);
        }
        fit
    }
}
