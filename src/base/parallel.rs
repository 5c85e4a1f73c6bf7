//! Work on several cores whose results are taken in order, as soon as they are ready.

use std::num::NonZero;
use std::sync::{Mutex, mpsc};
use std::thread;

use super::error::Result;

/// More threads than this only reserve address space.
const MOST_JOBS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Parallel {
    jobs: usize,
    /// How many results may wait for an earlier one, for each job.
    waiting: usize,
}

pub(crate) fn cores() -> NonZero<usize> {
    thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)
}

impl Parallel {
    /// For large results, of which only a few should be in memory at a time.
    pub fn streaming(jobs: NonZero<usize>) -> Self {
        Self { jobs: jobs.get().min(MOST_JOBS), waiting: 3 }
    }

    /// For small results, so that one slow item holds up no other.
    #[cfg(feature = "cli")]
    pub fn far_ahead() -> Self {
        Self { waiting: 1_000, ..Self::streaming(cores()) }
    }

    /// Does `work` on each item, and hands the results to `consume`. The first error ends it.
    pub fn in_order<I, T: Send>(
        self,
        items: impl Iterator<Item = I> + Send,
        work: impl Fn(I) -> Result<T> + Sync,
        mut consume: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let (items, work) = (&Mutex::new(items), &work);
        // Each result has a channel of its own, and those queue up in the order of the items.
        let (queue, turns) = mpsc::sync_channel(self.jobs * self.waiting);
        thread::scope(|scope| {
            for queue in std::iter::repeat_n(queue, self.jobs) {
                let take_turn = move || {
                    let mut items = items.lock().ok()?;
                    let (item, (sender, turn)) = (items.next()?, mpsc::sync_channel(1));
                    queue.send(turn).ok().map(|()| (item, sender))
                };
                scope.spawn(move || {
                    while let Some((item, sender)) = take_turn() {
                        // Nobody listens after an error.
                        let _ = sender.send(work(item));
                    }
                });
            }
            let mut results = turns.into_iter().map_while(|turn| turn.recv().ok());
            results.try_for_each(|result| consume(result?))
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::base::error::Error;

    #[test]
    fn results_come_in_order_and_an_error_ends_endless_work() {
        let work = |item: u64| {
            thread::sleep(Duration::from_millis(3 - item % 4));
            if item == 20 { Err(Error::new("twenty")) } else { Ok(item) }
        };
        let mut seen = Vec::new();
        let ending = Parallel::streaming(NonZero::new(4).unwrap()).in_order(0.., work, |item| {
            seen.push(item);
            Ok(())
        });
        assert_eq!((ending.unwrap_err().message(), seen), ("twenty", Vec::from_iter(0..20)));
    }
}
