//! Streams cases through an implementation on all cores.

use std::collections::VecDeque;
use std::num::NonZero;
use std::ops::{ControlFlow, Range};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::feed::{Feed, Make};
use super::session::{Backend, Halt, Session, Watch};
use super::{Judged, interrupt};
#[cfg(feature = "cli")]
use crate::base::error::Error;
use crate::base::error::Result;
use crate::base::parallel::cores;
use crate::suite::Case;
use crate::value::Response;

pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);
/// How far back a search for the cause of a flaky failure looks, in cases and in draws.
const MEMORY: usize = 1 << 15;

/// An implementation that is ready to be given cases.
pub(crate) struct Runner {
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub name: String,
    pub jobs: NonZero<usize>,
    backend: Backend,
    watch: Watch,
    /// The positions that each job drew from the last stream, in order.
    draws: Mutex<VecDeque<(usize, Range<usize>)>>,
}

/// One job's hold on the implementation. A long-lived process stays alive from call to call.
pub(crate) struct Job<'r> {
    session: Box<dyn Session + 'r>,
}

/// Only of a first try is it remembered which job drew which cases.
#[derive(Clone, Copy, PartialEq)]
enum Try {
    First,
    Second,
}

/// Results, with the position of the first one's case in the stream.
type Delivery = Result<(usize, Vec<Judged>)>;

impl Runner {
    pub fn new(name: impl Into<String>, backend: Backend, timeout: Duration) -> Self {
        let watch = backend.watch(timeout);
        Self { name: name.into(), jobs: cores(), backend, watch, draws: Mutex::default() }
    }

    /// Asks the implementation, if its adapter says how.
    #[cfg(feature = "cli")]
    pub fn version(&self) -> Option<String> {
        self.backend.version(&self.watch)
    }

    /// How a process ended, if one answered everything and then did not exit with status 0.
    pub fn bad_exit(&self) -> Option<String> {
        self.watch.bad_exit()
    }

    /// A warning if a process had to be killed after its last answer.
    #[cfg(feature = "cli")]
    pub fn lingering_warning(&self) -> Option<Error> {
        self.watch.lingering_warning()
    }

    /// Whether a second try could give another answer, which a file of answers cannot.
    pub(super) fn is_live(&self) -> bool {
        match self.backend {
            #[cfg(feature = "cli")]
            Backend::Answers(_) => false,
            _ => true,
        }
    }

    /// Judges each case, and hands it to `receive` with its position, in no fixed order.
    ///
    /// It ends early on Ctrl-C, or when `receive` breaks.
    /// Cases are drawn only as they are needed. Crashes and timeouts have been tried twice, and
    /// known failures are not applied. It is an error if the implementation cannot start or answers
    /// nothing.
    pub fn stream(
        &self,
        cases: impl Iterator<Item = Case> + Send,
        receive: impl FnMut(usize, Judged) -> ControlFlow<()>,
    ) -> Result<()> {
        self.stream_made(cases, &Some, receive)
    }

    /// The same for cases that the jobs make themselves, one of each item.
    pub fn stream_made<T>(
        &self,
        items: impl Iterator<Item = T> + Send,
        make: Make<'_, T>,
        receive: impl FnMut(usize, Judged) -> ControlFlow<()>,
    ) -> Result<()> {
        locked(&self.draws).clear();
        unless_stopped(self.backend.check_works(self.watch.timeout))?;
        self.spread(&Feed::new(items, make, self.jobs.get()), Try::First, receive)
    }

    /// The same for second tries, after which [`Self::asked_before`] still speaks of the first.
    pub(super) fn stream_again(
        &self,
        cases: impl Iterator<Item = Case> + Send,
        receive: impl FnMut(usize, Judged) -> ControlFlow<()>,
    ) -> Result<()> {
        self.spread(&Feed::new(cases, &Some, self.jobs.get()), Try::Second, receive)
    }

    fn spread(
        &self,
        feed: &Feed<'_, impl Iterator + Send>,
        this_try: Try,
        receive: impl FnMut(usize, Judged) -> ControlFlow<()>,
    ) -> Result<()> {
        let (sender, deliveries) = sync_channel::<Delivery>(feed.jobs);
        let ending = thread::scope(|scope| {
            for (number, sender) in std::iter::repeat_n(sender, feed.jobs).enumerate() {
                scope.spawn(move || {
                    if let Err(Halt::Failed(error)) = self.work(number, feed, this_try, &sender) {
                        let _ = sender.send(Err(error));
                    }
                });
            }
            let ending = hand_over(deliveries, receive);
            self.watch.set_stopped(true);
            ending
        });
        self.watch.set_stopped(false);

        ending?;
        if interrupt::is_interrupted() { Ok(()) } else { self.check_worked() }
    }

    /// An error if the implementation has answered nothing, or cannot give any value.
    fn check_worked(&self) -> Result<()> {
        self.watch.check_answered()?;
        if self.watch.lacks_values() {
            unless_stopped(self.backend.check_gives_values(&self.watch))?;
        }
        Ok(())
    }

    /// One job: it draws cases and delivers their results until there are none left.
    fn work(
        &self,
        number: usize,
        feed: &Feed<'_, impl Iterator>,
        this_try: Try,
        sender: &SyncSender<Delivery>,
    ) -> Result<(), Halt> {
        let mut job = self.job()?;
        while let Some((mut position, mut cases)) = feed.draw(job.session.batch_size()) {
            if this_try == Try::First {
                self.remember(number, position..position + cases.len());
            }

            while !cases.is_empty() {
                self.watch.check()?;
                let mut judged = job.judge_some(&mut cases)?;
                if self.watch.lacks_values_after(&judged) {
                    self.backend.check_gives_values(&self.watch)?;
                }

                let first = position;
                for case in &mut judged {
                    case.asked.position = Some(position);
                    position += 1;
                }
                sender.send(Ok((first, judged))).map_err(|_| Halt::Stopped)?;
            }
        }
        Ok(())
    }

    fn remember(&self, job: usize, positions: Range<usize>) {
        let mut draws = locked(&self.draws);
        if draws.len() == MEMORY {
            draws.pop_front();
        }
        draws.push_back((job, positions));
    }

    /// The positions in the last stream of the cases that went before this one in its process.
    pub(super) fn asked_before(&self, case: &Judged) -> Vec<usize> {
        let (draws, Some(own)) = (locked(&self.draws), case.asked.position) else {
            return Vec::new();
        };
        let job = draws.iter().find(|(_, drawn)| drawn.contains(&own)).map(|(job, _)| job);
        let of_job = draws.iter().filter(|(other, _)| Some(other) == job);
        let earlier = of_job.flat_map(|(_, drawn)| drawn.start..drawn.end.min(own));
        let mut earlier: Vec<_> = earlier.rev().take(case.asked.age.min(MEMORY)).collect();
        earlier.reverse();
        earlier
    }

    /// What one fresh process gives for the last of `cases`, if it gets that far.
    pub(super) fn replay(&self, cases: &[Case]) -> Result<Option<Response>> {
        Ok(unless_stopped(self.job()?.session.replay(cases))?.flatten())
    }

    /// For asking again and again with little delay, as a reducer does.
    pub fn job(&self) -> Result<Job<'_>> {
        Ok(Job { session: self.backend.session(&self.watch)? })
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
        let replies = self.session.answer(cases)?;
        let answered = cases.drain(..replies.len());
        Ok(answered.zip(replies).map(|(case, reply)| Judged::new(case, reply)).collect())
    }
}

/// Gives each result to `receive`, until that has had enough or a job fails.
fn hand_over(
    deliveries: Receiver<Delivery>,
    mut receive: impl FnMut(usize, Judged) -> ControlFlow<()>,
) -> Result<()> {
    for delivery in deliveries {
        let (first, judged) = delivery?;
        for (position, case) in (first..).zip(judged) {
            if receive(position, case).is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// `None` if the run is being ended.
fn unless_stopped<T>(result: Result<T, Halt>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Stopped) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
