//! What can be seen in the tables without running them.

use super::some_of;
use crate::base::error::Error;
use crate::spec::{Clause, Effect, Kind, OperatorId, Primitive, Spec};

pub(super) fn check(spec: &Spec) -> Vec<Error> {
    let mut findings: Vec<_> = spec.operator_ids().filter_map(|id| holes(spec, id)).collect();
    for (rule, origin) in &spec.overlaps {
        let error = Error::new(format!("overlap: `{}` is given a second time", spec[*rule].id));
        findings.push(spec.locate(origin, error.hint("the earlier entry holds; remove one")));
    }
    for clause in &spec.clauses {
        if let (Effect::Todo(note), false) = (&clause.effect, clause.effect.is_set_aside()) {
            let error = Error::new(format!("to do: {note}"))
                .hint("give the word one of `is`, `error`, `open`, `either` and `unsupported`");
            findings.push(spec.locate(&clause.origin, error));
        }
        findings.extend(wrong_result_type(spec, clause));
    }
    findings
}

/// The effect itself, or each of its readings.
fn readings(effect: &Effect) -> Box<dyn Iterator<Item = &Effect> + '_> {
    match effect {
        Effect::Either { readings: inner, .. } => Box::new(inner.iter().flat_map(readings)),
        _ => Box::new(std::iter::once(effect)),
    }
}

fn holes(spec: &Spec, operator: OperatorId) -> Option<Error> {
    let keys = spec.cell_keys(operator);
    let missing = keys.iter().filter(|key| spec.cell(operator, key).is_none());
    let missing: Vec<_> = missing.map(|key| spec.cell_labels(operator, key).join(" ")).collect();
    let name = &spec[operator].name;
    let message = match missing.len() {
        0 => return None,
        count if count == keys.len() => format!("hole: `{name}` has no table"),
        _ => format!("hole: no table covers `{name}` on {}", some_of(&missing)),
    };
    let hint = "add the cells, or an `otherwise`; its word may be `open` if the document is silent";
    Some(spec.locate(&spec[operator].origin, Error::new(message).hint(hint)))
}

/// A type in `gives` that the clause's primitive never gives.
pub(super) fn wrong_result_type(spec: &Spec, clause: &Clause) -> Option<Error> {
    readings(&clause.effect).find_map(|effect| result_type(spec, clause, effect))
}

fn result_type(spec: &Spec, clause: &Clause, effect: &Effect) -> Option<Error> {
    let Effect::Is(script) = effect else { return None };
    let Primitive { name: primitive, gives: kinds, .. } = script.primitive.as_ref()?;
    let is_given = |kind| kinds.is_empty() || kinds.contains(&kind) || is_unknowable(kind);
    let mut declared = clause.gives.iter().map(|&id| &spec[id]);
    // Of several readings, each need give only one of the types.
    let is_reading = !std::ptr::eq(effect, &clause.effect);
    if is_reading && declared.clone().any(|known| is_given(known.kind)) {
        return None;
    }
    let wrong = declared.find(|known| !is_given(known.kind))?;
    let kinds: Vec<_> = kinds.iter().map(Kind::to_string).collect();
    let message = format!(
        "`{}` is said to give `{}`, but `{primitive}` gives {}",
        clause.id,
        wrong.name,
        kinds.join(" or ")
    );
    Some(spec.locate(&clause.origin, Error::new(message).hint("change `gives` or `does`")))
}

/// Whether a value of any kind may belong to a type of this kind.
pub(super) fn is_unknowable(kind: Kind) -> bool {
    matches!(kind, Kind::Opaque | Kind::Nullable)
}
