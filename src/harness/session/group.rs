//! A process group for each child, so that whatever it starts ends with it.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::harness::interrupt;

pub(super) struct ProcessGroup {
    /// Ctrl-C and a test runner's signals do not reach another group. Where we do not watch for
    /// them, as in a library, this shell leads the group and kills it when our end of a pipe
    /// closes.
    guard: Option<Child>,
}

impl ProcessGroup {
    /// Has `command` start in a new group.
    pub fn around(command: &mut Command) -> io::Result<Self> {
        let guard = (!interrupt::is_watched()).then(start_guard).transpose()?;
        let leader = guard.as_ref().map_or(0, |guard| Pid::from_child(guard).as_raw_pid());
        command.process_group(leader);
        Ok(Self { guard })
    }

    /// `child` must not have been reaped, or its id could be another's by now.
    pub fn kill(&self, child: &Child) {
        let leader = self.guard.as_ref().unwrap_or(child);
        let _ = kill_process_group(Pid::from_child(leader), Signal::KILL);
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        // Waiting closes the guard's input first.
        let _ = self.guard.as_mut().map(Child::wait);
    }
}

fn start_guard() -> io::Result<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "read -r line; kill -s KILL 0"]).process_group(0);
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
}
