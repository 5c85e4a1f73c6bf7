//! Holds the tables and the cases to each other.

use fnv::FnvHashSet;

use crate::base::error::{Error, Result};
use crate::language::Language;
use crate::spec::{Basis, ClauseId, Effect, Kind, RuleId, Spec};
use crate::suite::derived;

pub(super) fn check(language: &Language) -> Result<Vec<Error>> {
    let (oracle, spec) = (&language.oracle, language.spec());
    let mut findings = Vec::new();
    let mut reached: FnvHashSet<RuleId> = FnvHashSet::default();
    for case in language.written_cases()? {
        let answer = case.answer(oracle);
        if case.profile == spec.profile && !case.agrees_with(&answer.response) {
            let message = format!(
                "the case `{}` expects {}, and the tables give {}",
                case.request.id, case.expected, answer.response
            );
            findings.push(case.locate(Error::new(message)));
        } else if case.agrees_with(&answer.response) {
            reached.extend(answer.rules);
        }
    }
    let written: FnvHashSet<_> = reached.iter().map(|&rule| spec[rule].clause).collect();
    for clause in spec
        .clause_ids()
        .filter(|clause| needs_written_case(spec, *clause) && !written.contains(clause))
    {
        findings.push(spec.locate(
            &spec[clause].origin,
            Error::new(format!("no written case reaches `{}`", spec[clause].id)),
        ));
    }
    reached.extend(
        derived::all(oracle)?
            .iter()
            .flat_map(|case| case.rules())
            .filter_map(|id| spec.rule_named(id)),
    );
    for rule in spec.rule_ids().filter(|rule| needs_case(spec, *rule) && !reached.contains(rule)) {
        let error = Error::new(format!("no case reaches the settled cell `{}`", spec[rule].id));
        findings
            .extend(spec[rule].cell.iter().map(|cell| spec.locate(&cell.origin, error.clone())));
    }
    Ok(findings)
}

/// Under a profile, only what the profile itself says.
fn needs_written_case(spec: &Spec, clause: ClauseId) -> bool {
    let clause = &spec[clause];
    let can_settle = clause.effect.is_settled() || matches!(clause.effect, Effect::Either { .. });
    can_settle && (spec.profile.is_none() || clause.basis == Basis::Observed)
}

/// A settled cell of an operator that programs can write, on types that have values.
fn needs_case(spec: &Spec, rule: RuleId) -> bool {
    spec[rule].cell.as_ref().is_some_and(|cell| {
        let operator = &spec[cell.operator];
        let has_values = operator.through.is_some()
            || cell.key.iter().all(|&ty| spec.types[ty].kind != Kind::Opaque);
        spec.clause_of(rule).effect.is_settled() && !operator.forms.is_empty() && has_values
    })
}
