//! `import`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use annotate_snippets::Level;

use crate::base::error::{Error, Result};
use crate::base::files::{read_bounded, read_bytes};
use crate::base::text::printable;
use crate::cli::{Context, Status, complain, write_data, write_styled};
use crate::import::draft::Draft;
use crate::import::{Import, Note, check};
use crate::spec::{LoadOptions, Spec};
use crate::value::wire;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The document; `-` reads it from standard input.
    file: PathBuf,
    /// What to print.
    #[arg(long, value_enum, default_value_t, conflicts_with = "check")]
    format: Format,
    /// Writes the draft pack into this folder, which must not have a pack yet.
    #[arg(long, value_name = "DIR", conflicts_with = "check")]
    out: Option<PathBuf>,
    /// Compares the document with this language's pack, cell by cell, and fails on any difference.
    #[arg(long, value_name = "L")]
    check: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// The draft pack as one language.toml, or with --out a summary.
    #[default]
    Text,
    /// Every cell, in the document's own words.
    Json,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let import = if self.file == Path::new("-") {
            Import::read(
                "<stdin>",
                &read_bounded(io::stdin().lock(), Path::new("standard input"))?,
            )?
        } else {
            Import::read(&self.file.display().to_string(), &read_bytes(&self.file)?)?
        };
        show_notes(&import, import.notes());
        let pack = self.check.as_deref().map(|name| context.catalog.pack(name)).transpose()?;
        if self.format == Format::Json {
            write_data(|out| Ok(wire::write_line(out, &import.report())?))?;
        }
        if import.cell_count() == 0 {
            let error =
                Error::new(format!("{} has no table or list of operand types", import.path()));
            complain(
                Level::WARNING,
                &error.hint("docs/importing.md shows the forms that are read"),
            );
            return Ok(Status::Findings);
        }
        if let Some(pack) = pack {
            return compare(&import, &Spec::load(pack, LoadOptions::default())?);
        }
        if self.format == Format::Text || self.out.is_some() {
            self.write_draft(&import)?;
        }
        Ok(Status::AllWell)
    }

    fn write_draft(&self, import: &Import) -> Result<()> {
        let draft = Draft::new(import, self.out.as_deref())?;
        show_notes(import, &draft.notes);
        let Some(folder) = &self.out else {
            return write_data(|out| Ok(out.write_all(draft.text().as_bytes())?));
        };
        draft.save(folder)?;
        if self.format == Format::Json {
            return Ok(());
        }
        let (count, name, folder) = (import.cell_count(), &draft.name, folder.display());
        let summary = format!("{count} cells are in {folder}, as the language `{name}`");
        write_styled(|out| {
            writeln!(out, "{}", printable(&summary))?;
            Ok(writeln!(out, "`opspec lint` with that folder as --pack lists what is left to do")?)
        })
    }
}

fn compare(import: &Import, spec: &Spec) -> Result<Status> {
    let findings = check::drift(import, spec);
    findings.iter().for_each(|finding| complain(Level::WARNING, finding));
    let count = import.cell_count();
    let (status, summary) = match findings.len() {
        0 => (Status::AllWell, format!("all {count} cells match {}", spec.name)),
        drift => (
            Status::Findings,
            format!("{count} cells compared with {}; differences: {drift}", spec.name),
        ),
    };
    write_styled(|out| Ok(writeln!(out, "{summary}")?)).map(|()| status)
}

fn show_notes(import: &Import, notes: &[Note]) {
    let mut stderr = io::stderr().lock();
    for Note { line, message } in notes {
        // If standard error is gone, nobody is left to tell.
        let _ = writeln!(stderr, "{}", printable(&format!("{}:{line}: {message}", import.path())));
    }
}
