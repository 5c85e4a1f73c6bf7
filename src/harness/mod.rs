//! Runs cases on an implementation and judges its answers.

mod adapter;
pub(crate) mod causes;
pub(crate) mod interrupt;
mod known;
mod results;
mod runner;
mod session;
mod shard;
mod verdict;

pub(crate) use adapter::{Adapter, Installed};
pub(crate) use known::KnownFailures;
pub(crate) use results::{Report, Summary};
pub(crate) use runner::{DEFAULT_TIMEOUT, Ending, Job, Runner};
pub(crate) use session::{Answers, Kind};
pub(crate) use shard::Shard;
pub(crate) use verdict::{Judged, Verdict};

pub(crate) mod public {
    pub use super::session::Implementation;
}
