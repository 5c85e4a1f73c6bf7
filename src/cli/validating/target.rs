//! The arguments that choose an implementation, for every command that runs one.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::cli::{Context, Exclusion, LanguageChoice};
use crate::harness::{
    Adapter, Backend, DEFAULT_TIMEOUT, Installed, KnownFailures, Report, Runner, interrupt,
};
use crate::language::Language;

/// What `--impl` calls the oracle.
pub(super) const REFERENCE: &str = "reference";

#[derive(clap::Args)]
#[command(next_help_heading = "Implementation")]
pub(in crate::cli) struct ImplementationChoice {
    /// An adapter, by name or by path.
    #[arg(long = "impl", value_name = "NAME", conflicts_with = "command")]
    adapter: Option<String>,
    /// Your copy of the adapter's implementation, a folder or a program. Also OPSPEC_<NAME>.
    #[arg(long, value_name = "PATH", requires = "adapter", conflicts_with = "command")]
    at: Option<PathBuf>,
    /// How many processes run at once. The default is one for each core.
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// The time for one case, in seconds or with a unit, such as 500ms. The default is 5.
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    timeout: Option<Duration>,
    /// Your own list of known failures, in place of the adapter's.
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Uses no list of known failures.
    #[arg(long, conflicts_with = "known")]
    no_known: bool,
    /// A process that speaks the protocol, with its arguments.
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

/// A language, and an implementation of it that is ready to run.
pub(in crate::cli) struct Target {
    pub language: Arc<Language>,
    pub runner: Runner,
    /// The arguments that choose the same again. A `-- COMMAND` comes last.
    pub arguments: Vec<String>,
    adapter: Option<Adapter>,
}

impl ImplementationChoice {
    /// Whether there is an `--impl` or a command. With neither, the implementation is the
    /// reference.
    pub fn is_given(&self) -> bool {
        self.adapter.is_some() || !self.command.is_empty()
    }

    /// Loads the language, which an adapter implies, finds the implementation, and watches for
    /// Ctrl-C.
    pub fn open(&self, context: &Context, choice: &LanguageChoice) -> Result<Target> {
        let named = self.adapter.as_ref().filter(|name| *name != REFERENCE);
        let adapter = named.map(|name| Adapter::find(&context.catalog, name)).transpose()?;
        let language = Arc::new(match &adapter {
            Some(adapter) => language_of(adapter, context, choice)?,
            None => context.chosen(choice)?,
        });
        let (name, kind) = match (&adapter, &self.command[..]) {
            (Some(adapter), _) => {
                (adapter.name.clone(), adapter.locate(self.at.as_deref(), &language)?)
            }
            (None, []) => (REFERENCE.to_owned(), Backend::InProcess(language.clone())),
            (None, words) => {
                (words.join(" "), Backend::Processes(Arc::new(Installed::from_command(words)?)))
            }
        };
        Ok(self.target(context, language, adapter, name, kind))
    }

    pub(super) fn target(
        &self,
        context: &Context,
        language: Arc<Language>,
        adapter: Option<Adapter>,
        name: String,
        kind: Backend,
    ) -> Target {
        interrupt::watch();
        let mut runner = Runner::new(name, kind, self.timeout.unwrap_or(DEFAULT_TIMEOUT));
        runner.jobs = self.jobs.and_then(|jobs| NonZero::new(jobs.into())).unwrap_or(runner.jobs);
        let arguments = self.arguments(context, &language, adapter.as_ref());
        Target { language, runner, arguments, adapter }
    }

    /// The list that `--known` names, or else the adapter's. With `may_be_new`, a missing file is
    /// empty.
    pub fn known_failures(&self, target: &Target, may_be_new: bool) -> Result<KnownFailures> {
        match (&self.known, &target.adapter) {
            (Some(path), _) if may_be_new => KnownFailures::read_or_start(path),
            (Some(path), _) => KnownFailures::read(path).map_err(|error| {
                if path.exists() { error } else { error.hint("--bless creates it") }
            }),
            (None, Some(adapter)) if !self.no_known => {
                adapter.known_failures(target.language.spec().profile.as_deref())
            }
            (None, _) => Ok(KnownFailures::default()),
        }
    }

    fn arguments(
        &self,
        context: &Context,
        language: &Language,
        adapter: Option<&Adapter>,
    ) -> Vec<String> {
        let path = |path: &PathBuf| path.display().to_string();
        let at = adapter.and_then(|adapter| adapter.location(self.at.as_deref()));
        let options = [
            ("--lang", adapter.is_none().then(|| language.name().to_owned())),
            ("--profile", language.spec().profile.clone()),
            ("--impl", self.adapter.clone()),
            ("--at", at.as_ref().map(path)),
            ("--timeout", self.timeout.map(|time| time.as_secs_f64().to_string())),
            ("--known", self.known.as_ref().map(path)),
        ];
        let given = options.into_iter().filter_map(|(flag, text)| Some([flag.to_owned(), text?]));
        let mut words = pack_arguments(context);
        words.extend(given.flatten());
        words.extend(self.no_known.then(|| "--no-known".to_owned()));
        words.extend((!self.command.is_empty()).then(|| "--".to_owned()));
        words.extend(self.command.iter().cloned());
        words
    }
}

impl Target {
    /// The user's globs for cases to leave out, and the adapter's.
    pub fn excludes(&self, exclusion: &Exclusion) -> Vec<String> {
        let own = self.adapter.iter().flat_map(Adapter::excludes);
        exclusion.exclude.iter().chain(own).cloned().collect()
    }

    /// Whether programs that are syntax errors are left out too.
    pub fn takes_only_valid_syntax(&self) -> bool {
        self.adapter.as_ref().is_some_and(Adapter::takes_only_valid_syntax)
    }

    /// A report of no cases yet. This asks the implementation for its version.
    pub fn report(&self) -> Report {
        let report = Report::new(self.language.spec(), &self.runner.name, self.runner.version());
        Report { arguments: self.arguments.clone(), ..report }
    }
}

fn language_of(adapter: &Adapter, context: &Context, choice: &LanguageChoice) -> Result<Language> {
    context.catalog.pack(&adapter.language).map_err(|unknown| {
        let cause = format!("{}, which the adapter `{}` names", unknown.message(), adapter.name);
        Error::new(cause).hint(format!(
            "{}, or add its pack with --pack",
            nearest(&adapter.language, context.catalog.packs.keys())
        ))
    })?;
    if let Some(name) = &choice.lang {
        adapter.check_language(&context.catalog.pack(name)?.name)?;
    }
    context.language(&adapter.language, choice.profile.as_deref().or(adapter.profile()))
}

pub(super) fn pack_arguments(context: &Context) -> Vec<String> {
    let pair = |pack: &PathBuf| ["--pack".to_owned(), pack.display().to_string()];
    context.packs.iter().flat_map(pair).collect()
}

/// Reads a time above zero: a number of seconds, or a number with a unit.
pub(in crate::cli) fn parse_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .filter(|time| !time.is_zero())
        .ok_or("a time is above zero, and looks like 5, 0.5, 500ms or 2m")
}
