//! Blames departures on the clauses that they use often, and passing cases seldom.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::harness::{Judged, Verdict};
use crate::spec::{ClauseId, Effect, Role, RuleId, Spec};

/// How many passing cases use each clause. Its size does not grow with the run.
pub(crate) struct Evidence<'s> {
    spec: &'s Spec,
    passes: Vec<u64>,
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
        let rules = rules.iter().filter_map(|rule| self.spec.rule_named(rule));
        let mut clauses: Vec<_> = rules.map(|rule| self.spec[rule].clause).collect();
        clauses.sort_unstable();
        clauses.dedup();
        clauses.iter().for_each(|clause| self.passes[clause.0] += 1);
    }

    /// How many passing cases have used the clause.
    pub fn passes(&self, clause: ClauseId) -> u64 {
        self.passes[clause.0]
    }

    /// Sets the `cause` of each of these departures.
    ///
    /// The clause that best tells the unexplained departures from the passes takes all of those
    /// that it is a suspect in, and so on with the rest. Wrong answers, crashes, timeouts and
    /// programs that the implementation cannot parse are explained apart.
    pub fn blame(&self, cases: Vec<&mut Judged>) {
        let mut kinds: BTreeMap<(Verdict, bool), Vec<_>> = BTreeMap::new();
        for case in cases {
            let is_unread = case.actual.outcome.is_syntax_error();
            let suspects = if is_unread {
                self.of_syntax(case.suspects())
            } else {
                self.in_order_of_use(case.suspects())
            };
            kinds.entry((case.first_verdict(), is_unread)).or_default().push((suspects, case));
        }
        for mut unexplained in kinds.into_values() {
            while !unexplained.is_empty() {
                let best = self.likeliest(unexplained.iter().map(|(clauses, _)| clauses));
                let group = unexplained
                    .extract_if(.., |(it, _)| best.is_none_or(|best| it.contains(&best)));
                let group: Vec<_> = group.map(|(_, case)| case).collect();
                let branch = best.and_then(|best| self.guilty_branch(best, &group));
                for case in group {
                    case.cause = Some(super::name(self.spec, best));
                    if let Some(branch) = branch {
                        case.diagnosis.get_or_insert_default().branch =
                            Some(self.spec[branch].id.clone());
                    }
                }
            }
        }
    }

    /// The branch of a clause that all of these departures take, and that the fewest passes do.
    fn guilty_branch(&self, clause: ClauseId, cases: &[&mut Judged]) -> Option<RuleId> {
        let spec = self.spec;
        let rules = cases.first()?.suspects().iter().filter_map(|id| spec.rule_named(id));
        let is_shared = |&rule: &RuleId| {
            spec.clause_of(rule).owner() == Some(clause)
                && cases.iter().all(|case| case.suspects().contains(&spec[rule].id))
        };
        rules.filter(is_shared).min_by_key(|&rule| self.passes(spec[rule].clause))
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
    #[cfg(feature = "cli")]
    pub fn clauses(&self, rules: &[Arc<str>]) -> Vec<ClauseId> {
        let mut clauses = self.in_order_of_use(rules);
        clauses.sort_unstable();
        clauses
    }

    fn in_order_of_use(&self, rules: &[Arc<str>]) -> Vec<ClauseId> {
        let mut clauses = Vec::with_capacity(rules.len());
        for rule in rules.iter().filter_map(|rule| self.spec.rule_named(rule)) {
            // A branch has no words of its own, and lists of known failures name the whole rule.
            let clause = self.spec.clause_of(rule).owner().unwrap_or(self.spec[rule].clause);
            if !clauses.contains(&clause) {
                clauses.push(clause);
            }
        }
        clauses
    }
}
