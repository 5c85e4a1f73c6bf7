//! What is asked of an implementation, and what it answers.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Value;
use crate::base::text::printable;

/// A program to run from a fresh state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// Names the request; the response repeats it.
    pub id: String,
    /// Statements to run first. May be empty.
    #[serde(default)]
    pub setup: String,
    /// The expression whose value is wanted.
    pub expr: String,
}

impl Request {
    /// A request from its three parts.
    pub fn new(id: impl Into<String>, setup: impl Into<String>, expr: impl Into<String>) -> Self {
        Self { id: id.into(), setup: setup.into(), expr: expr.into() }
    }
}

/// When a language refuses a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Phase {
    /// While reading it.
    Syntax,
    /// While checking it, before it runs.
    Type,
    /// While running it.
    Runtime,
}

/// How a program ended. The texts are for people and are never compared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The expression gave this value.
    Value(Value),
    /// The language refused the program, with this message.
    Error(Phase, String),
    /// The document does not specify the result; the text says what it leaves open.
    Unspecified(String),
    /// The program uses a feature that is not covered, or passes a limit; the text names it.
    Unsupported(String),
    /// The implementation died or broke the protocol; the text says how.
    Crash(String),
    /// The implementation did not answer in time; the text says how long it had.
    Timeout(String),
}

impl Outcome {
    /// The word for this outcome in the wire format.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Value(_) => "value",
            Self::Error(..) => "error",
            Self::Unspecified(_) => "unspecified",
            Self::Unsupported(_) => "unsupported",
            Self::Crash(_) => "crash",
            Self::Timeout(_) => "timeout",
        }
    }

    /// Whether this is a value or an error: something an implementation can be held to.
    pub(crate) fn is_specified(&self) -> bool {
        matches!(self, Self::Value(_) | Self::Error(..))
    }

    pub(crate) fn is_value(&self) -> bool {
        matches!(self, Self::Value(_))
    }

    pub(crate) fn is_syntax_error(&self) -> bool {
        matches!(self, Self::Error(Phase::Syntax, _))
    }
}

/// How a program ended, and what it printed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// How it ended.
    pub outcome: Outcome,
    /// What it printed.
    pub stdout: String,
    /// For an error, the language's own name for it, such as `TypeError`.
    pub error_kind: Option<String>,
    /// In an expected response: the others that pass too, as the neighbours of an inexact power do.
    pub(crate) alternatives: Vec<Response>,
}

impl Response {
    /// The same response, having printed `stdout`.
    #[must_use]
    pub fn with_stdout(self, stdout: impl Into<String>) -> Self {
        Self { stdout: stdout.into(), ..self }
    }

    /// The same response, with the language's own name for its error.
    #[must_use]
    pub fn with_error_kind(self, kind: impl Into<String>) -> Self {
        Self { error_kind: Some(kind.into()), ..self }
    }

    /// Whether this response passes where `expected` is required.
    ///
    /// A value must be equal and have printed the same. Any error meets an expected error, except
    /// that a syntax error meets only a syntax error, and that two kinds must be equal. Where the
    /// document allows several results, as for an inexact power, each passes. Nothing else does.
    pub fn satisfies(&self, expected: &Self) -> bool {
        let is_same = match (&self.outcome, &expected.outcome) {
            (Outcome::Value(actual), Outcome::Value(wanted)) => {
                actual == wanted && self.stdout == expected.stdout
            }
            (Outcome::Error(actual, _), Outcome::Error(wanted, _)) => {
                let kinds = self.error_kind.as_ref().zip(expected.error_kind.as_ref());
                (*actual != Phase::Syntax || actual == wanted)
                    && kinds.is_none_or(|(actual, wanted)| actual == wanted)
            }
            _ => false,
        };
        is_same || expected.alternatives.iter().any(|other| self.satisfies(other))
    }
}

impl From<Outcome> for Response {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, stdout: String::new(), error_kind: None, alternatives: Vec::new() }
    }
}

impl From<Value> for Response {
    fn from(value: Value) -> Self {
        Outcome::Value(value).into()
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Type => "type",
            Self::Runtime => "runtime",
        })
    }
}

/// One line that is safe to show in a terminal.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Value(value) => return value.fmt(f),
            Self::Error(phase, message) => {
                write!(f, "{phase} ")?;
                message
            }
            Self::Unspecified(text)
            | Self::Unsupported(text)
            | Self::Crash(text)
            | Self::Timeout(text) => text,
        };
        f.write_str(self.name())?;
        if text.is_empty() { Ok(()) } else { write!(f, ": {}", printable(text)) }
    }
}

impl Response {
    /// How it ended, in one line that is safe to show in a terminal.
    pub(crate) fn ending(&self) -> String {
        match (&self.outcome, &self.error_kind) {
            (Outcome::Error(phase, message), Some(kind)) => {
                let colon = if message.is_empty() { "" } else { ": " };
                Outcome::Error(*phase, format!("{kind}{colon}{message}")).to_string()
            }
            (outcome, _) => outcome.to_string(),
        }
    }
}

/// One line that is safe to show in a terminal.
impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ending().fmt(f)?;
        if self.stdout.is_empty() {
            Ok(())
        } else {
            write!(f, ", printing {}", Value::from(self.stdout.as_str()))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_syntax_error_is_told_from_other_errors() {
        let error = |phase| Response::from(Outcome::Error(phase, String::new()));
        assert!(error(Phase::Type).satisfies(&error(Phase::Runtime)));
        assert!(error(Phase::Runtime).satisfies(&error(Phase::Syntax)));
        assert!(!error(Phase::Syntax).satisfies(&error(Phase::Runtime)));
        assert!(!Response::from(Outcome::Crash(String::new())).satisfies(&error(Phase::Runtime)));
    }

    #[test]
    fn kinds_are_compared_only_where_both_errors_have_one() {
        let bare = Response::from(Outcome::Error(Phase::Runtime, String::new()));
        let of = |kind| bare.clone().with_error_kind(kind);
        assert!(bare.satisfies(&of("TypeError")) && of("TypeError").satisfies(&bare));
        assert!(of("TypeError").satisfies(&of("TypeError")));
        assert!(!of("RangeError").satisfies(&of("TypeError")));
    }

    #[test]
    fn output_must_match_exactly() {
        let null = Response::from(Value::Null);
        assert!(null.satisfies(&null));
        assert!(!null.clone().with_stdout("\n").satisfies(&null));
    }
}
