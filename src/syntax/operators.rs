//! Reads prefix, infix and postfix operators, and decides which of two takes the operand between
//! them.

use std::mem;
use std::ops::Range;

use super::forms::operation;
use super::grammar::{FormId, Opening};
use super::parser::Parser;
use super::{Expr, Link, Operation, Parse};
use crate::spec::{BadTarget, Binding, OperatorId};

impl<'s> Parser<'s, '_> {
    /// Adds to `expr` all that follows and binds more tightly than `left`.
    pub fn extend(&mut self, mut expr: Expr, left: Option<OperatorId>) -> Parse<Expr> {
        loop {
            self.state.height += 1;
            self.check_nesting(self.state.height)?;
            if !self.trailing(&mut expr, left)? {
                return Ok(expr);
            }
        }
    }

    /// The form that starts with an opening found right here, if one may stand here.
    pub fn prefix(&mut self, left: Option<OperatorId>) -> Parse<Option<Expr>> {
        let start = self.position;
        let Some((opening, end)) = self.find(&self.grammar.leading) else { return Ok(None) };
        if opening.forms.is_empty() {
            return Err(self.uncovered(start..end));
        }
        self.position = end;
        let as_form = |parser: &mut Self| {
            parser.one_of(&opening.forms, start).map(|read| (Some(read.0), operation(read)))
        };
        // What no form fits is in plain parentheses.
        let (form, read) = if opening.tokens == ["("] {
            self.first_of([true, false], |parser, is_form| match is_form {
                true => as_form(parser),
                false => parser.parenthesised(start).map(|inner| (None, inner)),
            })?
        } else {
            as_form(self)?
        };
        self.outermost = form;
        if let (Expr::Operation(it), Some(_)) = (&read, form) {
            self.check_prefix(left, it, start..end)?;
        }
        Ok(Some(read))
    }

    /// A form such as `x => x`, which starts with a name.
    pub fn named_prefix(&mut self, left: Option<OperatorId>) -> Parse<Option<Expr>> {
        let (spec, start) = (self.spec, self.position);
        let forms = self.grammar.starting_with_names.iter().copied().filter(|&(operator, form)| {
            let after = &spec[operator].forms[form].tokens[1];
            self.allows(operator)
                && self
                    .sees(|it| it.eat_name().is_some() && after.iter().all(|token| it.eat(token)))
        });
        let forms: Vec<_> = forms.collect();
        if forms.is_empty() {
            return Ok(None);
        }
        let ((operator, form), operands) = self.one_of(&forms, start)?;
        let read = Operation { operator, form, operands };
        self.outermost = Some((operator, form));
        self.check_prefix(left, &read, start..self.position).map(|()| Some(Expr::Operation(read)))
    }

    fn check_prefix(
        &mut self,
        left: Option<OperatorId>,
        read: &Operation,
        span: Range<usize>,
    ) -> Parse<()> {
        let (spec, precedence) = (self.spec, &self.spec.precedence);
        if let (Some(left), Some(level)) = (left, precedence.level_of(read.operator))
            && !level.after_tighter
            && spec[read.operator].forms[read.form].last_piece() != ")"
            && !level.operators.contains(&left)
            && precedence.between(left, read.operator).0 == Binding::Left
        {
            self.rules.note(level.rule);
            let (first, second) = (spec[left].symbol(), spec[read.operator].symbol());
            return Err(self.error(span, format!("after `{first}`, `{second}` needs parentheses")));
        }
        read.operands
            .first()
            .map_or(Ok(()), |target| self.check_target(read.operator, target, span))
    }

    /// Extends `expr` by the infix or postfix operator that comes next, unless `left` has the
    /// better claim.
    fn trailing(&mut self, expr: &mut Expr, left: Option<OperatorId>) -> Parse<bool> {
        let previous = self.outermost;
        let end_of_operand = self.position;
        let takes_postfix = self.spec.syntax.bare_receivers
            || match previous {
                // The last operand has already declined it.
                Some((operator, form)) if self.spec[operator].forms[form].ends_open() => false,
                _ => expr.is_receiver(self.spec) || self.text[..end_of_operand].ends_with(')'),
            };
        self.skip_blanks_in_statement();
        let start = self.position;
        if self.grammar.front_end.suffix(self, expr)? {
            self.outermost = None;
            return Ok(true);
        }
        match self.find(&self.grammar.trailing) {
            Some((opening, _)) if self.ends_expression(opening, end_of_operand..start) => {}
            Some((opening, _)) if !takes_postfix && self.is_plain_postfix(opening) => {}
            Some((opening, _))
                if opening.forms.is_empty() && self.at_next_statement(end_of_operand..start) => {}
            Some((opening, _)) if self.follows_too_tightly(previous, opening) => {}
            Some((opening, end)) => {
                let &first = opening.forms.first().ok_or_else(|| self.uncovered(start..end))?;
                if self.takes_operand_from(left, first, start..end)? {
                    self.check_target(first.0, expr, start..end)?;
                    if self.spec.syntax.strict_statements
                        && self.spec[first.0].assigns.is_some()
                        && !self.spec.is_format_1
                        && self.is_in_parentheses(expr, end_of_operand)
                    {
                        return Err(self.error(start..end, "a target cannot be in parentheses"));
                    }
                    self.position = end;
                    let (id, rest) = self.one_of(&opening.forms, start)?;
                    *expr = self.join(mem::take(expr), id, rest, previous.map(|it| it.0));
                    self.outermost = Some(id);
                    return Ok(true);
                }
            }
            None if self.spec.syntax.calls && takes_postfix && self.eat_adjacent("(") => {
                *expr = Expr::Call(Box::new(mem::take(expr)), self.items(")", Self::expression)?);
                self.outermost = None;
                return Ok(true);
            }
            None => {}
        }
        self.position = end_of_operand;
        Ok(false)
    }

    /// Whether an opening cannot follow a form whose level has no `after_tighter`, as in `a++.x`.
    fn follows_too_tightly(&self, previous: Option<FormId>, opening: &Opening) -> bool {
        let precedence = &self.spec.precedence;
        previous.zip(opening.forms.first()).is_some_and(|((operator, _), &(next, _))| {
            precedence.level_of(operator).is_some_and(|level| !level.after_tighter)
                && (self.is_plain_postfix(opening)
                    || precedence.between(operator, next).0 == Binding::Right)
        })
    }

    /// Whether an opening starts an index, a field or a call.
    fn is_plain_postfix(&self, opening: &Opening) -> bool {
        opening.forms.first().is_some_and(|&(operator, form)| {
            !self.spec[operator].forms[form].ends_open() && !self.spec.precedence.covers(operator)
        })
    }

    /// Whether a form starts here, and `gap` is all that the language needs between statements.
    fn at_next_statement(&mut self, gap: Range<usize>) -> bool {
        let syntax = &self.spec.syntax;
        (syntax.separators_optional || (syntax.line_ends_separate && self.has_line_end(gap)))
            && !self.spec.is_format_1
            && self.find(&self.grammar.leading).is_some_and(|(it, _)| !it.forms.is_empty())
    }

    /// Whether an opening belongs to the form around this expression, or to the next statement.
    fn ends_expression(&self, opening: &Opening, gap: Range<usize>) -> bool {
        let is_postfix = |&(operator, _): &FormId| {
            self.spec[operator].arity == 1 && self.spec.precedence.covers(operator)
        };
        self.state.stops.iter().any(|stop| self.is_same_token(stop, &opening.tokens[0]))
            || (self.spec.syntax.line_ends_separate
                && opening.forms.first().is_some_and(is_postfix)
                && self.has_line_end(gap))
    }

    /// An operation on `first` and `rest`, or one more link of the chain that `first` is.
    fn join(
        &self,
        first: Expr,
        id: FormId,
        mut rest: Vec<Expr>,
        previous: Option<OperatorId>,
    ) -> Expr {
        let chains = previous.is_some_and(|previous| {
            let is_binary = |operator: OperatorId| self.spec[operator].arity == 2;
            self.spec.precedence.between(previous, id.0).0 == Binding::Chain
                && is_binary(previous)
                && is_binary(id.0)
        });
        let link = |(operator, form), operand: Option<Expr>| Link {
            operator,
            form,
            operand: operand.unwrap_or_default(),
        };
        match first {
            Expr::Chain(head, mut links) if chains => {
                links.push(link(id, rest.pop()));
                Expr::Chain(head, links)
            }
            Expr::Operation(Operation { operator, form, mut operands }) if chains => {
                let links = vec![link((operator, form), operands.pop()), link(id, rest.pop())];
                Expr::Chain(Box::new(operands.pop().unwrap_or_default()), links)
            }
            _ => {
                rest.insert(0, first);
                operation((id, rest))
            }
        }
    }

    fn takes_operand_from(
        &mut self,
        left: Option<OperatorId>,
        (right, form): FormId,
        span: Range<usize>,
    ) -> Parse<bool> {
        let (spec, precedence) = (self.spec, &self.spec.precedence);
        let is_plain_postfix = !spec[right].forms[form].ends_open() && !precedence.covers(right);
        let Some(left) = left.filter(|_| !is_plain_postfix) else { return Ok(true) };
        let (binding, rule) = self.grammar.front_end.binding(spec, left, right);
        if rule.is_some() {
            [rule, precedence.rule_of(left), precedence.rule_of(right)]
                .into_iter()
                .for_each(|rule| self.rules.note(rule));
        }
        let mix = || format!("`{}` and `{}`", spec[left].symbol(), spec[right].symbol());
        match binding {
            Binding::Never => {
                return Err(
                    self.error(span, format!("{} cannot be mixed without parentheses", mix()))
                );
            }
            Binding::Open if self.open_mix.is_none() => {
                let reason =
                    format!("the document does not say how {} group; add parentheses", mix());
                self.open_mix = Some(self.unspecified(span, reason));
            }
            _ => {}
        }
        Ok(binding == Binding::Right)
    }

    fn check_target(
        &mut self,
        operator: OperatorId,
        target: &Expr,
        span: Range<usize>,
    ) -> Parse<()> {
        if self.spec[operator].assigns.is_none()
            || target.is_place(self.spec)
            || self.open_mix.is_some()
        {
            return Ok(());
        }
        let setting = &self.spec.settings.bad_target;
        self.rules.note(setting.rule);
        match setting.value {
            BadTarget::Open => Err(self.unspecified(
                span,
                "the document does not say what assigning to such an operand does",
            )),
            BadTarget::SyntaxError => Err(self.error(span, "this operand cannot be assigned to")),
            BadTarget::RuntimeError => Ok(()),
        }
    }
}
