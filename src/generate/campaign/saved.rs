//! A finding as a case file.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::base::error::Result;
use crate::base::files::write_atomically;
use crate::base::text::{abridged, printable};
use crate::generate::generator::fingerprint;
use crate::harness::{Earlier, Judged};
use crate::spec::Spec;
use crate::value::{Outcome, Request, Response};

/// The id that `run` will know a finding by, once it is saved.
pub(super) fn id_of(spec: &Spec, case: &Judged) -> String {
    format!("{}/{}/{}", spec.name, topic(case), case.unlisted_verdict())
}

/// Writes a case file into a folder, and gives its path.
pub(crate) fn save(spec: &Spec, case: &Judged, folder: &Path) -> Result<PathBuf> {
    let actual = case.actual.to_string();
    let mut text = format!(
        "# The expected result is the oracle's. The implementation gave: {}\nformat = 1\n",
        printable(&abridged(&actual, 200))
    );
    add_key(&mut text, "profile", spec.profile.as_deref().unwrap_or_default());
    for (number, Earlier { request, expected }) in (1..).zip(&case.after) {
        add_case(&mut text, &format!("earlier-{number}"), request, expected);
    }
    let request = case.to_case().request;
    add_case(&mut text, &case.unlisted_verdict().to_string(), &request, &case.expected);
    let path = folder.join(format!("{}.toml", topic(case)));
    write_atomically(&path, text).map(|()| path)
}

fn topic(case: &Judged) -> String {
    format!("fuzz-{:08x}", fingerprint(&case.to_case().request) >> 32)
}

fn add_case(text: &mut String, id: &str, request: &Request, expected: &Response) {
    text.push_str("\n[[case]]\n");
    add_key(text, "id", id);
    add_key(text, "setup", &request.setup);
    add_key(text, "expr", &request.expr);
    match &expected.outcome {
        Outcome::Error(phase, _) => add_key(text, "error", &phase.to_string()),
        value => add_key(text, "value", &value.to_string()),
    }
    add_key(text, "kind", expected.error_kind.as_deref().unwrap_or_default());
    add_key(text, "stdout", &expected.stdout);
}

fn add_key(text: &mut String, key: &str, value: &str) {
    if !value.is_empty() {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{key} = {}", toml::Value::from(value));
    }
}
