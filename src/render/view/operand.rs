//! An operand that belongs to no language, and how each language writes it.

use super::distinct;
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::language::Language;
use crate::spec::{Kind, Operator, OperatorId, TypeId};
use crate::syntax::{Expr, Literal, Program};
use crate::value::{Outcome, Value};

#[derive(Debug)]
pub(crate) struct Operand {
    pub label: String,
    pub is_type: bool,
    /// In the order of the languages that it was made for.
    pub(super) renderings: Vec<Rendering>,
}

/// An operand in one language.
#[derive(Debug)]
pub(super) struct Rendering {
    pub ty: Option<TypeId>,
    /// For a type, its most ordinary sample, which may be a declaration. Or else, what is lacking.
    pub expr: Result<Expr, String>,
}

impl Operand {
    /// A type of any language, a kind, or a value in the short notation.
    pub fn parse(text: &str, languages: &[Language]) -> Result<Self> {
        let types = || languages.iter().flat_map(|language| &language.spec().types);
        let by_kind = types().find(|ty| ty.kind.to_string().eq_ignore_ascii_case(text));
        if let Some(ty) = by_kind.or_else(|| types().find(|ty| ty.name.eq_ignore_ascii_case(text)))
        {
            let renderings = languages.iter().map(|language| of_type(language, text, ty.kind));
            return Ok(Self {
                label: text.to_owned(),
                is_type: true,
                renderings: renderings.collect(),
            });
        }
        text.parse().map(|value| Self::of_value(&value, languages)).map_err(|error: Error| {
            if !text.starts_with(char::is_alphabetic) {
                return Error::new(format!("`{text}` is no value: {}", error.message()))
                    .hint(r#"write values like 7, 2.5, '"text"', true or '[1, 2]'"#);
            }
            let nearest = nearest(text, distinct(types().map(|ty| ty.name.to_lowercase())));
            Error::new(format!("no language has a type `{text}`"))
                .hint(format!("{nearest}; a string keeps its quotes: '\"{text}\"'"))
        })
    }

    pub fn of_value(value: &Value, languages: &[Language]) -> Self {
        let renderings = languages.iter().map(|language| Rendering {
            ty: None,
            expr: write(language, &as_held_by(language, value))
                .ok_or_else(|| format!("a way to write {value}")),
        });
        Self { label: value.to_string(), is_type: false, renderings: renderings.collect() }
    }
}

/// In a language where `1` is a float, so is `7`.
fn as_held_by(language: &Language, value: &Value) -> Value {
    let one = language.oracle.answer("", "1").response.outcome;
    match value {
        Value::Int(int) if matches!(one, Outcome::Value(Value::Float(_))) => int
            .to_i128()
            .filter(|int| int.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS)
            .map_or_else(|| value.clone(), |int| Value::Float(int as f64)),
        Value::List(items) => {
            Value::List(items.iter().map(|item| as_held_by(language, item)).collect())
        }
        _ => value.clone(),
    }
}

fn of_type(language: &Language, name: &str, kind: Kind) -> Rendering {
    let spec = language.spec();
    let by_name = spec.type_ids().find(|&id| spec[id].name.eq_ignore_ascii_case(name));
    let ty = by_name.or_else(|| spec.type_of_kind(kind).filter(|_| kind != Kind::Opaque));
    let sample = ty.and_then(|ty| spec[ty].samples.first());
    let expr = sample.and_then(|sample| language.oracle.notation().parse_sample(sample, "").ok());
    let lacks = if ty.is_some() { "a sample of the type" } else { "the type" };
    Rendering { ty, expr: expr.ok_or_else(|| format!("{lacks} {name}")) }
}

/// Tries the ways in which a language might write `value`, and lets its oracle pick.
fn write(language: &Language, value: &Value) -> Option<Expr> {
    let (oracle, spec) = (&language.oracle, language.spec());
    let all = |items: &[Value]| -> Option<Vec<_>> {
        items.iter().map(|item| write(language, item)).collect()
    };
    let number = |literal, is_negative: bool| {
        let literal = Expr::literal(literal);
        Some(if is_negative { (None, vec![literal]) } else { (Some(literal), Vec::new()) })
    };
    // Syntax of its own, and the operands for an operator that might build it instead.
    let (direct, parts) = match value {
        Value::Null => (Some(Expr::literal(Literal::Null)), Vec::new()),
        Value::Bool(value) => (Some(Expr::literal(Literal::Bool(*value))), Vec::new()),
        Value::Int(int) => {
            let int = int.to_i128()?;
            number(Literal::Int(int.checked_abs()?), int < 0)?
        }
        Value::Float(float) if float.is_finite() => {
            number(Literal::Float(float.abs()), float.is_sign_negative())?
        }
        Value::String(bytes) => (Some(Expr::literal(Literal::String(bytes.clone()))), Vec::new()),
        Value::Char(value) => (Some(Expr::literal(Literal::Char(*value))), Vec::new()),
        Value::Symbol(name) => (Some(Expr::literal(Literal::Symbol(name.clone()))), Vec::new()),
        Value::List(items) => all(items).map(|items| (Some(Expr::List(items.clone())), items))?,
        Value::Tuple(items) => (Some(Expr::Tuple(all(items)?)), Vec::new()),
        Value::Map(entries) => {
            let entry = |(key, value): &_| Some((write(language, key)?, write(language, value)?));
            let entries: Vec<_> = entries.iter().map(entry).collect::<Option<_>>()?;
            let pairs = entries.iter().cloned().map(|(key, value)| Expr::Tuple(vec![key, value]));
            let pairs = Expr::List(pairs.collect());
            (Some(Expr::Map(entries)), vec![pairs])
        }
        Value::Maybe(Some(inner)) => (None, vec![write(language, inner)?]),
        _ => (None, Vec::new()),
    };
    // A language without a sign may still have `0 - x`.
    let from_zero = match parts[..] {
        [Expr::Literal(Literal::Int(_), _)] => Some(Literal::Int(0)),
        [Expr::Literal(Literal::Float(_), _)] => Some(Literal::Float(0.0)),
        _ => None,
    };
    let from_zero = from_zero.map(|zero| [&[Expr::literal(zero)], &parts[..]].concat());
    let built = [parts].into_iter().chain(from_zero).flat_map(|parts| {
        let count = parts.len();
        let fits = move |&id: &OperatorId| takes(&spec[id], count);
        spec.operator_ids().filter(fits).map(move |id| Expr::operation(id, parts.clone()))
    });
    let samples = spec.types.iter().flat_map(|ty| &ty.samples);
    let samples = samples.filter_map(|sample| oracle.notation().parse_sample(sample, "").ok());
    direct.into_iter().chain(built).chain(samples).find(|expr| {
        let (setup, expr) = oracle.notation().print(&Program { setup: vec![], expr: expr.clone() });
        let outcome = oracle.answer(&setup, &expr).response.outcome;
        matches!(outcome, Outcome::Value(got) if got == *value)
    })
}

/// Whether a program can write the operator with so many operands.
pub(super) fn takes(operator: &Operator, operands: usize) -> bool {
    operator.is_plain() && operator.accepts(operands)
}
