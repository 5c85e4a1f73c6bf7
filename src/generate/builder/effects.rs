//! Places to assign to, and operands that show whether and when they were evaluated.

use super::Builder;
use crate::generate::holes::{is_expression, is_statement_only};
use crate::generate::idioms::Idiom;
use crate::generate::inventory::TypedExpr;
use crate::spec::{Kind, TypeId};
use crate::syntax::Expr;
use crate::value::{Outcome, Phase};

impl Builder<'_, '_, '_> {
    /// A variable, an element or a field that holds the term's value.
    pub(super) fn place(&mut self, term: TypedExpr) -> Option<Expr> {
        let other = match self.choices.below(8) {
            3..=5 => self.undefined(term.ty),
            6 => self.attempt(2, |builder| builder.element_holding(term.expr.clone())),
            7 if self.inventory.idioms.contains(&Idiom::Field) => {
                self.field_holding(term.expr.clone())
            }
            _ => None,
        };
        other.or_else(|| self.changeable(term))
    }

    fn element_holding(&mut self, value: Expr) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(1)?;
        let signature = self.signatures.stores.choose(&mut self.choices)?;
        let mut operands = self.operands(signature, None, 0)?;
        operands.pop();
        let element = self.element(signature.reader?, signature, operands)?;
        self.perform(Expr::operation(
            self.inventory.plain_assignment?,
            vec![element.clone(), value],
        ))?;
        Some(element)
    }

    fn field_holding(&mut self, value: Expr) -> Option<Expr> {
        let Expr::Field(object, name) = Idiom::Field.wrap(value, self.inventory.filler()) else {
            return None;
        };
        let owner =
            self.changeable(TypedExpr { expr: *object, ty: self.spec.type_of_kind(Kind::Object) })?;
        Some(Expr::Field(owner.into(), name))
    }

    pub(super) fn in_any_idiom(&mut self, expr: Expr) -> Expr {
        match self.choices.pick(&self.inventory.idioms) {
            Some(&idiom) => self.in_idiom(idiom, expr),
            None => expr,
        }
    }

    fn in_idiom(&mut self, idiom: Idiom, expr: Expr) -> Expr {
        idiom.wrap(
            expr,
            self.inventory.digits[self.choices.below(self.inventory.digits.len())].clone(),
        )
    }

    /// An operand that may go unevaluated. It often shows whether it was.
    pub(super) fn lazy_operand(&mut self, ty: TypeId, depth: usize) -> Option<Expr> {
        if self.choices.one_in(6)
            && let Some(trap) = self.trap(ty)
        {
            return Some(trap);
        }
        let expr = self.operand(ty, depth)?;
        Some(if self.choices.one_in(2) { self.with_trace(expr, ty) } else { expr })
    }

    /// The same value, by an expression that prints or assigns.
    pub(super) fn with_trace(&mut self, expr: Expr, ty: TypeId) -> Expr {
        let printing = self.inventory.idioms.iter().find(|idiom| idiom.prints());
        let assign =
            self.inventory.plain_assignment.filter(|&it| !is_statement_only(self.spec, it));
        if let Some(&idiom) = printing.filter(|_| assign.is_none() || !self.choices.one_in(3)) {
            return self.in_idiom(idiom, expr);
        }
        let assigned = self.attempt(1, |builder| {
            let assign = assign?;
            let before = match builder.variable(Some(ty)) {
                Some(variable) => variable,
                None => TypedExpr { expr: builder.leaf(ty, 0)?, ty: Some(ty) },
            };
            let mut assignment =
                Expr::operation(assign, vec![builder.changeable(before)?, expr.clone()]);
            builder.value_of(&mut assignment).map(|_| assignment)
        });
        assigned.unwrap_or(expr)
    }

    /// An operand that passes the type checker as a `ty`, and fails if it is run.
    fn trap(&mut self, ty: TypeId) -> Option<Expr> {
        self.attempt(3, |builder| {
            let mut expr = if builder.spec.settings.static_types.value {
                let trap = builder.choices.pick(builder.traps)?.clone();
                let signature = builder.signatures.giving(ty).choose(&mut builder.choices)?;
                builder.operation(
                    signature,
                    Some(TypedExpr { expr: trap, ty: signature.type_at(0) }),
                    0,
                )?
            } else if let Some(signature) = builder.choices.pick(&builder.signatures.failing) {
                builder.operation(signature, None, 0)?
            } else {
                builder.choices.pick(builder.traps)?.clone()
            };
            let fails = is_expression(builder.spec, &expr)
                && matches!(builder.ask(&mut expr).outcome, Outcome::Error(Phase::Runtime, _));
            fails.then_some(expr)
        })
    }
}
