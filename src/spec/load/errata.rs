//! Applies the errata, and ties each to its rules.

use globset::Glob;

use super::file::{ErratumEntry, Loaded, Text};
use super::grid::Word;
use crate::base::error::Result;
use crate::base::text::nearest;
use crate::spec::{Basis, Erratum, ErratumId, RuleId, Spec};

/// An erratum's replacement of the word in one cell.
pub(super) struct Correction<'f> {
    /// The cell's id, without the language.
    pub cell: &'f str,
    printed: &'f str,
    word: Word<'f>,
}

impl<'f> Correction<'f> {
    pub fn replace(&self, spec: &Spec, in_grid: &Word<'_>) -> Result<&Word<'f>> {
        if in_grid.text == self.printed {
            return Ok(&self.word);
        }
        let message = format!(
            "an erratum says that this cell is printed as `{}`, not `{}`",
            self.printed, in_grid.text
        );
        Err(spec
            .error(&in_grid.origin, message)
            .hint("a table keeps what the document prints; change or drop the erratum"))
    }
}

fn entries(files: &[Loaded]) -> impl Iterator<Item = (&Loaded, &ErratumEntry)> {
    files.iter().flat_map(|file| file.content.erratum.iter().map(move |entry| (file, entry)))
}

pub(super) fn corrections(files: &[Loaded]) -> Vec<Correction<'_>> {
    let mut corrections = Vec::new();
    for (file, entry) in entries(files) {
        corrections.extend(entry.cells.iter().map(|cell| Correction {
            cell: cell.get_ref(),
            printed: &entry.printed,
            word: Word { text: &entry.correction, origin: file.origin(entry.id.span()) },
        }));
    }
    corrections
}

pub(super) fn read(spec: &mut Spec, files: &[Loaded], switched_off: bool) -> Result<()> {
    for (file, entry) in entries(files) {
        let origin = file.origin(entry.id.span());
        let mut rules = Vec::new();
        for pattern in entry.cells.iter().chain(&entry.rules) {
            rules.extend(matching(spec, file, pattern)?);
        }
        let id = ErratumId(spec.errata.len());
        for rule in rules.iter().filter(|_| !switched_off) {
            let rule = &mut spec.rules[rule.0];
            rule.errata.push(id);
            // A misprinted example leaves the rule beside it as it was stated.
            if rule.basis != Basis::Observed && entry.example.is_none() {
                rule.basis = Basis::Erratum;
            }
        }
        let erratum = Erratum {
            id: entry.id.get_ref().clone(),
            section: spec.section_at(&origin, &[&entry.section, &file.content.section])?,
            printed: entry.printed.clone(),
            correction: entry.correction.clone(),
            reason: entry.reason.clone(),
            rules,
            example: entry
                .example
                .as_ref()
                .map(|example| (example.case.clone(), example.printed.clone())),
            origin,
        };
        spec.errata.push(erratum);
    }
    Ok(())
}

/// The rules whose own id or clause's id, without the language, matches `pattern`.
fn matching(spec: &Spec, file: &Loaded, pattern: &Text) -> Result<Vec<RuleId>> {
    let origin = file.origin(pattern.span());
    let full = format!("{}/{pattern}", spec.name);
    let glob = full.contains(['*', '{']).then(|| Glob::new(&full)).transpose();
    let glob = glob
        .map_err(|error| spec.error(&origin, error.to_string()))?
        .map(|glob| glob.compile_matcher());
    let matches = |id: &str| glob.as_ref().map_or(id == full, |glob| glob.is_match(id));
    let rules: Vec<_> = spec
        .rule_ids()
        .filter(|&rule| matches(&spec[rule].id) || matches(&spec.clause_of(rule).id))
        .collect();
    // A profile may have replaced every cell of a clause.
    if rules.is_empty() && spec.profile.is_none() {
        let ids = spec.rules.iter().map(|rule| &rule.id[spec.name.len() + 1..]);
        return Err(spec
            .error(&origin, format!("no rule matches `{pattern}`"))
            .hint(nearest(pattern.get_ref(), ids)));
    }
    Ok(rules)
}
