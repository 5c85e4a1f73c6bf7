//! From a signature to an operation.

use super::{Builder, Mood};
use crate::generate::holes::{fits_at, fitting_forms, is_expression, part_of};
use crate::generate::inventory::TypedExpr;
use crate::generate::signatures::Signature;
use crate::spec::{Kind, OperatorId, TypeId};
use crate::syntax::{Expr, Operation};

impl Builder<'_, '_, '_> {
    /// An operation whose operands nest at most `depth` deep. `given` becomes one of them.
    pub(super) fn operation(
        &mut self,
        signature: &Signature,
        given: Option<TypedExpr>,
        depth: usize,
    ) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(1)?;
        let operator = &self.spec[signature.operator];
        let mut operands = self.operands(signature, given, depth)?;
        if let Some(reader) = signature.reader {
            let value = operands.pop()?;
            let element = self.element(reader, signature, operands)?;
            let combining =
                self.choices.one_in(4).then(|| self.choices.pick(&self.inventory.assignments));
            let assignment = combining.flatten().copied().or(self.inventory.plain_assignment)?;
            let operands = [element, value].into_iter().take(self.spec[assignment].arity);
            return self.spelled(assignment, operands.collect());
        }
        if let Some(first) = operands.first_mut().filter(|it| is_expression(self.spec, it)) {
            let mut term = || TypedExpr { expr: std::mem::take(first), ty: signature.type_at(0) };
            if operator.assigns.is_some() {
                *first = self.place(term())?;
            } else if operator.mutates && self.can_bind() && !self.choices.one_in(8) {
                *first = self.changeable(term())?;
            }
        }
        let expr = self.spelled(signature.operator, operands)?;
        self.chained(expr, signature.type_at(1))
    }

    /// What a signature has made, if it is an expression that the oracle gives a value.
    pub(super) fn valued(&mut self, signature: &Signature, mut expr: Expr) -> Option<TypedExpr> {
        if !is_expression(self.spec, &expr) {
            return None;
        }
        let value = self.value_of(&mut expr)?;
        Some(TypedExpr { expr, ty: signature.gives.or_else(|| self.spec.type_of_value(&value)) })
    }

    /// The place that `reader` reads, in a container that a variable holds.
    pub(super) fn element(
        &mut self,
        reader: OperatorId,
        signature: &Signature,
        mut operands: Vec<Expr>,
    ) -> Option<Expr> {
        let container = operands.first_mut().filter(|it| is_expression(self.spec, it))?;
        let term = TypedExpr { expr: std::mem::take(container), ty: signature.type_at(0) };
        *container = self.undefined(term.ty).or_else(|| self.changeable(term))?;
        self.spelled(reader, operands)
    }

    pub(super) fn operands(
        &mut self,
        signature: &Signature,
        given: Option<TypedExpr>,
        depth: usize,
    ) -> Option<Vec<Expr>> {
        let (spec, written) = (self.spec, signature.reader.unwrap_or(signature.operator));
        let (operator, form) = (&spec[written], self.choices.pick(&spec[written].forms)?);
        let mut count = match operator.variadic {
            true if self.choices.one_in(10) => {
                operator.arity.saturating_sub(1).max(operator.dispatched)
            }
            true => operator.arity + self.choices.among([0, 0, 1, 1, 2, 5]),
            false => operator.arity,
        };
        // A store has its value after the operands of the form that reads.
        let stored = signature.reader.map(|_| count);
        count += usize::from(stored.is_some());
        let is_part = given.as_ref().is_some_and(|term| part_of(spec, &term.expr).is_some());
        let mut given = given.and_then(|term| {
            let fits = |&position: &usize| {
                signature.type_at(position).is_none_or(|ty| Some(ty) == term.ty)
                    && (Some(position) == stored || fits_at(spec, form, position, &term.expr))
            };
            let mut fitting = (0..count).filter(fits);
            // A part goes first, where no other can keep it from being reached.
            Some((
                if is_part { fitting.next() } else { self.choices.pick_from(fitting) }?,
                term.expr,
            ))
        });
        if is_part && given.is_none() {
            return None;
        }

        let mut operands = Vec::with_capacity(count);
        while operands.len() < count {
            let position = operands.len();
            let is_plain = Some(position) == stored || form.hole_of(position).holds_a_value();
            let operand = match given.take_if(|(at, _)| *at == position) {
                Some((_, expr)) => expr,
                None if is_plain => self.operand_at(signature, &mut operands, depth)?,
                None => self.fill(written, form, &mut operands, depth)?,
            };
            // What repeats after a function is likely to be its arguments.
            let may_call = operator.variadic && operator.arity == 2 && position == 0;
            if let Some(parameters) = parameter_count(&operand).filter(|_| may_call)
                && (given.is_none() && stored.is_none() && !self.choices.one_in(4))
            {
                count = 1 + parameters;
            }
            operands.push(operand);
        }
        Some(operands)
    }

    /// The operand that follows `earlier`.
    fn operand_at(
        &mut self,
        signature: &Signature,
        earlier: &mut [Expr],
        depth: usize,
    ) -> Option<Expr> {
        let (operator, position) = (&self.spec[signature.operator], earlier.len());
        let wanted = signature.type_at(position);
        let own = self.inventory.of_operator(signature.operator, position).iter();
        let own = own.filter(|sample| wanted.is_none() || sample.ty == wanted);
        if (signature.cell.is_none() || self.choices.one_in(3))
            && let Some(sample) = self.choices.pick_from(own)
        {
            return self.sampled(&sample.expr, sample.ty, depth);
        }
        let is_code = wanted.is_some_and(|ty| self.spec[ty].kind == Kind::Controller);
        let relates = self.choices.one_in(if wanted.is_none() || is_code { 2 } else { 4 });
        if let Some(first) = earlier.first_mut().filter(|_| relates && self.mood != Mood::Extreme)
            && is_expression(self.spec, first)
            && let Some(related) = self.related(first, signature.type_at(0), wanted)
        {
            return Some(related);
        }
        let ty = wanted.or_else(|| self.free_type(signature.type_at(0)))?;
        let is_target = position == 0
            && (operator.assigns.is_some() || operator.mutates || signature.reader.is_some());
        if position >= operator.eager.min(self.spec[signature.table].eager).max(1) {
            return self.lazy_operand(ty, depth);
        }
        let expr = self.operand(ty, depth)?;
        let is_noisy = self.mood == Mood::Noisy && !is_target && self.choices.one_in(2);
        Some(if is_noisy { self.with_trace(expr, ty) } else { expr })
    }

    /// A type for an operand that the table says nothing about.
    pub(super) fn free_type(&mut self, neighbour: Option<TypeId>) -> Option<TypeId> {
        match self.choices.below(4) {
            0 | 1 if neighbour.is_some() => neighbour,
            2 => self.inventory.literals.counting.or(neighbour),
            _ => None,
        }
        .or_else(|| self.choices.pick(&self.inventory.types).copied())
    }

    /// An operation in any of the spellings that take these operands.
    pub(super) fn spelled(&mut self, operator: OperatorId, operands: Vec<Expr>) -> Option<Expr> {
        let form = self.choices.pick_from(fitting_forms(self.spec, operator, &operands))?;
        Some(Expr::Operation(Operation { operator, form, operands }))
    }
}

/// How many parameters a function literal has.
fn parameter_count(expr: &Expr) -> Option<usize> {
    let Expr::Operation(operation) = expr else { return None };
    if let [Expr::Function(names, _)] = &operation.operands[..] { Some(names.len()) } else { None }
}
