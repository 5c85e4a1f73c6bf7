//! Cases in TOML files. Their expected results come from a document or an implementation.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use fnv::FnvHashSet;
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::Case;
use super::saved::{Equivalence, EquivalentEntry, ProgramEntry, SavedProgram};
use crate::base::error::{Error, Result};
use crate::base::limits::WRITTEN_CASES;
use crate::base::pieces::Pieces;
use crate::base::source::Source;
use crate::base::text::nearest;
use crate::oracle::{Answer, Oracle};
use crate::value::{Outcome, Phase, Request, Response};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseFile {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    /// The profile that the cases hold under.
    profile: Option<Spanned<String>>,
    #[serde(default)]
    case: Vec<Entry>,
    #[serde(default)]
    derived: Vec<ProgramEntry>,
    #[serde(default)]
    equivalent: Vec<EquivalentEntry>,
}

/// What one or more case files hold.
#[derive(Default)]
pub(crate) struct Contents {
    pub written: Vec<WrittenCase>,
    pub derived: Vec<SavedProgram>,
    pub equivalences: Vec<Equivalence>,
}

impl Contents {
    pub fn append(&mut self, mut other: Self) {
        self.written.append(&mut other.written);
        self.derived.append(&mut other.derived);
        self.equivalences.append(&mut other.equivalences);
    }
}

/// A later part of a long file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MoreCases {
    case: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    id: Spanned<String>,
    setup: Option<Spanned<String>>,
    expr: Spanned<String>,
    value: Option<Spanned<String>>,
    error: Option<Phase>,
    kind: Option<String>,
    #[serde(default)]
    unspecified: bool,
    #[serde(default)]
    unsupported: bool,
    #[serde(default)]
    stdout: String,
}

/// A case as its file has it. One that expects `unspecified` or `unsupported` tests only the
/// oracle.
pub(crate) struct WrittenCase {
    pub request: Request,
    pub expected: Response,
    pub profile: Option<String>,
    source: Arc<Source>,
    setup_span: Range<usize>,
    expr_span: Range<usize>,
}

/// The cases of one file, with ids of the form `LANGUAGE/TOPIC/ID`.
pub(crate) fn read(oracle: &Oracle, topic: &str, source: Source) -> Result<Contents> {
    let spec = &oracle.spec;
    let source = Arc::new(source);
    let pieces = Pieces::cut(&source, "case")?;
    check_count(pieces.tables, Path::new(&source.path))?;
    let file: CaseFile = pieces.parse_first()?;
    if let Some(profile) =
        file.profile.as_ref().filter(|profile| !spec.profiles.contains(profile.get_ref()))
    {
        let error =
            source.error(profile.span(), format!("{} has no profile `{profile}`", spec.title));
        return Err(error.hint(nearest(profile.get_ref(), &spec.profiles)));
    }
    let profile = file.profile.map(Spanned::into_inner);
    let rest = pieces.parse_rest().map(|piece| piece.map(|(at, MoreCases { case })| (at, case)));
    let (mut cases, mut ids) = (Vec::with_capacity(pieces.tables), FnvHashSet::default());
    for piece in [Ok((0, file.case))].into_iter().chain(rest) {
        let (offset, entries) = piece?;
        let place = |text: &Spanned<String>| text.span().start + offset..text.span().end + offset;
        for entry in entries {
            let locate = |error: Error, text: &Spanned<String>| error.at(&source, place(text));
            if !ids.insert(entry.id.get_ref().clone()) {
                let error = Error::new(format!("two cases have the id `{}`", entry.id));
                return Err(locate(error, &entry.id).hint("rename one of them"));
            }
            let (id, setup) = (format!("{}/{topic}/{}", spec.name, entry.id), entry.setup.as_ref());
            cases.push(WrittenCase {
                request: Request::new(
                    id,
                    setup.map_or("", |it| it.get_ref()),
                    entry.expr.get_ref(),
                ),
                expected: Response {
                    error_kind: entry.kind.clone(),
                    ..Response::from(expected_outcome(&entry, locate)?).with_stdout(&entry.stdout)
                },
                profile: profile.clone(),
                source: source.clone(),
                setup_span: setup.map_or(0..0, place),
                expr_span: place(&entry.expr),
            });
        }
    }

    let mut contents = Contents { written: cases, ..Contents::default() };
    for ProgramEntry { id, setup, expr } in file.derived {
        if !ids.insert(id.get_ref().clone()) {
            let error = source.error(id.span(), format!("two cases have the id `{id}`"));
            return Err(error.hint("rename one of them"));
        }
        let request = Request::new(format!("{}/{topic}/{id}", spec.name), setup, expr);
        contents.derived.push(SavedProgram { request, profile: profile.clone() });
    }
    for EquivalentEntry { why, mutants } in file.equivalent {
        if why.get_ref().trim().is_empty() {
            let error = source.error(why.span(), "an equivalent mutant needs a reason");
            return Err(error.hint("say why no program can tell it from the pack"));
        }
        contents.equivalences.extend(mutants.into_iter().map(|glob| Equivalence {
            place: source.error(glob.span(), ""),
            mutants: glob.into_inner(),
            profile: profile.clone(),
        }));
    }
    Ok(contents)
}

/// Refuses more written cases than fit in memory. `path` is where the count went over.
pub(crate) fn check_count(count: usize, path: &Path) -> Result<()> {
    if count <= WRITTEN_CASES {
        return Ok(());
    }
    let message = format!("with {}, there are {count} written cases", path.display());
    Err(Error::new(format!("{message}, which is over the limit of {WRITTEN_CASES}"))
        .hint("split them into several files, and give each to a run of its own with --cases"))
}

fn expected_outcome(
    entry: &Entry,
    locate: impl Fn(Error, &Spanned<String>) -> Error,
) -> Result<Outcome> {
    if entry.kind.is_some() && entry.error.is_none() {
        let error = Error::new(format!("the case `{}` has a `kind` but no `error`", entry.id));
        return Err(locate(error, &entry.id).hint("add `error = \"runtime\"`"));
    }
    match (&entry.value, entry.error, entry.unspecified, entry.unsupported) {
        (Some(text), None, false, false) => {
            text.get_ref().parse().map(Outcome::Value).map_err(|error| locate(error, text))
        }
        (None, Some(phase), false, false) => Ok(Outcome::Error(phase, String::new())),
        (None, None, true, false) => Ok(Outcome::Unspecified(String::new())),
        (None, None, false, true) => Ok(Outcome::Unsupported(String::new())),
        _ => {
            let error =
                Error::new(format!("the case `{}` must expect exactly one thing", entry.id));
            Err(locate(error, &entry.id).hint(
                "give one of `value = \"…\"`, `error = \"runtime\"`, `unspecified = true` and \
                 `unsupported = true`",
            ))
        }
    }
}

impl WrittenCase {
    /// Places `error` at the case's `expr`.
    pub fn locate(&self, error: Error) -> Error {
        error.at(&self.source, self.expr_span.clone())
    }

    pub fn answer(&self, oracle: &Oracle) -> Answer {
        oracle.answer(&self.request.setup, &self.request.expr)
    }

    /// Whether the oracle says just what the case expects. Here an error's phase counts.
    pub fn agrees_with(&self, response: &Response) -> bool {
        match (&self.expected.outcome, &response.outcome) {
            (Outcome::Error(expected, _), Outcome::Error(actual, _)) => {
                expected == actual && response.satisfies(&self.expected)
            }
            (Outcome::Value(_), _) => self.expected.satisfies(response),
            (expected, actual) => expected.name() == actual.name(),
        }
    }

    /// The case for an implementation, unless it tests only the oracle or does not hold under the
    /// oracle's profile.
    pub fn for_implementations(&self, oracle: &Oracle) -> Result<Option<Case>> {
        let profile = &oracle.spec.profile;
        if !self.expected.outcome.is_specified()
            || (self.profile.is_some() && self.profile != *profile)
        {
            return Ok(None);
        }
        let answer = self.answer(oracle);
        if !self.agrees_with(&answer.response) {
            if self.profile != *profile {
                return Ok(None);
            }
            self.check_syntax(oracle)?;
        }
        self.with_rules_of(oracle, answer).map(Some)
    }

    /// The case for an implementation under any profile, unless it tests only the oracle.
    pub fn as_named(&self, oracle: &Oracle) -> Result<Option<Case>> {
        if !self.expected.outcome.is_specified() {
            return Ok(None);
        }
        let answer = self.answer(oracle);
        // Another profile may have another syntax.
        if !self.agrees_with(&answer.response) && self.profile == oracle.spec.profile {
            self.check_syntax(oracle)?;
        }
        self.with_rules_of(oracle, answer).map(Some)
    }

    /// Where the document allows several results and the case names one, the others pass too.
    fn with_rules_of(&self, oracle: &Oracle, answer: Answer) -> Result<Case> {
        answer.fault.map_or(Ok(()), Err)?;
        let mut expected = self.expected.clone();
        if !answer.response.alternatives.is_empty() && self.agrees_with(&answer.response) {
            let mut usual = answer.response;
            expected.alternatives = std::mem::take(&mut usual.alternatives);
            expected.alternatives.push(usual);
            expected.alternatives.retain(|other| !other.satisfies(&self.expected));
        }
        Ok(Case::new(&oracle.spec, self.request.clone(), expected, &answer.rules))
    }

    /// A program that does not parse is a broken case, not a broken implementation.
    fn check_syntax(&self, oracle: &Oracle) -> Result<()> {
        let Err(rejection) = oracle.notation().parse(&self.request.setup, &self.request.expr)
        else {
            return Ok(());
        };
        if !matches!(rejection.outcome, Outcome::Error(..)) {
            return Ok(());
        }
        let span = if rejection.in_setup { &self.setup_span } else { &self.expr_span };
        Err(rejection
            .to_error()
            .at(&self.source, span.clone())
            .hint("mend the program, or expect `error = \"syntax\"`"))
    }
}
