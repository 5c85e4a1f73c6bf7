//! What no table decides: the order of evaluation, variables, assignment targets and calls.

mod calls;
mod eval;
mod export;
mod literals;
mod places;
mod scope;

pub(super) use self::places::Place;
pub(super) use self::scope::{Scopes, redeclare};
