//! `strength`.

use std::path::PathBuf;

use annotate_snippets::Level;

use crate::base::error::{Error, Result};
use crate::cli::validating::{PlainFormat, unless_unread, write_json};
use crate::cli::{Context, LanguageChoice, Status, complain, warn, write_styled};
use crate::report::progress::Progress;
use crate::report::strength::Report;
use crate::strength::{self, Fate, Search, Strength, Trial};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    language: LanguageChoice,
    /// Only the mutants whose id, or that of whose rule, fits the glob. May be repeated.
    #[arg(long, value_name = "GLOB")]
    filter: Vec<String>,
    /// Looks for a program that catches each survivor, and each mutant listed as equivalent.
    #[arg(long)]
    search: bool,
    /// Searches, and adds what is found to this case file as derived cases.
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Another seed tries other programs.
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How to print the results.
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let language = context.chosen(&self.language)?;
        self.save.iter().try_for_each(|path| strength::check_destination(&language, path))?;
        let strength = Strength::new(&language)?;
        let mutants = strength.mutants(&self.filter)?;
        let progress = Progress::new("mutants", mutants.len());
        let mut trials = strength.measure(mutants, move |done| progress.count(done))?;
        if self.search || self.save.is_some() {
            self.search(&strength, &mut trials)?;
        }

        let report = Report::new(&language, &trials);
        unless_unread(match self.format {
            PlainFormat::Text => write_styled(|out| Ok(report.write(out)?)),
            PlainFormat::Json => write_json(&report),
        })?;
        let wrong_claims = strength.wrong_claims(&trials);
        warn(&wrong_claims);
        let is_well = !report.has_survivors() && wrong_claims.is_empty();
        Ok(if is_well { Status::AllWell } else { Status::Findings })
    }

    fn search(&self, strength: &Strength<'_>, trials: &mut [Trial]) -> Result<()> {
        let is_alive = |trial: &&mut Trial| matches!(trial.fate, Fate::Survived | Fate::Equivalent);
        let mut alive: Vec<_> = trials.iter_mut().filter(is_alive).collect();
        if alive.is_empty() {
            return Ok(());
        }
        let progress = Progress::new("searching", alive.len());
        Search::new(strength, self.seed)?.run(&mut alive, move |done| progress.count(done))?;
        for trial in alive.iter_mut().filter(|trial| trial.missing_case.is_some()) {
            trial.fate = Fate::Survived;
        }

        let Some(path) = &self.save else { return Ok(()) };
        let found: Vec<_> = alive.iter().filter_map(|trial| trial.missing_case.as_ref()).collect();
        let added = strength::save(strength.language, path, &found)?;
        let (path, caught) = (path.display(), found.len());
        let note = Error::new(format!("{path}: {added} added, which catch {caught} survivors"));
        complain(
            Level::NOTE,
            &note.hint("they join the suite if the file is among the pack's cases"),
        );
        Ok(())
    }
}
