//! Which languages there are, and which types and operators one of them has.

use serde::Serialize;

use super::errata::Errata;
use super::naming::spellings;
use crate::base::catalog::Catalog;
use crate::base::error::Result;
use crate::language::Language;
use crate::spec::{self, Spec};

/// Which language a view is of, and whose document it rests on.
#[derive(Debug, Serialize)]
pub(crate) struct Identity {
    pub language: String,
    pub title: String,
    pub profile: Option<String>,
    /// The document's title and project, as a credit; empty if the pack names none.
    pub document: String,
}

impl Identity {
    pub fn new(spec: &Spec) -> Self {
        let spec::Document { project, title } = &spec.document;
        Self {
            language: spec.name.clone(),
            title: spec.title.clone(),
            profile: spec.profile.clone(),
            document: match (title.is_empty(), project.is_empty()) {
                (true, _) => project.clone(),
                (false, true) => format!("“{title}”"),
                (false, false) => format!("“{title}”, {project}"),
            },
        }
    }

    /// The language's title, with the profile if there is one.
    pub fn heading(&self) -> String {
        match &self.profile {
            Some(profile) => format!("{} with the profile {profile}", self.title),
            None => self.title.clone(),
        }
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct Listing {
    pub languages: Vec<Summary>,
    /// The names that `run --impl` takes.
    pub implementations: Vec<String>,
}

impl Listing {
    pub fn new(catalog: &Catalog, languages: &[Language]) -> Result<Self> {
        let summary = |language| Ok(Summary::new(language, &Errata::new(language)?));
        Ok(Self {
            languages: languages.iter().map(summary).collect::<Result<_>>()?,
            implementations: catalog.adapters.keys().cloned().collect(),
        })
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    #[serde(flatten)]
    pub identity: Identity,
    pub profiles: Vec<String>,
    pub types: usize,
    /// Those that a program can write.
    pub operators: usize,
    pub rules: usize,
    pub errata: usize,
    pub open_points: usize,
}

impl Summary {
    pub fn new(language: &Language, errata: &Errata) -> Self {
        let spec = language.spec();
        Self {
            identity: Identity::new(spec),
            profiles: spec.profiles.clone(),
            types: spec.types.len(),
            operators: spec.operators.iter().filter(|operator| !operator.forms.is_empty()).count(),
            rules: spec.rule_ids().filter(|&id| !spec.clause_of(id).is_branch()).count(),
            errata: errata.errata.len(),
            open_points: errata.open_points.len(),
        }
    }
}

/// The words that `table` and `compare` take for one language.
#[derive(Debug, Serialize)]
pub(crate) struct Vocabulary {
    #[serde(flatten)]
    pub identity: Identity,
    pub profiles: Vec<String>,
    pub types: Vec<Type>,
    pub operators: Vec<Operator>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Type {
    pub name: String,
    pub kind: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct Operator {
    pub name: String,
    pub symbol: String,
    /// With letters for the operands, the usual one first.
    pub spellings: Vec<String>,
    /// Whether it is a step of other rules, which no program can write.
    pub internal: bool,
}

impl Vocabulary {
    pub fn new(spec: &Spec) -> Self {
        let ty = |ty: &spec::Type| Type { name: ty.name.clone(), kind: ty.kind.to_string() };
        Self {
            identity: Identity::new(spec),
            profiles: spec.profiles.clone(),
            types: spec.types.iter().map(ty).collect(),
            operators: spec.operators.iter().map(Operator::new).collect(),
        }
    }
}

impl Operator {
    pub(super) fn new(operator: &spec::Operator) -> Self {
        Self {
            name: operator.name.clone(),
            symbol: operator.symbol(),
            spellings: spellings(operator),
            internal: operator.forms.is_empty(),
        }
    }
}
