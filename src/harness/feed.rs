//! The cases of a stream, as its jobs share them out.

use std::iter::Fuse;
use std::sync::{Mutex, PoisonError};

use crate::suite::Case;

/// Makes an item's case, or fails to and so cuts its batch short.
pub(super) type Make<'m, T> = &'m (dyn Fn(T) -> Option<Case> + Sync);

pub(super) struct Feed<'m, I: Iterator> {
    pub jobs: usize,
    /// How many cases there are at most, if that is known.
    total: Option<usize>,
    rest: Mutex<Rest<I>>,
    make: Make<'m, I::Item>,
}

struct Rest<I> {
    /// The position in the stream of the next case.
    position: usize,
    items: Fuse<I>,
}

impl<'m, I: Iterator> Feed<'m, I> {
    /// It has no more jobs than cases.
    pub fn new(items: I, make: Make<'m, I::Item>, most_jobs: usize) -> Self {
        let total = items.size_hint().1;
        let jobs = most_jobs.min(total.unwrap_or(usize::MAX)).max(1);
        Self { jobs, total, rest: Mutex::new(Rest { position: 0, items: items.fuse() }), make }
    }

    /// Up to `batch_size` cases, and the position of the first. `None` at the end.
    pub fn draw(&self, batch_size: usize) -> Option<(usize, Vec<Case>)> {
        let mut rest = self.rest.lock().unwrap_or_else(PoisonError::into_inner);
        let items: Vec<_> = rest.items.by_ref().take(self.share(batch_size)).collect();
        let first = rest.position;
        rest.position += items.len();
        drop(rest);

        // Making a case may cost more than running it, so the jobs do that side by side.
        let cases: Vec<_> = items.into_iter().map_while(self.make).collect();
        (!cases.is_empty()).then_some((first, cases))
    }

    /// Equal shares, so that the jobs finish together.
    fn share(&self, batch_size: usize) -> usize {
        let Some(total) = self.total else { return batch_size };
        let rounds = total.div_ceil(self.jobs.saturating_mul(batch_size)).max(1);
        total.div_ceil(self.jobs * rounds)
    }
}
