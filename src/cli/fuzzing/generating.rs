//! `gen`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::parallel::cores;
use crate::cli::{Context, Exclusion, LanguageChoice, Status, write_data};
use crate::generate::Generator;
use crate::generate::campaign::Programs;
use crate::generate::stream::Stream;
use crate::harness::Patterns;
use crate::language::Language;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    language: LanguageChoice,
    /// The same seed gives the same cases.
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How many cases.
    #[arg(long, value_name = "N", default_value_t = 100)]
    count: u64,
    #[command(flatten)]
    filter: FilterFlags,
    #[command(flatten)]
    exclusion: Exclusion,
    /// Writes each program to a file in this folder, with its case in a .json file beside it.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The extension of those programs' files [default: the language's name]
    #[arg(long, value_name = "EXT", requires = "out")]
    extension: Option<String>,
    /// How many threads; it does not change the output [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// What the programs must use.
#[derive(clap::Args)]
pub(super) struct FilterFlags {
    /// Only programs that use this operator, by its name or symbol. May be repeated.
    #[arg(long, value_name = "OP", allow_hyphen_values = true)]
    operator: Vec<String>,
    /// Only programs that use a rule whose id matches, such as 'add/int/*'. May be repeated.
    #[arg(long, value_name = "GLOB")]
    rule: Vec<String>,
}

impl FilterFlags {
    pub fn generator<'l>(&self, language: &'l Language) -> Result<Generator<'l>> {
        Generator::new(language)?.filtered(&self.operator, &self.rule)
    }

    pub fn flags(&self) -> Vec<String> {
        let operators = self.operator.iter().map(|name| format!("--operator {name}"));
        operators.chain(self.rule.iter().map(|glob| format!("--rule {glob}"))).collect()
    }
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let language = context.chosen(&self.language)?;
        let stream = Stream { generator: &self.filter.generator(&language)?, seed: self.seed };
        let excluded = &Patterns::new(&self.exclusion.exclude, &[])?;
        let programs = Programs { spec: language.spec(), stream, excluded };
        let jobs = self.jobs.unwrap_or_else(cores);
        let extension = self.extension.as_deref().unwrap_or(language.name());
        self.exclusion.tell(match &self.out {
            Some(folder) => programs.write_files(self.count, jobs, folder, extension)?,
            None => write_data(|out| programs.write_lines(self.count, jobs, out))?,
        });
        Ok(Status::AllWell)
    }
}
