//! Rules, the clauses behind them, the tables they stand in and the errata that touch them.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{ClauseId, ErratumId, OperatorId, Origin, RuleId, Signature, TableId, TypeId};
use crate::value::Phase;

/// What a rule rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Basis {
    /// A table, a sentence or an example says so.
    Stated,
    /// The document contradicts itself or arithmetic, and one reading survives.
    Erratum,
    /// Not said, but every careful implementer would conclude it.
    Inferred,
    /// What a real implementation does; only in a profile.
    Observed,
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["stated", "erratum", "inferred", "observed"][*self as usize])
    }
}

#[derive(Debug)]
pub(crate) struct Rule {
    /// `neko/add/int/float` for a cell, `neko/int-wrap` for a rule in prose.
    pub id: Arc<str>,
    pub clause: ClauseId,
    /// Its clause's basis, unless an erratum touches it.
    pub basis: Basis,
    pub cell: Option<Cell>,
    pub errata: Vec<ErratumId>,
}

#[derive(Debug)]
pub(crate) struct Cell {
    pub operator: OperatorId,
    /// The index of each dispatched operand's type or, for an operator with `through`, of the result class.
    pub key: Vec<usize>,
    pub table: TableId,
    /// The word of the legend that holds here.
    pub word: String,
    /// The word that the document has here, where an erratum replaces it.
    pub printed: Option<String>,
    /// False if the cell comes from `otherwise`.
    pub listed: bool,
    pub origin: Origin,
}

#[derive(Debug)]
pub(crate) struct Clause {
    /// `neko/add:concat` for a word of a legend; a rule in prose shares its id with its clause.
    pub id: String,
    pub says: String,
    pub section: String,
    pub basis: Basis,
    pub effect: Effect,
    /// The types that the result may have; empty if any.
    pub gives: Vec<TypeId>,
    /// For the type checker: the first that fits decides.
    pub signatures: Vec<Signature>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    /// Runs a primitive.
    Does {
        primitive: String,
        with: toml::Table,
        origin: Origin,
    },
    Error(Phase),
    /// The document does not say; with the reason.
    Open(String),
    /// The document does not cover this; with the reason.
    Unsupported(String),
    /// Several readings survive. A program is settled only if they all give it the same answer.
    Either {
        reason: String,
        readings: Vec<Effect>,
    },
    /// A draft's word whose meaning is yet to be filled in.
    Todo(String),
    /// A rule in prose, which acts through a setting or an event.
    Prose,
}

impl Effect {
    /// Why the document leaves this open, wholly or in part.
    pub fn open_reason(&self) -> Option<&str> {
        match self {
            Self::Open(reason) | Self::Either { reason, .. } => Some(reason),
            _ => None,
        }
    }

    /// Whether it always gives a value or an error, as far as the effect itself can tell.
    pub fn is_settled(&self) -> bool {
        matches!(self, Self::Does { .. } | Self::Error(_) | Self::Prose)
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    pub id: String,
    pub section: String,
    pub says: String,
    pub operators: Vec<OperatorId>,
    /// If the document draws a grid: its row and column labels, in the document's order.
    pub grid: Option<(Vec<String>, Vec<String>)>,
    pub origin: Origin,
}

/// A mistake in the document.
#[derive(Debug)]
pub(crate) struct Erratum {
    pub id: String,
    pub section: String,
    pub printed: String,
    pub correction: String,
    pub reason: String,
    pub rules: Vec<RuleId>,
    /// The written case of an example whose result is misprinted, and that result in the short notation.
    pub example: Option<(String, String)>,
    pub origin: Origin,
}
