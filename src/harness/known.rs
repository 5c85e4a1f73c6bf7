//! The list of an implementation's known failures.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use fnv::{FnvHashMap, FnvHashSet};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::{Judged, Verdict};
use crate::base::error::{Error, Result};
use crate::base::files::{read_text, write_atomically};
use crate::base::source::{FORMAT, Source};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ListFile {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(default)]
    known: Vec<Spanned<ListEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ListEntry {
    reason: Spanned<String>,
    #[serde(default)]
    causes: Vec<String>,
    #[serde(default)]
    cases: Vec<Spanned<String>>,
}

#[derive(Clone, Default)]
struct Entry {
    comments: String,
    reason: String,
    /// Clauses or rules whose new failures blessing files here. They excuse findings of the
    /// fuzzer, which have no lasting ids, and never a case of the suite.
    causes: Vec<String>,
    cases: BTreeSet<String>,
}

#[derive(Clone, Default)]
pub(crate) struct KnownFailures {
    /// Where the list was read from, for messages.
    pub origin: Option<String>,
    /// Where blessing writes.
    pub target: Option<PathBuf>,
    comments: String,
    entries: Vec<Entry>,
    entry_of: FnvHashMap<String, usize>,
}

const UNEXPLAINED: &str = "Not yet explained";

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

    pub(super) fn parse(source: &Source) -> Result<Self> {
        let file: ListFile = source.parse_toml()?;
        let mut list = Self { origin: Some(source.path.clone()), ..Self::default() };
        for (index, entry) in file.known.iter().map(Spanned::get_ref).enumerate() {
            if entry.reason.get_ref().trim().is_empty() {
                let error = source.error(entry.reason.span(), "a known failure needs a reason");
                return Err(error.hint("say what the implementation does instead"));
            }
            let (reason, causes) = (entry.reason.get_ref().clone(), entry.causes.clone());
            list.entries.push(Entry { reason, causes, ..Entry::default() });
            for id in &entry.cases {
                if list.entry_of.contains_key(id.get_ref()) {
                    let error = source.error(id.span(), format!("`{id}` is listed twice"));
                    return Err(error.hint("keep it under one reason"));
                }
                list.insert(index, id.get_ref());
            }
        }
        list.keep_comments(&source.text, &file.known);
        Ok(list)
    }

    /// A line of comment belongs to the entry that the next other line is in.
    fn keep_comments(&mut self, text: &str, entries: &[Spanned<ListEntry>]) {
        let (mut offset, mut pending) = (0, String::new());
        for line in text.split_inclusive('\n').chain(["end"]) {
            let begun = entries.partition_point(|entry| entry.span().start < offset + line.len());
            let owner = begun.checked_sub(1);
            let in_reason =
                owner.is_some_and(|index| entries[index].get_ref().reason.span().contains(&offset));
            if line.trim_start().starts_with('#') && !in_reason {
                pending.extend([line.trim(), "\n"]);
            } else if !line.trim().is_empty() {
                let kept = owner.map_or(&mut self.comments, |i| &mut self.entries[i].comments);
                kept.extend(pending.drain(..));
            }
            offset += line.len();
        }
    }

    /// Where blessing writes.
    pub fn target(&self) -> Result<&Path> {
        self.target.as_deref().ok_or_else(|| {
            Error::new("there is no list of known failures to bless")
                .hint("name one with --known FILE; it is created if need be")
        })
    }

    /// Given the whole suite, a warning about listed ids that are not in it.
    pub fn stale_warning(&self, suite: &[Judged]) -> Option<Error> {
        let ids: FnvHashSet<_> = suite.iter().map(|case| case.id.as_str()).collect();
        let listed = self.entries.iter().flat_map(|entry| &entry.cases);
        let stale: Vec<_> =
            listed.filter(|id| is_beside(id, suite) && !ids.contains(id.as_str())).collect();
        let (first, count, origin) = (stale.first()?, stale.len(), self.origin.as_ref()?);
        let message =
            format!("the suite lacks {count} of the cases in {origin}, such as `{first}`");
        Some(Error::new(message).hint("--bless --prune drops them"))
    }

    /// The ids of the listed cases.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.entry_of.keys().map(String::as_str)
    }

    /// The reason listed for failures that are blamed on a clause. For programs that have no lasting id.
    pub fn reason_for_cause(&self, clause: &str) -> Option<&str> {
        let entry = &self.entries[self.entry_for_cause(clause)?];
        (!entry.cases.is_empty()).then_some(&entry.reason)
    }

    fn entry_for_cause(&self, clause: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.causes.iter().any(|cause| cause == clause))
    }

    /// Makes a listed case `known` or `fixed`, and gives any other its plain verdict.
    pub fn apply(&self, case: &mut Judged) {
        case.reason = self.entry_of.get(&case.id).map(|&entry| self.entries[entry].reason.clone());
        case.verdict = match (Verdict::of(&case.expected, &case.actual), &case.reason) {
            (verdict, None) => verdict,
            (Verdict::Pass, Some(_)) => Verdict::Fixed,
            (_, Some(_)) => Verdict::Known,
        };
    }

    /// Lists the departures among `cases` and unlists their passes, and with `prune` their language's other ids.
    /// Gives a note on what changed.
    pub fn bless(&mut self, cases: &[Judged], prune: bool) -> Result<Error> {
        let path = &self.target()?.to_owned();
        // Shards and test trials may bless one list at the same time.
        let _lock = lock_folder_of(path)?;
        if path.exists() {
            *self = Self::read(path)?;
        }
        let (mut added, mut removed) = (0, 0);
        let departs: FnvHashMap<_, _> =
            cases.iter().map(|case| (case.id.as_str(), case.verdict.departs())).collect();
        let stays = |id: &str| departs.get(id).copied().unwrap_or(!(prune && is_beside(id, cases)));
        for (id, entry) in self.entry_of.extract_if(|id, _| !stays(id)) {
            self.entries[entry].cases.remove(&id);
            removed += 1;
        }
        for case in cases.iter().filter(|case| case.verdict.departs()) {
            if !self.entry_of.contains_key(&case.id) {
                let entry = self.entry_for(case);
                self.insert(entry, &case.id);
                added += 1;
            }
        }
        self.origin = Some(path.display().to_string());
        write_atomically(path, self.to_toml())?;
        let note = Error::new(format!("{}: {added} added, {removed} removed", path.display()));
        Ok(match self.entries.iter().any(|entry| entry.is_unexplained() && entry.is_kept()) {
            true => note.hint(format!("write a reason in place of each “{UNEXPLAINED}”")),
            false => note,
        })
    }

    /// The entry that names the case's cause or, failing that, one of its rules; or else a new one.
    fn entry_for(&mut self, case: &Judged) -> usize {
        let reason = match &case.cause {
            Some(cause) => format!("{UNEXPLAINED}: {cause}"),
            None => UNEXPLAINED.to_owned(),
        };
        let mut names = case.cause.as_deref().into_iter().chain(case.rules.iter().map(|r| &**r));
        let found = names.find_map(|name| self.entry_for_cause(name));
        let found = found.or_else(|| self.entries.iter().position(|entry| entry.reason == reason));
        found.unwrap_or_else(|| {
            let causes = case.cause.iter().cloned().collect();
            self.entries.push(Entry { reason, causes, ..Entry::default() });
            self.entries.len() - 1
        })
    }

    fn insert(&mut self, entry: usize, id: &str) {
        self.entries[entry].cases.insert(id.to_owned());
        self.entry_of.insert(id.to_owned(), entry);
    }

    fn to_toml(&self) -> String {
        let mut text = format!("{}format = {FORMAT}\n", self.comments);
        for entry in self.entries.iter().filter(|entry| entry.is_kept()) {
            let reason = toml::Value::from(entry.reason.as_str());
            let _ = writeln!(text, "\n{}[[known]]\nreason = {reason}", entry.comments);
            if !entry.causes.is_empty() {
                let _ = writeln!(text, "causes = {}", toml::Value::from(entry.causes.clone()));
            }
            text.push_str("cases = [\n");
            for id in &entry.cases {
                let _ = writeln!(text, "    {},", toml::Value::from(id.as_str()));
            }
            text.push_str("]\n");
        }
        text
    }
}

impl Entry {
    fn is_unexplained(&self) -> bool {
        self.reason.starts_with(UNEXPLAINED)
    }

    /// What a person wrote stays, even with no case left under it.
    fn is_kept(&self) -> bool {
        !(self.cases.is_empty() && self.is_unexplained() && self.comments.is_empty())
    }
}

/// Whether `id` is in the language of `cases`. One list may serve several.
fn is_beside(id: &str, cases: &[Judged]) -> bool {
    cases.first().is_some_and(|case| id.split('/').next() == Some(case.language()))
}

/// The lock is on the folder because the file itself gets replaced.
fn lock_folder_of(path: &Path) -> Result<File> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let opened = fs::create_dir_all(&folder).and_then(|()| File::open(&folder));
    let folder = opened.map_err(|cause| Error::io("write", path, &cause))?;
    // Some network file systems cannot lock, and a single writer is safe without.
    let _ = folder.lock();
    Ok(folder)
}
