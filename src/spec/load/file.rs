//! A pack's TOML files as they are written; see `docs/pack-format.md`.

use std::ops::Range;

use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;

use super::whole_programs::{PrintEntry, StandaloneEntry};
use crate::spec::settings::Sets;
use crate::spec::{Basis, Binding, Document, Kind, Leniency, Origin};
use crate::value::Phase;

pub(super) type Text = Spanned<String>;

/// One parsed file, with its index among the spec's sources.
pub(super) struct Loaded {
    pub index: usize,
    /// 0 for the pack's own files. Each profile lies one above the profile that it extends.
    pub layer: usize,
    pub content: Content,
}

impl Loaded {
    pub fn origin(&self, span: Range<usize>) -> Origin {
        Origin { file: self.index, span }
    }

    pub fn is_format_1(&self) -> bool {
        self.content.format == 1
    }

    pub fn in_profile(&self) -> bool {
        self.layer > 0
    }

    pub fn default_basis(&self) -> Basis {
        if self.in_profile() { Basis::Observed } else { Basis::Stated }
    }
}

/// Any file may hold any part, so that a profile has the same format as the pack.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Content {
    pub format: i64,
    pub name: Option<String>,
    pub title: Option<String>,
    pub document: Option<Document>,
    pub extends: Option<Text>,
    /// The section of every table and rule in the file that names none.
    pub section: Option<String>,
    pub syntax: Option<Spanned<toml::Table>>,
    pub types: IndexMap<Text, TypeEntry>,
    pub operators: IndexMap<Text, OperatorEntry>,
    pub precedence: Vec<LevelEntry>,
    pub table: Vec<TableEntry>,
    pub function: Vec<FunctionEntry>,
    pub literal: Vec<LexemeEntry>,
    pub escape: Vec<LexemeEntry>,
    pub rule: Vec<RuleEntry>,
    pub erratum: Vec<ErratumEntry>,
    pub print: Option<Spanned<PrintEntry>>,
    pub standalone: Option<Spanned<StandaloneEntry>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct TypeEntry {
    pub kind: Option<Kind>,
    pub samples: Vec<Spanned<SampleEntry>>,
    pub write: Option<Text>,
    pub wire: Option<String>,
    pub wire_value: Option<Text>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "a sample is a string, or { value = \"…\", type = \"…\" }"
)]
pub(super) enum SampleEntry {
    Plain(String),
    Annotated { value: String, r#type: String },
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct OperatorEntry {
    pub forms: Vec<Text>,
    pub arity: Option<usize>,
    pub eager: Option<usize>,
    pub first_last: bool,
    pub dispatched: Option<usize>,
    pub through: Option<Text>,
    pub assigns: Option<Spanned<AssignsEntry>>,
    pub store: Option<Text>,
    pub mutates: bool,
    pub commutative: bool,
    pub part: Option<Text>,
    pub statement: bool,
    pub declares: bool,
    pub unique_parameters: bool,
    pub trailing_comma: Option<Leniency>,
    pub other_commas: Vec<String>,
    pub samples: Vec<Vec<Spanned<SampleEntry>>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`assigns` is true, or the name of the operator to combine with")]
pub(super) enum AssignsEntry {
    Plain(bool),
    Combining(String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LevelEntry {
    pub id: Text,
    pub operators: Vec<Text>,
    #[serde(default)]
    pub groups: Binding,
    #[serde(default)]
    pub above: Vec<Text>,
    #[serde(default)]
    pub never_with: Vec<Text>,
    #[serde(default)]
    pub never_inside: Vec<Text>,
    pub after_tighter: Option<bool>,
    pub says: Option<String>,
    pub section: Option<String>,
    pub basis: Option<Basis>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TableEntry {
    pub id: Text,
    #[serde(default)]
    pub operators: Vec<Text>,
    pub says: Option<String>,
    pub section: Option<String>,
    pub basis: Option<Basis>,
    pub grid: Option<Text>,
    pub rows: Option<Text>,
    pub otherwise: Option<Text>,
    #[serde(default)]
    pub legend: IndexMap<Text, LegendEntry>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LegendEntry {
    pub says: Option<String>,
    pub section: Option<String>,
    pub basis: Option<Basis>,
    pub is: Option<Text>,
    pub does: Option<Text>,
    pub with: toml::Table,
    pub error: Option<Phase>,
    pub kind: Option<String>,
    pub open: Option<String>,
    pub unsupported: Option<String>,
    pub todo: Option<String>,
    pub either: Vec<LegendEntry>,
    pub gives: Option<Text>,
    pub signatures: Vec<Text>,
    /// What differs for single operators of the table.
    pub per: IndexMap<Text, LegendEntry>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FunctionEntry {
    pub head: Text,
    pub is: Text,
    pub says: Option<String>,
    pub section: Option<String>,
    pub basis: Option<Basis>,
    pub open: Option<String>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LexemeEntry {
    pub id: Option<String>,
    pub pattern: Text,
    pub not_before: Option<Text>,
    pub error_before: Option<Text>,
    pub is: Text,
    pub sets: Option<Vec<String>>,
    pub gives: Option<Kind>,
    pub says: Option<String>,
    pub section: Option<String>,
    pub basis: Option<Basis>,
    pub open: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RuleEntry {
    pub id: Text,
    pub says: String,
    pub section: Option<String>,
    pub basis: Option<Basis>,
    pub open: Option<String>,
    pub kind: Option<String>,
    #[serde(default)]
    pub sets: Sets,
    #[serde(default)]
    pub on: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ErratumEntry {
    pub id: Text,
    pub section: Option<String>,
    pub printed: String,
    pub correction: String,
    pub reason: String,
    /// Cells in which the word `printed` is replaced by the word `correction`.
    #[serde(default)]
    pub cells: Vec<Text>,
    /// Patterns for further rules that rest on the correction.
    #[serde(default)]
    pub rules: Vec<Text>,
    pub example: Option<ExampleEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ExampleEntry {
    pub case: String,
    pub printed: String,
}
