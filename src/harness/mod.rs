//! Runs cases on an implementation and judges its answers.

mod adapter;
pub(crate) mod causes;
pub(crate) mod interrupt;
mod known;
mod merge;
mod results;
mod runner;
mod selection;
mod session;
mod shard;
mod trials;
mod validation;
mod verdict;

pub(crate) use adapter::{Adapter, Installed};
pub(crate) use known::KnownFailures;
pub(crate) use merge::merge;
pub(crate) use results::{Report, Summary};
pub(crate) use runner::{DEFAULT_TIMEOUT, Runner};
pub(crate) use selection::{Selected, Selection};
pub(crate) use session::{Answers, Kind};
pub(crate) use shard::Shard;
pub(crate) use validation::Validation;
pub(crate) use verdict::{Judged, Verdict};

pub(crate) mod public {
    pub use super::session::Implementation;
    pub use super::trials::Suite;
}
