//! What all the jobs of a run share: how long to wait, and whether to go on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Halt;
use crate::base::error::{Error, Result};
use crate::harness::adapter::Installed;
use crate::harness::{Judged, interrupt};
use crate::suite::Case;
use crate::value::{Outcome, Request, Response, Value};

/// With this many faults and never an answer, the implementation is given up.
const HOPELESS: usize = 10;

pub(crate) struct Watch {
    pub timeout: Duration,
    startup: Duration,
    /// For an adapter: its name, and how to get a copy that works.
    advice: Option<(String, String)>,
    stopped: AtomicBool,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    /// The longest that a process took to give its first answer; `None` until one has.
    slowest_start: Option<Duration>,
    /// The faults before any answer, and the first of them.
    early_faults: usize,
    first_fault: Option<Outcome>,
    /// The cases that expected a value, for as long as no case has given one.
    missed_values: usize,
    gives_values: bool,
    /// How the first process ended that answered everything and then did not exit with status 0.
    bad_exit: Option<String>,
    /// Whether a process had to be killed because it outlived its input.
    lingers: bool,
}

impl Watch {
    pub fn new(timeout: Duration, installed: Option<&Installed>) -> Self {
        Self {
            timeout,
            startup: installed.map_or(Duration::ZERO, |it| it.startup),
            advice: installed.and_then(|it| it.advice.clone()),
            stopped: AtomicBool::new(false),
            record: Mutex::default(),
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_stopped(&self, stopped: bool) {
        self.stopped.store(stopped, Ordering::Relaxed);
    }

    pub(in crate::harness) fn check(&self) -> Result<(), Halt> {
        let ends = self.stopped.load(Ordering::Relaxed) || interrupt::is_interrupted();
        if ends { Err(Halt::Stopped) } else { Ok(()) }
    }

    pub fn allowance_to_compile(&self) -> Duration {
        self.timeout.saturating_add(self.startup)
    }

    /// The time for a new process's first answer. Once start-up has been seen, a hang need not use
    /// it all.
    pub fn allowance_to_start(&self) -> Duration {
        let generous = |seen: Duration| (seen * 3 + Duration::from_millis(250)).min(self.startup);
        self.timeout.saturating_add(self.record().slowest_start.map_or(self.startup, generous))
    }

    /// A new process gave its first answer after `time`.
    pub fn note_start(&self, time: Duration) {
        let slowest = &mut self.record().slowest_start;
        *slowest = Some(time).max(*slowest);
    }

    pub fn has_answered(&self) -> bool {
        self.record().slowest_start.is_some()
    }

    /// Takes note of results, and says whether too many have passed without any value.
    pub fn lacks_values_after(&self, judged: &[Judged]) -> bool {
        let is_value = |response: &Response| matches!(response.outcome, Outcome::Value(_));
        let mut record = self.record();
        record.gives_values = record.gives_values || judged.iter().any(|it| is_value(&it.actual));
        record.missed_values += judged.iter().filter(|case| is_value(&case.expected)).count();
        !record.gives_values && record.missed_values >= HOPELESS
    }

    /// Whether some case expected a value, and none has given one.
    pub fn lacks_values(&self) -> bool {
        let record = self.record();
        !record.gives_values && record.missed_values > 0
    }

    pub fn note_value(&self) {
        self.record().gives_values = true;
    }

    /// The time to exit once the input has ended. One that ignores the end is waited for only once.
    pub fn allowance_to_exit(&self) -> Duration {
        if self.record().lingers {
            return Duration::from_millis(50);
        }
        self.timeout.clamp(Duration::from_secs(2), Duration::from_secs(10))
    }

    pub fn note_bad_exit(&self, how: String) {
        self.record().bad_exit.get_or_insert(how);
    }

    pub fn bad_exit(&self) -> Option<String> {
        self.record().bad_exit.clone()
    }

    pub fn note_lingering(&self) {
        self.record().lingers = true;
    }

    #[cfg(feature = "cli")]
    pub fn lingering_warning(&self) -> Option<Error> {
        let message = "the implementation was killed after its last answer, as it did not exit";
        let hint = "have it exit when its input ends, so that its exit status can be checked";
        self.record().lingers.then(|| Error::new(message).hint(hint))
    }

    /// After a fault, tells a bad case from an implementation that can answer nothing at all.
    /// `ask_alone` runs a case in a fresh process.
    pub(super) fn check_alive(
        &self,
        fault: &Outcome,
        ask_alone: impl FnOnce(&Case) -> Result<Response, Halt>,
    ) -> Result<(), Halt> {
        if self.has_answered() {
            return Ok(());
        }
        let probed = ask_alone(&simplest_case())?.outcome;
        let mut record = self.record();
        record.first_fault.get_or_insert_with(|| fault.clone());
        record.early_faults += 1;
        let hopeless = record.early_faults >= HOPELESS || matches!(probed, Outcome::Timeout(_));
        drop(record);
        if hopeless { Ok(self.check_answered()?) } else { Ok(()) }
    }

    /// An error if there were only faults.
    pub fn check_answered(&self) -> Result<()> {
        let record = self.record();
        let (how, hint) = match (&record.first_fault, record.slowest_start) {
            (Some(Outcome::Timeout(how)), None) => {
                (how, "it must answer each request as it arrives, and flush its output")
            }
            (Some(Outcome::Crash(how)), None) => {
                (how, "docs/protocol.md and docs/adapters.md say what it must print")
            }
            (Some(Outcome::Error(_, how)), None) => {
                (how, "the mistake is likely to be in the adapter's template")
            }
            _ => return Ok(()),
        };
        let message = format!("the implementation answers nothing, not even `1`: {how}");
        let hint = match &self.advice {
            Some((_, advice)) => format!("{advice}\nif that copy works, {hint}"),
            None => hint.to_owned(),
        };
        Err(Error::new(message).hint(hint))
    }

    /// The error for a copy that gives this response to the simplest program.
    pub(super) fn broken(&self, response: &Response) -> Error {
        let how = match &response.outcome {
            Outcome::Crash(how) | Outcome::Timeout(how) => how.clone(),
            _ => format!("it gives {response}"),
        };
        let (name, advice) = self.advice.clone().unwrap_or_default();
        Error::new(format!("{name} does not work, even on the simplest program: {how}"))
            .hint(advice)
    }
}

/// Any answer to it, even an error, shows that a process speaks the protocol.
pub(super) fn simplest_case() -> Case {
    probe_case("1")
}

/// A program that should give a value, no matter which.
pub(super) fn probe_case(expr: &str) -> Case {
    let request = Request::new("opspec/probe", "", expr);
    Case { request, expected: Value::from(1).into(), rules: Vec::new() }
}
