//! What a page tells about a rule when its cell is chosen. `assets/grid.js` reads it as JSON.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::subjects::subjects;
use crate::base::error::Result;
use crate::base::text::{abridged, printable_lines};
use crate::language::Language;
use crate::reading::view::{Erratum, Mark, brief, definition, explanation, open_cases, place};
use crate::spec::{Basis, RuleId, Spec};
use crate::value::{Request, Response};

const MOST_EXAMPLES: usize = 4;
/// Characters of a program or a response that a page shows.
const LONGEST: usize = 2000;

#[derive(Serialize)]
pub(super) struct Details {
    rules: IndexMap<Arc<str>, Rule>,
    /// Many rules share theirs.
    grounds: IndexSet<Grounds>,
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
    /// Programs, each with its result.
    examples: Vec<[String; 2]>,
}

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
                candidates[rule.0].push((request, expected, trace.len()));
            }
        }
        let mut grounds = IndexSet::new();
        let rule = |(id, candidates): (RuleId, Vec<_>)| {
            let grounds = grounds.insert_full(Grounds::new(spec, id)).0;
            let rule =
                Rule { place: place(spec, id), grounds, examples: examples(language, candidates) };
            (spec[id].id.clone(), rule)
        };
        let rules = spec.rule_ids().zip(candidates);
        let rules = rules.filter(|(id, _)| !spec.clause_of(*id).is_branch()).map(rule).collect();
        let errata = spec.erratum_ids().map(|id| Erratum::new(spec, id)).collect();
        Ok(Self { rules, grounds, errata, suite_size })
    }
}

/// Plain programs with different results, from the most ordinary operands to the boundaries.
/// Each case comes with the length of its trace.
fn examples(language: &Language, mut cases: Vec<(&Request, &Response, usize)>) -> Vec<[String; 2]> {
    cases.sort_by_key(|&(request, _, rules)| (!request.setup.is_empty(), rules));
    let mut by_result = IndexMap::new();
    for (request, expected, _) in cases {
        by_result.entry(brief(expected)).or_insert(request);
    }
    let stride = (by_result.len() / MOST_EXAMPLES).max(1);
    let example = |(result, request): (String, &Request)| {
        [shown(&language.oracle.notation().join(&request.setup, &request.expr)), shown(&result)]
    };
    by_result.into_iter().step_by(stride).take(MOST_EXAMPLES).map(example).collect()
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
