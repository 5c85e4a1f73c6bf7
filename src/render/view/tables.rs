//! A language's tables and rules in prose, by the sections of its document.

use std::sync::Arc;

use fnv::FnvHashMap;
use indexmap::IndexMap;
use serde::Serialize;

use super::cell::Mark;
use super::errata::Erratum;
use super::grid::{Grid, Layout};
use super::legend::{Meaning, definition, legend, says};
use super::listing::{Identity, Operator};
use super::naming::{operators_called, words};
use super::{distinct, grouped};
use crate::base::error::{Error, Result};
use crate::base::text::{nearest, quoted};
use crate::language::Language;
use crate::spec::{Basis, LoadOptions, OperatorId, RuleId, Spec, TableId};

#[derive(Debug, Serialize)]
pub(crate) struct Tables {
    #[serde(flatten)]
    pub identity: Identity,
    pub sections: Vec<Section>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Section {
    pub title: String,
    pub tables: Vec<Table>,
    pub rules: Vec<ProseRule>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Table {
    pub id: String,
    pub says: String,
    pub operators: Vec<Operator>,
    pub grids: Vec<Grid>,
    pub legend: Vec<Meaning>,
    pub errata: Vec<Erratum>,
}

#[derive(Debug, Serialize)]
pub(crate) struct ProseRule {
    pub id: Arc<str>,
    pub says: String,
    /// The rule of a function, after its head, or of a literal.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub is: String,
    pub basis: Basis,
    pub marks: Vec<Mark>,
    pub errata: Vec<Erratum>,
}

impl Tables {
    /// Everything, or only what `wanted` spells or names, with the prose of its sections.
    pub fn new(language: &Language, wanted: Option<&str>) -> Result<Self> {
        let spec = language.spec();
        let operators = match wanted {
            Some(word) => chosen(spec, word)?,
            None => spec.operator_ids().collect(),
        };
        let without_profile =
            spec.profile.as_ref().map(|_| Spec::load(&language.pack, LoadOptions::default()));
        let without_profile = without_profile.transpose()?;
        let document = without_profile.as_ref().unwrap_or(spec);

        let mut sections: IndexMap<&str, (Vec<Table>, Vec<ProseRule>)> = IndexMap::new();
        for (home, operators) in grouped(operators, |&operator| home(spec, operator)) {
            let Some(table) = home.map(|home| &spec[home]) else { continue };
            let view = Table::new(&Layout { spec, document, table }, &operators);
            sections.entry(&table.section).or_default().0.push(view);
        }
        let is_prose = |&id: &RuleId| spec[id].cell.is_none() && !spec.clause_of(id).is_branch();
        for rule in spec.rule_ids().filter(is_prose) {
            let section = spec.clause_of(rule).section.as_str();
            if wanted.is_none() || sections.contains_key(section) {
                sections.entry(section).or_default().1.push(ProseRule::new(spec, rule));
            }
        }
        let section = |(title, (tables, rules)): (&str, _)| Section {
            title: title.to_owned(),
            tables,
            rules,
        };
        Ok(Self {
            identity: Identity::new(spec),
            sections: sections.into_iter().map(section).collect(),
        })
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sections.iter().flat_map(|section| &section.tables)
    }

    /// The title of the section in which each rule is drawn.
    pub fn section_of_rules(&self) -> FnvHashMap<&Arc<str>, &str> {
        let mut titles = FnvHashMap::default();
        for section in &self.sections {
            let cells = section.tables.iter().flat_map(|table| &table.grids).flat_map(Grid::cells);
            let rules =
                cells.flat_map(|cell| &cell.rules).chain(section.rules.iter().map(|rule| &rule.id));
            titles.extend(rules.map(|rule| (rule, section.title.as_str())));
        }
        titles
    }

    /// The marks that are in use, for a key.
    pub fn marks(&self) -> Vec<Mark> {
        let cells = self.tables().flat_map(|table| &table.grids).flat_map(Grid::cells);
        let prose = self.sections.iter().flat_map(|section| &section.rules);
        let marks = cells.map(|cell| &cell.look.marks).chain(prose.map(|rule| &rule.marks));
        let mut marks = distinct(marks.flatten().copied());
        marks.sort();
        marks
    }
}

/// An operator is drawn once and whole, with the first table that has it.
fn home(spec: &Spec, operator: OperatorId) -> Option<TableId> {
    spec.table_ids().find(|&table| spec[table].operators.contains(&operator))
}

fn chosen(spec: &Spec, word: &str) -> Result<Vec<OperatorId>> {
    let mut operators = operators_called(spec, word);
    if operators.is_empty() {
        let tables = spec.tables.iter().filter(|table| table.id == word);
        operators.extend(tables.flat_map(|table| &table.operators));
    }
    if operators.is_empty() {
        let tables = spec.tables.iter().map(|table| table.id.clone());
        let nearest = nearest(word, spec.operators.iter().flat_map(words).chain(tables));
        return Err(Error::new(format!("{} has no operator `{word}`", spec.title))
            .hint(format!("{nearest}; `opspec list {}` shows them all", spec.name)));
    }
    if operators.iter().all(|&operator| home(spec, operator).is_none()) {
        return Err(Error::new(format!("{} has no table for `{word}`", spec.title))
            .hint("add a [[table]] for it to the pack"));
    }
    Ok(operators)
}

impl Table {
    fn new(layout: &Layout<'_>, operators: &[OperatorId]) -> Self {
        let (spec, table) = (layout.spec, layout.table);
        let mut operators = operators.to_vec();
        operators.sort_by_key(|id| table.operators.iter().position(|listed| listed == id));
        let rules = spec.rules.iter().filter(|rule| {
            rule.cell.as_ref().is_some_and(|cell| operators.contains(&cell.operator))
        });
        let errata = distinct(rules.flat_map(|rule| &rule.errata));
        Self {
            id: table.id.clone(),
            says: table.says.clone(),
            operators: operators.iter().map(|&id| Operator::new(&spec[id])).collect(),
            grids: layout.grids(&operators),
            legend: legend(spec, &operators),
            errata: errata.into_iter().map(|&id| Erratum::new(spec, id)).collect(),
        }
    }

    /// Its operators' symbols, or the one operator's spelling.
    pub fn title(&self) -> Vec<&str> {
        match &self.operators[..] {
            [only] => only.spellings.iter().take(1).map(String::as_str).collect(),
            several => several.iter().map(|operator| operator.symbol.as_str()).collect(),
        }
    }

    /// Sentences on what the grids cannot show: further spellings, and what a profile replaces.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for operator in &self.operators {
            match operator.spellings.split_first() {
                Some((usual, _)) if operator.internal => {
                    notes.push(format!("`{usual}` is a step of other rules, not syntax."));
                }
                Some((usual, others)) if !others.is_empty() => {
                    notes.push(format!("`{usual}` is also written `{}`.", others.join("` or `")));
                }
                _ => {}
            }
        }
        let cells = self.grids.iter().flat_map(Grid::cells);
        let changes = cells.filter_map(|cell| Some((&cell.look.word, cell.look.was.as_ref()?)));
        for (was, changes) in grouped(distinct(changes), |&(_, was)| was) {
            let words = quoted(changes.iter().map(|(word, _)| word));
            notes.push(format!("In place of the document's `{was}`, the profile puts {words}."));
        }
        notes
    }
}

impl ProseRule {
    fn new(spec: &Spec, id: RuleId) -> Self {
        let rule = &spec[id];
        Self {
            id: rule.id.clone(),
            says: says(spec.clause_of(id)),
            is: definition(spec, id),
            basis: rule.basis,
            marks: Mark::of_rule(spec, id),
            errata: rule.errata.iter().map(|&id| Erratum::new(spec, id)).collect(),
        }
    }
}
