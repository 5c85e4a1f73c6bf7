//! The parts of a value that the oracle gives.

use crate::value::Value;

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
