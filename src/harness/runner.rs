//! Streams cases through an implementation on all cores.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::session::{Halt, Kind, Session, Watch};
use super::{Judged, interrupt};
use crate::base::error::{Error, Result};
use crate::suite::Case;

pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);

/// An implementation that is ready to be given cases.
pub(crate) struct Runner {
    pub name: String,
    pub jobs: NonZero<usize>,
    kind: Kind,
    watch: Arc<Watch>,
}

/// One job's hold on the implementation. A long-lived process stays alive from call to call.
pub(crate) struct Job<'r> {
    session: Box<dyn Session + 'r>,
}

/// Results, with the position of the first one's case in the stream.
type Delivery = Result<(usize, Vec<Judged>)>;

impl Runner {
    pub fn new(name: impl Into<String>, kind: Kind, timeout: Duration) -> Self {
        let jobs = thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        Self { name: name.into(), jobs, watch: Arc::new(Watch::new(timeout, kind.startup())), kind }
    }

    /// Asks the implementation, if its adapter says how.
    pub fn version(&self) -> Option<String> {
        self.kind.version(&self.watch)
    }

    /// A warning about the cases that crashed or hung once, and were answered in a fresh process.
    pub fn unconfirmed_warning(&self) -> Option<Error> {
        self.watch.unconfirmed_warning()
    }

    /// Judges each case, and hands it to `receive` with its position, in no fixed order.
    ///
    /// It ends early on Ctrl-C, or when `receive` breaks.
    /// Cases are drawn only as they are needed. Crashes and timeouts are already confirmed, and known
    /// failures are not applied. It is an error if the implementation cannot start or answers nothing.
    pub fn stream(
        &self,
        cases: impl Iterator<Item = Case> + Send,
        mut receive: impl FnMut(usize, Judged) -> ControlFlow<()>,
    ) -> Result<()> {
        let total = cases.size_hint().1;
        let jobs = self.jobs.get().min(total.unwrap_or(usize::MAX)).max(1);
        let feed = &Mutex::new((0, cases.fuse()));
        let (sender, deliveries) = sync_channel::<Delivery>(jobs);
        let ending = thread::scope(|scope| {
            for sender in std::iter::repeat_n(sender, jobs) {
                scope.spawn(move || {
                    if let Err(Halt::Failed(error)) = self.work(feed, total, jobs, &sender) {
                        let _ = sender.send(Err(error));
                    }
                });
            }
            // The error inside a break, if there is one, is why the run cannot go on.
            let ending = deliveries.into_iter().try_for_each(|delivery| match delivery {
                Ok((first, judged)) => (first..)
                    .zip(judged)
                    .try_for_each(|(position, case)| receive(position, case))
                    .map_break(Ok),
                Err(error) => ControlFlow::Break(Err(error)),
            });
            self.watch.set_stopped(true);
            ending
        });
        self.watch.set_stopped(false);
        ending.break_value().transpose()?;
        if interrupt::is_interrupted() { Ok(()) } else { self.watch.check_answered() }
    }

    fn work(
        &self,
        feed: &Mutex<(usize, impl Iterator<Item = Case>)>,
        total: Option<usize>,
        jobs: usize,
        sender: &SyncSender<Delivery>,
    ) -> Result<(), Halt> {
        let mut job = self.job()?;
        loop {
            let appetite = job.session.appetite();
            // Equal shares, so that the jobs finish together.
            let share = total.map_or(appetite, |total| {
                total.div_ceil(jobs * total.div_ceil(jobs.saturating_mul(appetite)).max(1))
            });
            let (mut position, mut cases) = {
                let (drawn, rest) = &mut *feed.lock().unwrap_or_else(PoisonError::into_inner);
                let cases: Vec<_> = rest.take(share).collect();
                (std::mem::replace(drawn, *drawn + cases.len()), cases)
            };
            if cases.is_empty() {
                return Ok(());
            }
            while !cases.is_empty() {
                self.watch.check()?;
                let judged = job.judge_some(&mut cases)?;
                let count = judged.len();
                sender.send(Ok((position, judged))).map_err(|_| Halt::Stopped)?;
                position += count;
            }
        }
    }

    /// For asking again and again with little delay, as a reducer does.
    pub fn job(&self) -> Result<Job<'_>> {
        Ok(Job { session: self.kind.session(&self.watch)? })
    }

    /// Judges one case alone in a fresh process. `None` after Ctrl-C.
    pub fn confirm(&self, case: Case) -> Result<Option<Judged>> {
        Ok(self.job()?.judge(vec![case])?.pop())
    }
}

impl Job<'_> {
    /// Judges the cases in order. After Ctrl-C, the last ones are missing.
    pub fn judge(&mut self, mut cases: Vec<Case>) -> Result<Vec<Judged>> {
        let mut judged = Vec::with_capacity(cases.len());
        while !cases.is_empty() && !interrupt::is_interrupted() {
            match self.judge_some(&mut cases) {
                Ok(some) => judged.extend(some),
                Err(Halt::Stopped) => break,
                Err(Halt::Failed(error)) => return Err(error),
            }
        }
        Ok(judged)
    }

    /// Takes as many cases off the front as the session answers in one go.
    fn judge_some(&mut self, cases: &mut Vec<Case>) -> Result<Vec<Judged>, Halt> {
        let responses = self.session.answer(cases)?;
        let answered = cases.drain(..responses.len());
        Ok(answered.zip(responses).map(|(case, actual)| Judged::new(case, actual)).collect())
    }
}
