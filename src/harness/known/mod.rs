//! The list of an implementation's known failures.

mod bless;
mod comments;
mod file;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fnv::FnvHashSet;

pub(crate) use self::bless::Blessing;
use self::comments::Comments;
use super::{Failure, Judged, Verdict};
use crate::base::error::{Error, Result};
use crate::base::files::read_text;
#[cfg(feature = "cli")]
use crate::base::text::stable_hash;
use crate::suite::derived;

#[derive(Clone, Default)]
pub(crate) struct KnownFailures {
    /// Where the list was read from, for messages.
    pub origin: Option<String>,
    /// Where blessing writes.
    pub target: Option<PathBuf>,
    /// The edition of the derived cases that it was blessed on, if it says.
    suite: Option<i64>,
    pub entries: Vec<Entry>,
    /// By id.
    pub cases: BTreeMap<String, Listed>,
    comments: Comments,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub reason: String,
    /// Clauses or rules whose new failures blessing files here. They also widen what the entry's
    /// cases excuse in the fuzzer, and never excuse a case of the suite.
    pub causes: Vec<String>,
}

/// What the list says of one case.
#[derive(Clone)]
pub(crate) struct Listed {
    /// An index into the entries.
    pub entry: usize,
    /// `None` for a bare id, which excuses any failure.
    pub failure: Option<Failure>,
    /// The setup and the expression of a case that is not in the suite.
    pub program: Option<(String, String)>,
}

impl KnownFailures {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::parse(&read_text(path)?)?.blessed_into(path))
    }

    /// The list at `path` if there is one, else an empty one that blessing creates there.
    pub fn read_or_start(path: &Path) -> Result<Self> {
        if path.exists() { Self::read(path) } else { Ok(Self::default().blessed_into(path)) }
    }

    pub(super) fn blessed_into(self, path: &Path) -> Self {
        Self { target: Some(path.to_owned()), ..self }
    }

    /// Where blessing writes.
    pub fn target(&self) -> Result<&Path> {
        self.target.as_deref().ok_or_else(|| {
            Error::new("there is no list of known failures to bless")
                .hint("name one with --known FILE; it is created if need be")
        })
    }

    /// Tells lists apart by what they excuse, wherever they are kept.
    #[cfg(feature = "cli")]
    pub fn fingerprint(&self) -> String {
        if self.cases.is_empty() {
            return "none".to_owned();
        }
        format!("{:016x}", stable_hash(&self.to_toml(&Comments::default())))
    }

    /// How the list says that a case fails.
    pub fn failure_of(&self, id: &str) -> Option<&Failure> {
        self.cases.get(id)?.failure.as_ref()
    }

    /// Makes a case `known` if it fails as listed, and `fixed` if it is listed and passes. Any
    /// other gets its plain verdict.
    pub fn apply(&self, case: &mut Judged) {
        (case.verdict, case.reason, case.listed_as) = (case.unlisted_verdict(), None, None);
        let Some(listed) = self.cases.get(&case.id) else { return };
        let reason = &self.entries[listed.entry].reason;
        case.verdict = match (case.verdict, &listed.failure) {
            (Verdict::Pass, Some(Failure::Flaky(_))) => return,
            (Verdict::Pass, _) => Verdict::Fixed,
            (_, Some(failure)) if !failure.fits(case) => {
                let was = format!("{}, listed under “{}”", failure.describe(), reason.trim());
                case.listed_as = Some(was.into());
                return;
            }
            _ => Verdict::Known,
        };
        case.reason = Some(reason.clone());
    }

    /// A warning about listed ids that the suite lacks. It is `judged` and `excluded` together.
    #[cfg(feature = "cli")]
    pub fn stale_warning(&self, judged: &[Judged], excluded: &[String]) -> Option<Error> {
        let stale = self.stale_ids(judged, excluded);
        let (first, count, origin) = (stale.first()?, stale.len(), self.origin.as_ref()?);
        let message =
            format!("the suite lacks {count} of the cases in {origin}, such as `{first}`");
        Some(Error::new(message).hint("--bless --prune drops them"))
    }

    /// One list may serve several languages, and hold cases that never were in the suite.
    fn stale_ids(&self, judged: &[Judged], excluded: &[String]) -> Vec<String> {
        let suite: FnvHashSet<_> = judged.iter().map(|case| &case.id).chain(excluded).collect();
        let is_stale = |(id, listed): &(&String, &Listed)| {
            let (language, rest) = id.split_once('/').unwrap_or((id, ""));
            // A finding that is listed by its bare id has only its name to show what it is.
            let is_outsider = listed.program.is_some() || rest.starts_with("fuzz-");
            judged.first().is_some_and(|case| case.language() == language)
                && !is_outsider
                && !suite.contains(id)
        };
        self.cases.iter().filter(is_stale).map(|(id, _)| id.clone()).collect()
    }

    /// A note if cases fail that the suite did not have when the list was written.
    pub fn new_cases_note(&self, judged: &[Judged]) -> Option<Error> {
        let failing = judged.iter().filter(|case| case.verdict.fails_the_run());
        let count = failing.filter(|case| derived::edition_of(&case.id) > self.edition()).count();
        let origin = self.origin.as_ref().filter(|_| count > 0)?;
        let are = if count == 1 { "is" } else { "are" };
        let why = format!("the suite has grown since {origin} was written");
        let note = Error::new(format!("{count} of the failing cases {are} new: {why}"));
        Some(note.hint("nothing need have broken; --bless lists new failures, and keeps the rest"))
    }

    fn edition(&self) -> i64 {
        self.suite.unwrap_or(1)
    }

    /// A note if some of the `known` cases would be excused for any failure.
    pub fn bare_ids_note(&self, judged: &[Judged]) -> Option<Error> {
        let known = judged.iter().filter(|case| case.verdict == Verdict::Known);
        let count = known.filter(|case| self.failure_of(&case.id).is_none()).count();
        let origin = self.origin.as_ref().filter(|_| count > 0)?;
        let message = format!("{origin} does not say how {count} of its cases fail");
        Some(Error::new(message).hint("any failure of those is excused; --bless records it"))
    }
}
