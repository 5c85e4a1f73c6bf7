//! Which of many programs can be changed by a mutant, so that no others need be run.

use std::sync::Arc;

use super::{Change, Mutant};
#[cfg(feature = "cli")]
use crate::spec::ClauseId;
use crate::spec::Spec;

/// The programs that use each rule and each clause, by their positions in a list.
pub(crate) struct Coverage {
    of_rule: Vec<Vec<u32>>,
    of_clause: Vec<Vec<u32>>,
    /// Those in which two operators meet without parentheses.
    of_precedence: Vec<u32>,
}

impl Coverage {
    /// `traces` has the id of each program, and those of its rules.
    pub fn new<'t>(spec: &Spec, traces: impl Iterator<Item = (&'t str, &'t [Arc<str>])>) -> Self {
        let mut coverage = Self {
            of_rule: vec![Vec::new(); spec.rules.len()],
            of_clause: vec![Vec::new(); spec.clauses.len()],
            of_precedence: Vec::new(),
        };
        let add =
            |list: &mut Vec<u32>, new| list.extend((list.last() != Some(&new)).then_some(new));
        for (position, (id, rules)) in (0..).zip(traces) {
            // A prefix operator after another leaves no rule of precedence in the trace.
            let mut has_precedence = id.contains("/precedence/");
            for rule in rules.iter().filter_map(|id| spec.rule_named(id)) {
                add(&mut coverage.of_rule[rule.0], position);
                add(&mut coverage.of_clause[spec[rule].clause.0], position);
                has_precedence |= spec.precedence.levels.iter().any(|level| level.rule == rule);
            }
            coverage.of_precedence.extend(has_precedence.then_some(position));
        }
        coverage
    }

    #[cfg(feature = "cli")]
    pub fn of_clause(&self, clause: ClauseId) -> impl Iterator<Item = usize> {
        self.of_clause[clause.0].iter().map(|&position| position as usize)
    }

    /// Neighbours in a suite are alike, so the positions come in a scattered order.
    pub fn of_mutant(&self, mutant: &Mutant) -> impl ExactSizeIterator<Item = usize> + use<> {
        const PRIME: usize = 1_000_003;
        let positions = match mutant.change {
            Change::Rule { .. } => self.of_clause[mutant.clause.0].clone(),
            Change::Cells(one, other) => {
                [&self.of_rule[one.0][..], &self.of_rule[other.0]].concat()
            }
            Change::Level { .. } | Change::Grouping { .. } => self.of_precedence.clone(),
        };
        (0..positions.len()).map(move |turn| positions[turn * PRIME % positions.len()] as usize)
    }
}
