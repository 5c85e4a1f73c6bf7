//! Operands of a wanted type: literals, samples, variables and nested operations.

use super::{Builder, Mood};
use crate::generate::choices::Choices;
use crate::generate::holes::is_expression;
use crate::generate::inventory::TypedExpr;
use crate::generate::numbers::{self, Width};
use crate::generate::texts;
use crate::generate::values::{content, members};
use crate::spec::{Kind, TypeId};
use crate::syntax::{Branch, Expr};
use crate::value::Value;

impl Builder<'_, '_, '_> {
    pub(super) fn operand(&mut self, ty: TypeId, depth: usize) -> Option<Expr> {
        if self.choices.one_in(if self.mood == Mood::Sharing { 2 } else { 6 })
            && let Some(variable) = self.variable(Some(ty))
        {
            return Some(variable.expr);
        }
        let nests = depth > 0 && self.choices.one_in(3);
        let nested = self.attempt(if nests { 2 } else { 0 }, |builder| {
            let signature = builder.signatures.giving(ty).choose(&mut builder.choices)?;
            let expr = builder.operation(signature, None, depth - 1)?;
            builder.valued(signature, expr).filter(|term| term.ty == Some(ty)).map(|term| term.expr)
        });
        let expr = nested.or_else(|| self.leaf(ty, depth))?;
        match self.choices.below(24) {
            17..=22 if self.can_bind() => self.bind(TypedExpr { expr, ty: Some(ty) }),
            23 => Some(self.in_any_idiom(expr)),
            _ => Some(expr),
        }
    }

    /// A new literal or a sample.
    pub(super) fn leaf(&mut self, ty: TypeId, depth: usize) -> Option<Expr> {
        let (kind, samples) = (self.spec[ty].kind, self.inventory.of_type(ty));
        let prefers_sample = match (kind, self.mood) {
            (Kind::Int, Mood::Extreme) => false,
            (_, Mood::Extreme) => !self.choices.one_in(4),
            _ => self.choices.below(4) == 0,
        };
        if (!prefers_sample || samples.is_empty())
            && let Some(literal) = self.literal(ty)
        {
            return Some(literal);
        }
        let sample = self.choices.pick(samples)?;
        self.sampled(sample, Some(ty), depth)
    }

    /// A sample, which unless it is a number is often varied.
    pub(super) fn sampled(
        &mut self,
        sample: &Expr,
        ty: Option<TypeId>,
        depth: usize,
    ) -> Option<Expr> {
        let mut expr = sample.clone();
        let is_number = ty.is_some_and(|ty| matches!(self.spec[ty].kind, Kind::Int | Kind::Float));
        if !is_number && self.choices.below(3) > 0 {
            self.vary(&mut expr, depth);
        }
        if matches!(expr, Expr::Declare(_)) {
            self.bind(TypedExpr { expr, ty })
        } else {
            Some(expr)
        }
    }

    /// A new number or text of the type, if the language can write the one that is drawn.
    pub(super) fn literal(&mut self, ty: TypeId) -> Option<Expr> {
        let (spec, literals, choices) = (self.spec, &self.inventory.literals, &mut self.choices);
        let is_extreme = self.mood == Mood::Extreme;
        // A language that counts in floats has its indexes, shifts and masks in them too.
        let of_floats = Width { bits: None, is_signed: true };
        let counting = literals.counting.filter(|&it| spec[it].kind == Kind::Int);
        let width = counting.map_or(of_floats, |it| literals.width(it));
        let value = match spec[ty].kind {
            Kind::Int => {
                return literals.whole(self.probe, ty, literals.width(ty).int(choices, is_extreme));
            }
            Kind::Float if literals.counting == Some(ty) && choices.one_in(2) => {
                let bits = choices.among([32, 32, 33, 34, 55]);
                Value::Float(numbers::int(choices, bits) as f64)
            }
            Kind::Float => {
                let bits = width.some_bits(choices);
                Value::Float(numbers::float(choices, bits))
            }
            Kind::String => {
                let bits = width.some_bits(choices);
                Value::String(texts::string(choices, spec, literals.alphabet(ty), bits))
            }
            Kind::Char => Value::Char(texts::character(choices)),
            Kind::Symbol => {
                Value::Symbol(choices.among(["a", "b", "c", "ab", "a_b", "key1"]).into())
            }
            _ => return None,
        };
        literals.scalar(self.probe, ty, &value)
    }

    /// An operand that has to do with `first`: itself, a neighbour, a part, or an index near its
    /// end.
    pub(super) fn related(
        &mut self,
        first: &mut Expr,
        first_type: Option<TypeId>,
        wanted: Option<TypeId>,
    ) -> Option<Expr> {
        let (kind, literals) = (wanted.map(|ty| self.spec[ty].kind), &self.inventory.literals);
        let is_scalar = matches!(kind, Some(Kind::Int | Kind::Float | Kind::String));
        if wanted.is_some() && wanted == first_type && (!is_scalar || self.choices.one_in(4)) {
            return self.twin(first, wanted);
        }
        let value = self.value_of(first)?;
        let parts = members(&value);
        let part = self.choices.pick(&parts).copied();
        if kind == Some(Kind::Controller) {
            return self.controller(part.unwrap_or(&value));
        }
        let counts = kind == Some(Kind::Int) || (wanted.is_some() && wanted == literals.counting);
        let is_index = counts
            && matches!(content(&value), Value::List(_) | Value::Tuple(_))
            && !self.choices.one_in(3);
        match part.filter(|part| {
            !is_index && (wanted.is_none() || self.spec.type_of_value(part) == wanted)
        }) {
            Some(part) => self.inventory.constant(self.probe, part),
            None => {
                let is_float =
                    matches!(content(&value), Value::Float(_)) && kind == Some(Kind::Float);
                let kind = if counts && !is_float { Kind::Int } else { kind? };
                literals.scalar(self.probe, wanted?, &self.neighbour(content(&value), kind)?)
            }
        }
    }

    /// The same value by its name, an equal one, or one that differs a little.
    fn twin(&mut self, first: &mut Expr, ty: Option<TypeId>) -> Option<Expr> {
        if self.choices.one_in(3) && self.can_bind() {
            *first = self.bind(TypedExpr { expr: std::mem::take(first), ty })?;
        }
        let mut twin = first.clone();
        if self.choices.one_in(2) {
            self.vary(&mut twin, 0);
        }
        Some(twin)
    }

    fn neighbour(&mut self, value: &Value, kind: Kind) -> Option<Value> {
        let choices = &mut self.choices;
        let step = choices.among([0, 0, 1, -1]);
        let near_length = |choices: &mut Choices<'_, '_>, length: usize| {
            let (inside, length) = (choices.below(length) as i128, length as i128);
            choices.among([
                inside,
                inside,
                inside,
                length - 1,
                length,
                -inside - 1,
                -length,
                -length - 1,
            ])
        };
        Some(match (value, kind) {
            (Value::Int(int), Kind::Int) => {
                let near = int.to_i128()?.checked_add(step)?;
                Value::Int(if choices.one_in(5) { near.checked_neg()? } else { near }.into())
            }
            (Value::Int(int), Kind::Float) => {
                Value::Float(int.to_i128()? as f64 + step as f64 / 2.0)
            }
            (Value::Float(float), Kind::Int) => {
                Value::Int((*float as i128).checked_add(step)?.into())
            }
            (&Value::Float(float), Kind::Float) if float.is_normal() => {
                Value::Float(choices.among([
                    float,
                    -float,
                    float.next_up(),
                    float.next_down(),
                    float.trunc(),
                ]))
            }
            (Value::String(text), Kind::String) => Value::String(texts::near(choices, text)),
            (Value::String(text), Kind::Char) => {
                Value::Char(choices.pick_from(
                    str::from_utf8(text).ok()?.chars().filter(|c| c.is_alphanumeric()),
                )?)
            }
            (Value::String(text), Kind::Int | Kind::Float) => {
                match str::from_utf8(text).ok()?.parse::<f64>() {
                    Ok(number) => return self.neighbour(&Value::Float(number), kind),
                    Err(_) if kind == Kind::Int => {
                        Value::Int(near_length(choices, text.len()).into())
                    }
                    Err(_) => return None,
                }
            }
            (Value::List(items) | Value::Tuple(items), Kind::Int) => {
                Value::Int(near_length(choices, items.len()).into())
            }
            (Value::Char(character), Kind::String) => {
                Value::String(texts::near(choices, character.to_string().as_bytes()))
            }
            (Value::Null | Value::Bool(_) | Value::Int(_) | Value::Float(_), Kind::String) => {
                let text = value.to_string().into_bytes();
                Value::String(if step == 0 { text } else { texts::near(choices, &text) })
            }
            _ => return None,
        })
    }

    /// A controller that works on values like `passed`.
    fn controller(&mut self, passed: &Value) -> Option<Expr> {
        let ty = self.spec.type_of_value(passed)?;
        let mut branches = Vec::new();
        for _ in 0..self.choices.among([0, 0, 1, 2]) {
            let condition = self.using(Expr::Argument, ty, self.spec.type_of_kind(Kind::Bool));
            branches.push(Branch {
                condition: Some(condition?),
                body: self.using(Expr::Argument, ty, None)?,
            });
        }
        branches.push(Branch { condition: None, body: self.using(Expr::Argument, ty, None)? });
        Some(Expr::Controller(branches))
    }

    /// An operation on a parameter. Only the operation that passes it a value can be tried out.
    pub(super) fn using(
        &mut self,
        parameter: Expr,
        ty: TypeId,
        gives: Option<TypeId>,
    ) -> Option<Expr> {
        const TRIES: usize = 8;
        let menu = self.signatures.taking(ty);
        let signature = (0..TRIES)
            .filter_map(|_| menu.choose(&mut self.choices))
            .find(|signature| gives.is_none() || signature.likely_type() == gives)?;
        // A parameter means nothing outside its function, so no variable may get its value.
        let may_bind = std::mem::replace(&mut self.may_bind, false);
        let expr = self.operation(signature, Some(TypedExpr { expr: parameter, ty: Some(ty) }), 0);
        self.may_bind = may_bind;
        expr.filter(|expr| is_expression(self.spec, expr))
    }
}
