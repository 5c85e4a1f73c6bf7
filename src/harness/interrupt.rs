//! Ctrl-C. It only raises a flag, so that children are ended and results so far are reported.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

static INTERRUPTED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on, the signals that ask a process to end set [`is_interrupted`] instead.
#[cfg(feature = "cli")]
pub(crate) fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    INTERRUPTED.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        let hangup = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
        for signal in [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hangup) {
            // If this fails the signal keeps its usual effect, which is no reason to refuse the
            // run.
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        flag
    });
}

/// Whether `nohup` or the like has set the signal aside, as far as the system tells.
#[cfg(feature = "cli")]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u64::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

pub(super) fn is_watched() -> bool {
    INTERRUPTED.get().is_some()
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
}
