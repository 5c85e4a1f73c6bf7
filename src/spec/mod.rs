//! A language's data, loaded, checked and compiled to dense dispatch tables.
//!
//! A *clause* is something the pack says once: a word of a table's legend, or a rule in prose. A
//! *rule* is what a trace names: one cell, which points to its clause, or a rule in prose.

mod form;
mod load;
mod operator;
mod precedence;
mod rule;
mod settings;
mod syntax;
mod types;

use std::ops::{Index, Range};
use std::sync::Arc;

use fnv::FnvHashMap;
use serde::Deserialize;

pub(crate) use form::{Form, is_word};
pub(crate) use load::LoadOptions;
pub(crate) use operator::{Assigns, Operator, ResultClass};
pub(crate) use precedence::{Binding, Precedence};
pub(crate) use rule::{Basis, Cell, Clause, Effect, Erratum, Rule, Table};
pub(crate) use settings::*;
pub(crate) use syntax::{Leniency, Syntax};
pub(crate) use types::{Kind, Sample, Signature, SignatureResult, Type, TypePattern};

use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::text::nearest;

#[derive(Debug)]
pub(crate) struct Spec {
    pub name: String,
    pub title: String,
    pub document: Document,
    /// The profile laid over the document's rules.
    pub profile: Option<String>,
    /// Every profile of the pack.
    pub profiles: Vec<String>,
    pub syntax: Syntax,
    pub settings: Settings,
    pub precedence: Precedence,
    pub types: Vec<Type>,
    pub operators: Vec<Operator>,
    pub tables: Vec<Table>,
    pub clauses: Vec<Clause>,
    pub rules: Vec<Rule>,
    pub errata: Vec<Erratum>,
    /// Cells that were given again, with the place of the entry that lost.
    pub overlaps: Vec<(RuleId, Origin)>,
    sources: Vec<Source>,
    type_of_kind: [Option<TypeId>; Kind::COUNT],
    rule_of_event: FnvHashMap<String, RuleId>,
    rule_of_id: FnvHashMap<Arc<str>, RuleId>,
}

/// The credit for the document that a pack describes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Document {
    pub project: String,
    pub title: String,
}

/// Where something was written in the pack.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    file: usize,
    span: Range<usize>,
}

macro_rules! indexes {
    ($($id:ident => $field:ident: $item:ty, $all:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub usize);

        impl Index<$id> for Spec {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl Spec {
            pub fn $all(&self) -> impl Iterator<Item = $id> + Clone + use<> {
                (0..self.$field.len()).map($id)
            }
        }
    )*};
}

indexes! {
    TypeId => types: Type, type_ids;
    OperatorId => operators: Operator, operator_ids;
    TableId => tables: Table, table_ids;
    ClauseId => clauses: Clause, clause_ids;
    RuleId => rules: Rule, rule_ids;
    ErratumId => errata: Erratum, erratum_ids;
}

impl Spec {
    pub fn type_of_kind(&self, kind: Kind) -> Option<TypeId> {
        self.type_of_kind[kind as usize]
    }

    /// The rule in prose that lists `event` under `on`.
    pub fn rule_of_event(&self, event: &str) -> Option<RuleId> {
        self.rule_of_event.get(event).copied()
    }

    /// Finds a rule by its full id, such as `neko/add/int/float`.
    pub fn rule_named(&self, id: &str) -> Option<RuleId> {
        self.rule_of_id.get(id).copied()
    }

    pub fn clause_of(&self, rule: RuleId) -> &Clause {
        &self[self[rule].clause]
    }

    pub fn type_named(&self, name: &str) -> Result<TypeId> {
        self.type_ids().find(|&id| self[id].name == name).ok_or_else(|| {
            Error::new(format!("{} has no type `{name}`", self.title))
                .hint(nearest(name, self.types.iter().map(|known| &known.name)))
        })
    }

    pub fn operator_named(&self, name: &str) -> Result<OperatorId> {
        self.operator_ids().find(|&id| self[id].name == name).ok_or_else(|| {
            Error::new(format!("{} has no operator named `{name}`", self.title))
                .hint(nearest(name, self.operators.iter().map(|known| &known.name)))
        })
    }

    /// The rule in one cell of an operator; `None` is a hole. See [`Cell::key`].
    pub fn cell(&self, operator: OperatorId, key: &[usize]) -> Option<RuleId> {
        self[operator].cells.get(self.cell_index(key)).copied().flatten()
    }

    /// The key of every cell that an operator should have, in row order.
    pub fn cell_keys(&self, operator: OperatorId) -> Vec<Vec<usize>> {
        if self[operator].through.is_some() {
            return (0..ResultClass::ALL.len()).map(|class| vec![class]).collect();
        }
        (0..self[operator].dispatched).fold(vec![Vec::new()], |keys, _| {
            let longer = |key: Vec<usize>| {
                (0..self.types.len()).map(move |next| [&key[..], &[next]].concat())
            };
            keys.into_iter().flat_map(longer).collect()
        })
    }

    /// The row and column labels of a cell.
    pub fn cell_labels(&self, operator: OperatorId, key: &[usize]) -> Vec<&str> {
        let label = |&index: &usize| match self[operator].through {
            Some(_) => ResultClass::ALL[index].label(),
            None => self.types[index].name.as_str(),
        };
        key.iter().map(label).collect()
    }

    /// Places `error` in the pack's files.
    pub fn locate(&self, origin: &Origin, error: Error) -> Error {
        error.at(&self.sources[origin.file], origin.span.clone())
    }

    fn cell_index(&self, key: &[usize]) -> usize {
        key.iter().fold(0, |index, part| index * self.types.len() + part)
    }
}
