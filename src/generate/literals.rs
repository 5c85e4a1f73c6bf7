//! How a language writes new numbers and texts of each type, and how wide its ints are.
//!
//! A type's `write` rule gives the text, which is then read back. So there is never a literal that
//! the language cannot write, or that has none of the pack's types.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::numbers::{Width, largest};
use super::probe::Probe;
use super::texts::Alphabet;
use super::values::content;
use crate::spec::{Kind, TypeId};
use crate::syntax::{Expr, Literal, LiteralRules, Operation};
use crate::value::{Integer, Value};

/// How much source text a compiler takes in one token is not a matter of operators.
const LONGEST_TEXT: usize = 200;
const LONGEST_NUMBER: usize = 128;

#[derive(Default)]
pub(super) struct Literals {
    of_type: Vec<TypeSyntax>,
    /// The operations that make a number negative, such as `-1` or `0 - 1`.
    negations: Vec<Operation>,
    /// The values with a spelling of their own: null, true, the smallest int, NaN.
    special: Vec<(TypeId, Value, Expr)>,
    /// The type of `1`, in which the language counts. It is a float in Lox and in JavaScript.
    pub counting: Option<TypeId>,
}

/// What is known of one type.
#[derive(Default)]
struct TypeSyntax {
    /// What goes before a number to make it negative.
    minus: Option<String>,
    width: Width,
    alphabet: Alphabet,
}

impl Literals {
    /// Tries the usual spellings on the oracle. `samples` has those of each type.
    pub fn learn(probe: &Probe<'_>, samples: &[Vec<Expr>]) -> Self {
        let spec = probe.spec;
        let of_type = spec.type_ids().map(|_| TypeSyntax::default()).collect();
        let mut literals = Self { of_type, ..Self::default() };
        for (ty, samples) in spec.type_ids().zip(samples) {
            match spec[ty].kind {
                Kind::Null | Kind::Bool => literals.learn_special(probe, ty, samples, |_| true),
                Kind::Int => {
                    literals.learn_minus(probe, ty);
                    literals.learn_width(probe, ty);
                }
                Kind::Float => {
                    literals.learn_minus(probe, ty);
                    literals.learn_special_floats(probe, ty, samples);
                }
                Kind::String => literals.learn_alphabet(probe, ty),
                _ => {}
            }
        }
        let of_one = probe.read("1").and_then(|one| spec.type_of_value(&probe.value_of(&one)?));
        let numbers = [Kind::Int, Kind::Float].map(|kind| spec.type_of_kind(kind));
        let mut candidates = [of_one].into_iter().chain(numbers).flatten();
        literals.counting = candidates.find(|&ty| literals.whole(probe, ty, 1).is_some());
        literals
    }

    pub fn width(&self, ty: TypeId) -> Width {
        self.of_type[ty.0].width
    }

    pub fn alphabet(&self, ty: TypeId) -> &Alphabet {
        &self.of_type[ty.0].alphabet
    }

    /// A null, a bool, a number or a text as a value of the type. An int will do for a float.
    pub fn scalar(&self, probe: &Probe<'_>, ty: TypeId, value: &Value) -> Option<Expr> {
        let special = self.special.iter().find(|(of, known, _)| *of == ty && known == value);
        if let Some((.., expr)) = special {
            return Some(expr.clone());
        }
        let read = |text: Option<String>| self.read_as(probe, ty, &text?);
        match (value, probe.spec[ty].kind) {
            (Value::Int(int), Kind::Float) => {
                self.scalar(probe, ty, &Value::Float(int.to_i128()? as f64))
            }
            (Value::Int(_), Kind::Int) | (Value::Float(_), Kind::Float) => {
                let is_short = |text: &String| text.len() <= LONGEST_NUMBER;
                let direct = || read(write(probe, ty, value).filter(is_short));
                let Some(magnitude) = magnitude_of_negative(value) else { return direct() };
                let negated = || {
                    let minus = self.of_type[ty.0].minus.as_ref()?;
                    read(Some(minus.clone() + &write(probe, ty, &magnitude).filter(is_short)?))
                };
                negated().or_else(|| probe.spec[ty].write.and_then(|_| direct()))
            }
            (Value::String(text), Kind::String) if text.len() > LONGEST_TEXT => None,
            (Value::String(_), Kind::String)
            | (Value::Char(_), Kind::Char)
            | (Value::Symbol(_), Kind::Symbol) => read(write(probe, ty, value)),
            _ => None,
        }
    }

    /// A whole number as a value of a type of ints or of floats.
    pub fn whole(&self, probe: &Probe<'_>, ty: TypeId, value: impl Into<BigInt>) -> Option<Expr> {
        self.scalar(probe, ty, &int_value(&value.into())?)
    }

    /// The number that `expr` puts a minus sign before.
    pub fn negated<'e>(&self, expr: &'e Expr) -> Option<&'e Literal> {
        let Expr::Operation(operation) = expr else { return None };
        let (Expr::Literal(number, _), before) = operation.operands.split_last()? else {
            return None;
        };
        let is_like = |minus: &Operation| match minus.operands.split_last() {
            Some((Expr::Literal(one, _), start)) => {
                (minus.operator, start) == (operation.operator, before) && are_alike(one, number)
            }
            _ => false,
        };
        self.negations.iter().any(is_like).then_some(number)
    }

    /// Whether `expr` is just how a number is written, which may take an operator or two.
    #[cfg(feature = "cli")]
    pub fn is_number(&self, expr: &Expr) -> bool {
        let is_special = |(_, value, special): &(TypeId, Value, Expr)| {
            matches!(value, Value::Int(_) | Value::Float(_)) && special == expr
        };
        let literal = if let Expr::Literal(it, _) = expr { Some(plain(it)) } else { None };
        matches!(literal, Some(Literal::Int(_) | Literal::Float(_)))
            || self.negated(expr).is_some()
            || self.special.iter().any(is_special)
    }

    /// The tree of `text`, if its value has the type.
    fn read_as(&self, probe: &Probe<'_>, ty: TypeId, text: &str) -> Option<Expr> {
        let expr = probe.read(text)?;
        let literal = if let Expr::Literal(it, _) = &expr { Some(it) } else { self.negated(&expr) };
        let has_type = match literal {
            Some(Literal::Computed { .. }) | None => {
                probe.spec.may_travel_as(ty, &probe.value_of(&expr)?)
            }
            Some(literal) => literal.ty(probe.spec) == Some(ty),
        };
        has_type.then_some(expr)
    }

    fn learn_minus(&mut self, probe: &Probe<'_>, ty: TypeId) -> Option<()> {
        let is_int = probe.spec[ty].kind == Kind::Int;
        let number = |it: i64| if is_int { Value::from(it) } else { Value::from(it as f64) };
        let (zero, one) = (write(probe, ty, &number(0))?, write(probe, ty, &number(1))?);
        let works = |minus: String| {
            Some((meaning(probe, ty, &format!("{minus}{one}"), &number(-1))?, minus))
        };
        let (expr, minus) = ["-".to_owned(), format!("{zero} - ")].into_iter().find_map(works)?;
        if let Expr::Operation(operation) = expr {
            self.negations.push(operation);
        }
        self.of_type[ty.0].minus = Some(minus);
        Some(())
    }

    /// An int is in range if its literal has its value, and adding zero keeps that.
    fn learn_width(&mut self, probe: &Probe<'_>, ty: TypeId) -> Option<()> {
        /// An int that has this many bits is taken to have any number.
        const WIDEST: u32 = 130;
        let (zero, one) = (write(probe, ty, &0.into())?, write(probe, ty, &1.into())?);
        let holds = |bits: u32, suffix: &str| {
            let value = int_value(&((BigInt::from(1) << bits) - 1))?;
            meaning(probe, ty, &(write(probe, ty, &value)? + suffix), &value)
        };
        let adding = Some(format!(" + {zero}")).filter(|it| holds(1, it).is_some());
        let suffix = adding.unwrap_or_default();
        let candidates: Vec<_> = (1..=WIDEST).collect();
        let bits = candidates.partition_point(|&bits| holds(bits, &suffix).is_some()) as u32;
        if bits == 0 {
            return None;
        }

        let minus_one = self.whole(probe, ty, -1).and_then(|expr| probe.value_of(&expr));
        self.of_type[ty.0].width = Width {
            bits: (bits < WIDEST).then_some(i128::BITS.min(bits + 1)),
            is_signed: minus_one.is_some_and(|value| *content(&value) == Value::from(-1)),
        };
        // The smallest int is seldom the negation of a literal.
        let largest = largest(self.width(ty).bits?);
        let (minus, smallest) = (self.of_type[ty.0].minus.as_ref()?, Value::Int((!largest).into()));
        let text = format!("({minus}{}) - {one}", write(probe, ty, &Value::Int(largest.into()))?);
        let expr = meaning(probe, ty, &text, &smallest)?;
        self.special.push((ty, smallest, expr));
        Some(())
    }

    fn learn_special_floats(&mut self, probe: &Probe<'_>, ty: TypeId, samples: &[Expr]) {
        let special = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN, -0.0].map(Value::Float);
        let written = special.iter().filter_map(|value| self.scalar(probe, ty, value));
        let spellings: Vec<_> = samples.iter().cloned().chain(written).collect();
        self.learn_special(probe, ty, &spellings, |value| special.contains(value));
    }

    fn learn_special(
        &mut self,
        probe: &Probe<'_>,
        ty: TypeId,
        spellings: &[Expr],
        is_wanted: impl Fn(&Value) -> bool,
    ) {
        for expr in spellings.iter().filter(|expr| !matches!(expr, Expr::Declare(_))) {
            let value = probe.value_of(expr).map(|value| content(&value).clone());
            self.special.extend(value.filter(&is_wanted).map(|value| (ty, value, expr.clone())));
        }
    }

    fn learn_alphabet(&mut self, probe: &Probe<'_>, ty: TypeId) {
        self.of_type[ty.0].alphabet = Alphabet::learn(|bytes| {
            let value = Value::String(bytes.to_vec());
            write(probe, ty, &value).is_some_and(|text| {
                !text.contains(char::is_control) && meaning(probe, ty, &text, &value).is_some()
            })
        });
    }
}

/// A literal without the type that it is marked with.
pub(super) fn plain(literal: &Literal) -> &Literal {
    if let Literal::Typed(_, content) = literal { content } else { literal }
}

/// Whether two literals have one type.
fn are_alike(one: &Literal, other: &Literal) -> bool {
    match (one, other) {
        (Literal::Typed(ty, _), Literal::Typed(other, _)) => ty == other,
        _ => std::mem::discriminant(one) == std::mem::discriminant(other),
    }
}

/// The text that the type's rule gives for a value.
fn write(probe: &Probe<'_>, ty: TypeId, value: &Value) -> Option<String> {
    let literal = match value {
        Value::Int(int) => match int.to_i128() {
            Some(narrow) => Literal::Int(narrow),
            None => return write_wide(probe, ty, int),
        },
        Value::Float(float) => Literal::Float(*float),
        Value::String(bytes) => Literal::String(bytes.clone()),
        Value::Char(character) => Literal::Char(*character),
        Value::Symbol(name) => Literal::Symbol(name.clone()),
        _ => return None,
    };
    let is_first = probe.spec[ty].variant == 0;
    probe.oracle.write(&if is_first { literal } else { Literal::Typed(ty, Box::new(literal)) })
}

/// No literal in a tree holds more than 128 bits, so these digits take the place of others.
fn write_wide(probe: &Probe<'_>, ty: TypeId, int: &Integer) -> Option<String> {
    let digits = int.to_string();
    let stand_in = if digits.starts_with('-') { -i128::MAX } else { i128::MAX };
    let text = write(probe, ty, &Value::Int(stand_in.into()))?;
    let (before, after) = text.split_once(&i128::MAX.to_string())?;
    Some(format!("{before}{}{after}", digits.trim_start_matches('-')))
}

/// The tree of `text`, if it gives this value of this type.
fn meaning(probe: &Probe<'_>, ty: TypeId, text: &str, wanted: &Value) -> Option<Expr> {
    let expr = probe.read(text)?;
    let value = probe.value_of(&expr)?;
    (probe.spec.may_travel_as(ty, &value) && content(&value) == wanted).then_some(expr)
}

fn int_value(int: &BigInt) -> Option<Value> {
    let wide = || Integer::from_decimal(&int.to_string());
    int.to_i128().map(Integer::from).or_else(wide).map(Value::Int)
}

fn magnitude_of_negative(number: &Value) -> Option<Value> {
    match number {
        Value::Int(int) if int.to_i128().is_none_or(i128::is_negative) => {
            let int: BigInt = int.to_string().parse().ok()?;
            int.is_negative().then(|| int_value(&-int))?
        }
        Value::Float(float) if float.is_sign_negative() && !float.is_nan() => Some((-float).into()),
        _ => None,
    }
}
