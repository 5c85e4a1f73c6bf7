//! One cell of a grid, and the marks that it can carry.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::distinct;
use crate::spec::{Basis, Effect, RuleId, Spec};
use crate::value::Outcome;

/// Something to know about a cell or a rule besides its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mark {
    Error,
    Open,
    PartlyOpen,
    Unsupported,
    Erratum,
    Inferred,
    Profile,
}

impl Mark {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Error => "!",
            Self::Open => "?",
            Self::PartlyOpen => "±",
            Self::Unsupported => "#",
            Self::Erratum => "†",
            Self::Inferred => "~",
            Self::Profile => "*",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Error => "an error",
            Self::Open => "left open",
            Self::PartlyOpen => "partly open",
            Self::Unsupported => "not covered",
            Self::Erratum => "has an erratum",
            Self::Inferred => "inferred",
            Self::Profile => "set by the profile",
        }
    }

    /// The mark for what a clause does, unless it simply gives a value.
    pub fn of_effect(effect: &Effect) -> Option<Self> {
        match effect {
            Effect::Error(_) => Some(Self::Error),
            Effect::Open(_) => Some(Self::Open),
            Effect::Unsupported(_) | Effect::Todo(_) => Some(Self::Unsupported),
            _ => open_reason(effect).map(|_| Self::PartlyOpen),
        }
    }

    /// The mark for how a program ended, unless that was with a value.
    pub fn of_outcome(outcome: &Outcome) -> Option<Self> {
        match outcome {
            Outcome::Value(_) => None,
            Outcome::Unspecified(_) => Some(Self::Open),
            Outcome::Unsupported(_) => Some(Self::Unsupported),
            _ => Some(Self::Error),
        }
    }

    pub fn of_rule(spec: &Spec, rule: RuleId) -> Vec<Self> {
        let effect = Self::of_effect(&spec.clause_of(rule).effect);
        // Where nothing is concluded, nothing is inferred.
        let concludes = !matches!(effect, Some(Self::Open | Self::Unsupported));
        let marks = [
            effect,
            (!spec[rule].errata.is_empty()).then_some(Self::Erratum),
            (spec[rule].basis == Basis::Inferred && concludes).then_some(Self::Inferred),
            (spec[rule].basis == Basis::Observed).then_some(Self::Profile),
        ];
        marks.into_iter().flatten().collect()
    }
}

/// Why a clause does not specify every result, counting one whose value may not be looked at.
pub(super) fn open_reason(effect: &Effect) -> Option<&str> {
    match effect {
        Effect::Is(script) => script.unknown_reason.as_deref(),
        _ => effect.open_reason(),
    }
}

/// All that a grid shows of a cell. Cells that look alike may be drawn as one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Look {
    pub word: String,
    pub marks: Vec<Mark>,
    /// The misprinted word that an erratum replaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub printed: Option<String>,
    /// The document's word, where a profile has another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub was: Option<String>,
}

impl Look {
    /// `document` is `spec` without its profile. No rule means a hole in the tables.
    pub(super) fn new(spec: &Spec, document: &Spec, rule: Option<RuleId>) -> Self {
        let Some((rule, cell)) = rule.and_then(|rule| Some((rule, spec[rule].cell.as_ref()?)))
        else {
            let (word, marks) = ("missing".to_owned(), vec![Mark::Open]);
            return Self { word, marks, printed: None, was: None };
        };
        let before = document.rule_named(&spec[rule].id).and_then(|id| document[id].cell.as_ref());
        Self {
            word: cell.word.clone(),
            marks: Mark::of_rule(spec, rule),
            printed: cell.printed.clone(),
            was: before.map(|before| before.word.clone()).filter(|word| *word != cell.word),
        }
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct Cell {
    #[serde(flatten)]
    pub look: Look,
    /// The types that the result may have; empty if any, or if there is no result.
    pub gives: Vec<String>,
    /// One for each operator and each pair of types that the cell stands for.
    pub rules: Vec<Arc<str>>,
}

impl Cell {
    pub(super) fn new(spec: &Spec, look: Look, rules: &[RuleId]) -> Self {
        let gives = distinct(rules.iter().flat_map(|&rule| &spec.clause_of(rule).gives));
        Self {
            look,
            gives: gives.into_iter().map(|&ty| spec[ty].name.clone()).collect(),
            rules: rules.iter().map(|&rule| spec[rule].id.clone()).collect(),
        }
    }
}
