//! The results of a run, for people and for CI.

pub(crate) mod explanation;
pub(crate) mod style;
