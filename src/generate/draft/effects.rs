//! Places to assign to, and operands that show whether and when they were evaluated.

use super::Draft;
use crate::generate::holes::{is_expression, is_statement_only};
use crate::generate::idioms::Idiom;
use crate::generate::stock::Term;
use crate::spec::{Kind, TypeId};
use crate::syntax::Expr;
use crate::value::{Outcome, Phase};

impl Draft<'_, '_, '_> {
    /// A variable, an element or a field that holds the term's value.
    pub(super) fn place(&mut self, term: Term) -> Option<Expr> {
        let other = match self.dice.below(8) {
            3..=5 => self.undefined(term.ty),
            6 => self.attempt(2, |draft| draft.element_holding(term.expr.clone())),
            7 if self.stock.idioms.contains(&Idiom::Field) => self.field_holding(term.expr.clone()),
            _ => None,
        };
        other.or_else(|| self.changeable(term))
    }

    fn element_holding(&mut self, value: Expr) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(1)?;
        let recipe = self.recipes.stores.choose(&mut self.dice)?;
        let mut operands = self.operands(recipe, None, 0)?;
        operands.pop();
        let element = self.element(recipe.reader?, recipe, operands)?;
        self.perform(Expr::operation(self.stock.plain_assignment?, vec![element.clone(), value]))?;
        Some(element)
    }

    fn field_holding(&mut self, value: Expr) -> Option<Expr> {
        let Expr::Field(object, name) = Idiom::Field.wrap(value, self.stock.filler()) else {
            return None;
        };
        let owner =
            self.changeable(Term { expr: *object, ty: self.spec.type_of_kind(Kind::Object) })?;
        Some(Expr::Field(owner.into(), name))
    }

    pub(super) fn in_any_idiom(&mut self, expr: Expr) -> Expr {
        match self.dice.pick(&self.stock.idioms) {
            Some(&idiom) => self.in_idiom(idiom, expr),
            None => expr,
        }
    }

    fn in_idiom(&mut self, idiom: Idiom, expr: Expr) -> Expr {
        idiom.wrap(expr, self.stock.digits[self.dice.below(self.stock.digits.len())].clone())
    }

    /// An operand that may go unevaluated. It often shows whether it was.
    pub(super) fn lazy_operand(&mut self, ty: TypeId, depth: usize) -> Option<Expr> {
        if self.dice.one_in(6)
            && let Some(trap) = self.trap(ty)
        {
            return Some(trap);
        }
        let expr = self.operand(ty, depth)?;
        Some(if self.dice.one_in(2) { self.with_trace(expr, ty) } else { expr })
    }

    /// The same value, by an expression that prints or assigns.
    pub(super) fn with_trace(&mut self, expr: Expr, ty: TypeId) -> Expr {
        let printing = self.stock.idioms.iter().find(|idiom| idiom.prints());
        let assign = self.stock.plain_assignment.filter(|&it| !is_statement_only(self.spec, it));
        if let Some(&idiom) = printing.filter(|_| assign.is_none() || !self.dice.one_in(3)) {
            return self.in_idiom(idiom, expr);
        }
        let assigned = self.attempt(1, |draft| {
            let assign = assign?;
            let before = match draft.variable(Some(ty)) {
                Some(variable) => variable,
                None => Term { expr: draft.leaf(ty, 0)?, ty: Some(ty) },
            };
            let mut assignment =
                Expr::operation(assign, vec![draft.changeable(before)?, expr.clone()]);
            draft.value_of(&mut assignment).map(|_| assignment)
        });
        assigned.unwrap_or(expr)
    }

    /// An operand that passes the type checker as a `ty`, and fails if it is run.
    fn trap(&mut self, ty: TypeId) -> Option<Expr> {
        self.attempt(3, |draft| {
            let mut expr = if draft.spec.settings.static_types.value {
                let trap = draft.dice.pick(draft.traps)?.clone();
                let recipe = draft.recipes.giving(ty).choose(&mut draft.dice)?;
                draft.operation(recipe, Some(Term { expr: trap, ty: recipe.type_at(0) }), 0)?
            } else if let Some(recipe) = draft.dice.pick(&draft.recipes.failing) {
                draft.operation(recipe, None, 0)?
            } else {
                draft.dice.pick(draft.traps)?.clone()
            };
            let fails = is_expression(draft.spec, &expr)
                && matches!(draft.ask(&mut expr).outcome, Outcome::Error(Phase::Runtime, _));
            fails.then_some(expr)
        })
    }
}
