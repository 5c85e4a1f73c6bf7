//! Changes to the trees of samples and written cases, which bring the shapes that no table has:
//! collections, objects with overloads, controllers and functions.

use std::mem;

use super::Draft;
use crate::base::limits::recurse;
use crate::spec::Kind;
use crate::syntax::{Expr, Literal, Operation};

impl Draft<'_, '_, '_> {
    /// Changes some parts of `expr`, mostly in ways that keep its type.
    pub(super) fn vary(&mut self, expr: &mut Expr, depth: usize) {
        if let Some(literal) = self.literal_in(expr) {
            if self.dice.one_in(2)
                && let Some(other) = self.instead_of(&literal, depth)
            {
                *expr = other;
            }
            return;
        }
        for child in expr.children_mut() {
            recurse(|| self.vary(child, depth));
        }
        if !self.dice.one_in(2) {
            return;
        }
        match expr {
            Expr::List(items) => self.vary_items(items, 0, depth),
            Expr::Operation(operation) => self.vary_operation(operation, depth),
            Expr::Map(entries) => self.resize(entries, |draft, (key, _)| draft.vary(key, 0)),
            Expr::Controller(branches) if branches.len() > 1 => {
                self.resize(branches, |draft, branch| draft.vary(&mut branch.body, 0));
            }
            Expr::Object(fields) => self.vary_fields(fields),
            Expr::Function(parameters, body) => self.vary_body(parameters, body),
            _ => {}
        }
    }

    /// The literal that `expr` is, or that it negates.
    fn literal_in(&self, expr: &Expr) -> Option<Literal> {
        match expr {
            Expr::Literal(literal, _) => Some(literal.clone()),
            _ => self.stock.signs.negated(expr).cloned(),
        }
    }

    fn instead_of(&mut self, literal: &Literal, depth: usize) -> Option<Expr> {
        let kind = match literal {
            Literal::Bool(value) => return Some(Expr::literal(Literal::Bool(!value))),
            // Indexes, bounds and counts must stay small to stay meaningful.
            Literal::Int(value) if !self.dice.one_in(3) => {
                let step = self.dice.among([1, -1, 2, -2, 3, 5]);
                return Some(self.stock.signs.int(value.checked_add(step)?));
            }
            Literal::Int(_) => Kind::Int,
            Literal::Float(_) => Kind::Float,
            Literal::String(_) => Kind::String,
            Literal::Char(_) => Kind::Char,
            Literal::Symbol(_) => Kind::Symbol,
            Literal::Null | Literal::Typed(..) | Literal::Computed { .. } => return None,
        };
        match self.spec.type_of_kind(kind) {
            Some(ty) if depth > 0 => self.operand(ty, depth - 1),
            _ => self.literal(kind),
        }
    }

    fn vary_operation(&mut self, operation: &mut Operation, depth: usize) {
        let (spec, old) = (self.spec, &self.spec[operation.operator]);
        if old.variadic {
            return self.vary_items(&mut operation.operands, old.arity.saturating_sub(1), depth);
        }
        if self.dice.one_in(2)
            && let Some(other) = self.dice.pick(self.recipes.siblings(operation.operator)).copied()
        {
            operation.operator = other;
        }
        operation.form = self.dice.below(spec[operation.operator].forms.len());
    }

    fn vary_items(&mut self, items: &mut Vec<Expr>, fewest: usize, depth: usize) {
        let may_mix = !self.spec.settings.static_types.value;
        if (items.is_empty() || (may_mix && self.dice.one_in(2)))
            && let Some(item) = self.anything(depth)
        {
            items.insert(self.dice.below(items.len() + 1), item);
        } else if items.len() > fewest {
            self.resize(items, |draft, item| draft.vary(item, 0));
        }
    }

    /// Drops an item, swaps two, or adds varied copies.
    fn resize<T: Clone>(&mut self, items: &mut Vec<T>, vary: impl Fn(&mut Self, &mut T)) {
        let (at, other) = (self.dice.below(items.len()), self.dice.below(items.len()));
        let Some(item) = items.get(at).cloned() else { return };
        match self.dice.below(4) {
            0 => drop(items.remove(at)),
            1 => items.swap(at, other),
            _ => {
                for _ in 0..self.dice.among([1, 1, 2, 4]).min(self.fuel) {
                    self.fuel = self.fuel.saturating_sub(1);
                    let mut copy = item.clone();
                    vary(self, &mut copy);
                    items.insert(other, copy);
                }
            }
        }
    }

    /// Drops a field, or takes one from another sample.
    fn vary_fields(&mut self, fields: &mut Vec<(String, Expr)>) {
        let samples =
            self.spec.type_of_kind(Kind::Object).map_or(&[][..], |ty| self.stock.of_type(ty));
        if fields.len() > 1 && self.dice.one_in(2) {
            fields.remove(self.dice.below(fields.len()));
        } else if let Some(Expr::Object(others)) = self.dice.pick(samples)
            && let Some(other) = self.dice.pick(others)
        {
            fields.retain(|(name, _)| *name != other.0);
            fields.push(other.clone());
        }
    }

    fn vary_body(&mut self, parameters: &[String], body: &mut Expr) {
        let parameter = self.dice.pick(parameters).cloned().map(Expr::Name);
        let other = match (self.dice.below(6), parameter, self.free_type(None)) {
            (0, Some(parameter), _) => Some(parameter),
            (1, Some(parameter), Some(ty)) => self.using(parameter, ty, None),
            (2, ..) => self.anything(0),
            (3, _, Some(ty)) => Some(self.with_trace(mem::take(body), ty)),
            _ => None,
        };
        other.into_iter().for_each(|other| *body = other);
    }

    fn anything(&mut self, depth: usize) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(2)?;
        let ty = self.free_type(None)?;
        self.operand(ty, depth.saturating_sub(1))
    }
}
