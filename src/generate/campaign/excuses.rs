//! Which generated programs a list of known failures excuses: those that fail like a listed case.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;

use super::Campaign;
use super::symptom::{Manner, Symptom};
use crate::base::error::Result;
use crate::harness::{Failure, Judged, KnownFailures, Listed, Verdict};
use crate::spec::{ClauseId, RuleId, Spec};
use crate::suite::Case;
use crate::value::Request;

pub(super) struct Excuses<'c> {
    spec: &'c Spec,
    known: &'c KnownFailures,
    precedents: Vec<Precedent>,
    /// For bare ids whose programs are nowhere to be found: a verdict, and the index of the entry.
    lost: BTreeSet<(Verdict, usize)>,
}

/// A listed case that still fails as listed.
struct Precedent {
    symptom: Symptom,
    /// The index of its entry in the list.
    entry: usize,
}

/// Listed cases with one entry, one manner of failing and the same clauses are alike.
#[derive(PartialEq, Eq, Hash)]
struct Way {
    entry: usize,
    clauses: Vec<ClauseId>,
    manner: Option<Manner>,
}

impl<'c> Excuses<'c> {
    /// Those that need no run of the implementation.
    pub fn new(campaign: &Campaign<'c>) -> Self {
        let (spec, known) = (campaign.language.spec(), campaign.known);
        Self { spec, known, precedents: Vec::new(), lost: BTreeSet::new() }
    }

    /// Runs the listed cases, one for each way through the tables. One that passes now, or fails
    /// otherwise than listed, excuses nothing.
    pub fn ask_listed(&mut self, campaign: &Campaign<'_>) -> Result<()> {
        let mut cases = self.listed_cases(campaign)?;
        cases.retain(|case| !campaign.programs.is_excluded(case));
        cases.sort_by_key(|case| (!case.request.setup.is_empty(), case.request.expr.len()));
        let ways = self.by_way(cases);

        let samples = ways.values().map(|(case, _)| case.clone()).collect();
        let answered = campaign.runner.job()?.judge(samples)?;
        for (mut case, (way, (_, cells))) in answered.into_iter().zip(ways) {
            self.known.apply(&mut case);
            if case.verdict == Verdict::Known && !case.is_flaky() {
                let symptom = Symptom::of(campaign.programs.stream.generator, &case);
                let symptom = symptom.with_cells(cells);
                self.precedents.push(Precedent { symptom, entry: way.entry });
            }
        }
        Ok(())
    }

    /// For each way, its first case and the cells of all its cases.
    fn by_way(&self, cases: Vec<Case>) -> IndexMap<Way, (Case, Vec<RuleId>)> {
        let mut ways = IndexMap::new();
        for case in cases {
            let Listed { entry, failure, .. } = &self.known.cases[&case.request.id];
            let rules = case.rules().filter_map(|id| self.spec.rule_named(id));
            let rules: Vec<_> = rules.filter(|&it| self.spec.clause_of(it).is_main()).collect();
            let way = Way {
                entry: *entry,
                clauses: rules.iter().map(|&rule| self.spec[rule].clause).collect(),
                manner: failure.as_ref().map(|failure| Manner::as_listed(&case.expected, failure)),
            };
            let (_, cells) = ways.entry(way).or_insert((case, Vec::new()));
            cells.extend(rules);
        }
        ways
    }

    /// The listed cases of the suite, and those whose programs the list keeps.
    fn listed_cases(&mut self, campaign: &Campaign<'_>) -> Result<Vec<Case>> {
        let mut wanted = self.known.cases.clone();
        wanted.retain(|id, listed| {
            id.split('/').next() == Some(&self.spec.name)
                && !matches!(listed.failure, Some(Failure::Flaky(_)))
        });
        let mut cases = if wanted.is_empty() { Vec::new() } else { campaign.language.cases()? };
        cases.retain(|case| wanted.remove(&case.request.id).is_some());
        for (id, Listed { entry, failure, program }) in wanted {
            if let Some((setup, expr)) = program {
                let answer = campaign.language.oracle.answer(&setup, &expr);
                if answer.response.outcome.is_specified() {
                    let request = Request::new(id, setup, expr);
                    cases.push(Case::new(self.spec, request, answer.response, &answer.rules));
                }
            } else if failure.is_none() {
                // The id of a saved finding ends in its verdict.
                let named = Verdict::ALL.into_iter().find(|it| id.ends_with(&format!("/{it}")));
                self.lost.insert((named.unwrap_or(Verdict::Fail), entry));
            }
        }
        Ok(cases)
    }

    /// The reason of a listed case that does nothing that this program does not, and fails alike.
    pub fn by_likeness(&self, symptom: &Symptom) -> Option<&'c str> {
        let found = self.precedents.iter().find(|precedent| precedent.symptom.explains(symptom));
        found.map(|precedent| self.reason(precedent.entry))
    }

    /// The reason of an entry with a case that fails alike, and whose `causes` cover one of
    /// `rules`.
    pub fn by_cause<'r>(
        &self,
        symptom: &Symptom,
        rules: impl Iterator<Item = &'r Arc<str>>,
    ) -> Option<&'c str> {
        let entry_for =
            |rule| (0..self.known.entries.len()).find(|&entry| self.covers(entry, rule, symptom));
        let found = rules.filter_map(|id| self.spec.rule_named(id)).find_map(entry_for);
        found.map(|entry| self.reason(entry))
    }

    fn covers(&self, entry: usize, rule: RuleId, symptom: &Symptom) -> bool {
        let names = |id: &str| self.known.entries[entry].causes.iter().any(|cause| cause == id);
        let names_rule = names(&self.spec[rule].id);
        if !names_rule && !names(&self.spec.clause_of(rule).id) {
            return false;
        }
        if self.lost.contains(&(symptom.verdict(), entry)) {
            return true;
        }

        let is_alike = |it: &&Precedent| it.entry == entry && it.symptom.fails_like(symptom);
        let mut alike = self.precedents.iter().filter(is_alike);
        if names_rule {
            return alike.next().is_some();
        }

        // A whole clause is covered only once the listed cases use more than one of its cells.
        let cells = alike.flat_map(|precedent| precedent.symptom.cells());
        let of_clause: BTreeSet<_> =
            cells.filter(|&&cell| self.spec[cell].clause == self.spec[rule].clause).collect();
        of_clause.len() > 1 || of_clause.contains(&rule)
    }

    /// Which program a flaky failure strikes is chance, so any listed one of its verdict stands for
    /// it.
    pub fn for_flaky(&self, case: &Judged) -> Option<&'c str> {
        let is_alike = |(id, listed): &(&String, &Listed)| {
            id.split('/').next() == Some(&self.spec.name)
                && listed.failure.as_ref().is_some_and(|failure| failure.fits(case))
        };
        self.known.cases.iter().find(is_alike).map(|(_, listed)| self.reason(listed.entry))
    }

    /// The reason under which this very finding is listed.
    pub fn by_id(&self, id: &str, case: &Judged) -> Option<&'c str> {
        let listed = self.known.cases.get(id)?;
        listed.failure.as_ref().is_none_or(|it| it.fits(case)).then(|| self.reason(listed.entry))
    }

    fn reason(&self, entry: usize) -> &'c str {
        &self.known.entries[entry].reason
    }
}
