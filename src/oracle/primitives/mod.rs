//! The small named operations that cells point to. Where languages differ, a parameter says how.

mod assign;
mod bits;
mod builder;
mod c_library;
mod collection;
mod compare;
mod controller;
mod convert;
mod float;
mod float_text;
mod int;
mod list;
mod logic;
mod map;
mod maybe;
mod nullable;
mod object;
mod parameters;
#[cfg(test)]
mod reference;
mod routing;
mod slice;
mod string;
mod text;

use serde::Deserialize;

use self::parameters::Parameters;
use super::dispatch::Call;
use super::machine::{Flow, Machine, Stop, fail, open};
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::spec::{Kind, Spec};

/// A primitive with its parameters read.
pub(super) type Apply =
    Box<dyn for<'c, 'p> Fn(&mut Machine<'p>, Call<'c, 'p>) -> Flow + Send + Sync>;

pub(crate) struct Primitive {
    pub name: &'static str,
    pub summary: &'static str,
    /// The keys of `with`, each with its meaning.
    pub parameters: &'static [(&'static str, &'static str)],
    /// The kinds that its result can have; empty if that depends on its operands or parameters.
    pub gives: &'static [Kind],
    build: fn(&Parameters<'_>) -> Result<Apply>,
}

const FAMILIES: &[&[Primitive]] = &[
    routing::PRIMITIVES,
    assign::PRIMITIVES,
    logic::PRIMITIVES,
    compare::PRIMITIVES,
    int::PRIMITIVES,
    bits::PRIMITIVES,
    float::PRIMITIVES,
    convert::PRIMITIVES,
    c_library::PRIMITIVES,
    text::PRIMITIVES,
    float_text::PRIMITIVES,
    string::PRIMITIVES,
    builder::PRIMITIVES,
    list::PRIMITIVES,
    slice::PRIMITIVES,
    map::PRIMITIVES,
    collection::PRIMITIVES,
    maybe::PRIMITIVES,
    nullable::PRIMITIVES,
    object::PRIMITIVES,
    controller::PRIMITIVES,
];

pub(crate) fn all() -> impl Iterator<Item = &'static Primitive> {
    FAMILIES.iter().copied().flatten()
}

pub(crate) fn named(name: &str) -> Result<&'static Primitive> {
    all().find(|primitive| primitive.name == name).ok_or_else(|| {
        Error::new(format!("there is no primitive `{name}`"))
            .hint(nearest(name, all().map(|primitive| primitive.name)))
    })
}

/// Checks a use of a primitive as loading would.
pub(crate) fn validate(spec: &Spec, name: &str, with: &toml::Table) -> Result<()> {
    build(spec, name, with).map(drop)
}

pub(super) fn build(spec: &Spec, name: &str, with: &toml::Table) -> Result<Apply> {
    let primitive = named(name)?;
    (primitive.build)(&Parameters::new(spec, primitive, with)?)
}

/// Ends a primitive's `build`.
fn run(
    apply: impl for<'c, 'p> Fn(&mut Machine<'p>, Call<'c, 'p>) -> Flow + Send + Sync + 'static,
) -> Result<Apply> {
    Ok(Box::new(apply))
}

/// What a pack says of an edge case that either works in the obvious way or does not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Edge {
    #[default]
    Open,
    Error,
    Allowed,
}

impl Edge {
    /// Goes on only if `what` is allowed.
    fn pass(self, what: &str) -> Flow<()> {
        match self {
            Self::Allowed => Ok(()),
            Self::Error => Err(fail(what)),
            Self::Open => Err(unsettled(what)),
        }
    }
}

fn unsettled(what: &str) -> Stop {
    open(format!("the document does not settle {what}"))
}
