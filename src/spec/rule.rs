//! Rules, the clauses behind them, the tables they stand in and the errata that touch them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    ClauseId, CodeId, ErratumId, Kind, OperatorId, Origin, RuleId, TableId, TypeId, TypeSignature,
};
use crate::value::Phase;

const SET_ASIDE: &str = "its rule is faulty";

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
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Cell {
    pub operator: OperatorId,
    /// The index of each dispatched operand's type or, for an operator with `through`, of the
    /// result class.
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
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub says: String,
    pub section: String,
    pub basis: Basis,
    pub role: Role,
    pub effect: Effect,
    /// The language's name for the error that it is, or that its settings and events lead to.
    pub error_kind: Option<String>,
    /// The types that the result may have; empty if any.
    pub gives: Vec<TypeId>,
    /// For the type checker: the first that fits decides.
    pub signatures: Vec<TypeSignature>,
    pub origin: Origin,
}

impl Clause {
    /// Whether it is a word or a rule in prose. Functions, branches and literals are the details of
    /// those, and which of them a program uses varies with its values.
    #[cfg(feature = "cli")]
    pub fn is_main(&self) -> bool {
        matches!(self.role, Role::Word | Role::Prose)
    }

    #[cfg(feature = "cli")]
    pub fn is_branch(&self) -> bool {
        matches!(self.role, Role::Branch { .. })
    }

    /// For a branch, the clause whose rule has it.
    pub fn owner(&self) -> Option<ClauseId> {
        if let Role::Branch { of, .. } = self.role { Some(of) } else { None }
    }

    /// One that says and does nothing yet.
    pub(super) fn new(
        id: String,
        role: Role,
        section: String,
        basis: Basis,
        origin: Origin,
    ) -> Self {
        Self {
            id,
            says: String::new(),
            section,
            basis,
            role,
            effect: Effect::Prose,
            error_kind: None,
            gives: Vec::new(),
            signatures: Vec::new(),
            origin,
        }
    }
}

/// What a clause is in its pack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A word of a table's legend.
    Word,
    Prose,
    Function,
    /// A literal or an escape.
    Lexeme,
    /// One way through an `if` or a `find`: the clause whose rule has it, that rule's code, and its
    /// place there.
    Branch {
        of: ClauseId,
        code: CodeId,
        span: Range<usize>,
    },
}

/// A clause's rule as the pack gives it.
#[derive(Clone, Debug)]
pub(crate) struct Script {
    /// Empty for a primitive, whose text is among the rules for format 1.
    pub text: String,
    pub origin: Origin,
    pub primitive: Option<Primitive>,
    pub code: CodeId,
    /// Whether it gives the same, or fails the same, whatever its operands are.
    pub is_constant: bool,
    /// Why its value may not be looked at, if an unknown value is all that it gives.
    pub unknown_reason: Option<String>,
}

impl Script {
    /// One that is yet to be compiled.
    pub(super) fn new(text: &str, origin: Origin, primitive: Option<Primitive>) -> Self {
        let (text, code) = (text.to_owned(), CodeId(0));
        Self { text, origin, primitive, code, is_constant: false, unknown_reason: None }
    }
}

/// A `does` and its `with`, in format 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Primitive {
    pub name: String,
    pub with: toml::Table,
    /// The kinds that its result can have; empty if that depends on its operands or parameters.
    pub gives: Vec<Kind>,
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    /// Runs a rule.
    Is(Script),
    Error(Phase),
    /// The document does not say; with the reason.
    Open(String),
    /// The document does not cover this; with the reason.
    Unsupported(String),
    /// Several readings survive. A program is specified only if they all give it the same answer.
    Either {
        reason: String,
        readings: Vec<Effect>,
    },
    /// A draft's word whose meaning is yet to be filled in.
    Todo(String),
    /// A rule in prose, which acts through a setting or an event, or a branch of another rule.
    Prose,
}

impl Effect {
    /// What stands for a word whose rule has a mistake that is reported elsewhere.
    pub fn set_aside() -> Self {
        Self::Todo(SET_ASIDE.to_owned())
    }

    #[cfg(feature = "cli")]
    pub fn is_set_aside(&self) -> bool {
        matches!(self, Self::Todo(note) if note == SET_ASIDE)
    }

    /// Whether it gives the same, or fails the same, whatever the operands are.
    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Is(Script { is_constant: true, .. }) | Self::Error(_))
    }

    /// Its rule, or those of its readings.
    pub fn scripts(&self) -> Vec<&Script> {
        match self {
            Self::Is(script) => vec![script],
            Self::Either { readings, .. } => readings.iter().flat_map(Self::scripts).collect(),
            _ => Vec::new(),
        }
    }

    /// Why the document leaves this open, wholly or in part.
    pub fn open_reason(&self) -> Option<&str> {
        match self {
            Self::Open(reason) | Self::Either { reason, .. } => Some(reason),
            _ => None,
        }
    }

    /// Whether it always gives a value or an error, as far as the effect itself can tell.
    pub fn is_specified(&self) -> bool {
        matches!(self, Self::Is(_) | Self::Error(_) | Self::Prose)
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
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub origin: Origin,
}

/// A mistake in the document.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Erratum {
    pub id: String,
    pub section: String,
    pub printed: String,
    pub correction: String,
    pub reason: String,
    pub rules: Vec<RuleId>,
    /// The written case of an example whose result is misprinted, and that result in the short
    /// notation.
    pub example: Option<(String, String)>,
    pub origin: Origin,
}
