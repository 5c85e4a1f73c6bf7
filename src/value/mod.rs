//! Values and outcomes as they travel between the oracle, the harness and implementations.

mod named;
mod notation;
mod outcome;
pub(crate) mod wire;

use std::fmt;

pub use outcome::{Outcome, Phase, Request, Response};

/// The result of an expression, in terms common to all languages.
///
/// Equality is the harness's: `nan` equals `nan`, `-0.0` differs from `0.0`, an int never equals a
/// float, and the order of a map or a set does not count. `Display` and `FromStr` use the short
/// notation of case files, and serde uses the wire format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// Null or nil.
    Null,
    /// True or false.
    Bool(bool),
    /// An integer of any width.
    Int(Integer),
    /// An IEEE double.
    Float(f64),
    /// A string, as bytes that need not be UTF-8.
    String(Vec<u8>),
    /// One Unicode scalar value.
    Char(char),
    /// A symbol, by its name.
    Symbol(String),
    /// A list, an array or a slice.
    List(Vec<Value>),
    /// A tuple.
    Tuple(Vec<Value>),
    /// Keys with their values.
    Map(Vec<(Value, Value)>),
    /// An optional value.
    Maybe(Option<Box<Value>>),
    /// A range of integers.
    Range {
        /// The first integer; 0 if the range is open on the left.
        start: Integer,
        /// `None` if the range is open on the right.
        end: Option<Integer>,
        /// Whether `end` belongs to the range.
        inclusive: bool,
    },
    /// Any function.
    Function,
    /// Any object.
    Object,
    /// Any controller that is not a plain map.
    Controller,
    /// A value of a type that travels under its own name, such as `undefined`, `bytes` or `set`,
    /// with what it holds: null if nothing, and else a bool, a number, a string, a list or a map.
    Named(String, Box<Value>),
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => {
                a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
            }
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Char(a), Self::Char(b)) => a == b,
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::List(a), Self::List(b)) | (Self::Tuple(a), Self::Tuple(b)) => a == b,
            (Self::Map(a), Self::Map(b)) => same_in_any_order(a, b),
            (Self::Named(name, a), Self::Named(other, b)) => {
                name == other && named::hold_the_same(name, a, b)
            }
            (Self::Maybe(a), Self::Maybe(b)) => a == b,
            (
                Self::Range { start, end, inclusive },
                Self::Range { start: s, end: e, inclusive: i },
            ) => (start, end, inclusive) == (s, e, i),
            (Self::Null, Self::Null)
            | (Self::Function, Self::Function)
            | (Self::Object, Self::Object)
            | (Self::Controller, Self::Controller) => true,
            _ => false,
        }
    }
}

impl Eq for Value {}

fn same_in_any_order<T: PartialEq>(left: &[T], right: &[T]) -> bool {
    // From the back, so that maps in the same order take linear time.
    let mut unmatched: Vec<_> = right.iter().collect();
    left.len() == right.len()
        && left.iter().rev().all(|entry| {
            let twin = unmatched.iter().rposition(|other| *other == entry);
            twin.map(|index| unmatched.swap_remove(index)).is_some()
        })
}

impl Value {
    /// A value of a type that travels under its own name; see [`Self::Named`].
    pub fn named(name: impl Into<String>, content: Self) -> Self {
        Self::Named(name.into(), Box::new(content))
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Int(i128::from(value).into())
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Float(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::String(value.into())
    }
}

/// An integer of any width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integer(Width);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Width {
    Narrow(i128),
    /// Decimal, without leading zeros; only for what `Narrow` cannot hold.
    Wide(Box<str>),
}

impl Integer {
    /// Reads decimal digits with an optional `-`.
    pub fn from_decimal(text: &str) -> Option<Self> {
        let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let wide = |_| Width::Wide(format!("{sign}{}", digits.trim_start_matches('0')).into());
        Some(Self(text.parse().map_or_else(wide, Width::Narrow)))
    }

    /// The integer, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        match self.0 {
            Width::Narrow(value) => Some(value),
            Width::Wide(_) => None,
        }
    }
}

impl From<i128> for Integer {
    fn from(value: i128) -> Self {
        Self(Width::Narrow(value))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Width::Narrow(value) => value.fmt(f),
            Width::Wide(digits) => f.write_str(digits),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Value {
        text.parse().unwrap()
    }

    #[test]
    fn equality_follows_the_protocol() {
        assert_eq!(value("nan"), Value::Float(-f64::NAN));
        assert_ne!(value("0.0"), value("-0.0"));
        assert_ne!(value("1"), value("1.0"));
        assert_ne!(value("[1, 2]"), value("(1, 2)"));
        assert_eq!(value("{1 => 2, 3 => 4}"), value("{3 => 4, 1 => 2}"));
        assert_ne!(value("{1 => 2, 1 => 2}"), value("{1 => 2, 3 => 4}"));
    }

    #[test]
    fn integers_of_any_width_compare_by_value() {
        let wide = "9".repeat(60);
        assert_eq!(value(&format!("-00{wide}")).to_string(), format!("-{wide}"));
        assert_eq!(value("-0"), value("0"));
    }
}
