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
        for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT] {
            // If this fails the signal keeps its usual effect, which is no reason to refuse the run.
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        flag
    });
}

pub(super) fn is_watched() -> bool {
    INTERRUPTED.get().is_some()
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
}
