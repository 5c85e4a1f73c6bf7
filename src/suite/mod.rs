//! The cases that an implementation is judged by: written ones, and ones derived from the pack.

pub(crate) mod boundaries;
pub(crate) mod derived;
pub(crate) mod operands;
pub(crate) mod places;
pub(crate) mod saved;
pub(crate) mod spellings;
pub(crate) mod written;

use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::spec::{RuleId, Spec};
use crate::value::{Request, Response};

/// A program with the response that it must get. It serializes as a line of `opspec export`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub(crate) request: Request,
    pub(crate) expected: Response,
    pub(crate) rules: Vec<Arc<str>>,
}

impl Case {
    pub(crate) fn new(spec: &Spec, request: Request, expected: Response, rules: &[RuleId]) -> Self {
        Self { request, expected, rules: rules.iter().map(|&rule| spec[rule].id.clone()).collect() }
    }

    /// The setup and the expression.
    pub(crate) fn program(&self) -> (&str, &str) {
        (&self.request.setup, &self.request.expr)
    }

    /// The case's id and its program.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// A value or an error; see [`Response::satisfies`].
    pub fn expected(&self) -> &Response {
        &self.expected
    }

    /// The ids of the rules that the oracle uses on the program, in the order of first use.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().map(|rule| &**rule)
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("id", &self.request.id)?;
        object.serialize_entry("setup", &self.request.setup)?;
        object.serialize_entry("expr", &self.request.expr)?;
        object.serialize_entry("expected", &self.expected)?;
        object.serialize_entry("rules", &self.rules)?;
        object.end()
    }
}
