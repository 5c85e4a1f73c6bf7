//! Several implementations' results, laid over one language's tables together.

use std::sync::Arc;

use fnv::FnvHashMap;
use indexmap::IndexMap;
use serde::Serialize;

use super::run::{Count, Results};
use crate::render::view::{Grid, Tables};

pub(super) const FILE: &str = "side-by-side.html";

/// What the page keeps of one run. `assets/grid.js` reads it as JSON.
#[derive(Serialize)]
pub(super) struct Entrant {
    title: String,
    file: String,
    rules: IndexMap<Arc<str>, Count>,
}

/// Its counts are of implementations, not of cases.
#[derive(Default, Serialize)]
pub(super) struct SideBySide {
    tables: FnvHashMap<String, Count>,
    /// By the first rule of a cell, or a rule in prose.
    cells: FnvHashMap<Arc<str>, Count>,
    departing: FnvHashMap<Arc<str>, Vec<String>>,
}

impl Entrant {
    pub fn new(results: &Results) -> Self {
        let rules = results.findings.iter().map(|(rule, finding)| (rule.clone(), finding.tally));
        let (title, file) = (results.run.title.clone(), results.run.file.clone());
        Self { title, file, rules: rules.collect() }
    }

    fn departs_in(&self, rules: &[Arc<str>]) -> bool {
        rules.iter().filter_map(|rule| self.rules.get(rule)).any(|count| count.departed > 0)
    }
}

impl SideBySide {
    pub fn new(tables: &Tables, entrants: &[Entrant]) -> Self {
        let mut page = Self::default();
        for table in tables.tables() {
            let cells = || table.grids.iter().flat_map(Grid::cells);
            let rules: Vec<_> = cells().flat_map(|cell| cell.rules.iter().cloned()).collect();
            page.tables.insert(table.id.clone(), count(entrants, &rules));
            cells().for_each(|cell| page.add_cell(entrants, &cell.rules));
        }
        for rule in tables.sections.iter().flat_map(|section| &section.rules) {
            page.add_cell(entrants, std::slice::from_ref(&rule.id));
        }
        page
    }

    fn add_cell(&mut self, entrants: &[Entrant], rules: &[Arc<str>]) {
        let Some(first) = rules.first() else { return };
        let departing = entrants.iter().filter(|entrant| entrant.departs_in(rules));
        self.departing.insert(first.clone(), departing.map(|it| it.title.clone()).collect());
        self.cells.insert(first.clone(), count(entrants, rules));
    }
}

fn count(entrants: &[Entrant], rules: &[Arc<str>]) -> Count {
    let has_cases = |entrant: &&Entrant| rules.iter().any(|rule| entrant.rules.contains_key(rule));
    Count {
        cases: entrants.iter().filter(has_cases).count(),
        departed: entrants.iter().filter(|entrant| entrant.departs_in(rules)).count(),
    }
}
