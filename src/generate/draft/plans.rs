//! Whole programs: round one cell, as a chain of operations, or as a variation on a known case.

use super::{Draft, Mood, NAMES};
use crate::generate::holes::is_expression;
use crate::generate::recipes::Recipe;
use crate::generate::stock::Term;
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

impl<'g> Draft<'g, '_, '_> {
    /// A program whose last operation follows `recipe`.
    pub fn around(mut self, recipe: &Recipe) -> Option<Made> {
        let depth = self.dice.among([0, 1, 1, 2]);
        let may_fail = recipe.is_likely_to_fail() || self.dice.one_in(2);
        let ending = self.attempt(6, |draft| draft.ending(recipe, None, depth, may_fail))?;
        self.finish(ending)
    }

    /// Operations that each work on what an earlier one gave, directly or through a variable.
    pub fn chain(mut self) -> Option<Made> {
        let mut carried = None;
        let extra = usize::from(self.mood == Mood::Sharing);
        for _ in 0..self.dice.among([0, 1, 1, 1, 2, 2, 3, 4]) + extra {
            carried = self.attempt(3, |draft| draft.link(carried.clone())).unwrap_or(carried);
        }
        let may_fail = self.dice.one_in(4);
        let ending = self.attempt(4, |draft| {
            let (recipe, subject) = draft.next_recipe(carried.clone())?;
            draft.ending(recipe, subject, 1, may_fail)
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
    fn link(&mut self, carried: Option<Term>) -> Option<Option<Term>> {
        let (recipe, subject) = self.next_recipe(carried)?;
        let operator = &self.spec[recipe.operator];
        let changes = operator.assigns.is_some() || operator.mutates || recipe.reader.is_some();
        let expr = self.operation(recipe, subject, 1)?;
        let chances = if changes { 8 } else { usize::from(recipe.likely_type().is_none()) };
        if !is_expression(self.spec, &expr) || self.dice.below(12) < chances {
            return self.perform(expr).map(|()| None);
        }
        let term = self.valued(recipe, expr)?;
        if self.can_bind() && self.dice.one_in(if self.mood == Mood::Sharing { 1 } else { 3 }) {
            let ty = term.ty;
            return self.bind(term).map(|expr| Some(Term { expr, ty }));
        }
        Some(Some(term))
    }

    /// A recipe, and the earlier result or the variable that it is to work on.
    fn next_recipe(&mut self, carried: Option<Term>) -> Option<(&'g Recipe, Option<Term>)> {
        let is_named = carried.as_ref().is_none_or(|term| matches!(term.expr, Expr::Name(_)));
        let turns_back = is_named && (carried.is_none() || self.mood == Mood::Sharing);
        let subject = if turns_back { self.variable(None) } else { carried };
        let menu = subject.as_ref().and_then(|term| term.ty).map(|ty| self.recipes.taking(ty));
        let menu = menu.filter(|menu| !menu.is_empty()).unwrap_or(&self.recipes.any);
        Some((menu.choose(&mut self.dice)?, subject))
    }

    fn ending(
        &mut self,
        recipe: &Recipe,
        subject: Option<Term>,
        depth: usize,
        may_fail: bool,
    ) -> Option<Ending> {
        let mut expr = self.operation(recipe, subject, depth).and_then(|it| self.hosted(it))?;
        let may_fail = recipe.is_error || (may_fail && self.dice.one_in(2));
        if !is_expression(self.spec, &expr) {
            return match self.run_statement(expr)? {
                Outcome::Value(_) => Some(Ending::Performed),
                Outcome::Error(Phase::Syntax, _) => None,
                Outcome::Error(..) if may_fail => Some(Ending::Error(self.stock.filler())),
                _ => None,
            };
        }
        match self.ask(&mut expr).outcome {
            Outcome::Value(_) => Some(Ending::Value(expr)),
            Outcome::Error(..) if may_fail => Some(Ending::Error(expr)),
            Outcome::Unspecified(_) if recipe.gives.is_none() || self.dice.one_in(2) => {
                self.perform(expr).map(|()| Ending::Performed)
            }
            _ => None,
        }
    }

    /// Makes the program's value show the variables too, where they may have changed.
    fn finish(mut self, ending: Ending) -> Option<Made> {
        let is_well_typed = !matches!(ending, Ending::Error(_));
        let looks_back = self.has_changes || (!self.variables.is_empty() && self.dice.one_in(6));
        let expr = match ending {
            Ending::Value(expr) if looks_back && self.can_bind() && !self.dice.one_in(5) => {
                self.bind(Term { expr, ty: None })?;
                self.all_variables()
            }
            Ending::Value(expr) | Ending::Error(expr) => Some(expr),
            Ending::Performed if self.variables.is_empty() => {
                self.leaf(*self.stock.types.first()?, 0)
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
            && let Some(bundle) = self.stock.collections.bundle(self.spec, names.clone())
        {
            return Some(bundle);
        }
        let Some(print) = self.stock.print else { return Some(self.variable(None)?.expr) };
        let last = names.pop();
        for name in names {
            self.perform(Expr::operation(print, vec![name]));
        }
        last
    }
}
