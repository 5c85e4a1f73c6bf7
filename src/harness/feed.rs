//! The cases of a stream, as its jobs share them out.

use std::iter::Fuse;
use std::sync::{Mutex, PoisonError};

use crate::suite::Case;

pub(super) struct Feed<I> {
    pub jobs: usize,
    /// How many cases there are at most, if that is known.
    total: Option<usize>,
    rest: Mutex<Rest<I>>,
}

struct Rest<I> {
    /// The position in the stream of the next case.
    position: usize,
    cases: Fuse<I>,
}

impl<I: Iterator<Item = Case>> Feed<I> {
    /// It has no more jobs than cases.
    pub fn new(cases: I, most_jobs: usize) -> Self {
        let total = cases.size_hint().1;
        let jobs = most_jobs.min(total.unwrap_or(usize::MAX)).max(1);
        Self { jobs, total, rest: Mutex::new(Rest { position: 0, cases: cases.fuse() }) }
    }

    /// Up to `batch_size` cases, and the position of the first. `None` at the end.
    pub fn draw(&self, batch_size: usize) -> Option<(usize, Vec<Case>)> {
        let mut rest = self.rest.lock().unwrap_or_else(PoisonError::into_inner);
        let cases: Vec<_> = rest.cases.by_ref().take(self.share(batch_size)).collect();
        let first = rest.position;
        rest.position += cases.len();
        (!cases.is_empty()).then_some((first, cases))
    }

    /// Equal shares, so that the jobs finish together.
    fn share(&self, batch_size: usize) -> usize {
        let Some(total) = self.total else { return batch_size };
        let rounds = total.div_ceil(self.jobs.saturating_mul(batch_size)).max(1);
        total.div_ceil(self.jobs * rounds)
    }
}
