//! Finds the departures that one changed rule explains: a mutant gives their very answers, and
//! agrees with the cases that pass.

use std::sync::Arc;

use indexmap::IndexMap;

use super::WrongPart;
use crate::base::error::Result;
use crate::harness::{Judged, Verdict};
use crate::language::Language;
use crate::mutation::{self, Coverage, Mutant};
use crate::oracle::Oracle;
use crate::value::Response;

/// A mutant that explains fewer different programs may do so by chance.
const FEWEST_EXPLAINED: usize = 3;
/// A mutant is dropped if it explains none of the first so many programs that use its rule.
const FIRST_LOOK: usize = 16;
/// It is held to so many passing cases. Two faults may cancel, so it may get a few of them wrong:
/// one for so many that it explains.
const PASSES_TRIED: usize = 1_000;
const EXPLAINED_FOR_AN_EXCEPTION: usize = 50;

/// The smallest wrong program of one or more departures.
struct Subject {
    program: WrongPart,
    rules: Vec<Arc<str>>,
    departures: Vec<usize>,
}

/// What a mutant makes of the subjects, by their indexes.
#[derive(Default)]
struct Explanation {
    explained: Vec<usize>,
    /// It gets these wrong too, but otherwise. They may have a second fault.
    affected: Vec<usize>,
}

/// Sets the cause of each new wrong answer that a mutant explains.
pub(super) fn blame(
    language: &Language,
    departures: &mut [&mut Judged],
    passes: &[&mut Judged],
) -> Result<()> {
    let (spec, subjects) = (language.spec(), subjects(&language.oracle, departures));
    if subjects.len() < FEWEST_EXPLAINED {
        return Ok(());
    }
    let mutants = mutation::all(spec);
    let mut candidates = candidates(language, &mutants, &subjects, passes)?;

    let (mut is_explained, mut chosen) = (vec![false; subjects.len()], Vec::new());
    let mut charge = |subject: usize, mutant: &Mutant, is_exact: bool| {
        let clause = spec[mutant.clause].owner().unwrap_or(mutant.clause);
        for &index in &subjects[subject].departures {
            let case = &mut departures[index];
            case.cause.get_or_insert_with(|| spec[clause].id.clone());
            if is_exact {
                case.diagnosis.get_or_insert_default().as_if = Some(mutant.says.clone());
            }
        }
    };
    // Of equals the first, which `max_by_key` would not take.
    while let Some(best) =
        (0..candidates.len()).rev().max_by_key(|&at| candidates[at].1.explained.len())
    {
        let (mutant, Explanation { explained, affected }) = candidates.remove(best);
        for subject in explained {
            is_explained[subject] = true;
            charge(subject, mutant, true);
        }
        chosen.push((mutant, affected));
        candidates.retain_mut(|(_, other)| {
            other.explained.retain(|&subject| !is_explained[subject]);
            other.explained.len() >= FEWEST_EXPLAINED
        });
    }
    for (mutant, affected) in chosen {
        affected.into_iter().for_each(|subject| charge(subject, mutant, false));
    }
    Ok(())
}

fn subjects(oracle: &Oracle, departures: &[&mut Judged]) -> Vec<Subject> {
    let mut by_program: IndexMap<_, Subject> = IndexMap::new();
    for (index, case) in departures.iter().enumerate().filter(|(_, it)| it.verdict == Verdict::Fail)
    {
        let whole = || WrongPart {
            setup: case.setup.clone(),
            expr: case.expr.clone(),
            expected: case.expected.clone(),
            actual: case.actual.clone(),
        };
        let program = case.wrong_part().cloned().unwrap_or_else(whole);
        let subject =
            by_program.entry((program.setup.clone(), program.expr.clone())).or_insert_with(|| {
                let rules = oracle.answer(&program.setup, &program.expr).rules;
                let rules = rules.into_iter().map(|rule| oracle.spec[rule].id.clone()).collect();
                Subject { program, rules, departures: Vec::new() }
            });
        subject.departures.push(index);
    }
    // The order in which the cases were judged varies from run to run.
    by_program.sort_keys();
    by_program.into_values().collect()
}

/// The mutants that explain enough subjects, and that the passing cases do not refute.
fn candidates<'m>(
    language: &Language,
    mutants: &'m [Mutant],
    subjects: &[Subject],
    passes: &[&mut Judged],
) -> Result<Vec<(&'m Mutant, Explanation)>> {
    let mut passes: Vec<&Judged> = passes.iter().map(|case| &**case).collect();
    passes.sort_by_key(|case| &case.id);
    let spec = language.spec();
    let of_subjects = Coverage::new(spec, subjects.iter().map(|it| ("", &it.rules[..])));
    let of_passes = Coverage::new(spec, passes.iter().map(|it| (&*it.id, &it.rules[..])));

    let (mut oracle, mut found) = (language.spare_oracle()?, Vec::new());
    for mutant in mutants {
        let covered: Vec<_> = of_subjects.of_mutant(mutant).collect();
        if covered.len() < FEWEST_EXPLAINED {
            continue;
        }
        let tried = of_passes.of_mutant(mutant).take(PASSES_TRIED).map(|index| passes[index]);
        let explain = |mutated: &Oracle| explanation(mutated, subjects, &covered, tried);
        found.extend(mutant.run(&mut oracle, explain).map(|it| (mutant, it)));
    }
    Ok(found)
}

fn explanation<'p>(
    mutated: &Oracle,
    subjects: &[Subject],
    covered: &[usize],
    passes: impl Iterator<Item = &'p Judged>,
) -> Option<Explanation> {
    let answer = |setup: &str, expr: &str| mutated.answer(setup, expr).response;
    let answer_for =
        |index: usize| answer(&subjects[index].program.setup, &subjects[index].program.expr);
    let explains = |index: usize, answer: &Response| {
        let WrongPart { expected, actual, .. } = &subjects[index].program;
        actual.satisfies(answer) && !answer.satisfies(expected)
    };
    covered.iter().take(FIRST_LOOK).find(|&&index| explains(index, &answer_for(index)))?;

    let most_exceptions = covered.len() / EXPLAINED_FOR_AN_EXCEPTION;
    let refuting = passes.filter(|case| !answer(&case.setup, &case.expr).satisfies(&case.expected));
    let exceptions =
        Some(refuting.take(most_exceptions + 1).count()).filter(|&it| it <= most_exceptions)?;

    let mut found = Explanation::default();
    for &index in covered {
        let answer = answer_for(index);
        if explains(index, &answer) {
            found.explained.push(index);
        } else if !answer.satisfies(&subjects[index].program.expected) {
            found.affected.push(index);
        }
    }
    let needed = FEWEST_EXPLAINED.max(exceptions * EXPLAINED_FOR_AN_EXCEPTION);
    (found.explained.len() >= needed).then_some(found)
}
