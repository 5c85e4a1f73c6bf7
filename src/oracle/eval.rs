//! Evaluates the parts of a tree that no table decides.

use std::borrow::Cow;

use super::heap::Val;
use super::machine::{Flow, Machine, fail, open};
use super::readings::Question;
use crate::spec::{LiteralOverflow, OperatorId, Order, RepeatedKey, Splat, wrap_int};
use crate::syntax::{Expr, Literal};
use crate::value::Outcome;

pub(super) const OPEN_ORDER: &str =
    "the document does not say in which order operands are evaluated";

impl<'p> Machine<'p> {
    pub fn eval(&mut self, expr: &'p Expr) -> Flow {
        self.nested(|machine| match expr {
            Expr::Literal(literal) => machine.literal(literal),
            Expr::Name(name) => machine.read_variable(name),
            Expr::Operation(operation) => machine.operation(operation),
            Expr::Declare(declaration) => machine.declare(declaration),
            Expr::Block(statements) => machine.block(statements),
            Expr::If(condition, then, otherwise) => {
                machine.conditional(condition, then, otherwise.as_deref())
            }
            Expr::List(items) => machine.list_literal(items),
            Expr::Tuple(items) => machine
                .sequence(items, "tuple-literal")
                .and_then(|items| machine.store(items).map(Val::Tuple)),
            Expr::Map(entries) => machine.map_literal(entries),
            Expr::Object(fields) => machine.object_literal(fields),
            Expr::Field(owner, name) => {
                machine.eval(owner).and_then(|owner| machine.read_field(owner, name))
            }
            Expr::Function(parameters, body) => machine.closure(parameters, body),
            Expr::Builtin(operator) => machine.builtin(*operator),
            Expr::Call(callee, arguments) => machine.call_written(callee, arguments),
            Expr::This => machine.read_this(),
            Expr::Controller(branches) => machine.controller_literal(branches),
            Expr::Argument => machine
                .argument
                .ok_or_else(|| machine.misuse("using an argument where none is passed in")),
        })
    }

    /// Evaluates operands or elements. If their order is open and could matter, others are tried too.
    pub fn eval_all(
        &mut self,
        exprs: impl Iterator<Item = &'p Expr> + Clone,
        site: Option<OperatorId>,
    ) -> Flow<Vec<Val>> {
        let is_variable = |expr: &&Expr| !matches!(expr, Expr::Literal(_));
        let mut variable = exprs.clone().filter(is_variable);
        if variable.nth(1).is_none()
            || exprs.clone().all(|expr| matches!(expr, Expr::Literal(_) | Expr::Name(_)))
        {
            return exprs.map(|expr| self.eval(expr)).collect();
        }
        let (setting, question) = (&self.spec.settings.operand_order, Question::Order(site));
        let mut order: Vec<_> = exprs.enumerate().collect();
        let first_last = site.map(|operator| &self.spec[operator]).is_some_and(|operator| {
            operator.first_last || (operator.variadic && self.spec.settings.packs(order.len()))
        });
        match self.readings.pick(question) {
            0 if first_last => order.rotate_left(1),
            0 => {}
            1 => order.reverse(),
            2 => order.rotate_left(1),
            _ => order.rotate_right(1),
        }
        let effects = self.heap.effects;
        let mut values = vec![Val::Null; order.len()];
        let result = order
            .iter()
            .try_for_each(|&(index, expr)| self.eval(expr).map(|value| values[index] = value));
        // An operand that failed might have succeeded after another.
        let failed = matches!(result.as_ref().map_err(Box::as_ref), Err(Outcome::Error(..)));
        if setting.value == Order::Open && (failed || self.heap.effects != effects) {
            self.readings.raise(question, if order.len() == 2 { 2 } else { 4 }, OPEN_ORDER);
        } else if self.heap.effects != effects {
            self.consult(setting);
        }
        result.map(|()| values)
    }

    /// Whether a value passes as a condition.
    pub fn holds(&mut self, value: Val) -> Flow<bool> {
        match (self.oracle.condition, self.settled(value)?) {
            (Some(operator), _) => {
                self.apply(operator, &[value]).and_then(|verdict| self.bool(verdict))
            }
            (None, Val::Bool(verdict)) => Ok(verdict),
            (None, _) => Err(open("the document settles only a bool as a condition")),
        }
    }

    fn literal(&mut self, literal: &'p Literal) -> Flow {
        match literal {
            Literal::Null => Ok(Val::Null),
            Literal::Bool(value) => Ok(Val::Bool(*value)),
            Literal::Int(value) => self.int_literal(*value),
            Literal::Float(value) => self.new_float(*value),
            Literal::String(bytes) => self.store(Cow::Borrowed(&bytes[..])).map(Val::String),
            Literal::Char(character) => Ok(Val::Char(*character)),
            Literal::Symbol(name) => self.store(Cow::Borrowed(name.as_bytes())).map(Val::Symbol),
        }
    }

    fn int_literal(&mut self, value: i128) -> Flow {
        let settings = &self.spec.settings;
        if settings.holds_literal(value) {
            return Ok(Val::Int(value));
        }
        self.consult(&settings.int_bits);
        match self.consult(&settings.int_literal_overflow) {
            LiteralOverflow::Wrap => Ok(Val::Int(wrap_int(value, settings.int_bits.value))),
            LiteralOverflow::WrapLong => {
                Ok(Val::Int(wrap_int(value.min(i64::MAX.into()), settings.int_bits.value)))
            }
            LiteralOverflow::Float => Ok(Val::Float(value as f64)),
            LiteralOverflow::RuntimeError => Err(fail("the literal is too large for an int")),
            LiteralOverflow::Open | LiteralOverflow::SyntaxError => {
                Err(open("the literal is too large for an int"))
            }
        }
    }

    fn block(&mut self, statements: &'p [Expr]) -> Flow {
        let Some((last, others)) = statements.split_last() else {
            return self.leftover(Val::Null, "the document gives an empty block no value");
        };
        self.in_new_scope(self.scopes.current, |machine| {
            others.iter().try_for_each(|statement| machine.eval(statement).map(drop))?;
            machine.eval(last)
        })
    }

    fn conditional(
        &mut self,
        condition: &'p Expr,
        then: &'p Expr,
        otherwise: Option<&'p Expr>,
    ) -> Flow {
        self.note("if");
        let condition = self.eval(condition)?;
        match (self.holds(condition)?, otherwise) {
            (true, _) => self.eval(then),
            (false, Some(otherwise)) => self.eval(otherwise),
            (false, None) => self
                .leftover(condition, "the document gives no value to an `if` that takes no branch"),
        }
    }

    /// The value of a statement that has none of its own.
    pub fn leftover(&mut self, value: Val, reason_if_open: &'static str) -> Flow {
        if self.consult(&self.spec.settings.leftover_values) {
            Ok(value)
        } else {
            self.unsettled(None, reason_if_open)
        }
    }

    fn sequence(&mut self, items: &'p [Expr], event: &str) -> Flow<Vec<Val>> {
        self.note(event);
        self.eval_all(items.iter(), None)
    }

    fn list_literal(&mut self, written: &'p [Expr]) -> Flow {
        let (spec, settings) = (self.spec, &self.spec.settings);
        let is_splat = |item: &Expr| matches!(item, Expr::Operation(operation) if spec[operation.operator].name == settings.splat.value);
        if !written.iter().any(is_splat) {
            return self.sequence(written, "list-literal").and_then(|items| self.new_list(items));
        }
        self.note_rule(settings.splat.rule);
        if self.consult(&settings.splat_in_list) == Splat::Open {
            return Err(open("the document does not say what a splat does in a list literal"));
        }
        let mut items = Vec::new();
        for item in written {
            match self.eval(item)? {
                list if is_splat(item) => items.extend(self.walk(list)?),
                value => items.push(value),
            }
        }
        self.new_list(items)
    }

    fn map_literal(&mut self, written: &'p [(Expr, Expr)]) -> Flow {
        self.note("map-literal");
        let values = self.eval_all(written.iter().flat_map(|(key, value)| [key, value]), None)?;
        self.new_map(values.as_chunks().0.iter().map(|&[key, value]| (key, value)))
    }

    /// A map of these entries, with repeated keys as the pack has them.
    pub fn new_map(&mut self, given: impl Iterator<Item = (Val, Val)>) -> Flow {
        let mut entries: Vec<(Val, Val)> = Vec::new();
        for (key, value) in given {
            match self.position(entries.iter().map(|&(known, _)| known), key)? {
                None => entries.push((key, value)),
                Some(index) if self.last_key_wins()? => entries[index].1 = value,
                Some(_) => {}
            }
        }
        self.store(entries).map(Val::Map)
    }

    fn object_literal(&mut self, written: &'p [(String, Expr)]) -> Flow {
        self.note("object-literal");
        let values = self.eval_all(written.iter().map(|(_, value)| value), None)?;
        let mut fields: Vec<(&str, Val)> = Vec::new();
        for ((name, _), value) in written.iter().zip(values) {
            self.spend(fields.len())?;
            match fields.iter().position(|(known, _)| known == name) {
                None => fields.push((name, value)),
                Some(index) if self.last_key_wins()? => fields[index].1 = value,
                Some(_) => {}
            }
        }
        self.store(fields).map(Val::Object)
    }

    fn last_key_wins(&mut self) -> Flow<bool> {
        match self.consult(&self.spec.settings.repeated_key) {
            RepeatedKey::Open => {
                Err(open("the document does not say which of two equal keys holds"))
            }
            choice => Ok(choice == RepeatedKey::Last),
        }
    }
}
