//! Changes to the trees of samples and written cases, which bring the shapes that no table has:
//! collections, objects with overloads, controllers and functions.

use std::mem;

use super::Builder;
use crate::base::limits::recurse;
use crate::generate::holes::{fits_its_form, fitting_forms, is_expression, part_of};
use crate::generate::literals::plain;
use crate::spec::Kind;
use crate::syntax::{Expr, Link, Literal, Operation};

impl Builder<'_, '_, '_> {
    /// Changes some parts of `expr`, mostly in ways that keep its type.
    pub(super) fn vary(&mut self, expr: &mut Expr, depth: usize) {
        if let Some(literal) = self.literal_in(expr) {
            if self.choices.one_in(2)
                && let Some(other) = self.instead_of(&literal, depth)
            {
                *expr = other;
            }
            return;
        }
        if matches!(expr, Expr::Declare(declaration) if declaration.is_bare) {
            return;
        }
        let part = part_of(self.spec, expr).map(|_| expr.clone());
        for child in expr.children_mut() {
            recurse(|| self.vary(child, depth));
        }
        // A key that must be a literal may have become something else.
        if let Some(part) = part.filter(|_| !fits_its_form(self.spec, expr)) {
            *expr = part;
        }
        if !self.choices.one_in(2) {
            return;
        }
        match expr {
            Expr::List(items) => self.vary_items(items, 0, |builder, _| builder.anything(depth)),
            Expr::Chain(_, links) => self.vary_links(links),
            Expr::Operation(operation) => self.vary_operation(operation, depth),
            Expr::Map(entries) => self.resize(entries, |builder, (key, _)| builder.vary(key, 0)),
            Expr::Controller(branches) if branches.len() > 1 => {
                self.resize(branches, |builder, branch| builder.vary(&mut branch.body, 0));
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
            _ => self.inventory.literals.negated(expr).cloned(),
        }
    }

    fn instead_of(&mut self, literal: &Literal, depth: usize) -> Option<Expr> {
        let (ty, literals) = (literal.ty(self.spec)?, &self.inventory.literals);
        let whole = match *plain(literal) {
            Literal::Null => return None,
            Literal::Bool(value) => return literals.scalar(self.probe, ty, &(!value).into()),
            Literal::Int(value) => Some(value),
            Literal::Float(value) if literals.counting == Some(ty) && value.fract() == 0.0 => {
                Some(value as i128)
            }
            _ => None,
        };
        match whole {
            // Indexes, bounds and counts must stay small to stay meaningful.
            Some(value) if !self.choices.one_in(3) => {
                let step = self.choices.among([1, -1, 2, -2, 3, 5]);
                literals.whole(self.probe, ty, value.checked_add(step)?)
            }
            _ if depth > 0 => self.operand(ty, depth - 1),
            _ => self.literal(ty),
        }
    }

    fn vary_operation(&mut self, operation: &mut Operation, depth: usize) {
        let (spec, id, operands) = (self.spec, operation.operator, &mut operation.operands);
        for position in 0..operands.len() {
            if matches!(operands[position], Expr::Word(_)) && self.choices.one_in(4) {
                operands[position] = Expr::Word(self.word(id, &operands[..position]));
            }
        }
        if spec[id].variadic {
            let form = &spec[id].forms[operation.form];
            let new =
                |builder: &mut Self, earlier: &mut [Expr]| builder.fill(id, form, earlier, depth);
            return self.vary_items(operands, spec[id].arity - 1, new);
        }
        let other = self.choices.one_in(2).then(|| self.choices.pick(self.signatures.siblings(id)));
        let operator = other.flatten().copied().unwrap_or(id);
        if let Some(form) = self.choices.pick_from(fitting_forms(spec, operator, operands)) {
            (operation.operator, operation.form) = (operator, form);
        }
    }

    /// Changes which items follow the first `fixed`. `new` makes one to follow those it is given.
    fn vary_items(
        &mut self,
        items: &mut Vec<Expr>,
        fixed: usize,
        new: impl FnOnce(&mut Self, &mut [Expr]) -> Option<Expr>,
    ) {
        let may_mix = !self.spec.settings.static_types.value;
        let mut repeated = items.split_off(fixed.min(items.len()));
        if (repeated.is_empty() || (may_mix && self.choices.one_in(2)))
            && let Some(item) = new(self, items)
        {
            repeated.insert(self.choices.below(repeated.len() + 1), item);
        } else {
            self.resize(&mut repeated, |builder, item| builder.vary(item, 0));
        }
        items.append(&mut repeated);
    }

    fn vary_links(&mut self, links: &mut [Link]) {
        let Some(link) = links.get_mut(self.choices.below(links.len())) else { return };
        if let Some(&other) = self.choices.pick(&self.links_beside(link.operator)) {
            (link.operator, link.form) = other;
        }
    }

    /// Drops an item, swaps two, or adds varied copies.
    fn resize<T: Clone>(&mut self, items: &mut Vec<T>, vary: impl Fn(&mut Self, &mut T)) {
        let (at, other) = (self.choices.below(items.len()), self.choices.below(items.len()));
        let Some(item) = items.get(at).cloned() else { return };
        match self.choices.below(4) {
            0 => drop(items.remove(at)),
            1 => items.swap(at, other),
            _ => {
                for _ in 0..self.choices.among([1, 1, 2, 4]).min(self.fuel) {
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
            self.spec.type_of_kind(Kind::Object).map_or(&[][..], |ty| self.inventory.of_type(ty));
        if fields.len() > 1 && self.choices.one_in(2) {
            fields.remove(self.choices.below(fields.len()));
        } else if let Some(Expr::Object(others)) = self.choices.pick(samples)
            && let Some(other) = self.choices.pick(others)
        {
            fields.retain(|(name, _)| *name != other.0);
            fields.push(other.clone());
        }
    }

    fn vary_body(&mut self, parameters: &[String], body: &mut Expr) {
        if let Expr::Statements(statements) = body {
            // What a block gives is the operand of its last statement, such as `return x`.
            if let Some(Expr::Operation(last)) = statements.last_mut()
                && let ([result], None) = (&mut last.operands[..], self.spec[last.operator].assigns)
            {
                self.vary_body(parameters, result);
            }
            return;
        }
        let other = match (self.choices.below(6), self.free_type(None)) {
            _ if !is_expression(self.spec, body) => None,
            (0..=2, _) => self.body(parameters, None),
            (3, Some(ty)) => Some(self.with_trace(mem::take(body), ty)),
            _ => None,
        };
        other.into_iter().for_each(|other| *body = other);
    }

    pub(super) fn anything(&mut self, depth: usize) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(2)?;
        let ty = self.free_type(None)?;
        self.operand(ty, depth.saturating_sub(1))
    }
}
