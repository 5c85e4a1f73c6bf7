//! An implementation in this process.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Instant;

use super::process::silence;
use super::{Halt, Reply, Session, Watch};
use crate::base::error::Error;
use crate::language::Language;
use crate::suite::Case;
use crate::value::{Outcome, Request, Response};

/// As much as a main thread has, which is what an interpreter is likely to be used to.
const STACK_BYTES: usize = 8 << 20;

/// An implementation that can be called from Rust. A closure from `&Request` to [`Response`] is
/// one.
pub trait Implementation: Send + Sync + 'static {
    /// Runs the request's `setup` and then its `expr`, from a fresh state.
    ///
    /// It is called from several threads. A panic is a `crash` of that case, and a call that does
    /// not return is a `timeout`.
    fn eval(&self, request: &Request) -> Response;
}

impl<F: Fn(&Request) -> Response + Send + Sync + 'static> Implementation for F {
    fn eval(&self, request: &Request) -> Response {
        self(request)
    }
}

/// The reference.
impl Implementation for Language {
    fn eval(&self, request: &Request) -> Response {
        Language::eval(self, request)
    }
}

pub(super) struct InProcess<'r> {
    implementation: &'r Arc<dyn Implementation>,
    watch: &'r Watch,
}

impl<'r> InProcess<'r> {
    pub fn new(implementation: &'r Arc<dyn Implementation>, watch: &'r Watch) -> Self {
        Self { implementation, watch }
    }
}

impl Session for InProcess<'_> {
    fn batch_size(&self) -> usize {
        512
    }

    /// The cases run on a thread of their own, which can be left behind if it hangs.
    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let requests: Vec<_> = cases.iter().map(|case| case.request.clone()).collect();
        let (implementation, (sender, receiver)) = (self.implementation.clone(), channel());
        let work = move || {
            requests.iter().all(|request| {
                let since = Instant::now();
                let response = guarded(&*implementation, request);
                sender.send(Reply::new(response, 0, since.elapsed())).is_ok()
            })
        };
        thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(work)
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
        let (mut replies, timeout) = (Vec::with_capacity(cases.len()), self.watch.timeout);
        loop {
            match receiver.recv_timeout(timeout) {
                Ok(reply) => replies.push(reply),
                Err(RecvTimeoutError::Timeout) if replies.len() < cases.len() => {
                    replies.push(Reply::new(Outcome::Timeout(silence(timeout)).into(), 0, timeout));
                    return Ok(replies);
                }
                Err(_) => return Ok(replies),
            }
        }
    }
}

fn guarded(implementation: &dyn Implementation, request: &Request) -> Response {
    catch_unwind(AssertUnwindSafe(|| implementation.eval(request))).unwrap_or_else(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or_else(|| panic.downcast_ref::<&str>().copied());
        Outcome::Crash(format!("it panicked: {}", message.unwrap_or("no message"))).into()
    })
}
