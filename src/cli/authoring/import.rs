//! `import`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use annotate_snippets::Level;
use clap::ValueEnum;
use encoding_rs::Encoding;

use crate::base::error::{Error, Result};
use crate::base::files::{read_bounded, read_bytes};
use crate::base::text::printable;
use crate::cli::{Context, Status, complain, write_data, write_styled};
use crate::import::draft::Draft;
use crate::import::{self, End, Hints, Import, Note, check};
use crate::spec::{LoadOptions, Spec};
use crate::value::wire;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The document, in Markdown, HTML, reStructuredText, AsciiDoc or CSV; `-` reads it from
    /// standard input.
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
    /// The document's format, where its name and its text mislead.
    #[arg(long, value_enum, value_name = "FORMAT")]
    from: Option<import::Format>,
    /// The encoding of a document that is not Unicode, such as `windows-1251` or `shift_jis`.
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Names the operator of the table that begins on this line, as in `12=+` or `12=unary -`.
    #[arg(long, value_name = "LINE=OP", value_parser = line_and_text)]
    operator: Vec<(usize, String)>,
    /// Says whether the `first` or the `last` row of the table on this line binds most tightly.
    #[arg(long, value_name = "LINE=END", value_parser = line_and_end)]
    tightest: Vec<(usize, End)>,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or("no encoding has that name")
}

fn line_and_text(argument: &str) -> Result<(usize, String), String> {
    let parts = argument.split_once('=').filter(|(_, text)| !text.trim().is_empty());
    let parts = parts.and_then(|(line, text)| Some((line.parse().ok()?, text.trim().to_owned())));
    parts.ok_or_else(|| "it needs a line number, then `=`, then a value".to_owned())
}

fn line_and_end(argument: &str) -> Result<(usize, End), String> {
    let (line, end) = line_and_text(argument)?;
    Ok((line, End::from_str(&end, true).map_err(|_| "the end is `first` or `last`")?))
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    /// The draft pack as one language.toml, or with --out a summary.
    #[default]
    Text,
    /// Every cell and level, in the document's own words.
    Json,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let (operators, tightest) = (self.operator.clone(), self.tightest.clone());
        let hints = Hints { format: self.from, encoding: self.encoding, operators, tightest };
        let import = if self.file == Path::new("-") {
            let bytes = read_bounded(io::stdin().lock(), Path::new("standard input"))?;
            Import::read("<stdin>", &bytes, &hints)?
        } else {
            Import::read(&self.file.display().to_string(), &read_bytes(&self.file)?, &hints)?
        };
        show_notes(&import, import.notes());
        let pack = self.check.as_deref().map(|name| context.catalog.pack(name)).transpose()?;
        if self.format == Format::Json {
            write_data(|out| Ok(wire::write_line(out, &import.report())?))?;
        }
        if import.is_empty() {
            let error = Error::new(format!(
                "{} has no table or list of operand types or precedence",
                import.path()
            ));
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
        let (contents, name, folder) = (import.contents(), &draft.name, folder.display());
        let summary = format!("{contents} are in {folder}, as the language `{name}`");
        write_styled(|out| {
            writeln!(out, "{}", printable(&summary))?;
            Ok(writeln!(out, "`opspec lint` with that folder as --pack lists what is left to do")?)
        })
    }
}

fn compare(import: &Import, spec: &Spec) -> Result<Status> {
    let findings = check::drift(import, spec);
    findings.iter().for_each(|finding| complain(Level::WARNING, finding));
    let contents = import.contents();
    let (status, summary) = match findings.len() {
        0 => (Status::AllWell, format!("all {contents} match {}", spec.name)),
        drift => (
            Status::Findings,
            format!("{contents} compared with {}; differences: {drift}", spec.name),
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
