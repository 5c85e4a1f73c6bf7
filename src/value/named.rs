//! Compares values of the types that travel under their own names.
//!
//! A reader of the wire format has no pack, so it takes `"value": "3"` for a string although it may
//! be an int. The other side of a comparison, which comes from the oracle or a case, tells which.

use super::{Integer, Value, same_in_any_order};

/// The types whose items may come in any order.
const UNORDERED: [&str; 2] = ["set", "frozenset"];

pub(super) fn hold_the_same(name: &str, left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::List(a), Value::List(b)) if UNORDERED.contains(&name) => same_in_any_order(a, b),
        (Value::List(items), Value::Map(entries)) | (Value::Map(entries), Value::List(items)) => {
            items.is_empty() && entries.is_empty()
        }
        (Value::String(sent), number @ (Value::Int(_) | Value::Float(_)))
        | (number @ (Value::Int(_) | Value::Float(_)), Value::String(sent)) => {
            read_like(number, sent).is_some_and(|read| read == *number)
        }
        _ => left == right,
    }
}

/// The number that was sent as decimal text or, for a float, as the bytes of its `hex`.
fn read_like(number: &Value, sent: &[u8]) -> Option<Value> {
    let text = str::from_utf8(sent).ok();
    if matches!(number, Value::Int(_)) {
        return Integer::from_decimal(text?).map(Value::Int);
    }
    let from_bits = || sent.try_into().ok().map(f64::from_be_bytes);
    text.and_then(|text| text.parse().ok()).or_else(from_bits).map(Value::Float)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree(wire: &str, notation: &str) -> bool {
        serde_json::from_str::<Value>(wire).unwrap() == notation.parse().unwrap()
    }

    #[test]
    fn a_number_in_a_named_type_is_compared_as_a_number() {
        assert!(agree(r#"{"type":"uint","value":"3"}"#, "uint(3)"));
        assert!(agree(r#"{"type":"single","value":"5e-1"}"#, "single(0.5)"));
        assert!(agree(r#"{"type":"single","hex":"3fe0000000000000"}"#, "single(0.5)"));
        assert!(!agree(r#"{"type":"uint","value":"4"}"#, "uint(3)"));
        assert!(!agree(r#"{"type":"int","value":"3"}"#, "uint(3)"));
    }

    #[test]
    fn only_the_order_of_a_set_does_not_count() {
        let two = r#"[{"type":"int","value":"2"},{"type":"int","value":"1"}]"#;
        assert!(agree(&format!(r#"{{"type":"set","value":{two}}}"#), "set([1, 2])"));
        assert!(!agree(&format!(r#"{{"type":"set","value":{two}}}"#), "frozenset([1, 2])"));
        assert!(!agree(&format!(r#"{{"type":"complex","value":{two}}}"#), "complex([1, 2])"));
    }
}
