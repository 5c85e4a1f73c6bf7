//! What goes in the holes that take no expression, and chains such as `a < b < c`.

use super::Builder;
use crate::generate::holes::{parameters, part_of};
use crate::generate::inventory::TypedExpr;
use crate::generate::tree::nodes;
use crate::generate::values::members;
use crate::spec::{Binding, Form, Hole, Kind, OperatorId, TypeId};
use crate::syntax::{Expr, Link, Operation};

/// None is the name of a variable.
const PARAMETERS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

impl Builder<'_, '_, '_> {
    /// The operand that follows `earlier` in a form of the operator.
    pub(super) fn fill(
        &mut self,
        operator: OperatorId,
        form: &Form,
        earlier: &mut [Expr],
        depth: usize,
    ) -> Option<Expr> {
        match form.hole_of(earlier.len()) {
            Hole::Expression | Hole::Literal | Hole::Parameter => self.anything(depth),
            Hole::Name => Some(Expr::Word(self.word(operator, earlier))),
            Hole::Part(name) => self.part(name, depth),
            hole => self.function(form, *hole == Hole::Block, earlier.first_mut()),
        }
    }

    /// Often a word that is in the program already, since a field is then found.
    pub(super) fn word(&mut self, operator: OperatorId, earlier: &[Expr]) -> String {
        let is_named = matches!(earlier.first(), Some(Expr::Name(_)));
        let around = earlier.iter().chain(self.setup.iter().filter(|_| is_named)).flat_map(nodes);
        let near: Vec<_> = around
            .filter_map(|node| if let Expr::Word(word) = node { Some(word) } else { None })
            .collect();
        let known = self.inventory.words.iter();
        let own = known.clone().filter(|(of, _)| *of == operator);
        let word = match self.choices.below(8) {
            0..=4 if !near.is_empty() => self.choices.pick(&near).copied(),
            0..=5 => self.choices.pick_from(own).map(|(_, word)| word),
            6 => self.choices.pick_from(known).map(|(_, word)| word),
            _ => None,
        };
        word.cloned().unwrap_or_else(|| self.choices.among(["x", "y"]).to_owned())
    }

    /// A part from the samples and the written cases, or a new one.
    fn part(&mut self, name: &str, depth: usize) -> Option<Expr> {
        let spec = self.spec;
        let known = self.inventory.parts.iter().filter(|part| part_of(spec, part) == Some(name));
        if self.choices.one_in(2)
            && let Some(part) = self.choices.pick_from(known)
        {
            return self.sampled(part, None, 0);
        }
        let signature = self.signatures.of_part(name)?.choose(&mut self.choices)?;
        self.operation(signature, None, depth.saturating_sub(1))
    }

    /// A part inside an operation that takes it. Anything else stays as it is.
    pub(super) fn hosted(&mut self, mut expr: Expr) -> Option<Expr> {
        while let Some(name) = part_of(self.spec, &expr) {
            let host = self.signatures.hosts_of(name)?.choose(&mut self.choices)?;
            expr = self.operation(host, Some(TypedExpr { expr, ty: None }), 0)?;
        }
        Some(expr)
    }

    /// A form that has a `subject` as well as a body is likely to pass it the subject's items.
    fn function(
        &mut self,
        form: &Form,
        is_block: bool,
        subject: Option<&mut Expr>,
    ) -> Option<Expr> {
        let (fewest, has_more) = parameters(form);
        let count = fewest + if has_more { self.choices.among([1, 1, 0, 2]) } else { 0 };
        let names: Vec<_> = PARAMETERS.get(..count)?.iter().map(|&name| name.to_owned()).collect();
        let subject = subject.and_then(|subject| self.value_of(subject));
        let ty =
            subject.and_then(|it| self.spec.type_of_value(members(&it).first().unwrap_or(&&it)));

        let mut body = self.body(&names, ty)?;
        if is_block {
            let endings = self.spec.operator_ids().filter(|&id| {
                let it = &self.spec[id];
                it.statement && it.is_plain() && it.accepts(1) && it.assigns.is_none()
            });
            if let Some(ending) = self.choices.pick_from(endings) {
                body = self.spelled(ending, vec![body])?;
            }
            body = Expr::Statements(vec![body]);
        }
        Some(Expr::Function(names, Box::new(body)))
    }

    /// What a function gives. Its parameters are likely to be of the type, if one is given.
    pub(super) fn body(&mut self, parameters: &[String], ty: Option<TypeId>) -> Option<Expr> {
        let parameter = self.choices.pick(parameters).cloned().map(Expr::Name);
        let gives = self.spec.type_of_kind(Kind::Bool).filter(|_| self.choices.one_in(3));
        match (self.choices.below(4), parameter, ty.or_else(|| self.free_type(None))) {
            (0, Some(parameter), _) => Some(parameter),
            (1 | 2, Some(parameter), Some(ty)) => self.using(parameter, ty, gives),
            _ => self.anything(0),
        }
    }

    /// Now and then the operation with more links, if its level chains.
    pub(super) fn chained(&mut self, expr: Expr, ty: Option<TypeId>) -> Option<Expr> {
        let Expr::Operation(Operation { operator, form, operands }) = &expr else {
            return Some(expr);
        };
        let links = self.links_beside(*operator);
        let ([first, second], true) = (&operands[..], links.contains(&(*operator, *form))) else {
            return Some(expr);
        };
        if !self.choices.one_in(4) {
            return Some(expr);
        }
        let mut chain = vec![Link { operator: *operator, form: *form, operand: second.clone() }];
        for _ in 0..self.choices.among([1, 1, 2]) {
            let (&(operator, form), ty) = (self.choices.pick(&links)?, self.free_type(ty)?);
            let last = &mut chain.last_mut()?.operand;
            let related = self.choices.one_in(3).then(|| self.related(last, Some(ty), Some(ty)));
            let operand = related.flatten().or_else(|| self.lazy_operand(ty, 0))?;
            chain.push(Link { operator, form, operand });
        }
        Some(Expr::Chain(Box::new(first.clone()), chain))
    }

    /// The operators that chain with this one, each in every infix form.
    pub(super) fn links_beside(&self, operator: OperatorId) -> Vec<(OperatorId, usize)> {
        let spec = self.spec;
        let level = spec.precedence.level_of(operator).filter(|it| it.groups == Binding::Chain);
        let is_infix = |form: &Form| {
            form.holes.len() == 2 && form.is_plain() && form.starts_open() && form.ends_open()
        };
        (level.into_iter().flat_map(|level| &level.operators))
            .flat_map(|&id| (0..spec[id].forms.len()).map(move |form| (id, form)))
            .filter(|&(id, form)| is_infix(&spec[id].forms[form]))
            .collect()
    }
}
