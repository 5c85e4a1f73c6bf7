//! Tells a document's format by its name or its text, and names those that are not read.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::import::words::is_among;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Markdown,
    Html,
    Rst,
    Asciidoc,
    Csv,
}

const EXTENSIONS: [(Format, &str); 5] = [
    (Format::Markdown, "md markdown mdx mkd mdown qmd rmd"),
    (Format::Html, "html htm xhtml"),
    (Format::Rst, "rst rest"),
    (Format::Asciidoc, "adoc asciidoc asc"),
    (Format::Csv, "csv tsv"),
];

/// Formats that are not read: the name, the extensions, and what only their lines begin with.
const UNREAD: [(&str, &str, &[&str]); 14] = [
    ("DocBook", "dbk docbook sgml", &["<tgroup", "<informaltable", "<sect1", "<para>"]),
    ("XML", "xml dita", &[]),
    ("LaTeX", "tex ltx", &["\\documentclass", "\\begin{tabular", "\\section{"]),
    ("Texinfo", "texi texinfo", &["@multitable", "@node "]),
    ("roff", "man roff 1 3 5 7", &[".TH ", ".SH "]),
    ("POD", "pod rakudoc", &["=head1 "]),
    ("Org", "org", &["#+TITLE:", "#+title:"]),
    ("wiki markup", "wiki mediawiki textile", &["{| class="]),
    ("RTF", "rtf", &["{\\rtf"]),
    ("Typst", "typ", &[]),
    ("JSON or YAML", "json ipynb yaml yml", &[]),
    ("PDF", "pdf", &["%PDF-"]),
    ("a word processor's format", "doc docx odt epub", &[]),
    ("a spreadsheet's own format", "xls xlsx ods numbers", &[]),
];

impl Format {
    pub(in crate::import) fn of(source: &Source) -> Result<Self> {
        let extension = extension(&source.path);
        let named = EXTENSIONS.iter().find(|(_, known)| is_among(known, &extension));
        let begins = |starts: &[&str]| {
            let mut lines = source.text.lines().map(str::trim_start);
            lines.any(|line| starts.iter().any(|start| line.starts_with(start)))
        };
        let opening = source.text.trim_start().chars().take(400).collect::<String>().to_lowercase();
        let is_page = opening.starts_with('<')
            && ["<html", "<!doctype html"].iter().any(|tag| opening.contains(tag));
        match named {
            Some((Self::Markdown, _)) | None if is_page => return Ok(Self::Html),
            Some((format, _)) => return Ok(*format),
            None if begins(&["```"]) && !begins(&[".. "]) => return Ok(Self::Markdown),
            None => {}
        }

        let by_text = UNREAD.iter().find(|(_, _, starts)| begins(starts));
        if let Some((name, ..)) = by_text.or_else(|| unread_extension(&source.path)) {
            return Err(unread(&source.path, name));
        }
        let is_simple_table = |line: &str| super::drawn::simple_columns(line).is_some();
        Ok(match () {
            () if opening.starts_with("<?xml") => Self::Html,
            () if begins(&["|===", "[cols="]) || opening.starts_with("= ") => Self::Asciidoc,
            () if begins(&[".. ", "+=="]) && !begins(&["# ", "## "]) => Self::Rst,
            () if source.text.lines().any(is_simple_table) => Self::Rst,
            () if source.text.contains("``") && begins(&["===", "~~~"]) => Self::Rst,
            () if super::spreadsheet::is_likely(&source.text) => Self::Csv,
            () => Self::Markdown,
        })
    }
}

/// The error for a file that is not text.
pub(in crate::import) fn refuse_binary(path: &str, bytes: &[u8]) -> Error {
    match unread_extension(path) {
        _ if bytes.starts_with(b"%PDF-") => unread(path, "PDF"),
        Some((name, ..)) => unread(path, name),
        None => Error::new(format!("{path} is not a text file")).hint(HINT),
    }
}

const HINT: &str = "import reads Markdown, HTML, reStructuredText, AsciiDoc and CSV; convert the \
                    document to one of them, or name its format with --from";

fn unread(path: &str, format: &str) -> Error {
    Error::new(format!("{path} is in {format}, which is not read")).hint(HINT)
}

fn unread_extension(path: &str) -> Option<&(&str, &str, &[&str])> {
    UNREAD.iter().find(|(_, known, _)| is_among(known, &extension(path)))
}

/// Sphinx publishes its sources as `NAME.rst.txt`.
fn extension(path: &str) -> String {
    let path = Path::new(path.strip_suffix(".txt").unwrap_or(path));
    path.extension().unwrap_or_default().to_string_lossy().into_owned()
}
