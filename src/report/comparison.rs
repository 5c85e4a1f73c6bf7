//! What `diff` prints for a person.

use std::io::{self, Write};

use anstyle::Style;

use super::style::{BAD, GOOD, HEADING, NAME, NOTABLE};
use super::text::{LONGEST, cases, write_bad_exit, write_field};
use crate::base::text::{abridged, printable, printable_lines};
use crate::harness::Verdict;
use crate::harness::comparison::{Change, Comparison, Group, Pair};

const CHANGES: [(Change, &str, Style); 6] = [
    (Change::Broke, "broke", BAD),
    (Change::Worsened, "worsened", BAD),
    (Change::Changed, "changed", NOTABLE),
    (Change::Mended, "mended", GOOD),
    (Change::New, "new", NOTABLE),
    (Change::Gone, "gone", NOTABLE),
];

pub(crate) fn write(out: &mut dyn Write, comparison: &Comparison<'_>) -> io::Result<()> {
    comparison.bad_exit.iter().try_for_each(|how| write_bad_exit(out, how))?;
    let mut totals = Vec::new();
    for (change, word, style) in CHANGES {
        let mut count = 0;
        for group in comparison.groups.iter().filter(|group| group.change == change) {
            write!(out, "{0}{word}{0:#} ", style.bold())?;
            write_group(out, group)?;
            count += group.cases.len();
        }
        totals.extend((count > 0).then(|| format!("{style}{count} {word}{style:#}")));
    }
    totals.push(format!("{} unchanged", comparison.unchanged));
    let (word, style) = if comparison.worse { ("WORSE", BAD) } else { ("no worse", GOOD) };
    writeln!(out, "{0}{word}{0:#}: {1}", style.bold(), totals.join(", "))
}

fn write_group(out: &mut dyn Write, group: &Group<'_>) -> io::Result<()> {
    let tense = if matches!(group.change, Change::Mended | Change::Gone) { "was" } else { "now" };
    write!(
        out,
        "{HEADING}{}{HEADING:#}, {tense} {}",
        cases(group.cases.len() as u64),
        group.verdict
    )?;
    match group.cause {
        Some(cause) => writeln!(out, ": {NAME}{}{NAME:#}", printable(cause))?,
        None => writeln!(out)?,
    }
    let Pair { case, old, new } = group.cases[0];
    let mut field =
        |label, text: &str| write_field(out, label, &printable_lines(&abridged(text, LONGEST)));
    field("case", &case.id)?;
    field("program", &case.program())?;
    if group.verdict != Verdict::Pass {
        field("expected", &case.expected_as_shown().to_string())?;
        for (label, side) in [("old", old), ("new", new)] {
            side.iter().try_for_each(|case| field(label, &case.actual_in_lines()))?;
        }
    }
    writeln!(out)
}
