//! The ways in which an evaluation ends without a value.

use super::heap::Val;
use crate::base::error::Error;
use crate::value::{Outcome, Phase, Response};

#[derive(Clone, Debug)]
pub(in crate::oracle) enum Halt {
    /// The language's error, an open point or a limit.
    End(Response),
    /// A rule has misused the kernel. The innermost of the pack's own rules gives it its place.
    Fault { error: Error, is_placed: bool },
    /// On its way to the function's caller.
    Return(Val),
    /// A literal's rule goes on only when the program reaches the literal.
    Later,
}

pub(in crate::oracle) type Stop = Box<Halt>;
pub(in crate::oracle) type Flow<T = Val> = Result<T, Stop>;

pub(in crate::oracle) fn end(response: impl Into<Response>) -> Stop {
    Box::new(Halt::End(response.into()))
}

pub(in crate::oracle) fn error(
    phase: Phase,
    kind: Option<String>,
    message: impl Into<String>,
) -> Stop {
    end(Response { error_kind: kind, ..Outcome::Error(phase, message.into()).into() })
}

pub(in crate::oracle) fn open(reason: impl Into<String>) -> Stop {
    end(Outcome::Unspecified(reason.into()))
}

pub(in crate::oracle) fn unsupported(reason: impl Into<String>) -> Stop {
    end(Outcome::Unsupported(reason.into()))
}

#[cold]
pub(in crate::oracle) fn over_limit(what: &str, limit: usize, unit: &str) -> Stop {
    unsupported(format!("{what} over the limit of {limit} {unit}"))
}

#[cold]
pub(in crate::oracle) fn fault(message: impl std::fmt::Display) -> Stop {
    let error = Error::new(format!("a fault of the pack: {message}"))
        .hint("a rule must test or convert a value first; nothing converts by itself");
    Box::new(Halt::Fault { error, is_placed: false })
}

impl Halt {
    /// Whether it is the language's own error, which `try` catches.
    pub fn is_error(&self) -> bool {
        matches!(self, Self::End(Response { outcome: Outcome::Error(..), .. }))
    }

    /// What the oracle answers, and the fault if it is one that has a place in the pack.
    pub fn into_answer(self) -> (Response, Option<Error>) {
        match self {
            Self::End(response) => (response, None),
            Self::Fault { error, is_placed } => {
                let outcome = Outcome::Unsupported(error.message().to_owned());
                (outcome.into(), is_placed.then_some(error))
            }
            Self::Return(_) | Self::Later => {
                (Outcome::Error(Phase::Syntax, "a return outside a function".into()).into(), None)
            }
        }
    }
}
