//! A child process that cannot block us, flood us or outlive us.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

use super::group::ProcessGroup;
use super::{Halt, Watch, stderr};
use crate::base::error::{Error, Result};
use crate::base::limits::WIRE_LINE_BYTES;
use crate::harness::interrupt;
use crate::value::Outcome;

/// How often a wait looks up to see whether the run has been stopped.
pub(super) const TICK: Duration = Duration::from_millis(50);
/// How much of each end of standard error is kept.
const STDERR_END_BYTES: usize = 32 << 10;

pub(super) struct Process<'w> {
    /// What it has written and the caller has not yet taken.
    pub output: Vec<u8>,
    child: Child,
    watch: &'w Watch,
    stdin: Option<PipeWriter>,
    stdout: Option<PipeReader>,
    stderr: Option<PipeReader>,
    unsent: Vec<u8>,
    stderr_ends: Vec<u8>,
    status: Option<ExitStatus>,
    group: ProcessGroup,
    /// Whether it has answered all that it was asked, and is on its way out.
    is_leaving: bool,
}

/// Why there is no answer.
pub(super) enum Fault {
    Ended(ExitStatus),
    Silent,
    /// It wrote something else; the text completes "it …".
    Garbled(String),
    /// It said itself that it crashed or hung.
    Reported(Outcome),
}

/// The outer error ends the run, and the inner one only this process.
pub(super) type Attempt<T> = Result<Result<T, Fault>, Halt>;

impl<'w> Process<'w> {
    pub fn start(mut command: Command, watch: &'w Watch) -> Result<Self> {
        let program = std::path::PathBuf::from(command.get_program());
        Self::spawn(&mut command, watch).map_err(|cause| Error::io("start", &program, &cause))
    }

    fn spawn(command: &mut Command, watch: &'w Watch) -> io::Result<Self> {
        let ((its_stdin, stdin), (stdout, its_stdout)) = (io::pipe()?, io::pipe()?);
        let (stderr, its_stderr) = io::pipe()?;
        rustix::io::ioctl_fionbio(&stdin, true)?;
        let group = ProcessGroup::around(command)?;
        Ok(Self {
            child: command.stdin(its_stdin).stdout(its_stdout).stderr(its_stderr).spawn()?,
            watch,
            stdin: Some(stdin),
            stdout: Some(stdout),
            stderr: Some(stderr),
            output: Vec::new(),
            unsent: Vec::new(),
            stderr_ends: Vec::new(),
            status: None,
            group,
            is_leaving: false,
        })
    }

    pub fn send(&mut self, bytes: &[u8]) {
        self.stderr_ends.clear();
        self.unsent.extend(bytes);
        self.write_some();
    }

    pub fn close_input(&mut self) {
        self.stdin = None;
    }

    /// Waits until `output` has grown.
    pub fn read_more(&mut self, since: Instant, allowance: Duration) -> Attempt<()> {
        let before = self.output.len();
        if before > WIRE_LINE_BYTES {
            let limit = WIRE_LINE_BYTES >> 20;
            return Ok(Err(Fault::Garbled(format!("wrote over {limit} MiB without answering"))));
        }
        let mut nap = Duration::from_micros(50);
        loop {
            // A run that stops early still takes an answer that is about to come, so that the
            // process can end in good order.
            if interrupt::is_interrupted() || (!self.is_leaving && since.elapsed() > TICK * 4) {
                self.watch.check()?;
            }
            let left = allowance.saturating_sub(since.elapsed());
            if self.stdout.is_some() {
                self.exchange(left.min(TICK));
            } else {
                // With its output closed there may be nothing to wake us, and it is about to end.
                self.exchange(left.min(nap));
                nap = TICK.min(nap + nap / 2);
            }
            if self.output.len() == before && self.has_ended() {
                let status = self.end();
                if self.output.len() == before {
                    return Ok(Err(Fault::Ended(status)));
                }
            }
            if self.output.len() > before {
                return Ok(Ok(()));
            } else if left.is_zero() {
                return Ok(Err(Fault::Silent));
            }
        }
    }

    /// Waits for it to end by itself.
    pub fn finish(&mut self, allowance: Duration) -> Attempt<ExitStatus> {
        self.close_input();
        let since = Instant::now();
        loop {
            match self.read_more(since, allowance)? {
                Ok(()) if since.elapsed() > allowance => return Ok(Err(Fault::Silent)),
                Ok(()) => {}
                Err(Fault::Ended(status)) => return Ok(Ok(status)),
                Err(fault) => return Ok(Err(fault)),
            }
        }
    }

    /// Lets a process that has answered everything end by itself, as coverage tools and leak
    /// checkers need, and notes how it did.
    pub fn dismiss(mut self) {
        self.is_leaving = true;
        match self.finish(self.watch.allowance_to_exit()) {
            Ok(Ok(status)) if !status.success() => {
                let (how, said) = (how_it_ended(status), stderr::excerpt(&self.stderr()));
                self.watch.note_bad_exit(format!("after its last answer, it {how}{said}"));
            }
            Ok(Err(_)) => self.watch.note_lingering(),
            Ok(Ok(_)) | Err(_) => {}
        }
    }

    /// Moves whatever bytes can move within `wait`, and says whether any pipe was ready.
    fn exchange(&mut self, wait: Duration) -> bool {
        let stdin = self.stdin.as_ref().filter(|_| !self.unsent.is_empty());
        let mut pipes = Vec::with_capacity(3);
        pipes.extend(self.stdout.iter().map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        pipes.extend(self.stderr.iter().map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        pipes.extend(stdin.map(|pipe| PollFd::new(pipe, PollFlags::OUT)));
        if !matches!(poll(&mut pipes, Timespec::try_from(wait).ok().as_ref()), Ok(1..)) {
            return false;
        }
        let mut ready = pipes.iter().map(|pipe| !pipe.revents().is_empty());
        let [stdout, stderr, stdin] = [self.stdout.is_some(), self.stderr.is_some(), true]
            .map(|is_open| is_open && ready.next() == Some(true));
        if stdout {
            read_some(&mut self.stdout, &mut self.output);
        }
        if stderr {
            read_some(&mut self.stderr, &mut self.stderr_ends);
            let length = self.stderr_ends.len();
            if length > 2 * STDERR_END_BYTES {
                self.stderr_ends.drain(STDERR_END_BYTES..length - STDERR_END_BYTES);
            }
        }
        if stdin {
            self.write_some();
        }
        true
    }

    fn write_some(&mut self) {
        match self.stdin.as_mut().map(|stdin| stdin.write(&self.unsent)) {
            Some(Ok(count)) => drop(self.unsent.drain(..count)),
            Some(Err(cause)) if is_transient(&cause) => {}
            _ => self.close_input(),
        }
    }

    /// Leaves it unreaped, so that its id is still ours when we end its group.
    fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        self.status.is_some()
            || !matches!(waitid(WaitId::Pid(Pid::from_child(&self.child)), options), Ok(None))
    }

    /// Ends it and its children, and collects what is left in the pipes.
    fn end(&mut self) -> ExitStatus {
        const READS_TO_EMPTY_A_PIPE: usize = 64;
        if let Some(status) = self.status {
            return status;
        }
        self.group.kill(&self.child);
        let _ = self.child.kill();
        let status = *self.status.insert(self.child.wait().unwrap_or_default());
        (0..READS_TO_EMPTY_A_PIPE).take_while(|_| self.exchange(Duration::ZERO)).for_each(drop);
        status
    }

    /// The start and the end of its standard error since the last request.
    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.stderr_ends).into_owned()
    }

    /// Ends the process, and words the fault with an excerpt of its standard error.
    pub fn outcome_of(&mut self, fault: Fault) -> Outcome {
        self.end();
        let tail = stderr::excerpt(&self.stderr());
        match fault {
            Fault::Ended(status) => {
                let unanswered = if status.code().is_some() { " and no answer" } else { "" };
                Outcome::Crash(format!("it {}{unanswered}{tail}", how_it_ended(status)))
            }
            Fault::Garbled(what) => Outcome::Crash(format!("it {what}{tail}")),
            Fault::Silent => Outcome::Timeout(format!("{}{tail}", silence(self.watch.timeout))),
            Fault::Reported(outcome) => outcome,
        }
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        self.end();
    }
}

pub(super) fn silence(timeout: Duration) -> String {
    format!("no answer within {} s; --timeout allows more", timeout.as_secs_f64())
}

fn how_it_ended(status: ExitStatus) -> String {
    match (status.code(), status.signal()) {
        (Some(code), _) => format!("exited with status {code}"),
        // This reads "signal: 8 (SIGFPE)".
        (None, signal) => format!("was killed by {}", ExitStatus::from_raw(signal.unwrap_or(0)))
            .replace("signal:", "signal"),
    }
}

/// One read from a pipe that is ready. The pipe is dropped at its end.
fn read_some(pipe: &mut Option<PipeReader>, into: &mut Vec<u8>) {
    let mut buffer = [0; 1 << 14];
    match pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
        Some(Ok(count @ 1..)) => into.extend(&buffer[..count]),
        Some(Err(cause)) if is_transient(&cause) => {}
        _ => *pipe = None,
    }
}

fn is_transient(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
