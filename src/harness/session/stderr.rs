//! The part of a process's standard error that says what went wrong.

use crate::base::text::abridged;

const LINES_SHOWN: usize = 12;
/// Of those, how many are from the very end when the message comes earlier.
const LAST_LINES: usize = 3;
const LONGEST_LINE: usize = 300;
/// How runtimes and sanitizers announce a fault, in lower case, the surest signs first.
const SIGNS: [&[&str]; 2] = [
    &["panicked at", "panic:", "sanitizer", "exception in thread", "fatal error", "assertion"],
    &["error", "exception"],
];

/// Lines to follow the description of a fault; empty if nothing was written.
///
/// Most runtimes print their message first and then a long stack trace, so the end alone would
/// show only frames.
pub(super) fn excerpt(stderr: &str) -> String {
    let lines: Vec<_> = stderr.trim_end().lines().collect();
    let joined = |lines: &[&str]| {
        lines.iter().map(|line| abridged(line, LONGEST_LINE)).collect::<Vec<_>>().join("\n")
    };
    let tail = lines.len().saturating_sub(LINES_SHOWN);
    match start_of_message(&lines) {
        _ if lines.is_empty() => String::new(),
        start if start >= tail => format!("\nits standard error ends:\n{}", joined(&lines[tail..])),
        start => format!(
            "\nits standard error has:\n{}\n…\n{}",
            joined(&lines[start..start + LINES_SHOWN - LAST_LINES]),
            joined(&lines[lines.len() - LAST_LINES..])
        ),
    }
}

/// The first line that announces a fault, or else the first of all. Frames are indented.
fn start_of_message(lines: &[&str]) -> usize {
    let has_any = |signs: &[&str], line: &str| {
        let line = line.to_lowercase();
        !line.starts_with(char::is_whitespace) && signs.iter().any(|sign| line.contains(sign))
    };
    let first_with = |signs: &&[&str]| lines.iter().position(|line| has_any(signs, line));
    SIGNS.iter().find_map(first_with).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_message_is_shown_whether_it_comes_before_the_frames_or_after() {
        let (log, frames) = ("loading\n".repeat(30), "    at error::frame\n".repeat(50));
        for (stderr, message) in [
            (format!("{log}thread 'main' panicked at a.rs:1:\nno luck\n{frames}"), "no luck"),
            (format!("{log}TypeError: no luck\n{frames}Node.js v20"), "TypeError: no luck"),
            (format!("Traceback:\n{frames}KeyError: 'luck'"), "KeyError: 'luck'"),
            (format!("lua: no luck\n{frames}"), "lua: no luck"),
        ] {
            let excerpt = excerpt(&stderr);
            assert!(excerpt.contains(message) && excerpt.lines().count() <= 15, "{excerpt}");
        }
    }
}
