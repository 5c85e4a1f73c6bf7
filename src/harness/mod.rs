//! Runs cases on an implementation and judges its answers.

mod adapter;
pub(crate) mod causes;
pub(crate) mod comparison;
pub(crate) mod failure;
mod feed;
pub(crate) mod flaky;
mod fuzzed;
mod in_words;
pub(crate) mod interrupt;
mod known;
mod merge;
mod patterns;
mod results;
mod runner;
mod selection;
mod session;
mod shard;
mod trials;
mod validation;
mod verdict;

pub(crate) use adapter::{Adapter, Installed};
pub(crate) use failure::Failure;
pub(crate) use fuzzed::{FindingNote, Generated, Tally};
pub(crate) use known::{Blessing, KnownFailures, Listed};
pub(crate) use merge::merge;
pub(crate) use patterns::Patterns;
pub(crate) use results::{Report, Summary};
pub(crate) use runner::{DEFAULT_TIMEOUT, Job, Runner};
pub(crate) use selection::{Selected, Selection};
pub(crate) use session::{Answers, Backend};
pub(crate) use shard::Shard;
pub(crate) use validation::Validation;
pub(crate) use verdict::{Earlier, Judged, Verdict};

pub(crate) mod public {
    pub use super::session::Implementation;
    pub use super::trials::Suite;
}
