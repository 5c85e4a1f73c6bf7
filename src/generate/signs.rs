//! How a language writes the numbers that have no literal: negative ones, the smallest int, NaN.

use super::numbers::largest;
use super::stock::value_of;
use crate::oracle::Oracle;
use crate::syntax::{Expr, Literal, Operation};
use crate::value::Value;

#[derive(Default)]
pub(super) struct Signs {
    /// `-1` or `0 - 1`.
    minus_int: Option<Operation>,
    minus_float: Option<Operation>,
    /// The smallest int, and the samples for negative zero and what is not finite.
    special: Vec<(Value, Expr)>,
    has_exponents: bool,
}

impl Signs {
    /// Tries the usual spellings on the oracle.
    pub fn learn(oracle: &Oracle, float_samples: &[Expr]) -> Self {
        let meaning = |texts: [String; 2], wanted: Value| {
            let mut trees =
                texts.into_iter().filter_map(|text| oracle.notation().parse("", &text).ok());
            trees
                .find(|parsed| value_of(oracle, &parsed.tree.expr).as_ref() == Some(&wanted))
                .map(|parsed| parsed.tree.expr)
        };
        let minus = |zero: &str, one: &str, wanted| match meaning(
            [format!("-{one}"), format!("{zero} - {one}")],
            wanted,
        ) {
            Some(Expr::Operation(operation)) => Some(operation),
            _ => None,
        };
        let largest = largest(oracle.spec.settings.int_bits.value);
        let smallest = Value::Int((!largest).into());
        let spelled =
            meaning(["-", "0 - "].map(|minus| format!("({minus}{largest}) - 1")), smallest.clone());
        let is_special =
            |float: f64| !float.is_finite() || (float == 0.0 && float.is_sign_negative());
        let floats = float_samples
            .iter()
            .filter_map(|sample| Some((value_of(oracle, sample)?, sample.clone())));
        let floats =
            floats.filter(|(value, _)| matches!(*value, Value::Float(float) if is_special(float)));
        Self {
            minus_int: minus("0", "1", Value::from(-1)),
            minus_float: minus("0.0", "1.0", Value::from(-1.0)),
            special: floats.chain(spelled.map(|expr| (smallest, expr))).collect(),
            has_exponents: oracle.notation().parse("", "1e300").is_ok(),
        }
    }

    pub fn int(&self, value: i128) -> Expr {
        let minus = self.minus_int.as_ref().filter(|_| value < 0);
        self.special(&Value::Int(value.into()))
            .unwrap_or_else(|| signed(minus, Literal::Int(value.saturating_abs())))
    }

    /// `None` if it cannot be written, or only with hundreds of digits.
    pub fn float(&self, value: f64) -> Option<Expr> {
        let is_short = value == 0.0
            || (1e-100..=1e100).contains(&value.abs())
            || (self.has_exponents && value.is_finite());
        let minus = self.minus_float.as_ref().filter(|_| value.is_sign_negative());
        self.special(&value.into())
            .or_else(|| is_short.then(|| signed(minus, Literal::Float(value.abs()))))
    }

    /// The number that `expr` puts a minus sign before.
    pub fn negated<'e>(&self, expr: &'e Expr) -> Option<&'e Literal> {
        let Expr::Operation(operation) = expr else { return None };
        let (Expr::Literal(number, _), before) = operation.operands.split_last()? else {
            return None;
        };
        let minus = match number {
            Literal::Int(_) => self.minus_int.as_ref()?,
            Literal::Float(_) => self.minus_float.as_ref()?,
            _ => return None,
        };
        (operation.operator == minus.operator && minus.operands.starts_with(before))
            .then_some(number)
    }

    /// Whether `expr` is just how a number is written, which may take an operator or two.
    pub fn is_number(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Literal(Literal::Int(_) | Literal::Float(_), _))
            || self.negated(expr).is_some()
            || self.special.iter().any(|(_, special)| special == expr)
    }

    fn special(&self, value: &Value) -> Option<Expr> {
        self.special.iter().find(|(special, _)| special == value).map(|(_, expr)| expr.clone())
    }
}

fn signed(minus: Option<&Operation>, magnitude: Literal) -> Expr {
    let Some(mut minus) = minus.cloned() else { return Expr::literal(magnitude) };
    minus.operands.pop();
    minus.operands.push(Expr::literal(magnitude));
    Expr::Operation(minus)
}
