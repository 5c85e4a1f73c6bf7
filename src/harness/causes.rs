//! Blames each departure on one clause, so that a thousand failures read as a few causes.

use std::collections::BTreeMap;
use std::sync::Arc;

use fnv::FnvHashMap;
use indexmap::IndexSet;

use super::{Judged, Verdict};
use crate::spec::{ClauseId, Effect, Role, RuleId, Spec};
use crate::value::{Outcome, Phase};

/// How many passing cases use each clause. Its size does not grow with the run.
pub(crate) struct Evidence<'s> {
    spec: &'s Spec,
    passes: Vec<u64>,
}

/// Departures with one verdict and one cause, or known failures with one reason.
pub(crate) struct Group<'c> {
    /// The smallest program comes first; of flaky cases, the one that is easiest to bring back.
    pub cases: Vec<&'c Judged>,
}

impl<'s> Evidence<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        Self { spec, passes: vec![0; spec.clauses.len()] }
    }

    /// Takes note of a case; only one that passes counts.
    pub fn observe(&mut self, case: &Judged) {
        if !case.verdict.departs() {
            self.count_as_passing(&case.rules);
        }
    }

    pub fn count_as_passing(&mut self, rules: &[Arc<str>]) {
        self.in_order_of_use(rules).iter().for_each(|clause| self.passes[clause.0] += 1);
    }

    /// How many passing cases have used the clause.
    pub fn passes(&self, clause: ClauseId) -> u64 {
        self.passes[clause.0]
    }

    /// Sets the `cause` of each departure that uses any rule.
    ///
    /// The clause that best tells the unexplained departures from the passes takes all of those
    /// that use it, and so on with the rest. Wrong answers, crashes, timeouts and programs that the
    /// implementation cannot parse are explained apart. A flaky case's own rules explain nothing.
    pub fn blame(&self, cases: &mut [Judged]) {
        let mut kinds: BTreeMap<(Verdict, bool), Vec<_>> = BTreeMap::new();
        for case in cases.iter_mut().filter(|case| case.verdict.departs() && !case.is_flaky()) {
            let kind = case.first_verdict();
            let is_unread = matches!(case.actual.outcome, Outcome::Error(Phase::Syntax, _));
            let suspects = if is_unread {
                self.of_syntax(&case.rules)
            } else {
                self.in_order_of_use(&case.rules)
            };
            kinds.entry((kind, is_unread)).or_default().push((suspects, case));
        }
        for mut unexplained in kinds.into_values() {
            while let Some(best) = self.likeliest(unexplained.iter().map(|(clauses, _)| clauses)) {
                for (_, case) in unexplained.extract_if(.., |(clauses, _)| clauses.contains(&best))
                {
                    case.cause = Some(self.spec[best].id.clone());
                }
            }
        }
    }

    /// By the Ochiai measure: the departures that a clause covers, times the share of its uses that
    /// depart. Of equals, no function, and then the one used latest, since the earlier ones only
    /// build the operands.
    fn likeliest<'a>(&self, traces: impl Iterator<Item = &'a Vec<ClauseId>>) -> Option<ClauseId> {
        let mut tallies: BTreeMap<ClauseId, (f64, usize)> = BTreeMap::new();
        for (position, &clause) in traces.flat_map(|trace| trace.iter().enumerate()) {
            let (departed, lateness) = tallies.entry(clause).or_default();
            (*departed, *lateness) = (*departed + 1.0, *lateness + position);
        }
        let ranks = tallies.into_iter().map(|(clause, (departed, lateness))| {
            let score = departed * departed / (departed + self.passes[clause.0] as f64);
            (score, (self.spec[clause].role != Role::Function, lateness), clause)
        });
        ranks.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map(|best| best.2)
    }

    /// What a parser can refuse: rules in prose, literals, and written operators, whatever their
    /// operands. An operator's first clause that computes stands for all of them.
    fn of_syntax(&self, rules: &[Arc<str>]) -> Vec<ClauseId> {
        let spec = self.spec;
        let suspect = |rule: RuleId| {
            let Some(operator) = spec[rule].cell.as_ref().map(|cell| cell.operator) else {
                let is_syntax = matches!(spec.clause_of(rule).role, Role::Prose | Role::Lexeme);
                return is_syntax.then_some(spec[rule].clause);
            };
            let mut cells =
                spec.cell_keys(operator).into_iter().filter_map(|key| spec.cell(operator, &key));
            let first = cells.find(|&cell| matches!(spec.clause_of(cell).effect, Effect::Is(_)));
            (!spec[operator].forms.is_empty()).then(|| spec[first.unwrap_or(rule)].clause)
        };
        let suspects: IndexSet<_> =
            rules.iter().filter_map(|rule| suspect(spec.rule_named(rule)?)).collect();
        suspects.into_iter().collect()
    }

    /// The clauses behind a trace, each once and sorted.
    pub fn clauses(&self, rules: &[Arc<str>]) -> Vec<ClauseId> {
        let mut clauses = self.in_order_of_use(rules);
        clauses.sort_unstable();
        clauses
    }

    fn in_order_of_use(&self, rules: &[Arc<str>]) -> Vec<ClauseId> {
        let mut clauses = Vec::with_capacity(rules.len());
        for rule in rules.iter().filter_map(|rule| self.spec.rule_named(rule)) {
            // A branch has no words of its own, and lists of known failures name the whole rule.
            let clause = self.spec[rule].clause;
            if !self.spec[clause].is_branch() && !clauses.contains(&clause) {
                clauses.push(clause);
            }
        }
        clauses
    }
}

/// Sets the causes in a whole run's cases.
pub(crate) fn blame(spec: &Spec, cases: &mut [Judged]) {
    let mut evidence = Evidence::new(spec);
    cases.iter().for_each(|case| evidence.observe(case));
    evidence.blame(cases);
}

/// All but the passes, the gravest verdict first and then the largest group first.
pub(crate) fn groups(cases: &[Judged]) -> Vec<Group<'_>> {
    let mut members: FnvHashMap<_, Vec<_>> = FnvHashMap::default();
    for case in cases.iter().filter(|case| case.verdict != Verdict::Pass) {
        let flakiness = (case.verdict == Verdict::Flaky).then(|| case.first_verdict());
        let key = (case.verdict, flakiness, case.reason.as_ref().or(case.cause.as_ref()));
        members.entry(key).or_default().push(case);
    }
    let mut groups: Vec<_> = members.into_values().map(Group::new).collect();
    groups.sort_by_key(|group| {
        let case = group.smallest();
        (case.verdict.gravity(), std::cmp::Reverse(group.cases.len()), &case.id)
    });
    groups
}

impl<'c> Group<'c> {
    fn new(mut cases: Vec<&'c Judged>) -> Self {
        cases.sort_by_key(|case| {
            (case.after.is_empty(), case.after.len(), case.setup.len() + case.expr.len(), &case.id)
        });
        Self { cases }
    }

    pub fn smallest(&self) -> &'c Judged {
        self.cases[0]
    }
}
