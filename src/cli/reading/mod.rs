//! `list`, `table`, `errata`, `compare` and `site`.

use std::path::PathBuf;

use clap::ValueEnum;
use indexmap::IndexSet;
use serde::Serialize;

use super::{Context, Status, write_data, write_styled};
use crate::base::error::Result;
use crate::language::Language;
use crate::render::terminal::{Draw, Page};
use crate::render::view::{Comparison, Errata, Listing, Tables, Vocabulary};
use crate::render::{csv, json, markdown, site};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Lists the languages and implementations, or one language's types and operators.
    List {
        /// A language.
        #[arg(value_name = "L")]
        language: Option<String>,
        /// How to print it.
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Draws a language's tables, or one operator's.
    Table {
        #[command(flatten)]
        subject: Subject,
        /// An operator as it is written or named (`+`, `add`), or the id of a table.
        #[arg(value_name = "OP", allow_hyphen_values = true)]
        operator: Option<String>,
        /// How to print them.
        #[arg(long, value_enum, default_value_t)]
        format: TableFormat,
    },
    /// Shows the mistakes in a language's document, and the points that it leaves open.
    Errata {
        #[command(flatten)]
        subject: Subject,
        /// How to print them.
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Shows one operation in every language, by types (`/ int int`) or by values (`/ 7 2`).
    Compare {
        /// An operator as any of the languages writes or names it.
        #[arg(value_name = "OP", allow_hyphen_values = true)]
        operator: String,
        /// A type, or a value such as 7, -2.5, '"text"', true or '[1, 2]'.
        #[arg(allow_hyphen_values = true)]
        left: String,
        /// The same for the second operand, if there is one.
        #[arg(allow_hyphen_values = true)]
        right: Option<String>,
        #[command(flatten)]
        only: Only,
        /// How to print it.
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Writes the tables, and the results of runs, as static web pages.
    Site {
        /// The folder to write to.
        #[arg(long, short, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        only: Only,
        /// What `opspec run --format json` printed.
        #[arg(value_name = "REPORT.json")]
        reports: Vec<PathBuf>,
    },
}

#[derive(Default, clap::Args)]
pub(super) struct Only {
    /// Only this language. May be repeated.
    #[arg(long, short, value_name = "L")]
    lang: Vec<String>,
}

#[derive(clap::Args)]
pub(super) struct Subject {
    /// The language; `opspec list` names them.
    #[arg(value_name = "L")]
    language: String,
    /// Follows one real implementation in place of the document alone.
    #[arg(long, short, value_name = "P")]
    profile: Option<String>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum TableFormat {
    #[default]
    Text,
    Markdown,
    Csv,
    Json,
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::List { language: None, format } => {
                show(&Listing::new(&context.catalog, &Only::default().load(context)?)?, format)
            }
            Self::List { language: Some(name), format } => {
                show(&Vocabulary::new(context.language(&name, None)?.spec()), format)
            }
            Self::Table { subject, operator, format } => {
                show_tables(&Tables::new(&subject.load(context)?, operator.as_deref())?, format)
            }
            Self::Errata { subject, format } => {
                show(&Errata::new(&subject.load(context)?)?, format)
            }
            Self::Compare { operator, left, right, only, format } => {
                let operands: Vec<_> = [left].into_iter().chain(right).collect();
                show(&Comparison::new(&only.load(context)?, &operator, &operands)?, format)
            }
            Self::Site { out, only, reports } => {
                let front = site::write(&out, &only.load(context)?, &reports)?;
                write_data(|out| Ok(writeln!(out, "{}", front.display())?))
            }
        }?;
        Ok(Status::AllWell)
    }
}

impl Subject {
    fn load(&self, context: &Context) -> Result<Language> {
        context.language(&self.language, self.profile.as_deref())
    }
}

impl Only {
    /// The languages in the order in which they are named, or all if none is.
    fn load(&self, context: &Context) -> Result<Vec<Language>> {
        let all = context.catalog.packs.keys().filter(|_| self.lang.is_empty());
        let names: IndexSet<_> = self.lang.iter().chain(all).collect();
        names.into_iter().map(|name| context.language(name, None)).collect()
    }
}

fn show(view: &(impl Draw + Serialize), format: Format) -> Result<()> {
    match format {
        Format::Json => write_data(|out| Ok(json::write(out, view)?)),
        Format::Text => {
            let mut page = Page::for_stdout();
            view.draw(&mut page);
            write_styled(|out| Ok(page.write(out)?))
        }
    }
}

fn show_tables(tables: &Tables, format: TableFormat) -> Result<()> {
    match format {
        TableFormat::Text => show(tables, Format::Text),
        TableFormat::Json => show(tables, Format::Json),
        TableFormat::Markdown => write_data(|out| Ok(markdown::write(out, tables)?)),
        TableFormat::Csv => write_data(|out| Ok(csv::write(out, tables)?)),
    }
}
