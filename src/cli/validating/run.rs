//! `run`.

use std::path::PathBuf;
use std::sync::Arc;

use annotate_snippets::Level;

use super::output::{Format, status_of, unless_unread};
use super::{ImplementationChoice, Target};
use crate::base::error::{Error, Result};
use crate::base::files::{read_bounded, read_text};
use crate::base::source::Source;
use crate::cli::{Context, Exclusion, LanguageChoice, Status, complain, warn, write_styled};
use crate::harness::{
    Answers, Backend, Blessing, Report, Selected, Selection, Shard, Validation, Verdict, interrupt,
};
use crate::report::adapters;
use crate::report::progress::Progress;

#[derive(clap::Args)]
pub(in crate::cli) struct Run {
    #[command(flatten)]
    language: LanguageChoice,
    /// How to print the results.
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Stops at the first case that fails the run.
    #[arg(long, conflicts_with = "bless")]
    fail_fast: bool,
    /// Updates the list of known failures to this run's results.
    #[arg(long, conflicts_with = "no_known")]
    bless: bool,
    /// With --bless, also drops listed cases that the suite no longer has, and flaky ones that
    /// pass.
    #[arg(long, requires = "bless", conflicts_with_all = ["filter", "cases", "strict", "shard"])]
    prune: bool,
    /// Only the cases whose id, or one of whose rules, fits the glob. May be repeated.
    #[arg(long, value_name = "GLOB", help_heading = "Selection")]
    filter: Vec<String>,
    #[command(flatten)]
    exclusion: Exclusion,
    /// Takes the cases from these files, in place of the suite.
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Selection")]
    cases: Vec<PathBuf>,
    /// Leaves out the cases that rest on an inferred rule.
    #[arg(long, help_heading = "Selection")]
    strict: bool,
    /// Only part K of N; `opspec merge` joins the parts' JSON reports.
    #[arg(long, value_name = "K/N", help_heading = "Selection")]
    shard: Option<Shard>,
    #[command(flatten)]
    implementation: ImplementationChoice,
    /// Judges responses recorded from `opspec export`, one a line; `-` is standard input.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["adapter", "command", "at"])]
    answers: Option<PathBuf>,
}

impl Run {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let selection = Selection {
            files: self.cases.clone(),
            filters: self.filter.clone(),
            excludes: self.exclusion.exclude.clone(),
            only_valid_syntax: false,
            strict: self.strict,
            shard: self.shard,
        };
        let targets = self.targets(context)?;
        let languages: Vec<_> = targets.iter().map(|target| &*target.language).collect();
        languages.iter().try_for_each(|language| self.format.check(language))?;
        let mut reports = Vec::new();
        for target in targets.iter().take_while(|_| !interrupt::is_interrupted()) {
            let Some(mut report) = self.validate(target, &selection)? else { continue };
            if self.format == Format::Text {
                self.format.print(&report, &languages)?;
                // Only the status is still to come, and nine suites would fill much memory.
                report.cases.retain(|case| case.verdict != Verdict::Pass);
                report.cases.shrink_to_fit();
            }
            reports.push(report);
        }
        if reports.is_empty() && !interrupt::is_interrupted() {
            let narrowed = targets.first().map(|target| self.narrowed(&selection, target));
            let selection = narrowed.unwrap_or(selection);
            return Err(selection.emptiness(languages.into_iter()));
        }
        let mut whole = Report::of_languages(reports).ok_or_else(interrupted)?;
        whole.complete &= !interrupt::is_interrupted();
        if self.format != Format::Text {
            self.format.print(&whole, &languages)?;
        } else if self.is_overview(context) && selection.is_everything() && whole.complete {
            let packs = super::target::pack_arguments(context);
            unless_unread(write_styled(|out| Ok(adapters::write(out, &context.catalog, &packs)?)))?;
        }
        if interrupt::is_interrupted() { Err(interrupted()) } else { status_of(&whole) }
    }

    /// Whether nothing names a language or an implementation.
    fn is_overview(&self, context: &Context) -> bool {
        let LanguageChoice { lang, profile } = &self.language;
        (lang.is_none() && profile.is_none() && context.catalog.implied_language(None).is_none())
            && (!self.implementation.is_given() && self.answers.is_none() && self.cases.is_empty())
    }

    fn targets(&self, context: &Context) -> Result<Vec<Target>> {
        if self.is_overview(context) {
            let each = |name: &String| LanguageChoice { lang: Some(name.clone()), profile: None };
            let choices = context.catalog.packs.keys().map(each);
            return choices.map(|choice| self.implementation.open(context, &choice)).collect();
        }
        let Some(path) = &self.answers else {
            return Ok(vec![self.implementation.open(context, &self.language)?]);
        };
        let source = match path.to_str() {
            Some("-") => Source::decode("<stdin>", &read_bounded(std::io::stdin().lock(), path)?)?,
            _ => read_text(path)?,
        };
        let language = Arc::new(context.chosen(&self.language)?);
        let kind = Backend::Answers(Arc::new(Answers::parse(&source, language.name())?));
        let mut target = self.implementation.target(context, language, None, source.path, kind);
        target.arguments.extend(["--answers".to_owned(), path.display().to_string()]);
        Ok(vec![target])
    }

    /// `None` if none of the language's cases is selected.
    fn validate(&self, target: &Target, selection: &Selection) -> Result<Option<Report>> {
        let mut known = self.implementation.known_failures(target, self.bless)?;
        if self.bless {
            known.target()?;
        }
        let selection = self.narrowed(selection, target);
        let Selected { cases, in_all_shards, excluded, warnings } =
            selection.of(&target.language)?;
        warn(&warnings);
        if cases.is_empty() {
            return Ok(None);
        }
        let mut report = Report {
            shard: self.shard,
            selected: in_all_shards,
            excluded: excluded.len() as u64,
            selection: Some(selection.flags()),
            known: (!self.bless).then(|| known.fingerprint()),
            ..target.report()
        };
        let files = self.cases.iter().map(|file| format!("--cases={}", file.display()));
        report.arguments.splice(0..0, files);

        let (language, runner, total) = (&*target.language, &target.runner, cases.len());
        let (fail_fast, will_bless) = (self.fail_fast, self.bless);
        let validation = Validation { language, runner, known: &known, fail_fast, will_bless };
        let mut progress = Progress::new(language.name(), total);
        let mut judged = validation.run(cases, move |summary| progress.update(summary))?;
        report.complete = judged.len() == total && !interrupt::is_interrupted();
        report.bad_exit = runner.bad_exit();

        if self.bless && report.complete {
            complain(Level::NOTE, &known.bless(&judged, self.blessing(&excluded))?);
            judged.iter_mut().for_each(|case| known.apply(case));
        }
        if report.complete && selection.is_everything() {
            warn(&known.stale_warning(&judged, &excluded));
        }
        warn(&runner.lingering_warning());
        let notes = [known.bare_ids_note(&judged), known.new_cases_note(&judged)];
        notes.iter().flatten().for_each(|note| complain(Level::NOTE, note));
        report.set_cases(judged);
        Ok(Some(report))
    }

    /// Without the cases that the implementation is never given.
    fn narrowed(&self, selection: &Selection, target: &Target) -> Selection {
        Selection {
            excludes: target.excludes(&self.exclusion),
            only_valid_syntax: target.takes_only_valid_syntax(),
            ..selection.clone()
        }
    }

    fn blessing<'b>(&self, excluded: &'b [String]) -> Blessing<'b> {
        match self.cases[..] {
            [] if self.prune => Blessing::Prune { excluded },
            [] => Blessing::Update,
            _ => Blessing::OwnCases,
        }
    }
}

fn interrupted() -> Error {
    Error::new("the run was interrupted")
}
