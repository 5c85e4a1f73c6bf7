//! Cases for every cell, with the pack's samples as their operands.

use super::{Derivation, Example, Found};
use crate::base::error::{Error, Result};
use crate::base::limits::SAMPLE_COMBINATIONS;
use crate::base::text::stable_hash;
use crate::spec::{Effect, OperatorId, RuleId, Spec, TypeId};
use crate::suite::operands::{Operand, Operands};
use crate::syntax::{Expr, Operation, Program};
use crate::value::{Outcome, Request};

const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

/// An operator that reuses another's table keeps one in so many of that table's operand pairs.
const THINNING: u64 = 6;

/// One operator on one combination of types.
struct Group<'o> {
    operator: OperatorId,
    /// The start of each case's id.
    name: String,
    /// The candidates for each operand.
    choices: Vec<Vec<&'o Operand>>,
    thinned: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Inline,
    ThroughVariables,
    /// The operation is a statement, and the value is that of its first operand afterwards.
    Afterwards,
}

/// Adds the cases of all operators, and gives the examples of each operator.
pub(super) fn derive<'o>(
    derivation: &mut Derivation<'_>,
    operands: &'o Operands,
) -> Result<Vec<Vec<Example<'o>>>> {
    let spec = &derivation.oracle.spec;
    check_size(spec, operands)?;
    derivation.for_each_operator(|found, operator| {
        let mut examples = Vec::new();
        for group in groups(spec, operands, operator) {
            group.derive(found, &mut examples)?;
        }
        examples.shrink_to_fit();
        Ok(examples)
    })
}

/// Refuses samples that combine to more cases than fit in memory, before any is derived.
fn check_size(spec: &Spec, operands: &Operands) -> Result<()> {
    let all = || spec.operator_ids().flat_map(|operator| groups(spec, operands, operator));
    let total = all().fold(0, |total: usize, group| total.saturating_add(group.size()));
    let Some(largest) = all().max_by_key(Group::size).filter(|_| total > SAMPLE_COMBINATIONS)
    else {
        return Ok(());
    };
    let message = format!(
        "the samples make {total} combinations, which is over the limit of {SAMPLE_COMBINATIONS}"
    );
    let hint = format!(
        "`{}` has the most, {}; keep the boundary values, and let `fuzz` try the rest",
        largest.name,
        largest.size()
    );
    Err(spec.locate(&spec[largest.operator].origin, Error::new(message).hint(hint)))
}

fn groups<'o>(spec: &Spec, operands: &'o Operands, operator: OperatorId) -> Vec<Group<'o>> {
    let definition = &spec[operator];
    if !definition.is_plain() || definition.arity > VARIABLES.len() {
        return Vec::new();
    }
    let table = spec.table_of(operator);
    let ordinary = || spec.type_ids().flat_map(|ty| operands.of_type(ty).iter().take(2));
    let own_or_ordinary = |position| match operands.of_operator(operator, position) {
        [] => ordinary().collect(),
        own => own.iter().collect(),
    };
    // Ordinary samples in several places multiply to thousands.
    let dispatched = spec[table].dispatched;
    let prefers_own = !spec.is_format_1 && (dispatched == 0 || definition.arity > dispatched + 1);
    let mut groups = Vec::new();
    for key in spec.cell_keys(table).into_iter().filter(|_| spec[table].through.is_none()) {
        let Some(rule) = spec.cell(table, &key).filter(|&rule| may_be_specified(spec, rule)) else {
            continue;
        };
        let samples_used = if is_indifferent(spec, rule) { 1 } else { usize::MAX };
        let choices = (0..definition.arity).map(|position| match key.get(position) {
            Some(&ty) => operands.of_type(TypeId(ty)).iter().take(samples_used).collect(),
            None if prefers_own => own_or_ordinary(position),
            None => ordinary().collect(),
        });
        let name = [&[spec.name.as_str(), &definition.name], &spec.cell_labels(table, &key)[..]]
            .concat()
            .join("/");
        groups.push(Group {
            operator,
            name,
            choices: choices.collect(),
            thinned: table != operator,
        });
    }
    // With no types to choose a cell, the one group above is made of them already.
    let is_covered = prefers_own && dispatched == 0;
    if definition.samples.iter().any(|samples| !samples.is_empty()) && !is_covered {
        let choices = (0..definition.arity).map(own_or_ordinary);
        let name = format!("{}/{}", spec.name, definition.name);
        groups.push(Group { operator, name, choices: choices.collect(), thinned: false });
    }
    groups
}

fn may_be_specified(spec: &Spec, rule: RuleId) -> bool {
    matches!(spec.clause_of(rule).effect, Effect::Is(_) | Effect::Either { .. } | Effect::Error(_))
}

/// Whether a cell of two types does the same whatever their values, so that one pair is enough.
fn is_indifferent(spec: &Spec, rule: RuleId) -> bool {
    let ignores_values = spec.clause_of(rule).effect.is_constant();
    ignores_values && spec[rule].cell.as_ref().is_some_and(|cell| cell.key.len() == 2)
}

impl<'o> Group<'o> {
    /// About how many combinations of operands it keeps.
    fn size(&self) -> usize {
        let all = self.choices.iter().fold(1, |all: usize, next| all.saturating_mul(next.len()));
        if self.thinned { all.div_ceil(THINNING as usize) } else { all }
    }

    fn derive(&self, found: &mut Found<'_>, examples: &mut Vec<Example<'o>>) -> Result<()> {
        let operator = &found.oracle.spec[self.operator];
        let shapes: &[Shape] = match (operator.assigns.is_some(), operator.mutates) {
            (true, _) => &[Shape::ThroughVariables, Shape::Afterwards],
            (_, true) => &[Shape::Inline, Shape::ThroughVariables, Shape::Afterwards],
            _ if operator.arity == 0 => &[Shape::Inline],
            _ => &[Shape::Inline, Shape::ThroughVariables],
        };
        let start = found.cases.len();
        for operands in self.combinations() {
            let texts: Vec<_> = operands.iter().map(|operand| operand.text.as_str()).collect();
            let hash = stable_hash(&format!("{}\n{}", self.name, texts.join("\n")));
            let before = found.cases.len();
            let survives_thinning = before == start || hash.is_multiple_of(THINNING);
            if self.thinned && !survives_thinning {
                continue;
            }

            // Every spelling for the first operands with an answer, and one for the others.
            let chosen = (hash >> 8) as usize % operator.forms.len();
            let forms = if before == start { 0..operator.forms.len() } else { chosen..chosen + 1 };
            for form in forms.clone() {
                shapes
                    .iter()
                    .try_for_each(|&shape| self.add(found, &operands, hash, form, shape))?;
            }

            if let Some(case) = found.cases.get(before) {
                let has_value = matches!(case.expected.outcome, Outcome::Value(_));
                examples.extend(Example::new(operands, hash, has_value));
            } else if survives_thinning && operator.arity > 0 {
                // The value is open, but what is printed may be specified, and that nothing fails.
                for form in forms {
                    self.add(found, &operands, hash, form, Shape::Afterwards)?;
                }
            }
        }
        Ok(())
    }

    fn add(
        &self,
        found: &mut Found<'_>,
        operands: &[&Operand],
        hash: u64,
        form: usize,
        shape: Shape,
    ) -> Result<()> {
        let Some(program) = self.program(&found.oracle.spec, operands, form, shape) else {
            return Ok(());
        };
        let spelling = if form == 0 { String::new() } else { format!("-{}", form + 1) };
        let suffix = ["", "/variables", "/afterwards"][shape as usize];
        let id = format!("{}/{:08x}{spelling}{suffix}", self.name, hash >> 32);
        let (setup, expr) = found.oracle.notation().print(&program);
        let answer = found.ask(&setup, &expr)?;
        found.add_if_readable(Request::new(id, setup, expr), answer);
        Ok(())
    }

    fn combinations(&self) -> Vec<Vec<&'o Operand>> {
        self.choices.iter().fold(vec![Vec::new()], |starts, choices| {
            starts
                .iter()
                .flat_map(|start| choices.iter().map(move |&next| [&start[..], &[next]].concat()))
                .collect()
        })
    }

    fn program(
        &self,
        spec: &Spec,
        operands: &[&Operand],
        form: usize,
        shape: Shape,
    ) -> Option<Program> {
        let operator = &spec[self.operator];
        let changes_first = operator.assigns.is_some() || operator.mutates;
        let mut setup = Vec::new();
        let place = |(position, (operand, name)): (usize, (&&Operand, &str))| match shape {
            Shape::Inline => Some(operand.inline(name, &mut setup)),
            _ => operand.as_variable(spec, name, position == 0 && changes_first, &mut setup),
        };
        let operands =
            operands.iter().zip(VARIABLES).enumerate().map(place).collect::<Option<_>>()?;
        let mut expr = Expr::Operation(Operation { operator: self.operator, form, operands });
        if shape == Shape::Afterwards {
            setup.push(std::mem::replace(&mut expr, Expr::Name(VARIABLES[0].to_owned())));
        }
        Some(Program { setup, expr })
    }
}
