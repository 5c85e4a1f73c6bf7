//! Expected against actual, where they are too long to compare by eye.

use std::time::{Duration, Instant};

use similar::algorithms::{Capture, Replace, myers};
use similar::{ChangeTag, DiffOp, group_diff_ops};

use super::style::{BAD, FAINT, GOOD};
use crate::base::text::{abridged, printable};
use crate::value::{Outcome, Response, Value};

const SHORT: usize = 60;
const LINES_SHOWN: usize = 24;

/// Styled lines of a diff, or `None` if the two are better shown whole.
pub(super) fn lines(expected: &Response, actual: &Response) -> Option<Vec<String>> {
    let is_long = |response: &Response| response.to_string().chars().count() > SHORT;
    let (old, new) = (spread(expected)?, spread(actual)?);
    if !(is_long(expected) || is_long(actual)) {
        return None;
    }
    let [old, new] = [&old, &new].map(|text| Vec::from_iter(text.lines()));
    let mut lines = vec![format!("{GOOD}- expected{GOOD:#}  {BAD}+ actual{BAD:#}")];
    for (index, hunk) in group_diff_ops(edits(&old, &new), 2).iter().enumerate() {
        lines.extend((index > 0).then(|| format!("{FAINT}  …{FAINT:#}")));
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            let text = abridged(change.value(), 200);
            lines.push(match change.tag() {
                ChangeTag::Delete => format!("{GOOD}- {text}{GOOD:#}"),
                ChangeTag::Insert => format!("{BAD}+ {text}{BAD:#}"),
                ChangeTag::Equal => format!("  {text}"),
            });
        }
    }
    if lines.len() > LINES_SHOWN {
        let more = lines.split_off(LINES_SHOWN).len();
        lines.push(format!("{FAINT}  and {more} more lines{FAINT:#}"));
    }
    Some(lines)
}

/// It names one algorithm, since `TextDiff` has them all, which slows the build.
fn edits(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let deadline = Instant::now().checked_add(Duration::from_secs(1));
    let mut found = Replace::new(Capture::new());
    let Ok(()) =
        myers::diff_deadline_raw(&mut found, old, 0..old.len(), new, 0..new.len(), deadline);
    found.into_inner().into_ops()
}

/// A value and what was printed, as short printable lines.
fn spread(response: &Response) -> Option<String> {
    let Outcome::Value(value) = &response.outcome else { return None };
    let (whole, mut text) = (value.to_string(), String::new());
    let mut push = |label: &str, piece: &str| {
        let characters: Vec<_> = piece.chars().collect();
        for row in characters.chunks(SHORT) {
            text.extend([label, &String::from_iter(row), "\n"]);
        }
    };
    match value {
        Value::String(_) => whole.split_inclusive("\\n").for_each(|line| push("", line)),
        _ => whole.split_inclusive(", ").for_each(|item| push("", item.trim_end())),
    }
    response.stdout.split_inclusive('\n').for_each(|line| push("printing ", &printable(line)));
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_part_of_a_long_value_that_differs_is_shown() {
        let list =
            |odd| Value::List((0..40).map(|n| Value::from(n + i64::from(n == odd))).collect());
        let shown = lines(&list(-1).into(), &list(20).into()).unwrap().join("\n");
        assert!(shown.contains("- 20,") && shown.contains("+ 21,") && !shown.contains("30"));
        assert_eq!(lines(&Value::from(1).into(), &Value::from(2).into()), None);
    }
}
