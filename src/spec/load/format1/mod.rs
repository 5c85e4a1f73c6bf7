//! Reads what only format 1 has: primitives with their parameters, and the old keys of `[syntax]`.
//!
//! Their meaning is in the rules under `compat/`. This module only hands those their constants.

mod primitives;
mod syntax;

use std::ops::Range;

use indexmap::IndexMap;

pub(super) use self::primitives::PrimitiveEntry;
pub(super) use self::syntax::{OldLexeme, OldSyntax};
use super::code::{Mistake, Parsed, Parser};
use super::file::{LegendEntry, Loaded};
use crate::base::error::Result;
use crate::spec::code::{Constant, Node, Term};
use crate::spec::{Class, Kind, OperatorId, Spec};
use crate::value::Value;

const OLD_SETTINGS: [&str; 7] = [
    "int_bits",
    "int_overflow",
    "int_literal_bits",
    "int_literal_overflow",
    "non_finite_floats",
    "double_floats",
    "numeric_keys",
];

/// The value of each parameter of one use of a primitive.
pub(super) type Arguments = IndexMap<String, Argument>;

#[derive(Clone)]
pub(super) enum Argument {
    Operator(OperatorId),
    Value(Value),
}

/// Refuses a key that the file's format lacks, or one that the rules of a newer pack would ignore.
pub(super) fn check_keys(spec: &Spec, file: &Loaded) -> Result<()> {
    let content = &file.content;
    let refuse = |span: Range<usize>, message: String, hint: &str| {
        Err(spec.error(&file.origin(span), message).hint(hint))
    };
    let mut words: Vec<_> = content.table.iter().flat_map(|table| table.legend.values()).collect();
    let mut all: Vec<&LegendEntry> = Vec::new();
    while let Some(entry) = words.pop() {
        words.extend(entry.per.values().chain(&entry.either));
        all.push(entry);
    }

    if file.is_format_1() {
        let lexemes = content.literal.iter().chain(&content.escape).map(|entry| &entry.is);
        let functions = content.function.iter().map(|entry| &entry.is);
        let mut rules =
            all.iter().filter_map(|entry| entry.is.as_ref()).chain(lexemes).chain(functions);
        if let Some(rule) = rules.next() {
            let message = "format 1 has no rules written with `is`".to_owned();
            return refuse(rule.span(), message, "say `format = 2` at the top of the file");
        }
    } else if let Some(entry) = all.iter().find(|it| it.does.is_some() || !it.with.is_empty()) {
        let span = entry.does.as_ref().or(entry.is.as_ref()).map_or(0..0, |text| text.span());
        let hint = "write the rule with `is`; docs/format-1.md shows how";
        return refuse(span, "only format 1 has `does` and `with`".to_owned(), hint);
    }
    if file.is_format_1() && spec.is_format_1 {
        return Ok(());
    }

    let hint = "docs/format-1.md shows what takes its place";
    for rule in &content.rule {
        if let Some(name) = rule.sets.names().into_iter().find(|it| OLD_SETTINGS.contains(it)) {
            return refuse(rule.id.span(), format!("only a pack in format 1 sets `{name}`"), hint);
        }
    }
    let Some(syntax) = &content.syntax else { return Ok(()) };
    match syntax.get_ref().keys().find(|key| OldSyntax::KEYS.contains(&key.as_str())) {
        Some(key) => refuse(syntax.span(), format!("only a pack in format 1 has `{key}`"), hint),
        None => Ok(()),
    }
}

impl Parser<'_, '_> {
    /// `with.NAME`, `setting.NAME` or `syntax.NAME`.
    pub fn format_1_constant(
        &mut self,
        family: &str,
        name: &str,
        span: &Range<usize>,
    ) -> Parsed<Option<Term>> {
        let spec = &*self.compiler.spec;
        let argument = match family {
            "with" => self.context.with.and_then(|with| with.get(name)).cloned(),
            "setting" if name == "condition" => {
                Some(spec.condition.map_or(Argument::Value(Value::Null), Argument::Operator))
            }
            "setting" => spec.settings.named(name).map(|(it, _)| Argument::Value(from_toml(&it))),
            "syntax" => Some(Argument::Value(self.compiler.old_syntax.value(&spec.syntax, name))),
            _ => return Ok(None),
        };
        Ok(Some(match argument {
            Some(Argument::Operator(id)) => Term::Constant(Constant::Operator(id)),
            Some(Argument::Value(value)) => self.term_of(&value, span)?,
            None => {
                return Err(Mistake::new(span.clone(), format!("there is no `{family}.{name}`")));
            }
        }))
    }

    fn term_of(&mut self, value: &Value, span: &Range<usize>) -> Parsed<Term> {
        let node = |term| Node { span: span.clone(), term };
        let as_kind = |term, kind| Term::As(Box::new(node(term)), Class { kind, variant: None });
        Ok(match value {
            Value::Null => Term::Constant(Constant::Null),
            Value::Bool(value) => Term::Constant(Constant::Bool(*value)),
            Value::Int(value) => Term::Constant(self.int(&value.to_string(), 10, span)?),
            Value::Float(value) => Term::Constant(Constant::Float(*value)),
            Value::String(bytes) => Term::Constant(Constant::Text(self.intern(bytes))),
            Value::Char(it) => {
                as_kind(self.term_of(&it.to_string().as_str().into(), span)?, Kind::Char)
            }
            Value::List(items) => {
                let items = items.iter().map(|item| self.term_of(item, span).map(node));
                Term::List(items.collect::<Parsed<_>>()?)
            }
            Value::Maybe(item) => {
                let items = Value::List(item.iter().map(|item| (**item).clone()).collect());
                as_kind(self.term_of(&items, span)?, Kind::Maybe)
            }
            _ => {
                let reason = format!("a pack cannot have {value} as a constant");
                Term::Unsupported(Box::new(node(self.term_of(&reason.as_str().into(), span)?)))
            }
        })
    }
}

/// A table becomes a list of its keys, each in a list with its value.
fn from_toml(value: &toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.as_str().into(),
        toml::Value::Integer(value) => (*value).into(),
        toml::Value::Float(value) => (*value).into(),
        toml::Value::Boolean(value) => (*value).into(),
        toml::Value::Datetime(_) => Value::Null,
        toml::Value::Array(items) => Value::List(items.iter().map(from_toml).collect()),
        toml::Value::Table(entries) => {
            let pair =
                |(key, value): (&String, _)| Value::List(vec![(**key).into(), from_toml(value)]);
            Value::List(entries.iter().map(pair).collect())
        }
    }
}
