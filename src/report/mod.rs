//! The results of a run, for people and for CI.

pub(crate) mod adapters;
pub(crate) mod command;
pub(crate) mod comparison;
mod difference;
pub(crate) mod explanation;
mod findings;
pub(crate) mod junit;
pub(crate) mod progress;
pub(crate) mod self_checking;
pub(crate) mod standalone;
pub(crate) mod strength;
pub(crate) mod style;
pub(crate) mod tap;
pub(crate) mod text;

/// What every format says of a report that is not complete.
const CUT_SHORT: &str = "The run was cut short, and the other cases were not judged.";
