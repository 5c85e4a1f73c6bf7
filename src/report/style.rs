//! The few styles that all terminal output shares. Write them as `{STYLE}text{STYLE:#}`.

use anstyle::{AnsiColor, Style};

pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const BAD: Style = AnsiColor::Red.on_default();
pub(crate) const NOTABLE: Style = AnsiColor::Yellow.on_default();
/// Ids of rules and cases.
pub(crate) const NAME: Style = AnsiColor::Cyan.on_default();
