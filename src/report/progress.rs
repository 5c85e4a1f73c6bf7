//! A progress bar on standard error, if that is a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::text::counts;
use crate::harness::Summary;

const FRAME: Duration = Duration::from_millis(80);

/// It clears itself when dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    drawn: Instant,
}

impl Progress {
    pub fn new(label: &str, total: usize) -> Self {
        Self::start(label, total, "{prefix} {bar:30} {pos}/{len} {elapsed} {msg}")
    }

    /// One line with no bar, for work that has no fixed end.
    pub fn open_ended(label: &str) -> Self {
        Self::start(label, 0, "{prefix} {elapsed} {pos} {wide_msg}")
    }

    fn start(label: &str, total: usize, template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::new(total as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_prefix(label.to_owned())
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(FRAME);
        }
        Self { bar, drawn: Instant::now() }
    }

    pub fn update(&mut self, summary: &Summary) {
        self.show(summary.total(), || counts(summary));
    }

    /// For work on several threads, which has only a count to show.
    pub fn count(&self, done: usize) {
        self.bar.set_position(done as u64);
    }

    /// `message` is asked for only when it is time to draw again.
    pub fn show(&mut self, position: u64, message: impl FnOnce() -> String) {
        self.bar.set_position(position);
        if self.drawn.elapsed() > FRAME {
            self.bar.set_message(anstream::adapter::strip_str(&message()).to_string());
            self.drawn = Instant::now();
        }
    }
}
