//! Updates a list to the results of a run.

use std::fs::{self, File};
use std::ops::Bound;
use std::path::Path;

use fnv::FnvHashMap;

use super::comments::Line;
use super::file::check_size;
use super::{Entry, KnownFailures, Listed};
use crate::base::error::{Error, Result};
use crate::base::files::{link_target, write_atomically};
use crate::harness::{Failure, Judged};
use crate::suite::derived;
use crate::value::Outcome;

const UNEXPLAINED: &str = "Not yet explained";

/// What kind of run is being blessed.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Blessing<'b> {
    /// Any part of the suite.
    Update,
    /// The whole suite but for these ids. Cases that it lacks are dropped, and flaky ones that
    /// pass.
    Prune { excluded: &'b [String] },
    /// Cases from the user's own files, whose programs the list keeps.
    OwnCases,
}

#[derive(Default)]
struct Changes {
    added: usize,
    removed: usize,
    updated: usize,
}

impl KnownFailures {
    /// Records how each departure among `cases` fails, and unlists the passes. Gives a note on what
    /// changed.
    pub fn bless(&mut self, cases: &[Judged], blessing: Blessing<'_>) -> Result<Error> {
        let path = &self.target()?.to_owned();
        // Shards and test trials may bless one list at the same time.
        let _lock = lock_folder_of(path)?;
        if path.exists() {
            *self = Self::read(path)?;
        }

        let mut changes = Changes::default();
        let mut gone = match blessing {
            Blessing::Prune { excluded } => self.stale_ids(cases, excluded),
            _ => Vec::new(),
        };
        let newest = cases.iter().map(|case| derived::edition_of(&case.id)).max();
        self.suite = newest.filter(|&newest| newest > self.edition()).or(self.suite);
        let ids: FnvHashMap<_, _> =
            cases.iter().map(|it| ((&it.setup, &it.expr), &it.id)).collect();
        for case in cases {
            let is_listed_as_flaky = matches!(self.failure_of(&case.id), Some(Failure::Flaky(_)));
            if case.verdict.departs() {
                let part = case.wrong_part().and_then(|part| ids.get(&(&part.setup, &part.expr)));
                let of_part = part.and_then(|&id| Some(self.cases.get(id)?.entry));
                self.record(case, of_part, matches!(blessing, Blessing::OwnCases), &mut changes);
            } else if !is_listed_as_flaky || matches!(blessing, Blessing::Prune { .. }) {
                gone.push(case.id.clone());
            }
        }
        changes.removed = gone.iter().filter(|id| self.remove(id)).count();

        let (origin, text) = (path.display().to_string(), self.to_toml(&self.comments));
        check_size(&origin, &text)?;
        write_atomically(path, text)?;
        let Changes { added, removed, updated } = changes;
        let note =
            Error::new(format!("{origin}: {added} added, {removed} removed, {updated} updated"));
        self.origin = Some(origin);
        Ok(match self.cases.values().any(|listed| self.entries[listed.entry].is_unexplained()) {
            true => note.hint(format!("write a reason in place of each “{UNEXPLAINED}”")),
            false => note,
        })
    }

    /// `of_part` is the entry under which a wrong part of the case is listed.
    fn record(
        &mut self,
        case: &Judged,
        of_part: Option<usize>,
        keeps_program: bool,
        changes: &mut Changes,
    ) {
        let program = keeps_program.then(|| (case.setup.clone(), case.expr.clone()));
        let Some(listed) = self.cases.get_mut(&case.id) else {
            let entry = of_part.unwrap_or_else(|| self.entry_for(case));
            let failure = Some(Failure::of(case));
            self.cases.insert(case.id.clone(), Listed { entry, failure, program });
            changes.added += 1;
            return;
        };
        listed.program = program.or(listed.program.take());
        let stands = match &listed.failure {
            // An error may have come to say more about itself.
            Some(Failure::Answer(_)) if matches!(case.actual.outcome, Outcome::Error(..)) => false,
            failure => failure.as_ref().is_some_and(|failure| failure.fits(case)),
        };
        if !stands {
            let failure = Some(Failure::of(case));
            changes.updated += usize::from(listed.failure != failure);
            listed.failure = failure;
        }
    }

    /// Says whether the case was listed.
    fn remove(&mut self, id: &str) -> bool {
        let Some(Listed { entry, .. }) = self.cases.remove(id) else { return false };
        if self.comments.has(&Line::Case(id.to_owned())) {
            let mut later = self.cases.range::<str, _>((Bound::Excluded(id), Bound::Unbounded));
            let next = later.find(|(_, listed)| listed.entry == entry);
            let heir = next.map_or(Line::CasesEnd(entry), |(id, _)| Line::Case(id.clone()));
            self.comments.forget_case(id, &heir);
        }
        true
    }

    /// The entry that names the case's cause or, failing that, one of its rules; or else a new one.
    fn entry_for(&mut self, case: &Judged) -> usize {
        let reason = match &case.cause {
            Some(cause) => format!("{UNEXPLAINED}: {cause}"),
            None if case.is_flaky() => format!("{UNEXPLAINED}: flaky"),
            None => UNEXPLAINED.to_owned(),
        };
        let naming = |name: &str| {
            self.entries.iter().position(|entry| entry.causes.iter().any(|cause| cause == name))
        };
        let rules = case.rules.iter().map(|rule| &**rule).filter(|_| !case.is_flaky());
        let found = case.cause.as_deref().into_iter().chain(rules).find_map(naming);
        let found = found.or_else(|| self.entries.iter().position(|entry| entry.reason == reason));
        found.unwrap_or_else(|| {
            self.entries.push(Entry { reason, causes: case.cause.iter().cloned().collect() });
            self.entries.len() - 1
        })
    }
}

impl Entry {
    pub(super) fn is_unexplained(&self) -> bool {
        self.reason.starts_with(UNEXPLAINED)
    }
}

/// The lock is on the folder because the file itself gets replaced.
fn lock_folder_of(path: &Path) -> Result<File> {
    let file = link_target(path);
    let folder = Path::new(".").join(file.parent().unwrap_or(&file));
    let opened = fs::create_dir_all(&folder).and_then(|()| File::open(&folder));
    let folder = opened.map_err(|cause| Error::io("write", path, &cause))?;
    // Some network file systems cannot lock, and a single writer is safe without.
    let _ = folder.lock();
    Ok(folder)
}
