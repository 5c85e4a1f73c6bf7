//! Which real implementations this machine has.

use std::io::{self, Write};

use super::command;
use super::style::{FAINT, HEADING};
use crate::base::catalog::Catalog;
use crate::base::text::printable;
use crate::harness::Adapter;

/// Each implementation that is found, with the command that validates it, and then the others'
/// names.
pub(crate) fn write(out: &mut dyn Write, catalog: &Catalog, packs: &[String]) -> io::Result<()> {
    let is_found =
        |name: &&String| Adapter::find(catalog, name).is_ok_and(|adapter| adapter.is_found());
    let (found, missing): (Vec<_>, Vec<_>) = catalog.adapters.keys().partition(is_found);
    let title = if found.is_empty() { "No real implementation is" } else { "Real implementations" };
    writeln!(out, "\n{HEADING}{title} found on this machine{HEADING:#}")?;
    let width = found.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for name in found {
        let command = command::pasteable("run", packs, &["--impl", name]);
        writeln!(out, "  {:width$}  {command}", printable(name))?;
    }
    if !missing.is_empty() {
        let names: Vec<_> = missing.into_iter().map(|name| printable(name)).collect();
        writeln!(out, "{FAINT}With --impl NAME --at PATH: {}{FAINT:#}", names.join(", "))?;
    }
    writeln!(
        out,
        "{FAINT}Your own: {}{FAINT:#}",
        command::pasteable("run", packs, &["--lang", "L", "--", "COMMAND"])
    )
}
