//! Names the clause that each reduced finding is put down to.

use fnv::FnvHashMap;

use super::Finding;
use crate::generate::Generator;
use crate::generate::generator::tree_of;
use crate::generate::reduce::case_of;
use crate::generate::tree::{last_operation, nodes};
use crate::harness::Judged;
use crate::harness::causes::{self, Evidence};
use crate::spec::{ClauseId, OperatorId};
use crate::syntax::Expr;

/// A reduced program has nothing to spare, so its cause is the clause whose uses most often depart.
/// That joins a wrong int width, met through `+`, `*` and `<<`, under the rule that they share.
pub(super) fn blame_reduced(
    generator: &Generator<'_>,
    evidence: &Evidence<'_>,
    findings: &mut [Finding],
) {
    let suspects: Vec<_> =
        findings.iter().map(|finding| suspects(generator, evidence, &finding.case)).collect();
    let mut departures: FnvHashMap<_, u64> = FnvHashMap::default();
    for (finding, clauses) in findings.iter().zip(&suspects) {
        for &clause in clauses {
            *departures.entry((finding.case.verdict, clause)).or_default() += finding.programs;
        }
    }
    for (finding, clauses) in findings.iter_mut().zip(suspects) {
        let rate = |&clause: &ClauseId| {
            let departed = departures[&(finding.case.verdict, clause)] as f64;
            departed / (departed + evidence.passes(clause) as f64 + 1.0)
        };
        let likeliest = clauses.into_iter().max_by(|a, b| rate(a).total_cmp(&rate(b)));
        finding.case.cause = Some(causes::name(&generator.oracle.spec, likeliest));
    }
}

/// The clauses that a program uses, other than to write its numbers or to watch its operands run.
fn suspects(generator: &Generator<'_>, evidence: &Evidence<'_>, case: &Judged) -> Vec<ClauseId> {
    let (spec, inventory) = (&generator.oracle.spec, &generator.inventory);
    let program = tree_of(generator.oracle, &case_of(case).request).unwrap_or_default();
    let Some((_, operation)) = last_operation(&program) else {
        return evidence.clauses(&case.rules);
    };
    let is_about_order = has_effects(generator, &operation.operands);
    let inner = operation.operands.iter().flat_map(nodes);
    let numbers = inner.filter(|node| inventory.literals.is_number(node));
    let operator_of =
        |node: &Expr| if let Expr::Operation(inner) = node { Some(inner.operator) } else { None };
    let in_numbers: Vec<_> = numbers.flat_map(nodes).filter_map(operator_of).collect();

    let mut rules = case.rules.clone();
    rules.retain(|id| match spec.rule_named(id).and_then(|rule| spec[rule].cell.as_ref()) {
        Some(cell) if cell.operator == operation.operator => true,
        Some(cell) => !is_about_order && !in_numbers.contains(&cell.operator),
        None => !is_about_order,
    });
    rules.retain(|id| spec.rule_named(id).is_some_and(|rule| spec.clause_of(rule).is_main()));
    evidence.clauses(if rules.is_empty() { &case.rules } else { &rules })
}

/// Whether the operands of a program's last operation have effects. Those bring rules in prose of
/// their own, so no such rule is blamed for the program, though one may be at fault.
pub(super) fn is_about_order(generator: &Generator<'_>, case: &Judged) -> bool {
    let program = tree_of(generator.oracle, &case_of(case).request).unwrap_or_default();
    last_operation(&program).is_some_and(|(_, it)| has_effects(generator, &it.operands))
}

fn has_effects(generator: &Generator<'_>, operands: &[Expr]) -> bool {
    let spec = &generator.oracle.spec;
    let has_effect = |id: OperatorId| {
        spec[id].assigns.is_some() || spec[id].mutates || Some(id) == generator.inventory.print
    };
    let mut inner = operands.iter().flat_map(nodes);
    inner.any(|node| matches!(node, Expr::Operation(it) if has_effect(it.operator)))
}
