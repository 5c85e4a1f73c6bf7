//! What a page tells about a rule when its cell is chosen. `assets/grid.js` reads it as JSON.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::subjects::subjects;
use crate::base::error::Result;
use crate::base::text::{abridged, printable_lines};
use crate::language::Language;
use crate::render::view::{
    Erratum, Mark, brief, definition, explanation, marked_definition, open_cases, place,
};
use crate::spec::{Basis, RuleId, Spec};
use crate::value::{Request, Response};

const MOST_EXAMPLES: usize = 4;
/// A longer program is an example only for want of others.
const SHORT: usize = 80;
/// Characters of a program or a response that a page shows.
const LONGEST: usize = 2000;

#[derive(Serialize)]
pub(super) struct Details {
    rules: IndexMap<Arc<str>, Rule>,
    /// Many rules share theirs.
    grounds: IndexSet<Grounds>,
    /// Rules in pieces, of which every second one is a branch that an example takes.
    paths: IndexSet<Vec<String>>,
    errata: Vec<Erratum>,
    /// How many cases the whole suite has.
    #[serde(skip)]
    pub suite_size: usize,
}

#[derive(Serialize)]
struct Rule {
    /// The operation on its types: `int + float`.
    place: String,
    grounds: usize,
    examples: Vec<Example>,
}

/// A program, its result and, if the rule has branches, an index into the paths.
#[derive(Serialize)]
struct Example(String, String, Option<usize>);

/// A case that is about a rule, with its trace.
type Candidate<'c> = (&'c Request, &'c Response, &'c [Arc<str>]);

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Grounds {
    says: String,
    code: String,
    section: String,
    basis: Basis,
    gives: Vec<String>,
    effect: Option<&'static str>,
    errata: Vec<usize>,
}

impl Details {
    pub fn new(language: &Language) -> Result<Self> {
        let spec = language.spec();
        let mut cases: Vec<_> =
            language.cases()?.into_iter().map(|c| (c.request, c.expected, c.rules)).collect();
        let suite_size = cases.len();
        cases.extend(open_cases(language)?.into_iter().map(|(request, answer)| {
            (request, answer.response, answer.rules.iter().map(|&id| spec[id].id.clone()).collect())
        }));
        let mut candidates = vec![Vec::new(); spec.rules.len()];
        for (request, expected, trace) in &cases {
            for rule in subjects(language, (&request.setup, &request.expr), trace) {
                candidates[rule.0].push((request, expected, &trace[..]));
            }
        }
        let (mut grounds, mut paths) = (IndexSet::new(), IndexSet::new());
        let rule = |(id, candidates): (RuleId, Vec<_>)| {
            let grounds = grounds.insert_full(Grounds::new(spec, id)).0;
            let example = |case| Example::new(language, id, case, &mut paths);
            let examples = chosen(candidates).map(example).collect();
            let rule = Rule { place: place(spec, id), grounds, examples };
            (spec[id].id.clone(), rule)
        };
        let rules = spec.rule_ids().zip(candidates);
        let rules = rules.filter(|(id, _)| !spec.clause_of(*id).is_branch()).map(rule).collect();
        let errata = spec.erratum_ids().map(|id| Erratum::new(spec, id)).collect();
        Ok(Self { rules, grounds, paths, errata, suite_size })
    }
}

/// Plain programs with different results, from the most ordinary operands to the boundaries.
fn chosen(mut cases: Vec<Candidate<'_>>) -> impl Iterator<Item = Candidate<'_>> {
    let is_short = |(request, ..): &Candidate<'_>| request.setup.len() + request.expr.len() < SHORT;
    if cases.iter().any(is_short) {
        cases.retain(is_short);
    }
    cases.sort_by_key(|&(request, _, trace)| (!request.setup.is_empty(), trace.len()));
    let mut by_result = IndexMap::new();
    for case in cases {
        by_result.entry(brief(case.1)).or_insert(case);
    }
    let stride = (by_result.len() / MOST_EXAMPLES).max(1);
    by_result.into_values().step_by(stride).take(MOST_EXAMPLES)
}

impl Example {
    fn new(
        language: &Language,
        rule: RuleId,
        (request, expected, trace): Candidate<'_>,
        paths: &mut IndexSet<Vec<String>>,
    ) -> Self {
        let spec = language.spec();
        let trace: Vec<_> = trace.iter().filter_map(|id| spec.rule_named(id)).collect();
        let pieces = marked_definition(spec, rule, &trace);
        let path = (pieces.len() > 1)
            .then(|| paths.insert_full(pieces.iter().map(|it| printable_lines(it)).collect()).0);
        let program = language.oracle.notation().join(&request.setup, &request.expr);
        Self(shown(&program), shown(&brief(expected)), path)
    }
}

/// Text of bounded length with nothing invisible in it.
pub(super) fn shown(text: &str) -> String {
    printable_lines(&abridged(text, LONGEST))
}

impl Grounds {
    fn new(spec: &Spec, rule: RuleId) -> Self {
        let clause = spec.clause_of(rule);
        Self {
            says: explanation(spec, clause),
            code: printable_lines(&definition(spec, rule)),
            section: clause.section.clone(),
            basis: spec[rule].basis,
            gives: clause.gives.iter().map(|&ty| spec[ty].name.clone()).collect(),
            effect: Mark::of_effect(&clause.effect).map(Mark::meaning),
            errata: spec[rule].errata.iter().map(|erratum| erratum.0).collect(),
        }
    }
}
