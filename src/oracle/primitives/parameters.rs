//! Reads the `with` of one use of a primitive.

use serde::de::DeserializeOwned;

use super::Primitive;
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine, unsupported};
use crate::spec::{OperatorId, Spec};
use crate::value::Value;

pub(super) struct Parameters<'s> {
    pub spec: &'s Spec,
    primitive: &'s Primitive,
    given: &'s toml::Table,
}

impl<'s> Parameters<'s> {
    pub fn new(spec: &'s Spec, primitive: &'s Primitive, given: &'s toml::Table) -> Result<Self> {
        let known = || primitive.parameters.iter().map(|(name, _)| name);
        match given.keys().find(|key| !known().any(|name| name == key)) {
            Some(key) => {
                Err(Error::new(format!("`{}` has no parameter `{key}`", primitive.name)).hint(
                    format!("{} For its parameters, {}", primitive.summary, nearest(key, known())),
                ))
            }
            None => Ok(Self { spec, primitive, given }),
        }
    }

    pub fn optional<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let read = |value: &toml::Value| {
            value
                .clone()
                .try_into()
                .map_err(|error: toml::de::Error| self.wrong(name, error.message()))
        };
        self.given.get(name).map(read).transpose()
    }

    /// The parameter, or its type's default.
    pub fn get<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T> {
        self.optional(name).map(Option::unwrap_or_default)
    }

    pub fn required<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| self.wrong(name, "it is missing"))
    }

    /// A parameter that names an operator of the pack.
    pub fn operator(&self, name: &str) -> Result<Option<OperatorId>> {
        self.optional::<String>(name)?
            .map(|operator| self.spec.operator_named(&operator))
            .transpose()
    }

    pub fn required_operator(&self, name: &str) -> Result<OperatorId> {
        self.spec.operator_named(&self.required::<String>(name)?)
    }

    /// A parameter that is a value in the short notation.
    pub fn constant(&self, name: &str) -> Result<Option<Constant>> {
        self.optional::<String>(name)?.map(|text| text.parse().map(Constant)).transpose()
    }

    pub fn wrong(&self, name: &str, fault: &str) -> Error {
        let meaning = self
            .primitive
            .parameters
            .iter()
            .find(|(known, _)| *known == name)
            .map_or("", |(_, meaning)| meaning);
        Error::new(format!("the parameter `{name}` of `{}` is wrong: {fault}", self.primitive.name))
            .hint(meaning)
    }
}

/// A value written in a pack.
pub(super) struct Constant(Value);

impl Constant {
    pub fn create(&self, machine: &mut Machine<'_>) -> Flow {
        create(machine, &self.0)
    }
}

fn create(machine: &mut Machine<'_>, value: &Value) -> Flow {
    match value {
        Value::Null => Ok(Val::Null),
        Value::Bool(value) => Ok(Val::Bool(*value)),
        Value::Int(value) => machine.new_int(value.to_i128()),
        Value::Float(value) => Ok(Val::Float(*value)),
        Value::Char(value) => Ok(Val::Char(*value)),
        Value::String(bytes) => machine.new_string(&bytes[..]),
        Value::List(items) => {
            let items = items.iter().map(|item| create(machine, item)).collect::<Flow<_>>()?;
            machine.new_list(items)
        }
        Value::Maybe(item) => {
            let item = item.as_deref().map(|item| create(machine, item)).transpose()?;
            machine.new_maybe(item)
        }
        _ => Err(unsupported(format!("a pack cannot have {value} as a constant"))),
    }
}
