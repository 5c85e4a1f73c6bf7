//! Arguments in, library calls, exit status out.

mod arguments;
mod asking;
mod authoring;
mod fuzzing;
mod reading;
mod validating;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{Level, Renderer};
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::base::catalog::Catalog;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::language::Language;
use crate::spec::LoadOptions;

/// A conformance suite and reference oracle for the operators of programming languages.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 all well; 1 departures or findings; 2 could not do the job."
)]
struct Arguments {
    /// Adds or replaces languages, cases and adapters from a folder. May be repeated.
    #[arg(long, global = true, value_name = "DIR", display_order = 100)]
    pack: Vec<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Validating(validating::Command),
    #[command(flatten)]
    Asking(asking::Command),
    #[command(flatten)]
    Fuzzing(fuzzing::Command),
    #[command(flatten)]
    Reading(reading::Command),
    #[command(flatten)]
    Authoring(authoring::Command),
    /// Prints a completion script for a shell.
    Completions { shell: clap_complete::Shell },
}

/// How a command that did its job ends.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    AllWell,
    Findings,
}

/// What every command is given.
struct Context {
    catalog: Catalog,
    /// The `--pack` arguments, for printing a command that reruns something.
    packs: Vec<PathBuf>,
}

/// `--lang` and `--profile`, for a command that works on one language.
#[derive(Args)]
struct LanguageChoice {
    /// The language; `opspec list` names them. Optional if --pack brings just one, or --profile
    /// tells.
    #[arg(long, short, value_name = "L")]
    lang: Option<String>,
    /// Follows one real implementation in place of the document alone.
    #[arg(long, short, value_name = "P")]
    profile: Option<String>,
}

/// `--exclude`.
#[derive(Args)]
struct Exclusion {
    /// Leaves out the cases whose id, or one of whose rules, fits the glob. May be repeated.
    #[arg(long, value_name = "GLOB", help_heading = "Selection")]
    exclude: Vec<String>,
}

impl Exclusion {
    /// For a command whose output has no place for the count.
    fn tell(&self, excluded: u64) {
        if !self.exclude.is_empty() {
            complain(Level::NOTE, &Error::new(format!("{excluded} excluded")));
        }
    }
}

impl Context {
    fn language(&self, name: &str, profile: Option<&str>) -> Result<Language> {
        Language::open(self.catalog.pack(name)?, LoadOptions { profile, ..LoadOptions::default() })
    }

    fn chosen(&self, choice: &LanguageChoice) -> Result<Language> {
        let name = choice
            .lang
            .as_deref()
            .or_else(|| self.catalog.implied_language(choice.profile.as_deref()));
        let name = name.ok_or_else(|| {
            Error::new("no language is named")
                .hint(format!("add --lang with one of {}", quoted(self.catalog.packs.keys())))
        })?;
        self.language(name, choice.profile.as_deref())
    }
}

/// Runs the command line. It is not part of the library's interface.
pub fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    match execute(arguments::parse(&words).unwrap_or_else(|error| error.exit())) {
        Ok(Status::AllWell) => ExitCode::SUCCESS,
        Ok(Status::Findings) => ExitCode::from(1),
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            complain(Level::ERROR, &error);
            ExitCode::from(2)
        }
    }
}

fn execute(arguments: Arguments) -> Result<Status> {
    let context = Context { catalog: Catalog::new(&arguments.pack)?, packs: arguments.pack };
    warn(&context.catalog.warnings);
    match arguments.command {
        Command::Validating(command) => command.execute(&context),
        Command::Asking(command) => command.execute(&context),
        Command::Fuzzing(command) => command.execute(&context),
        Command::Reading(command) => command.execute(&context),
        Command::Authoring(command) => command.execute(&context),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "opspec", &mut script);
            write_data(|out| Ok(out.write_all(&script)?)).map(|()| Status::AllWell)
        }
    }
}

/// Shows an error, a warning or a note on standard error.
fn complain(level: Level<'_>, error: &Error) {
    // If standard error is gone too, nobody is left to tell.
    let _ = writeln!(anstream::stderr(), "{}", error.render(level, &Renderer::styled()));
}

fn warn<'e>(warnings: impl IntoIterator<Item = &'e Error>) {
    warnings.into_iter().for_each(|warning| complain(Level::WARNING, warning));
}

/// Writes text for people. Styles are dropped for a pipe and under `NO_COLOR`.
fn write_styled<T>(write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    write_buffered(anstream::stdout().lock(), write)
}

/// Writes data for programs, byte for byte.
fn write_data<T>(write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    write_buffered(io::stdout().lock(), write)
}

fn write_buffered<T>(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let mut out = BufWriter::with_capacity(1 << 16, stream);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}
