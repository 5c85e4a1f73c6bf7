//! Adds the programs that a search has found to a case file, marked as derived.

use std::fmt::Write;
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::files::{read_text, write_atomically};
use crate::base::source::Source;
use crate::base::text::stable_hash;
use crate::language::Language;
use crate::suite::{Case, written};

const HEADING: &str =
    "# Programs that `opspec strength` found to catch a mutant. The oracle gives their results.\n";

/// An error if cases could not be added to the file, so that no search is made in vain.
pub(crate) fn check_destination(language: &Language, path: &Path) -> Result<()> {
    with_entries(language, path, &entry("probe", "", "")).map(drop)
}

/// Says how many programs were new to the file.
pub(crate) fn save(language: &Language, path: &Path, cases: &[&Case]) -> Result<usize> {
    let (old, mut entries, mut count) = (text_so_far(language, path)?, String::new(), 0);
    for (setup, expr) in cases.iter().map(|case| case.program()) {
        let id = format!("{:08x}", stable_hash(&format!("{setup}\n{expr}")) >> 32);
        if !old.contains(&id) && !entries.contains(&id) {
            entries += &entry(&id, setup, expr);
            count += 1;
        }
    }
    if count > 0 {
        write_atomically(path, with_entries(language, path, &entries)?)?;
    }
    Ok(count)
}

fn entry(id: &str, setup: &str, expr: &str) -> String {
    let mut entry = "\n[[derived]]\n".to_owned();
    for (key, text) in [("id", id), ("setup", setup), ("expr", expr)] {
        if key != "setup" || !text.is_empty() {
            // Writing to a string cannot fail.
            let _ = writeln!(entry, "{key} = {}", toml::Value::from(text));
        }
    }
    entry
}

fn text_so_far(language: &Language, path: &Path) -> Result<String> {
    if path.exists() {
        return Ok(read_text(path)?.text.trim_end().to_owned() + "\n");
    }
    let profile = language.spec().profile.as_deref().map(toml::Value::from);
    let profile = profile.map(|name| format!("profile = {name}\n")).unwrap_or_default();
    Ok(format!("{HEADING}format = 2\n{profile}"))
}

/// The file's text and then `entries`, if that is a case file for this profile.
fn with_entries(language: &Language, path: &Path, entries: &str) -> Result<String> {
    let text = text_so_far(language, path)? + entries;
    let source = Source::new(path.display().to_string(), text.as_str());
    let contents = written::read(&language.oracle, "", source)
        .map_err(|error| error.hint("save to a new file, or to one that `strength` has written"))?;
    if contents.derived.iter().any(|program| program.profile != language.spec().profile) {
        return Err(Error::new(format!("{} is for another profile", path.display()))
            .hint("keep one file for each profile"));
    }
    Ok(text)
}
