//! `reduce`.

use std::path::PathBuf;

use super::named_target;
use super::output::Output;
use crate::base::error::Result;
use crate::cli::asking::read_program;
use crate::cli::validating::{FindingFormat, Format, ImplementationChoice};
use crate::cli::{Context, LanguageChoice, Status};
use crate::generate::Generator;
use crate::generate::campaign::reduce_program;
use crate::harness::Report;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    language: LanguageChoice,
    /// Reads the program from a file.
    #[arg(long, value_name = "FILE", conflicts_with = "program")]
    file: Option<PathBuf>,
    /// Saves the result in this folder, as a file for `run --cases`.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How to print the result.
    #[arg(long, value_enum, default_value_t)]
    format: FindingFormat,
    /// Statements, the last of which gives the value; `-` reads them from standard input.
    #[arg(required_unless_present = "file", allow_hyphen_values = true)]
    program: Option<String>,
    #[command(flatten)]
    implementation: ImplementationChoice,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let source = read_program(self.file.as_deref(), self.program)?;
        let target = named_target(context, &self.language, &self.implementation)?;
        Format::from(self.format).check(&target.language)?;
        let finding = reduce_program(&Generator::new(&target.language)?, &target.runner, &source)?;
        let summary = [finding.case.verdict].into_iter().collect();
        let report =
            Report { selected: 1, complete: finding.is_reduced, summary, ..target.report() };
        let output = Output { language: &target.language, report, findings: vec![finding] };
        output.save_and_print(self.out.as_deref(), self.format)
    }
}
