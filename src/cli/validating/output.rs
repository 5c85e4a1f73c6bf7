//! `--format`, and printing reports in it.

use std::io::{IsTerminal, Write};

use serde::Serialize;

use crate::base::error::{Error, Result};
use crate::base::text::printable_lines;
use crate::cli::{Status, write_data, write_styled};
use crate::harness::Report;
use crate::language::Language;
use crate::report::{junit, standalone, tap, text};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(in crate::cli) enum Format {
    /// Failures grouped by cause, for a person.
    #[default]
    Text,
    /// One document with every case.
    Json,
    /// JUnit XML.
    Junit,
    /// The Test Anything Protocol.
    Tap,
    /// Each new finding as a few lines that run without opspec, for a bug report.
    Standalone,
}

/// For the findings of `fuzz` and `reduce`.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(in crate::cli) enum FindingFormat {
    /// For a person.
    #[default]
    Text,
    /// One document.
    Json,
    /// Each new finding as a few lines that run without opspec, for a bug report.
    Standalone,
}

/// For what is not a list of tests.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(in crate::cli) enum PlainFormat {
    /// For a person.
    #[default]
    Text,
    /// One document.
    Json,
}

impl From<FindingFormat> for Format {
    fn from(format: FindingFormat) -> Self {
        match format {
            FindingFormat::Text => Self::Text,
            FindingFormat::Json => Self::Json,
            FindingFormat::Standalone => Self::Standalone,
        }
    }
}

impl Format {
    /// An error if a report could not be printed, so that no run is made in vain.
    pub fn check(self, language: &Language) -> Result<()> {
        if self == Self::Standalone { standalone::program_of(language).map(drop) } else { Ok(()) }
    }

    /// Prints a report. The text form quotes the rules of those of its languages that are given.
    pub fn print(self, report: &Report, languages: &[&Language]) -> Result<()> {
        let specs: Vec<_> = languages.iter().map(|language| language.spec()).collect();
        let data = |write: fn(&mut dyn Write, &Report) -> std::io::Result<()>| {
            write_data(|out| Ok(write(out, report)?))
        };
        unless_unread(match self {
            Self::Text => write_styled(|out| Ok(text::write(out, report, &specs)?)),
            Self::Json => write_json(report),
            Self::Junit => data(junit::write),
            Self::Tap => data(tap::write),
            Self::Standalone => {
                let mut lines = Vec::new();
                standalone::write(&mut lines, report, languages)?;
                write_program(&String::from_utf8_lossy(&lines))
            }
        })
    }
}

/// Byte for byte, so that it runs, except that a terminal is shown any control characters.
pub(in crate::cli) fn write_program(text: &str) -> Result<()> {
    let shown = std::io::stdout().is_terminal().then(|| printable_lines(text));
    write_data(|out| Ok(out.write_all(shown.as_deref().unwrap_or(text).as_bytes())?))
}

/// One line, which may be too long to hold in memory a second time.
pub(in crate::cli) fn write_json(document: &impl Serialize) -> Result<()> {
    write_data(|out| {
        serde_json::to_writer(&mut *out, document).map_err(std::io::Error::from)?;
        Ok(writeln!(out)?)
    })
}

/// A reader that goes away, as `head` does, must not turn a failed run into a success.
pub(in crate::cli) fn unless_unread(printed: Result<()>) -> Result<()> {
    printed.or_else(|error| if error.is_closed_pipe() { Ok(()) } else { Err(error) })
}

/// A run that was cut short with no failure has not shown that all is well.
pub(super) fn status_of(report: &Report) -> Result<Status> {
    match (report.fails(), report.complete) {
        (true, _) => Ok(Status::Findings),
        (false, true) => Ok(Status::AllWell),
        (false, false) => Err(Error::new("the run is not complete")),
    }
}
