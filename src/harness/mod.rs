//! Runs cases on an implementation and judges its answers.

mod adapter;
pub(crate) mod causes;
#[cfg(feature = "cli")]
pub(crate) mod comparison;
pub(crate) mod failure;
mod feed;
pub(crate) mod flaky;
#[cfg(feature = "cli")]
mod fuzzed;
mod in_words;
pub(crate) mod interrupt;
mod known;
#[cfg(feature = "cli")]
mod merge;
mod patterns;
#[cfg(feature = "cli")]
mod results;
mod runner;
mod selection;
mod session;
mod shard;
mod summary;
mod trials;
mod validation;
mod verdict;

pub(crate) use adapter::Adapter;
pub(crate) use failure::Failure;
pub(crate) use known::{Blessing, KnownFailures};
pub(crate) use patterns::Patterns;
pub(crate) use runner::{DEFAULT_TIMEOUT, Runner};
pub(crate) use selection::Selection;
pub(crate) use session::Backend;
pub(crate) use shard::Shard;
pub(crate) use summary::Summary;
pub(crate) use validation::Validation;
pub(crate) use verdict::{Judged, Verdict};
#[cfg(feature = "cli")]
pub(crate) use {
    adapter::Installed,
    fuzzed::{FindingNote, Generated, Tally},
    known::Listed,
    merge::merge,
    results::Report,
    runner::Job,
    selection::Selected,
    session::Answers,
    verdict::Earlier,
};

pub(crate) mod public {
    pub use super::session::Implementation;
    pub use super::trials::Suite;
}
