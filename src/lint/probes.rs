//! Runs operators on the pack's samples, to see what their cells really do.

use fnv::FnvHashSet;

use super::cells::{is_unknowable, wrong_result_type};
use crate::base::error::Error;
use crate::oracle::Oracle;
use crate::spec::{Clause, Kind, OperatorId, RuleId, Spec, Type, TypeId, Wire};
use crate::suite::operands::{Operand, Operands, faulty_samples};
use crate::syntax::{Expr, Program};
use crate::value::{Outcome, Value};

pub(super) struct Probes<'o> {
    pub oracle: &'o Oracle,
    pub operands: &'o Operands,
}

/// One operation and its outcome.
pub(super) struct Probe {
    program: Program,
    pub outcome: Outcome,
    /// The operator's own cell that was used last: an operand may have used others before it.
    pub rule: Option<RuleId>,
}

pub(super) fn check_samples(oracle: &Oracle) -> Vec<Error> {
    let spec = &oracle.spec;
    let of_operators = spec.operators.iter().flat_map(|operator| operator.samples.iter().flatten());
    let samples = spec.types.iter().flat_map(|ty| &ty.samples).chain(of_operators);
    let unread: Vec<_> = samples.filter_map(|it| Operand::parse(oracle, it).err()).collect();
    if unread.is_empty() { faulty_samples(oracle).unwrap_or_else(|it| vec![it]) } else { unread }
}

impl Probes<'_> {
    pub fn run(&self, operator: OperatorId, operands: &[&Operand]) -> Probe {
        let mut setup = Vec::new();
        let placed =
            operands.iter().zip(["a", "b"]).map(|(one, name)| one.inline(name, &mut setup));
        let expr = Expr::operation(operator, placed.collect());
        let program = Program { setup, expr };
        let answer = self.oracle.evaluate(&program);
        let is_own = |rule: &RuleId| {
            self.oracle.spec[*rule].cell.as_ref().is_some_and(|cell| cell.operator == operator)
        };
        let rule = answer.rules.into_iter().rfind(is_own);
        Probe { program, outcome: answer.response.outcome, rule }
    }

    /// "`1 + 2` gives 3".
    pub fn describe(&self, probe: &Probe) -> String {
        let (setup, expr) = self.oracle.notation().print(&probe.program);
        format!("`{}` gives {}", self.oracle.notation().join(&setup, &expr), probe.outcome)
    }

    /// Finds the words whose `gives` a sample refutes, whatever their primitive declares.
    pub fn check_result_types(&self) -> Vec<Error> {
        const SAMPLES: usize = 3;
        let spec = &self.oracle.spec;
        let (mut findings, mut refuted) = (Vec::new(), FnvHashSet::default());
        let is_in_doubt =
            |clause: &Clause| !clause.gives.is_empty() && wrong_result_type(spec, clause).is_none();
        for rule in spec.rules.iter().filter(|rule| is_in_doubt(&spec[rule.clause])) {
            let Some(cell) = rule.cell.as_ref().filter(|cell| is_probed(spec, cell.operator))
            else {
                continue;
            };
            let samples = |position: usize| {
                cell.key.get(position).map_or(&[][..], |&ty| self.operands.of_type(TypeId(ty)))
            };
            let clause = &spec[rule.clause];
            let probes = (0..SAMPLES).filter_map(|turn| {
                let pick = |position| {
                    samples(position).get((turn + position) % samples(position).len().max(1))
                };
                let operands: Option<Vec<_>> = (0..cell.key.len()).map(pick).collect();
                Some(self.run(cell.operator, &operands?))
            });
            let is_wrong = |probe: &Probe| match &probe.outcome {
                Outcome::Value(value) => {
                    !clause.gives.iter().any(|&ty| could_have(value, &spec[ty]))
                }
                _ => false,
            };
            if !refuted.contains(&rule.clause)
                && let Some(probe) = probes.into_iter().find(is_wrong)
            {
                refuted.insert(rule.clause);
                let types: Vec<_> = clause.gives.iter().map(|&ty| spec[ty].name.as_str()).collect();
                let message = format!(
                    "`{}` is said to give `{}`, but {}",
                    clause.id,
                    types.join("|"),
                    self.describe(&probe)
                );
                findings.push(spec.locate(
                    &clause.origin,
                    Error::new(message).hint("change `gives` or the rule"),
                ));
            }
        }
        findings
    }
}

/// Whether programs can write the operator, and its operands' types alone choose its cell.
fn is_probed(spec: &Spec, id: OperatorId) -> bool {
    let operator = &spec[id];
    operator.is_plain() && operator.through.is_none() && operator.dispatched == operator.arity
}

/// Whether a value of this type could have travelled as `value`.
fn could_have(value: &Value, ty: &Type) -> bool {
    match (value, &ty.wire) {
        _ if is_unknowable(ty.kind) => true,
        (Value::Named(name, _), wire) => *wire == Wire::Named(name.clone()),
        (_, Wire::As(kind)) => Kind::of(value).contains(kind),
        (_, Wire::Named(_)) => false,
    }
}
