//! A clause's effect, ready to run.

use super::primitives::{self, Apply};
use crate::base::error::Result;
use crate::spec::{Effect, Spec};
use crate::value::Outcome;

pub(super) enum Action {
    Apply(Apply),
    /// The message of an error is filled in when it happens.
    Stop(Outcome),
    Either(Vec<Action>),
}

impl Action {
    pub fn compile(spec: &Spec, effect: &Effect) -> Result<Self> {
        Ok(match effect {
            Effect::Does { primitive, with, origin } => Self::Apply(
                primitives::build(spec, primitive, with)
                    .map_err(|error| spec.locate(origin, error))?,
            ),
            Effect::Either { readings, .. } => Self::Either(
                readings
                    .iter()
                    .map(|reading| Self::compile(spec, reading))
                    .collect::<Result<_>>()?,
            ),
            Effect::Error(phase) => Self::Stop(Outcome::Error(*phase, String::new())),
            Effect::Open(reason) => Self::Stop(Outcome::Unspecified(reason.clone())),
            Effect::Unsupported(reason) => Self::Stop(Outcome::Unsupported(reason.clone())),
            Effect::Todo(note) => {
                Self::Stop(Outcome::Unspecified(format!("the pack is a draft here: {note}")))
            }
            Effect::Prose => {
                Self::Stop(Outcome::Unsupported("a rule in prose cannot be run".to_owned()))
            }
        })
    }
}
