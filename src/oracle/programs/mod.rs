//! What no table decides: the order of evaluation, variables, assignment targets and calls.

mod calls;
mod controllers;
mod eval;
mod export;
mod literals;
mod places;
mod scope;

pub(super) use self::scope::redeclare;
