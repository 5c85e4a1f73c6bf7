//! `--format`, and printing reports in it.

use std::io::Write;

use serde::Serialize;

use crate::base::error::{Error, Result};
use crate::cli::{Status, write_data, write_styled};
use crate::harness::Report;
use crate::report::{junit, tap, text};
use crate::spec::Spec;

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

impl From<PlainFormat> for Format {
    fn from(format: PlainFormat) -> Self {
        match format {
            PlainFormat::Text => Self::Text,
            PlainFormat::Json => Self::Json,
        }
    }
}

impl Format {
    /// Prints a report. The text form quotes the rules of those languages that are in `specs`.
    pub fn print(self, report: &Report, specs: &[&Spec]) -> Result<()> {
        let data = |write: fn(&mut dyn Write, &Report) -> std::io::Result<()>| {
            write_data(|out| Ok(write(out, report)?))
        };
        unless_unread(match self {
            Self::Text => write_styled(|out| Ok(text::write(out, report, specs)?)),
            Self::Json => write_json(report),
            Self::Junit => data(junit::write),
            Self::Tap => data(tap::write),
        })
    }
}

/// One line, which may be too long to hold in memory a second time.
pub(super) fn write_json(document: &impl Serialize) -> Result<()> {
    write_data(|out| {
        serde_json::to_writer(&mut *out, document).map_err(std::io::Error::from)?;
        Ok(writeln!(out)?)
    })
}

/// A reader that goes away, as `head` does, must not turn a failed run into a success.
pub(super) fn unless_unread(printed: Result<()>) -> Result<()> {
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
