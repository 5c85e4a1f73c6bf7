//! Whole programs: round one cell, as a chain of operations, or as a variation on a known case.

use super::{Builder, Mood, NAMES};
use crate::generate::holes::is_expression;
use crate::generate::inventory::TypedExpr;
use crate::generate::signatures::Signature;
use crate::syntax::{Expr, Program};
use crate::value::{Outcome, Phase};

pub(in crate::generate) struct Made {
    pub program: Program,
    /// False if it was made to fail, or without regard to types.
    pub is_well_typed: bool,
}

/// How a program's last operation ends.
enum Ending {
    Value(Expr),
    Error(Expr),
    /// It has become a statement: it can be nothing else, or it succeeds but its value is open.
    Performed,
}

impl<'g> Builder<'g, '_, '_> {
    /// A program whose last operation follows `signature`.
    pub fn around(mut self, signature: &Signature) -> Option<Made> {
        let depth = self.choices.among([0, 1, 1, 2]);
        let may_fail = signature.is_likely_to_fail() || self.choices.one_in(2);
        let ending = self.attempt(6, |builder| builder.ending(signature, None, depth, may_fail))?;
        self.finish(ending)
    }

    /// Operations that each work on what an earlier one gave, directly or through a variable.
    pub fn chain(mut self) -> Option<Made> {
        let mut carried = None;
        let extra = usize::from(self.mood == Mood::Sharing);
        for _ in 0..self.choices.among([0, 1, 1, 1, 2, 2, 3, 4]) + extra {
            carried = self.attempt(3, |builder| builder.link(carried.clone())).unwrap_or(carried);
        }
        let may_fail = self.choices.one_in(4);
        let ending = self.attempt(4, |builder| {
            let (signature, subject) = builder.next_signature(carried.clone())?;
            builder.ending(signature, subject, 1, may_fail)
        });
        self.finish(ending.or_else(|| carried.map(|term| Ending::Value(term.expr)))?)
    }

    /// A known case with other literals, items and operators.
    pub fn variation(mut self, original: &Program) -> Option<Made> {
        // The case has names of its own.
        self.may_bind = false;
        let mut program = original.clone();
        for _ in 0..3 {
            for part in program.setup.iter_mut().chain([&mut program.expr]) {
                self.vary(part, 1);
            }
            if program != *original {
                break;
            }
        }
        Some(Made { program, is_well_typed: false })
    }

    /// Adds one operation to a chain, and gives the term that the next one must use, if any.
    fn link(&mut self, carried: Option<TypedExpr>) -> Option<Option<TypedExpr>> {
        let (signature, subject) = self.next_signature(carried)?;
        let operator = &self.spec[signature.operator];
        let changes = operator.assigns.is_some() || operator.mutates || signature.reader.is_some();
        let expr = self.operation(signature, subject, 1)?;
        let chances = if changes { 8 } else { usize::from(signature.likely_type().is_none()) };
        if !is_expression(self.spec, &expr) || self.choices.below(12) < chances {
            return self.perform(expr).map(|()| None);
        }
        let term = self.valued(signature, expr)?;
        if self.can_bind() && self.choices.one_in(if self.mood == Mood::Sharing { 1 } else { 3 }) {
            let ty = term.ty;
            return self.bind(term).map(|expr| Some(TypedExpr { expr, ty }));
        }
        Some(Some(term))
    }

    /// A signature, and the earlier result or the variable that it is to work on.
    fn next_signature(
        &mut self,
        carried: Option<TypedExpr>,
    ) -> Option<(&'g Signature, Option<TypedExpr>)> {
        let is_named = carried.as_ref().is_none_or(|term| matches!(term.expr, Expr::Name(_)));
        let turns_back = is_named && (carried.is_none() || self.mood == Mood::Sharing);
        let subject = if turns_back { self.variable(None) } else { carried };
        let menu = subject.as_ref().and_then(|term| term.ty).map(|ty| self.signatures.taking(ty));
        let menu = menu.filter(|menu| !menu.is_empty()).unwrap_or(&self.signatures.any);
        Some((menu.choose(&mut self.choices)?, subject))
    }

    fn ending(
        &mut self,
        signature: &Signature,
        subject: Option<TypedExpr>,
        depth: usize,
        may_fail: bool,
    ) -> Option<Ending> {
        let mut expr = self.operation(signature, subject, depth).and_then(|it| self.hosted(it))?;
        let may_fail = signature.is_error || (may_fail && self.choices.one_in(2));
        if !is_expression(self.spec, &expr) {
            return match self.run_statement(expr)? {
                Outcome::Value(_) => Some(Ending::Performed),
                Outcome::Error(Phase::Syntax, _) => None,
                Outcome::Error(..) if may_fail => Some(Ending::Error(self.inventory.filler())),
                _ => None,
            };
        }
        match self.ask(&mut expr).outcome {
            Outcome::Value(_) => Some(Ending::Value(expr)),
            Outcome::Error(..) if may_fail => Some(Ending::Error(expr)),
            Outcome::Unspecified(_) if signature.gives.is_none() || self.choices.one_in(2) => {
                self.perform(expr).map(|()| Ending::Performed)
            }
            _ => None,
        }
    }

    /// Makes the program's value show the variables too, where they may have changed.
    fn finish(mut self, ending: Ending) -> Option<Made> {
        let is_well_typed = !matches!(ending, Ending::Error(_));
        let looks_back = self.has_changes || (!self.variables.is_empty() && self.choices.one_in(6));
        let expr = match ending {
            Ending::Value(expr) if looks_back && self.can_bind() && !self.choices.one_in(5) => {
                self.bind(TypedExpr { expr, ty: None })?;
                self.all_variables()
            }
            Ending::Value(expr) | Ending::Error(expr) => Some(expr),
            Ending::Performed if self.variables.is_empty() => {
                self.leaf(*self.inventory.types.first()?, 0)
            }
            Ending::Performed => self.all_variables(),
        }?;
        Some(Made { program: Program { setup: self.setup, expr }, is_well_typed })
    }

    /// They are in one collection or, where the language has none, all but the last are printed.
    fn all_variables(&mut self) -> Option<Expr> {
        let names = NAMES.iter().take(self.variables.len());
        let mut names: Vec<_> = names.map(|name| Expr::Name((*name).to_owned())).collect();
        if names.len() > 1
            && let Some(bundle) = self.inventory.collections.bundle(self.spec, names.clone())
        {
            return Some(bundle);
        }
        let Some(print) = self.inventory.print else { return Some(self.variable(None)?.expr) };
        let last = names.pop();
        for name in names {
            self.perform(Expr::operation(print, vec![name]));
        }
        last
    }
}
