//! What a document gets wrong, and what it leaves open.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;

use super::cell::open_reason;
use super::legend::sentence;
use super::listing::Identity;
use super::{distinct, grouped};
use crate::base::error::Result;
use crate::language::Language;
use crate::oracle::Answer;
use crate::spec::{ErratumId, RuleId, Spec};
use crate::value::{Outcome, Request};

const MOST_EXAMPLES: usize = 2;

#[derive(Debug, Serialize)]
pub(crate) struct Errata {
    #[serde(flatten)]
    pub identity: Identity,
    pub errata: Vec<Erratum>,
    pub open_points: Vec<OpenPoint>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Erratum {
    pub id: String,
    pub section: String,
    pub printed: String,
    pub correction: String,
    pub reason: String,
    pub rules: Vec<Arc<str>>,
}

/// One reason for which the oracle answers `unspecified`.
#[derive(Debug, Serialize)]
pub(crate) struct OpenPoint {
    pub reason: String,
    /// `None` for a point that no rule comes near, such as a piece of syntax.
    pub section: Option<String>,
    /// The symbols of the operators whose cells it touches.
    pub operators: Vec<String>,
    pub rules: Vec<Arc<str>>,
    /// Programs that it leaves without an answer.
    pub examples: Vec<String>,
}

#[derive(Default)]
struct Evidence {
    rules: Vec<RuleId>,
    /// The last rule that an example used before it met the point.
    near: Option<RuleId>,
    examples: Vec<String>,
}

impl Errata {
    pub fn new(language: &Language) -> Result<Self> {
        let spec = language.spec();
        let points = evidence(language)?
            .into_iter()
            .map(|(reason, evidence)| OpenPoint::new(spec, &reason, evidence));
        let mut sections = grouped(points, |point| point.section.clone());
        sections.sort_by_key(|section, _| section.is_none());
        Ok(Self {
            identity: Identity::new(spec),
            errata: spec.erratum_ids().map(|id| Erratum::new(spec, id)).collect(),
            open_points: sections.into_values().flatten().collect(),
        })
    }
}

/// The tables name some open points. Others hang on operands' values, and only cases show them.
fn evidence(language: &Language) -> Result<IndexMap<String, Evidence>> {
    let spec = language.spec();
    let mut points: IndexMap<String, Evidence> = IndexMap::new();
    for rule in spec.rule_ids() {
        if let Some(reason) = open_reason(&spec.clause_of(rule).effect) {
            points.entry(reason.to_owned()).or_default().rules.push(rule);
        }
    }
    for (request, answer) in open_cases(language)? {
        if let Outcome::Unspecified(reason) = answer.response.outcome {
            let point = points.entry(reason).or_default();
            point.near = point.near.or(answer.rules.last().copied());
            point.examples.push(language.oracle.notation().join(&request.setup, &request.expr));
        }
    }
    Ok(points)
}

/// The written cases that expect `unspecified`, with what the oracle says under its profile.
pub(crate) fn open_cases(language: &Language) -> Result<Vec<(Request, Answer)>> {
    let mut cases = language.written_cases()?;
    cases.retain(|case| case.profile.is_none() || case.profile == language.spec().profile);
    cases.retain(|case| matches!(case.expected.outcome, Outcome::Unspecified(_)));
    Ok(cases.iter().map(|case| (case.request.clone(), case.answer(&language.oracle))).collect())
}

impl Erratum {
    pub fn new(spec: &Spec, id: ErratumId) -> Self {
        let erratum = &spec[id];
        Self {
            id: erratum.id.clone(),
            section: erratum.section.clone(),
            printed: erratum.printed.clone(),
            correction: erratum.correction.clone(),
            reason: erratum.reason.clone(),
            rules: erratum.rules.iter().map(|&rule| spec[rule].id.clone()).collect(),
        }
    }
}

impl OpenPoint {
    fn new(spec: &Spec, reason: &str, Evidence { rules, near, mut examples }: Evidence) -> Self {
        let operators = rules.iter().filter_map(|&rule| Some(spec[rule].cell.as_ref()?.operator));
        examples.sort_by_key(String::len);
        examples.truncate(MOST_EXAMPLES);
        Self {
            reason: sentence(reason),
            section: rules.first().or(near.as_ref()).map(|&id| spec.clause_of(id).section.clone()),
            operators: distinct(distinct(operators).into_iter().map(|id| spec[id].symbol())),
            rules: rules.iter().map(|&rule| spec[rule].id.clone()).collect(),
            examples,
        }
    }
}
