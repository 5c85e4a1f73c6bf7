//! The suites as a `cargo test` or nextest target.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use super::causes::Evidence;
use super::session::Implementation;
use super::{
    Adapter, Backend, Blessing, DEFAULT_TIMEOUT, Judged, KnownFailures, Runner, Selection,
    Validation, Verdict, causes,
};
use crate::base::catalog::Catalog;
use crate::base::error::{Error, Result};
use crate::base::text::{printable, printable_lines};
use crate::language::Language;
use crate::suite::Case;

const BLESS_VARIABLE: &str = "OPSPEC_BLESS";
const GROUPS_SHOWN: usize = 10;

/// A language's suite against one implementation, as tests: one for each operator or file of cases.
///
/// It is the `main` of a test target with `harness = false`:
///
/// ```no_run
/// use opspec::{Error, Language, Outcome, Request, Response, Suite};
///
/// fn interpret(request: &Request) -> Response {
///     Outcome::Unsupported(format!("cannot run {} yet", request.expr)).into()
/// }
///
/// fn main() -> Result<std::process::ExitCode, Error> {
///     Suite::new(Language::load("neko")?, interpret).known_failures("tests/known.toml").run()
/// }
/// ```
#[must_use]
pub struct Suite {
    language: Arc<Language>,
    subject: Subject,
    known: Option<PathBuf>,
    selection: Selection,
    timeout: Duration,
}

enum Subject {
    InProcess(Arc<dyn Implementation>),
    Adapter(String),
}

/// What the trials of one suite share.
struct Bench {
    language: Arc<Language>,
    /// The error is that the implementation is missing.
    backend: Result<Backend>,
    timeout: Duration,
    known: KnownFailures,
    /// The cases of each trial.
    topics: Topics,
}

type Topics = BTreeMap<String, Vec<Case>>;

impl Suite {
    /// For an implementation in this process.
    pub fn new(language: Language, implementation: impl Implementation) -> Self {
        Self::of(language, Subject::InProcess(Arc::new(implementation)))
    }

    /// For an implementation that an adapter runs; `adapter` is a built-in name or a path.
    ///
    /// Where the implementation is missing, `cargo test` ignores the tests and gives the reason.
    /// They fail if the environment variable `CI` is set, and under nextest, which would count them
    /// as passed.
    pub fn with_adapter(language: Language, adapter: &str) -> Self {
        Self::of(language, Subject::Adapter(adapter.to_owned()))
    }

    fn of(language: Language, subject: Subject) -> Self {
        let (language, selection) = (Arc::new(language), Selection::default());
        Self { language, subject, known: None, selection, timeout: DEFAULT_TIMEOUT }
    }

    /// Uses this list of known failures. Running the tests with `OPSPEC_BLESS=1` creates or updates
    /// it.
    pub fn known_failures(self, path: impl AsRef<Path>) -> Self {
        Self { known: Some(path.as_ref().to_owned()), ..self }
    }

    /// Takes only the cases whose id, or one of whose rules, fits this glob or an earlier one.
    pub fn filter(mut self, glob: &str) -> Self {
        self.selection.filters.push(glob.to_owned());
        self
    }

    /// Leaves out the cases whose id, or one of whose rules, fits this glob.
    pub fn exclude(mut self, glob: &str) -> Self {
        self.selection.excludes.push(glob.to_owned());
        self
    }

    /// Leaves out the cases that rest on an inferred rule.
    pub fn strict(mut self) -> Self {
        self.selection.strict = true;
        self
    }

    /// The time for one case. The default is 5 seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Runs the tests that the process's arguments select, as `cargo test` would.
    ///
    /// # Errors
    /// If there are no cases, or a case, the adapter or the list of known failures has a mistake.
    pub fn run(self) -> Result<ExitCode> {
        Self::run_all([self])
    }

    /// Like [`Suite::run`], for several suites in one test target.
    ///
    /// # Errors
    /// As for [`Suite::run`].
    pub fn run_all(suites: impl IntoIterator<Item = Self>) -> Result<ExitCode> {
        let (arguments, mut suites) = (Arguments::from_args(), Vec::from_iter(suites));
        if suites.is_empty() {
            return Err(Error::new("there is no suite to run"));
        }
        // nextest starts a process for each test, which need not derive the other suites' cases.
        if let Some(name) = arguments.filter.as_ref().filter(|_| arguments.exact) {
            suites.retain(|suite| name.rsplit_once("::").is_some_and(|n| n.0 == suite.prefix()));
        }
        let mut trials = Vec::new();
        for suite in suites {
            trials.extend(suite.into_trials()?);
        }
        Ok(libtest_mimic::run(&arguments, trials).exit_code())
    }

    fn into_trials(mut self) -> Result<Vec<Trial>> {
        if let Subject::Adapter(name) = &self.subject {
            let adapter = find_adapter(name)?;
            self.selection.excludes.extend_from_slice(adapter.excludes());
            self.selection.only_valid_syntax = adapter.takes_only_valid_syntax();
        }
        let mut topics = Topics::new();
        for case in self.selection.of(&self.language)?.cases {
            let topic = case.request.id.split('/').nth(1).unwrap_or_default();
            topics.entry(topic.to_owned()).or_default().push(case);
        }
        if topics.is_empty() {
            return Err(self.selection.emptiness([&*self.language].into_iter()));
        }
        let (prefix, bench) = (self.prefix(), Arc::new(self.into_bench(topics)?));
        let trial = |topic: &String| {
            let (name, bench, topic) = (format!("{prefix}::{topic}"), bench.clone(), topic.clone());
            Trial::ignorable_test(name, move || bench.try_topic(&topic))
        };
        Ok(bench.topics.keys().map(trial).collect())
    }

    /// Such as `neko`, or `neko::neko-2::on_neko` with a profile and an adapter.
    fn prefix(&self) -> String {
        let mut parts = vec![self.language.name().to_owned()];
        parts.extend(self.language.spec().profile.clone());
        if let Subject::Adapter(name) = &self.subject {
            parts.push(format!("on_{name}"));
        }
        parts.join("::")
    }

    fn into_bench(self, topics: Topics) -> Result<Bench> {
        let (backend, listed) = match self.subject {
            Subject::InProcess(implementation) => (Ok(Backend::InProcess(implementation)), None),
            Subject::Adapter(name) => {
                let adapter = find_adapter(&name)?;
                adapter.check_language(self.language.name())?;
                let known = adapter.known_failures(self.language.spec().profile.as_deref())?;
                (adapter.locate(None, &self.language), Some(known))
            }
        };
        let known = self.known.as_deref().map(KnownFailures::read_or_start).transpose()?;
        let known = known.or(listed).unwrap_or_default();
        Ok(Bench { language: self.language, backend, timeout: self.timeout, known, topics })
    }
}

impl Bench {
    fn try_topic(&self, topic: &str) -> Result<Completion, Failed> {
        // A runner of its own, since the end of one trial must not stop another.
        let mut runner = match &self.backend {
            Ok(backend) => Runner::new("", backend.clone(), self.timeout),
            // nextest sees only the exit status of a test that has started.
            Err(missing) if is_set("CI") || is_set("NEXTEST") => return Err(missing.into()),
            Err(missing) => return Ok(Completion::ignored_with(missing.message())),
        };
        // The trials already run side by side.
        runner.jobs = NonZero::<usize>::MIN;

        let (language, known, cases) = (&*self.language, &self.known, &self.topics[topic]);
        let will_bless = known.target.is_some() && is_set(BLESS_VARIABLE);
        let validation =
            Validation { language, runner: &runner, known, fail_fast: false, will_bless };
        let mut judged = validation.run(cases.clone(), |_| {})?;
        if judged.len() < cases.len() {
            return Err(
                format!("only {} of {} cases were judged", judged.len(), cases.len()).into()
            );
        }
        let fails = judged.iter().any(|case| case.verdict.fails_the_run());
        if fails || (will_bless && known.bare_ids_note(&judged).is_some()) {
            self.blame(topic, &mut judged)?;
            if !will_bless {
                return Err(self.describe(&judged).into());
            }
            known.clone().bless(&judged, Blessing::Update)?;
        }
        match runner.bad_exit() {
            Some(how) => Err(printable_lines(&how).into()),
            None => Ok(Completion::Completed),
        }
    }

    /// One trial has little evidence, so a clause that the others use a lot is presumed innocent.
    fn blame(&self, topic: &str, judged: &mut [Judged]) -> Result<()> {
        let mut evidence = Evidence::new(self.language.spec());
        let others = self.topics.iter().filter(|(other, _)| *other != topic);
        others.flat_map(|(_, cases)| cases).for_each(|case| evidence.count_as_passing(&case.rules));
        causes::blame_with(&self.language, evidence, judged)
    }

    fn describe(&self, judged: &[Judged]) -> String {
        let failed = judged.iter().filter(|case| case.verdict.fails_the_run()).count();
        let mut text = format!("{failed} of {} cases fail the run\n", judged.len());
        let mut groups = causes::groups(judged);
        groups.retain(|group| group.smallest().verdict != Verdict::Known);
        for group in groups.iter().take(GROUPS_SHOWN) {
            let (case, count) = (group.smallest(), group.cases.len());
            let (verdict, id) = (case.verdict, printable(&case.id));
            let _ = writeln!(text, "\n{verdict}: {count} like {id}\n{}", case.details());
        }
        if groups.len() > GROUPS_SHOWN {
            let _ = writeln!(text, "\nand {} more groups", groups.len() - GROUPS_SHOWN);
        }
        if let Some(note) = self.known.new_cases_note(judged) {
            let _ = writeln!(text, "\n{}", printable(note.message()));
        }
        if let Some(path) = &self.known.target {
            let _ = writeln!(text, "\n{BLESS_VARIABLE}=1 updates {}", path.display());
        }
        text
    }
}

fn find_adapter(name: &str) -> Result<Adapter> {
    Adapter::find(&Catalog::new(&[] as &[&Path])?, name)
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable)
        .is_some_and(|value| !["", "0", "false"].iter().any(|no| value == *no))
}

impl fmt::Debug for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suite").field("name", &self.prefix()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Request, Response, Value};

    /// The failure of a trial of four cases, which are to give 1, 2, 3 and 4.
    fn attempt(suite: impl FnOnce(Language) -> Suite) -> String {
        let case = |number: i64| Case {
            request: Request::new(format!("neko/numbers/{number}"), "", number.to_string()),
            expected: Value::from(number).into(),
            rules: Vec::new(),
        };
        let topics = Topics::from([("numbers".to_owned(), (1..=4).map(case).collect())]);
        let bench = suite(Language::load("neko").unwrap()).into_bench(topics).unwrap();
        bench.try_topic("numbers").err().unwrap().message().unwrap().to_owned()
    }

    fn faulty(request: &Request) -> Response {
        match request.expr.as_str() {
            "1" => panic!("out of luck"),
            "2" => loop {
                std::thread::park();
            },
            "3" => Value::Null.into(),
            _ => Value::from(4).into(),
        }
    }

    fn faulty_suite(language: Language) -> Suite {
        Suite::new(language, faulty).timeout(Duration::from_secs(2))
    }

    #[test]
    fn a_panic_a_hang_and_a_wrong_value_each_fail_one_case() {
        let message = attempt(faulty_suite);
        for part in [
            "3 of 4 cases",
            "crash: 1 like neko/numbers/1",
            "it panicked: out of luck",
            "timeout: 1 like neko/numbers/2",
            "fail: 1 like neko/numbers/3",
        ] {
            assert!(message.contains(part), "{message}");
        }
    }

    #[test]
    fn only_what_is_not_listed_or_is_fixed_fails_the_test() {
        let list = tempfile::NamedTempFile::new().unwrap();
        let ids = "['neko/numbers/1', 'neko/numbers/2', 'neko/numbers/3', 'neko/numbers/4']";
        std::fs::write(&list, format!("format = 1\n[[known]]\nreason = 'r'\ncases = {ids}"))
            .unwrap();
        let four = |_: &Request| Response::from(Value::from(4));
        let message = attempt(|neko| Suite::new(neko, four).known_failures(&list));
        assert!(message.starts_with("1 of 4 cases fail the run\n\nfixed: 1 like"));
    }

    #[test]
    fn an_empty_selection_is_refused() {
        let suite = faulty_suite(Language::load("neko").unwrap()).filter("no-such-rule");
        assert!(suite.into_trials().unwrap_err().message().contains("no case is selected"));
    }
}
