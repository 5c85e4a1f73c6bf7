//! A language's data, loaded, checked and compiled to dense dispatch tables.
//!
//! A *clause* is something the pack says once: a word of a table's legend, a rule in prose, a
//! function, a literal, or one branch of any of their rules. A *rule* is what a trace names: one
//! cell, which points to its clause, or any other clause by itself. *Code* is the compiled text of
//! an `is`.

pub(crate) mod code;
mod form;
mod kernel;
#[cfg(feature = "cli")]
mod listing;
mod load;
mod operator;
mod pattern;
mod pattern_sample;
mod precedence;
mod rule;
mod settings;
mod syntax;
mod trace;
mod types;
mod whole_programs;

use std::ops::{Index, Range};
use std::sync::Arc;

use fnv::FnvHashMap;
use serde::Deserialize;

pub(crate) use code::{Class, Code, Function};
pub(crate) use form::{Commas, Form, Hole, is_word};
pub(crate) use kernel::*;
pub(crate) use load::LoadOptions;
pub(crate) use operator::{Assigns, Operator, ResultClass};
pub(crate) use pattern::Pattern;
pub(crate) use precedence::{Binding, Precedence};
pub(crate) use rule::{Basis, Cell, Clause, Effect, Erratum, Primitive, Role, Rule, Script, Table};
pub(crate) use settings::*;
pub(crate) use syntax::{Declarator, Hoisted, Leniency, Lexeme, RequestPart, Syntax};
pub(crate) use trace::Trace;
pub(crate) use types::{Kind, Sample, SignatureResult, Type, TypePattern, TypeSignature, Wire};
pub(crate) use whole_programs::{Printing, Standalone};

use crate::base::error::{Error, Result};
use crate::base::source::{Source, offset_in_toml_string};
use crate::base::text::nearest;

#[derive(Debug)]
pub(crate) struct Spec {
    pub name: String,
    pub title: String,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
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
    pub printing: Option<Printing>,
    pub standalone: Standalone,
    /// The operator that the setting `condition` names.
    pub condition: Option<OperatorId>,
    pub codes: Vec<Code>,
    pub functions: Vec<Function>,
    pub literals: Vec<Lexeme>,
    pub escapes: Vec<Lexeme>,
    pub patterns: Vec<Pattern>,
    /// The constant texts of all rules.
    pub texts: Vec<Box<[u8]>>,
    /// Whether its `language.toml` is in format 1, and its literals therefore come from old keys.
    pub is_format_1: bool,
    /// With [`LoadOptions::lenient`], the mistakes in rules that were set aside.
    pub mistakes: Vec<Error>,
    /// Cells that were given again, with the place of the entry that lost.
    pub overlaps: Vec<(RuleId, Origin)>,
    sources: Vec<Source>,
    usual_writers: Vec<(Kind, FunctionId)>,
    types_of_kind: [Vec<TypeId>; Kind::COUNT],
    rule_of_event: FnvHashMap<String, RuleId>,
    rule_of_id: FnvHashMap<Arc<str>, RuleId>,
}

/// The credit for the document that a pack describes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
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
    ($($id:ident => $field:ident: $item:ty $(, $all:ident)?;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub usize);

        impl Index<$id> for Spec {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        $(impl Spec {
            pub fn $all(&self) -> impl Iterator<Item = $id> + Clone + use<> {
                (0..self.$field.len()).map($id)
            }
        })?
    )*};
}

indexes! {
    TypeId => types: Type, type_ids;
    OperatorId => operators: Operator, operator_ids;
    TableId => tables: Table;
    ClauseId => clauses: Clause, clause_ids;
    RuleId => rules: Rule, rule_ids;
    ErratumId => errata: Erratum;
    CodeId => codes: Code;
    FunctionId => functions: Function;
    PatternId => patterns: Pattern;
}

#[cfg(feature = "cli")]
impl Spec {
    pub fn table_ids(&self) -> impl Iterator<Item = TableId> + Clone + use<> {
        (0..self.tables.len()).map(TableId)
    }

    pub fn erratum_ids(&self) -> impl Iterator<Item = ErratumId> + Clone + use<> {
        (0..self.errata.len()).map(ErratumId)
    }
}

impl Spec {
    /// The first type of a kind, which a value has unless a rule gives it another.
    pub fn type_of_kind(&self, kind: Kind) -> Option<TypeId> {
        self.types_of_kind(kind).first().copied()
    }

    pub fn types_of_kind(&self, kind: Kind) -> &[TypeId] {
        &self.types_of_kind[kind as usize]
    }

    /// Which of `lexemes` matches the most at the start of `text`, and how much. Of equals, the
    /// first.
    pub fn longest_match<'l>(
        &self,
        lexemes: impl Iterator<Item = (usize, &'l Lexeme)>,
        text: &[u8],
    ) -> Option<(usize, usize)> {
        let matches = lexemes.filter_map(|(index, lexeme)| {
            let length = self[lexeme.pattern].length(text)?;
            let is_barred = lexeme.not_before.and_then(|it| self[it].length(&text[length..]));
            is_barred.is_none().then_some((index, length))
        });
        matches.min_by_key(|&(_, length)| std::cmp::Reverse(length))
    }

    /// The rule that writes a value of this kind and type as a program.
    pub fn writer(&self, kind: Kind, ty: Option<TypeId>) -> Option<CodeId> {
        let usual = self.usual_writers.iter().find(|(known, _)| *known == kind);
        let is_first = ty.is_none() || ty == self.type_of_kind(kind);
        let own = ty.or(self.type_of_kind(kind)).and_then(|ty| self[ty].write);
        own.or(usual.filter(|_| is_first).map(|&(_, function)| self[function].code))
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

    /// Places `error` at a range of bytes in the text of the TOML string at `origin`.
    pub fn locate_within(&self, origin: &Origin, span: Range<usize>, error: Error) -> Error {
        let source = &self.sources[origin.file];
        let string = source.text.get(origin.span.clone()).unwrap_or_default();
        let place = |offset| origin.span.start + offset_in_toml_string(string, offset);
        error.at(source, place(span.start)..place(span.end))
    }

    /// The operator whose table the types of this one's operands lead to.
    pub fn table_of(&self, operator: OperatorId) -> OperatorId {
        let table = match self[operator].assigns {
            Some(Assigns::Combining(combined)) => combined,
            _ => operator,
        };
        self[table].through.unwrap_or(table)
    }

    fn cell_index(&self, key: &[usize]) -> usize {
        key.iter().fold(0, |index, part| index * self.types.len() + part)
    }
}
