//! What a value that the oracle gives says about its type and its parts.

use crate::spec::{Kind, Spec, TypeId, Wire};
use crate::value::Value;

/// Whether a value of the type may travel as `value`.
pub(super) fn may_be(spec: &Spec, ty: TypeId, value: &Value) -> bool {
    match (&spec[ty].wire, value) {
        (Wire::Named(name), Value::Named(other, _)) => name == other,
        (Wire::Named(_), _) | (_, Value::Named(..)) => false,
        (Wire::As(kind), _) => Kind::of(value).contains(kind),
    }
}

/// The likeliest type of a value. Types that travel alike, as a list and a slice do, look alike.
pub(super) fn type_of(spec: &Spec, value: &Value) -> Option<TypeId> {
    let kinds = Kind::of(value);
    let rank = |ty: &TypeId| kinds.iter().take_while(|&&kind| kind != spec[*ty].kind).count();
    spec.type_ids().filter(|&ty| may_be(spec, ty, value)).min_by_key(rank)
}

/// A value without the name that it travels under.
pub(super) fn content(value: &Value) -> &Value {
    if let Value::Named(_, content) = value { content } else { value }
}

/// The items of a collection, or the keys of a map.
pub(super) fn members(value: &Value) -> Vec<&Value> {
    match content(value) {
        Value::List(items) | Value::Tuple(items) => items.iter().collect(),
        Value::Map(entries) => entries.iter().map(|(key, _)| key).collect(),
        Value::Maybe(Some(inner)) => members(inner).into_iter().chain([&**inner]).collect(),
        _ => Vec::new(),
    }
}
