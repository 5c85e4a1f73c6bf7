//! Measures a suite by the share of the pack's mutants that it catches.

mod save;
mod search;

use std::sync::Mutex;

use globset::{Glob, GlobMatcher};
use serde::Serialize;

pub(crate) use self::save::{check_destination, save};
pub(crate) use self::search::Search;
use crate::base::error::{Error, Result};
use crate::base::parallel::Parallel;
use crate::harness::Patterns;
use crate::language::Language;
use crate::mutation::{self, Coverage, Mutant};
use crate::oracle::Oracle;
use crate::suite::Case;
use crate::suite::saved::Equivalence;

/// A mutant that leaves so many cases unanswered, and gets none wrong, is given up on.
const MOST_UNANSWERED: usize = 40;

/// What became of a mutant.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fate {
    /// It gave a wrong value or error for a case.
    Caught,
    Survived,
    /// It survived, and a case file says why it must.
    Equivalent,
    /// It is no implementation: it only misuses the kernel, runs for ever or leaves answers open.
    Unviable,
}

pub(crate) struct Trial {
    pub mutant: Mutant,
    pub fate: Fate,
    /// The id of the case that caught it.
    pub caught_by: Option<String>,
    /// For a survivor, a program that the search found to catch it.
    pub missing_case: Option<Case>,
}

/// A language's suite, ready to be run on mutants.
pub(crate) struct Strength<'l> {
    pub language: &'l Language,
    cases: Vec<Case>,
    coverage: Coverage,
    equivalences: Vec<(GlobMatcher, Equivalence)>,
    /// Oracles that are not in use, which are kept because loading one takes a while.
    spares: Mutex<Vec<Oracle>>,
}

impl<'l> Strength<'l> {
    pub fn new(language: &'l Language) -> Result<Self> {
        let mut cases = language.cases()?;
        // A written case that the pack itself fails would catch every mutant.
        cases.retain(|case| language.eval(&case.request).satisfies(&case.expected));
        let with_glob = |it: Equivalence| match Glob::new(&it.mutants) {
            Ok(glob) => Ok((glob.compile_matcher(), it)),
            Err(cause) => Err(it.place.saying(format!("this is not a glob: {cause}"))),
        };
        let mut equivalences = language.case_files()?.equivalences;
        equivalences.retain(|it| it.profile.is_none() || it.profile == language.spec().profile);
        Ok(Self {
            language,
            coverage: coverage_of(language, &cases),
            cases,
            equivalences: equivalences.into_iter().map(with_glob).collect::<Result<_>>()?,
            spares: Mutex::default(),
        })
    }

    /// The mutants whose id fits one of the globs, or all if there are none.
    pub fn mutants(&self, filters: &[String]) -> Result<Vec<Mutant>> {
        let (spec, patterns) = (self.language.spec(), Patterns::new(filters, &[])?);
        let fits = |id: &str| patterns.fit_name(spec, id);
        let mut mutants = mutation::all(spec);
        mutants.retain(|it| {
            filters.is_empty() || fits(&it.id) || it.id.split('~').next().is_some_and(fits)
        });
        if mutants.is_empty() {
            return Err(Error::new("there is no mutant to try")
                .hint("a filter is a glob for the id of a mutant, or of its rule or clause"));
        }
        Ok(mutants)
    }

    /// Runs the suite on each mutant. `progress` is told how many are done.
    pub fn measure(&self, mutants: Vec<Mutant>, progress: impl Fn(usize)) -> Result<Vec<Trial>> {
        let measure = |mutant: Mutant| {
            let covering = self.coverage.of_mutant(&mutant).map(|position| &self.cases[position]);
            let (fate, case) = self.as_mutant(&mutant, |oracle| fate_on(oracle, covering))?;
            let is_excused = fate == Fate::Survived && self.equivalence(&mutant).is_some();
            Ok(Trial {
                fate: if is_excused { Fate::Equivalent } else { fate },
                caught_by: case.map(|case| case.request.id.clone()),
                missing_case: None,
                mutant,
            })
        };

        let mut trials = Vec::new();
        Parallel::far_ahead().in_order(mutants.into_iter(), measure, |trial| {
            trials.push(trial);
            progress(trials.len());
            Ok(())
        })?;
        Ok(trials)
    }

    fn as_mutant<T>(&self, mutant: &Mutant, work: impl FnOnce(&Oracle) -> T) -> Result<T> {
        let spare = self.spares.lock().ok().and_then(|mut spares| spares.pop());
        let mut oracle = spare.map_or_else(|| self.language.spare_oracle(), Ok)?;
        let result = mutant.run(&mut oracle, work);
        self.spares.lock().into_iter().zip([oracle]).for_each(|(mut spares, it)| spares.push(it));
        Ok(result)
    }

    fn equivalence(&self, mutant: &Mutant) -> Option<&Equivalence> {
        self.equivalences.iter().find(|(glob, _)| glob.is_match(&mutant.id)).map(|(_, it)| it)
    }

    /// An error for each claim of equivalence that a case refutes, or that names no mutant.
    pub fn wrong_claims(&self, trials: &[Trial]) -> Vec<Error> {
        let spec = self.language.spec();
        let is_own = |claim: &&Equivalence| claim.profile == spec.profile;
        let refuted =
            trials.iter().filter_map(|Trial { mutant, caught_by, missing_case, .. }| {
                let found = missing_case.as_ref().map(|case| &case.request.expr);
                let (by, claim) =
                    (caught_by.as_ref().or(found)?, self.equivalence(mutant).filter(is_own)?);
                let message = format!("`{}` is not equivalent: `{by}` catches it", mutant.id);
                Some(claim.place.clone().saying(message).hint("take it off the list"))
            });
        let mutants = mutation::all(spec);
        let stale = self.equivalences.iter().filter(|(glob, claim)| {
            is_own(&claim) && !mutants.iter().any(|mutant| glob.is_match(&mutant.id))
        });
        let stale = stale.map(|(_, claim)| {
            let error =
                claim.place.clone().saying(format!("there is no mutant `{}`", claim.mutants));
            error.hint("its rule may have changed; take it off the list, or give its new id")
        });
        refuted.chain(stale).collect()
    }
}

fn coverage_of(language: &Language, cases: &[Case]) -> Coverage {
    Coverage::new(language.spec(), cases.iter().map(|case| (&*case.request.id, &case.rules[..])))
}

/// What the cases make of a mutant, and the one that catches it.
fn fate_on<'c>(mutant: &Oracle, cases: impl Iterator<Item = &'c Case>) -> (Fate, Option<&'c Case>) {
    let mut unanswered = 0;
    for case in cases {
        let response = mutant.answer(&case.request.setup, &case.request.expr).response;
        if !response.outcome.is_specified() {
            unanswered += 1;
        } else if !response.satisfies(&case.expected) {
            return (Fate::Caught, Some(case));
        }
        if unanswered == MOST_UNANSWERED {
            break;
        }
    }
    (if unanswered == 0 { Fate::Survived } else { Fate::Unviable }, None)
}
