//! The results of `strength`, for a person and as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::style::{BAD, FAINT, GOOD, NAME};
use super::text::write_field;
use crate::base::text::{abridged, printable, printable_lines};
use crate::language::Language;
use crate::strength::{Fate, Trial};
use crate::value::Request;

#[derive(Serialize)]
pub(crate) struct Report<'r> {
    format: u32,
    language: &'r str,
    profile: Option<&'r str>,
    /// The share of the caught ones among those and the survivors, from 0 to 1.
    strength: Option<f64>,
    summary: Summary,
    mutants: Vec<Entry<'r>>,
}

#[derive(Serialize)]
struct Summary {
    caught: usize,
    survived: usize,
    equivalent: usize,
    unviable: usize,
}

#[derive(Serialize)]
struct Entry<'r> {
    id: &'r str,
    as_if: &'r str,
    location: Option<&'r str>,
    fate: Fate,
    #[serde(skip_serializing_if = "Option::is_none")]
    caught_by: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing_case: Option<Request>,
}

impl<'r> Report<'r> {
    pub fn new(language: &'r Language, trials: &'r [Trial]) -> Self {
        let count = |fate| trials.iter().filter(|trial| trial.fate == fate).count();
        let (caught, survived) = (count(Fate::Caught), count(Fate::Survived));
        let entry = |Trial { mutant, fate, caught_by, missing_case }: &'r Trial| Entry {
            id: &mutant.id,
            as_if: &mutant.says,
            location: mutant.location.as_deref(),
            fate: *fate,
            caught_by: caught_by.as_deref(),
            missing_case: missing_case
                .as_ref()
                .map(|case| Request { id: mutant.id.clone(), ..case.request.clone() }),
        };
        Self {
            format: 1,
            language: language.name(),
            profile: language.spec().profile.as_deref(),
            strength: (caught + survived > 0).then(|| caught as f64 / (caught + survived) as f64),
            summary: Summary {
                caught,
                survived,
                equivalent: count(Fate::Equivalent),
                unviable: count(Fate::Unviable),
            },
            mutants: trials.iter().map(entry).collect(),
        }
    }

    pub fn has_survivors(&self) -> bool {
        self.summary.survived > 0
    }

    /// Each survivor, and then the totals.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for entry in self.mutants.iter().filter(|entry| entry.fate == Fate::Survived) {
            let (style, id) = (BAD.bold(), printable(entry.id));
            writeln!(out, "{style}survived{style:#} {NAME}{id}{NAME:#}")?;
            write_field(out, "as if", &printable(entry.as_if))?;
            entry
                .location
                .iter()
                .try_for_each(|place| write_field(out, "at", &printable(place)))?;
            if let Some(Request { setup, expr, .. }) = &entry.missing_case {
                let program = format!("{setup}\n{expr}");
                write_field(out, "missing", &printable_lines(&abridged(program.trim(), 400)))?;
            }
            writeln!(out)?;
        }

        let Summary { caught, survived, equivalent, unviable } = self.summary;
        let profile = self.profile.map(|name| format!(" ({name})")).unwrap_or_default();
        write!(out, "{}: ", printable(&format!("{}{profile}", self.language)))?;
        if let Some(strength) = self.strength {
            // Rounded down, so that 100% means all.
            let percent = (strength * 1000.0).floor() / 10.0;
            let style = if survived == 0 { GOOD.bold() } else { BAD.bold() };
            write!(out, "{style}{percent:.1}%{style:#}, ")?;
        }
        write!(out, "{caught} of {} mutants caught", caught + survived)?;
        writeln!(out, "{FAINT}; not counted: {equivalent} equivalent, {unviable} unviable{FAINT:#}")
    }
}
