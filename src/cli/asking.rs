//! `eval`, `serve` and `export`: asking the oracle.

use std::io;
use std::path::{Path, PathBuf};

use annotate_snippets::Level;

use super::validating::write_program;
use super::{Context, Exclusion, LanguageChoice, Status, complain, warn, write_data, write_styled};
use crate::base::error::Result;
use crate::base::files::{read_bounded, read_text};
use crate::base::source::Source;
use crate::harness::{Selected, Selection};
use crate::language::Language;
use crate::oracle::{Detail, serve};
use crate::report::{explanation, self_checking};
use crate::value::{Outcome, wire};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Gives the oracle's answer to one program.
    Eval {
        #[command(flatten)]
        language: LanguageChoice,
        /// Shows each step, and the rule behind it.
        #[arg(long)]
        explain: bool,
        /// Reads the program from a file.
        #[arg(long, value_name = "FILE", conflicts_with = "program")]
        file: Option<PathBuf>,
        /// Statements, the last of which gives the value; `-` reads them from standard input.
        #[arg(required_unless_present = "file", allow_hyphen_values = true)]
        program: Option<String>,
    },
    /// Runs the oracle as an implementation: requests on standard input, responses on standard
    /// output.
    Serve {
        #[command(flatten)]
        language: LanguageChoice,
    },
    /// Prints the suite as JSON Lines: each a request with its expected response.
    Export {
        #[command(flatten)]
        language: LanguageChoice,
        /// Prints a program in the language itself, which runs the cases and shows those that fail.
        #[arg(long)]
        self_checking: bool,
        /// Only the cases whose id, or one of whose rules, fits the glob. May be repeated.
        #[arg(long, value_name = "GLOB", help_heading = "Selection")]
        filter: Vec<String>,
        #[command(flatten)]
        exclusion: Exclusion,
    },
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<Status> {
        match self {
            Self::Eval { language, explain, file, program } => {
                eval(
                    &context.chosen(&language)?,
                    &read_program(file.as_deref(), program)?,
                    explain,
                )?;
            }
            Self::Serve { language } => {
                let language = context.chosen(&language)?;
                write_data(|out| serve(&language.oracle, io::stdin(), out))?;
            }
            Self::Export { language, self_checking, filter, exclusion } => {
                export(&context.chosen(&language)?, filter, &exclusion, self_checking)?;
            }
        }
        Ok(Status::AllWell)
    }
}

fn export(
    language: &Language,
    filters: Vec<String>,
    exclusion: &Exclusion,
    is_self_checking: bool,
) -> Result<()> {
    if is_self_checking {
        self_checking::template_of(language)?;
    }
    let excludes = exclusion.exclude.clone();
    let selection = Selection { filters, excludes, ..Selection::default() };
    if selection.flags().is_empty() && !is_self_checking {
        warn(&Selection::warnings_about_suite(language)?);
        return write_data(|out| language.for_each_case(|case| Ok(wire::write_line(out, &case)?)));
    }

    let Selected { cases, excluded, warnings, .. } = selection.of(language)?;
    if cases.is_empty() && (is_self_checking || !selection.flags().is_empty()) {
        return Err(selection.emptiness([language].into_iter()));
    }
    warn(&warnings);
    if is_self_checking {
        write_program(&self_checking::file(language, &cases)?)?;
    } else {
        write_data(|out| Ok(cases.iter().try_for_each(|case| wire::write_line(out, case))?))?;
    }
    exclusion.tell(excluded.len() as u64);
    Ok(())
}

/// A program from a file, from an argument, or from standard input if that argument is `-`.
pub(super) fn read_program(file: Option<&Path>, argument: Option<String>) -> Result<Source> {
    match (file, argument) {
        (Some(path), _) => read_text(path),
        (None, Some(text)) if text != "-" => Source::decode("<program>", text.as_bytes()),
        (None, _) => Source::decode(
            "<stdin>",
            &read_bounded(io::stdin().lock(), Path::new("standard input"))?,
        ),
    }
}

fn eval(language: &Language, source: &Source, explain: bool) -> Result<()> {
    let parsed = language.oracle.notation().parse_whole(&source.text);
    match &parsed {
        Err(rejection) if matches!(rejection.outcome, Outcome::Error(..)) => {
            return Err(rejection.locate(source));
        }
        Err(rejection) if explain => complain(Level::NOTE, &rejection.locate(source)),
        _ => {}
    }
    let answer =
        language.oracle.answer_parsed(parsed, if explain { Detail::Steps } else { Detail::Rules });
    answer.fault.clone().map_or(Ok(()), Err)?;
    write_styled(|out| {
        if explain {
            explanation::write_steps(out, language.spec(), &answer)?;
        }
        Ok(explanation::write_response(out, &answer.response)?)
    })
}
