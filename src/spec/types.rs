//! A language's types, and the patterns that the type checker matches them with.

use std::fmt;

use serde::Deserialize;
use serde::de::value::StrDeserializer;

use super::{Class, CodeId, Origin, Spec, TypeId, is_word};
use crate::base::error::{Error, Result};
use crate::value::Value;

/// How the evaluator represents a value. Each type of a language names one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Null,
    Bool,
    Int,
    Float,
    String,
    Char,
    Symbol,
    List,
    Slice,
    Tuple,
    Map,
    Maybe,
    Range,
    Builder,
    Object,
    Function,
    Controller,
    /// A value of another kind, or null. Only the type checker sees this kind.
    Nullable,
    /// A type that only labels rows and columns: the evaluator has no such values.
    Opaque,
}

impl Kind {
    pub const COUNT: usize = Self::Opaque as usize + 1;

    pub fn named(name: &str) -> Option<Self> {
        Self::deserialize(StrDeserializer::<serde::de::value::Error>::new(name)).ok()
    }

    /// The kinds that a value may have had in the evaluator, the likeliest first.
    pub fn of(value: &Value) -> &'static [Self] {
        match value {
            Value::Null => &[Self::Null],
            Value::Bool(_) => &[Self::Bool],
            Value::Int(_) => &[Self::Int],
            Value::Float(_) => &[Self::Float],
            Value::String(_) => &[Self::String],
            Value::Char(_) => &[Self::Char],
            Value::Symbol(_) => &[Self::Symbol],
            Value::List(_) => &[Self::List, Self::Slice],
            Value::Tuple(_) => &[Self::Tuple],
            Value::Map(_) => &[Self::Map, Self::Controller],
            Value::Maybe(_) => &[Self::Maybe],
            Value::Range { .. } => &[Self::Range],
            Value::Function => &[Self::Function],
            Value::Object => &[Self::Object, Self::Builder],
            Value::Controller => &[Self::Controller],
            Value::Named(_, content) => Self::of(content),
        }
    }
}

impl Spec {
    /// Whether a value of the type may travel as `value`.
    pub fn may_travel_as(&self, ty: TypeId, value: &Value) -> bool {
        match (&self[ty].wire, value) {
            (Wire::Named(name), Value::Named(other, _)) => name == other,
            (Wire::Named(_), _) | (_, Value::Named(..)) => false,
            (Wire::As(kind), _) => Kind::of(value).contains(kind),
        }
    }

    /// The likeliest type of a value. Types that travel alike, as a list and a slice do, look
    /// alike.
    pub fn type_of_value(&self, value: &Value) -> Option<TypeId> {
        let kinds = Kind::of(value);
        let rank = |ty: &TypeId| kinds.iter().take_while(|&&kind| kind != self[*ty].kind).count();
        self.type_ids().filter(|&ty| self.may_travel_as(ty, value)).min_by_key(rank)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Debug)]
pub(crate) struct Type {
    pub name: String,
    pub kind: Kind,
    /// Boundary operands, the most ordinary first.
    pub samples: Vec<Sample>,
    /// How many earlier types have its kind.
    pub variant: u8,
    pub wire: Wire,
    /// The rule that gives what travels in place of a value.
    pub wire_value: Option<CodeId>,
    /// The rule that writes a value as a program.
    pub write: Option<CodeId>,
}

/// How the values of a type travel.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Wire {
    /// As one of the protocol's own types.
    As(Kind),
    /// Under this name, in the form of what holds them.
    Named(String),
}

impl Type {
    pub fn class(&self) -> Class {
        Class { kind: self.kind, variant: Some(self.variant) }
    }
}

/// An operand, in the language's own syntax.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub text: String,
    /// If set, the operand has its type only as a variable declared with this annotation.
    pub annotation: Option<String>,
    pub is_of_profile: bool,
    pub origin: Origin,
}

/// `int`, `list<T>`, `map<K, maybe<V>>`. A single capital letter is a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TypePattern {
    Variable(char),
    Applied(TypeId, Vec<TypePattern>),
}

/// `list<T>, int -> maybe<T>`.
#[derive(Clone, Debug)]
pub(crate) struct TypeSignature {
    pub takes: Vec<TypePattern>,
    pub result: SignatureResult,
}

#[derive(Clone, Debug)]
pub(crate) enum SignatureResult {
    Gives(TypePattern),
    Error,
    Open,
}

impl TypeSignature {
    pub(super) fn parse(text: &str, spec: &Spec) -> Result<Self> {
        let (takes, result) = text.split_once("->").ok_or_else(malformed)?;
        let result = match result.trim() {
            "error" => SignatureResult::Error,
            "open" => SignatureResult::Open,
            gives => match <[_; 1]>::try_from(patterns(gives, spec)?) {
                Ok([pattern]) => SignatureResult::Gives(pattern),
                Err(_) => return Err(malformed()),
            },
        };
        Ok(Self { takes: patterns(takes, spec)?, result })
    }
}

fn patterns(text: &str, spec: &Spec) -> Result<Vec<TypePattern>> {
    const DEEPEST: usize = 16;
    let compact: String = text.split_whitespace().collect();
    if compact.is_empty() {
        return Ok(Vec::new());
    }
    let mut rest = compact.as_str();
    let patterns = read_patterns(&mut rest, spec, DEEPEST)?;
    if rest.is_empty() { Ok(patterns) } else { Err(malformed()) }
}

fn read_patterns(rest: &mut &str, spec: &Spec, levels_left: usize) -> Result<Vec<TypePattern>> {
    let levels_left = levels_left.checked_sub(1).ok_or_else(malformed)?;
    let eat =
        |rest: &mut &str, token| rest.strip_prefix(token).map(|after| *rest = after).is_some();
    let mut patterns = Vec::new();
    loop {
        let name;
        (name, *rest) = rest.split_at(rest.find(|c| !is_word(c) && c != '-').unwrap_or(rest.len()));
        patterns.push(match name.parse::<char>() {
            Ok(letter) if letter.is_ascii_uppercase() => TypePattern::Variable(letter),
            _ if eat(rest, '<') => {
                let arguments = read_patterns(rest, spec, levels_left)?;
                eat(rest, '>')
                    .then_some(TypePattern::Applied(spec.type_named(name)?, arguments))
                    .ok_or_else(malformed)?
            }
            _ => TypePattern::Applied(spec.type_named(name)?, Vec::new()),
        });
        if !eat(rest, ',') {
            return Ok(patterns);
        }
    }
}

fn malformed() -> Error {
    Error::new("this is not a signature")
        .hint("write one like `list<T>, int -> maybe<T>`, or end it in `-> error` or `-> open`")
}
