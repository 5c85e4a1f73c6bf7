//! Blames each departure on one clause, so that a thousand failures read as a few causes.
//!
//! `parts` asks the implementation what else it gets wrong, which narrows each departure down.
//! `changed_rules` looks for a small change to the pack that gives the very same wrong answers.
//! `evidence` weighs the rest against the cases that pass.

mod changed_rules;
mod evidence;
mod groups;
mod parts;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use self::evidence::Evidence;
#[cfg(feature = "cli")]
pub(crate) use self::groups::Group;
pub(crate) use self::groups::groups;
pub(super) use self::parts::ask_for_parts;
use super::Judged;
use crate::base::error::Result;
use crate::language::Language;
use crate::spec::{ClauseId, Spec};
use crate::value::Response;

/// What was found out about a departure, besides its cause.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Diagnosis {
    /// The smallest part of the program that is wrong by itself, unless that is all of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<WrongPart>,
    /// The rules of that part, or of the program, less those of its own parts that pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suspects: Option<Vec<Arc<str>>>,
    /// The change to the cause that gives this very answer, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub as_if: Option<String>,
    /// The branch of the cause's rule that all its departures take.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WrongPart {
    pub setup: String,
    pub expr: String,
    pub expected: Response,
    pub actual: Response,
}

impl Judged {
    pub fn wrong_part(&self) -> Option<&WrongPart> {
        self.diagnosis.as_ref()?.part.as_ref()
    }

    pub fn as_if(&self) -> Option<&str> {
        self.diagnosis.as_ref()?.as_if.as_deref()
    }

    /// The ids of the rules that may be to blame.
    fn suspects(&self) -> &[Arc<str>] {
        self.diagnosis.as_ref().and_then(|it| it.suspects.as_deref()).unwrap_or(&self.rules)
    }
}

/// The id of a cause. What no rule is behind, such as a misread keyword, is a matter of syntax.
pub(crate) fn name(spec: &Spec, clause: Option<ClauseId>) -> String {
    clause.map_or_else(|| format!("{}/syntax", spec.name), |clause| spec[clause].id.clone())
}

/// Sets the causes of a language's departures among a whole run's cases.
pub(crate) fn blame(language: &Language, cases: &mut [Judged]) -> Result<()> {
    blame_with(language, Evidence::new(language.spec()), cases)
}

/// The same, with `evidence` from other cases too.
pub(super) fn blame_with(
    language: &Language,
    mut evidence: Evidence<'_>,
    cases: &mut [Judged],
) -> Result<()> {
    let own = cases.iter_mut().filter(|case| case.language() == language.name());
    let (mut departures, passes): (Vec<_>, Vec<_>) = own.partition(|case| case.verdict.departs());
    passes.iter().for_each(|case| evidence.observe(case));

    // A flaky case's own rules explain nothing.
    departures.retain(|case| !case.is_flaky());
    for case in &mut departures {
        case.cause = None;
        case.diagnosis.iter_mut().for_each(|it| (it.as_if, it.branch) = (None, None));
        case.diagnosis.take_if(|it| **it == Diagnosis::default());
    }
    changed_rules::blame(language, &mut departures, &passes)?;
    departures.retain(|case| case.cause.is_none());
    evidence.blame(departures);
    Ok(())
}
