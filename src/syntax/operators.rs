//! Reads the operators' forms, and decides which of two neighbours takes the operand between them.

use std::mem;
use std::ops::Range;

use super::parser::Parser;
use super::{Expr, Operation, Parse};
use crate::spec::{BadTarget, Binding, Form, OperatorId};

impl Parser<'_, '_> {
    /// Extends `expr` by the infix or postfix operator that comes next, unless `left` has the better claim.
    pub fn trailing(&mut self, expr: &mut Expr, left: Option<OperatorId>) -> Parse<bool> {
        let end_of_operand = self.position;
        self.skip_blanks_in_statement();
        let start = self.position;
        if self.grammar.front_end.suffix(self, expr)? {
            return Ok(true);
        }
        if let Some((opening, end)) = self.find(&self.grammar.trailing) {
            let (operator, form) = opening.form.ok_or_else(|| self.uncovered(start..end))?;
            if self.takes_operand_from(left, operator, form, start..end)? {
                self.check_target(operator, expr, start..end)?;
                self.position = end;
                *expr = self.rest_of_form(operator, form, vec![mem::take(expr)], start)?;
                return Ok(true);
            }
        } else if self.spec.syntax.calls && self.eat_adjacent("(") {
            *expr = Expr::Call(Box::new(mem::take(expr)), self.items(")", Self::expression)?);
            return Ok(true);
        }
        self.position = end_of_operand;
        Ok(false)
    }

    fn takes_operand_from(
        &mut self,
        left: Option<OperatorId>,
        right: OperatorId,
        form: usize,
        span: Range<usize>,
    ) -> Parse<bool> {
        let (spec, precedence) = (self.spec, &self.spec.precedence);
        let is_plain_postfix = !spec[right].forms[form].ends_open() && !precedence.covers(right);
        let Some(left) = left.filter(|_| !is_plain_postfix) else { return Ok(true) };
        let (binding, rule) = self.grammar.front_end.binding(spec, left, right);
        if rule.is_some() {
            [rule, precedence.rule_of(left), precedence.rule_of(right)]
                .into_iter()
                .for_each(|rule| self.note_rule(rule));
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
        self.note_rule(setting.rule);
        match setting.value {
            BadTarget::Open => Err(self.unspecified(
                span,
                "the document does not say what assigning to such an operand does",
            )),
            BadTarget::SyntaxError => {
                Err(self.error(span, "the left operand cannot be assigned to"))
            }
            BadTarget::RuntimeError => Ok(()),
        }
    }

    /// Reads a form from after its first tokens, which began at `start`.
    pub fn rest_of_form(
        &mut self,
        operator: OperatorId,
        index: usize,
        mut operands: Vec<Expr>,
        start: usize,
    ) -> Parse<Expr> {
        let form = &self.spec[operator].forms[index];
        while operands.len() < form.operands() {
            let after = &form.tokens[operands.len() + 1];
            let is_last = operands.len() + 1 == form.operands();
            match after.split_first() {
                None => operands.push(self.operand_of(Some(operator))?),
                Some((closer, more)) if is_last && form.variadic => {
                    operands.extend(self.items(closer, Self::expression)?);
                    more.iter().try_for_each(|token| self.expect(token))?;
                    break;
                }
                Some(_) => {
                    self.check_operand_count(form, ")", start)?;
                    operands.push(self.in_brackets(Self::expression)?);
                    self.check_operand_count(form, if is_last { "," } else { ")" }, start)?;
                    after.iter().try_for_each(|token| self.expect(token))?;
                }
            }
        }
        Ok(Expr::Operation(Operation { operator, form: index, operands }))
    }

    /// A call with too many or too few arguments is no syntax error, and no table covers it.
    fn check_operand_count(&mut self, form: &Form, unwanted: &str, start: usize) -> Parse<()> {
        if !form.pieces[form.operands()].ends_with(')') || !self.sees(|parser| parser.eat(unwanted))
        {
            return Ok(());
        }
        let reason =
            format!("the document does not show `{}` with this number of arguments", form.symbol());
        Err(self.unspecified(start..self.position, reason))
    }
}
