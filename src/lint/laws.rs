//! Suspicious tables: a row copied from its neighbour, or a law that a cell breaks.

use super::probes::{Probe, Probes};
use crate::base::error::Error;
use crate::spec::{Clause, Effect, Kind, Operator, OperatorId, Origin, Spec, TypeId};
use crate::value::Outcome;

/// `a FIRST b` must be the same as `b SECOND a`.
struct Law {
    first: OperatorId,
    second: OperatorId,
    /// How a finding opens.
    breach: String,
}

pub(super) fn check(spec: &Spec, probes: Option<&Probes<'_>>) -> Vec<Error> {
    let mut findings: Vec<_> = spec.operator_ids().filter_map(|id| copied_rows(spec, id)).collect();
    for law in laws(spec) {
        let mut places = Vec::new();
        let pairs =
            spec.type_ids().flat_map(|left| spec.type_ids().map(move |right| [left, right]));
        for types in pairs.filter(|[left, right]| law.first != law.second || left <= right) {
            let found = law.in_cells(spec, types).or_else(|| law.on_samples(probes?, types));
            // One wrong cell may show on many types.
            if let Some((origin, evidence)) = found
                .filter(|(origin, _)| !places.iter().any(|place| std::ptr::eq(*place, *origin)))
            {
                places.push(origin);
                findings
                    .push(spec.locate(origin, Error::new(format!("{}: {evidence}", law.breach))));
            }
        }
    }
    findings
}

/// An earlier operator that does just the same in every cell.
fn copied_rows(spec: &Spec, id: OperatorId) -> Option<Error> {
    let shape = |operator: &Operator| {
        let Operator { arity, variadic, eager, dispatched, through, assigns, .. } = *operator;
        // `f(x)` beside `x.f()` is a second way to write a thing, and no slip.
        let frame = operator.forms.first().map(|form| (form.starts_open(), form.ends_open()));
        (arity, variadic, eager, dispatched, through, assigns, frame)
    };
    let keys = spec.cell_keys(id);
    let effect =
        |operator, key: &[usize]| spec.cell(operator, key).map(|rule| &spec.clause_of(rule).effect);
    let is_alike = |&other: &OperatorId| {
        shape(&spec[other]) == shape(&spec[id])
            && keys.iter().all(|key| match (effect(id, key), effect(other, key)) {
                (Some(own), Some(theirs)) => do_the_same(own, theirs),
                (own, theirs) => own.is_none() && theirs.is_none(),
            })
    };
    let first_value = keys
        .iter()
        .filter_map(|key| spec.cell(id, key))
        .find(|&rule| gives_values(&spec.clause_of(rule).effect))?;
    let twin =
        spec.operator_ids().take(id.0).filter(|_| !spec[id].forms.is_empty()).find(is_alike)?;
    let message =
        format!("`{}` and `{}` have identical rows", spec[twin].symbol(), spec[id].symbol());
    let hint = "if one is a copy by mistake, add an erratum; if they are synonyms, make them \
                `forms` of one operator";
    Some(spec.locate(&spec[first_value].cell.as_ref()?.origin, Error::new(message).hint(hint)))
}

fn do_the_same(first: &Effect, second: &Effect) -> bool {
    match (first, second) {
        (Effect::Is(ours), Effect::Is(theirs)) => {
            let refers_to_itself = ours.text.contains("self") || ours.text.contains("combine");
            ours.primitive == theirs.primitive && ours.text == theirs.text && !refers_to_itself
        }
        (Effect::Either { readings, .. }, Effect::Either { readings: theirs, .. }) => {
            readings.len() == theirs.len()
                && readings.iter().zip(theirs).all(|(a, b)| do_the_same(a, b))
        }
        // Operators that are yet to be told apart.
        (Effect::Todo(_), _) => false,
        _ => std::mem::discriminant(first) == std::mem::discriminant(second),
    }
}

/// Whether it runs a rule whose value can be seen.
pub(super) fn gives_values(effect: &Effect) -> bool {
    matches!(effect, Effect::Is(script) if script.unknown_reason.is_none())
}

fn laws(spec: &Spec) -> Vec<Law> {
    let binary =
        || spec.operator_ids().filter(|&id| spec[id].arity == 2 && !spec[id].forms.is_empty());
    let find = |name: &str, symbol: &str| {
        binary()
            .find(|&id| spec[id].name == name)
            .or_else(|| binary().find(|&id| spec[id].symbol() == symbol))
    };
    let mirrors = [(("lt", "<"), ("gt", ">")), (("le", "<="), ("ge", ">="))]
        .into_iter()
        .filter_map(|(less, greater)| {
            let (second, first) = (find(less.0, less.1)?, find(greater.0, greater.1)?);
            let breach =
                format!("`{}` and `{}` do not mirror", spec[second].symbol(), spec[first].symbol());
            Some(Law { first, second, breach })
        });
    let commutative = binary().filter(|&id| spec[id].commutative).map(|id| {
        let breach =
            format!("`{}` is declared commutative, but is not symmetric", spec[id].symbol());
        Law { first: id, second: id, breach }
    });
    commutative.chain(mirrors).collect()
}

impl Law {
    /// Whether the two must even agree on what they refuse. A language may well give its
    /// collections a subset test and no superset test.
    fn is_strict(&self, spec: &Spec, types: [TypeId; 2]) -> bool {
        let is_collection = |ty: &TypeId| {
            matches!(
                spec[*ty].kind,
                Kind::List | Kind::Slice | Kind::Tuple | Kind::Map | Kind::Range
            )
        };
        self.first == self.second || !types.iter().any(is_collection)
    }

    /// A cell that is an error, or has another type, where its counterpart has a value.
    fn in_cells<'s>(
        &self,
        spec: &'s Spec,
        [left, right]: [TypeId; 2],
    ) -> Option<(&'s Origin, String)> {
        let cell = |operator: OperatorId, key: [TypeId; 2]| {
            let by_types = spec[operator].dispatched == 2 && spec[operator].through.is_none();
            spec.cell(operator, &key.map(|ty| ty.0)).filter(|_| by_types)
        };
        let (own, other) = (cell(self.first, [left, right])?, cell(self.second, [right, left])?);
        let types = |clause: &Clause| {
            let mut types = clause.gives.clone();
            types.sort();
            types
        };
        let (first, second) = (spec.clause_of(own), spec.clause_of(other));
        let differ = match (&first.effect, &second.effect) {
            (Effect::Error(_), Effect::Is(_)) => !second.gives.is_empty(),
            (Effect::Is(_), Effect::Error(_)) => !first.gives.is_empty(),
            _ => {
                !first.gives.is_empty() && !second.gives.is_empty() && types(first) != types(second)
            }
        };
        let (cell, counterpart) = (spec[own].cell.as_ref()?, spec[other].cell.as_ref()?);
        (differ && self.is_strict(spec, [left, right])).then(|| {
            let (id, other_id) = (&spec[own].id, &spec[other].id);
            (
                &cell.origin,
                format!("`{id}` is `{}`, and `{other_id}` is `{}`", cell.word, counterpart.word),
            )
        })
    }

    fn on_samples<'s>(
        &self,
        probes: &Probes<'s>,
        types: [TypeId; 2],
    ) -> Option<(&'s Origin, String)> {
        let spec = &probes.oracle.spec;
        // What an object does is up to the program that defines it.
        if types.iter().any(|&ty| matches!(spec[ty].kind, Kind::Object | Kind::Controller)) {
            return None;
        }
        let differ = |(first, second): &(Probe, Probe)| match (&first.outcome, &second.outcome) {
            (Outcome::Value(one), Outcome::Value(other)) => one != other,
            (Outcome::Value(_), Outcome::Error(..)) | (Outcome::Error(..), Outcome::Value(_)) => {
                self.is_strict(spec, types)
            }
            _ => false,
        };
        let [lefts, rights] = types.map(|ty| probes.operands.of_type(ty));
        let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
        let (first, second) = pairs
            .map(|(left, right)| {
                (probes.run(self.first, &[left, right]), probes.run(self.second, &[right, left]))
            })
            .find(differ)?;
        let cell = first.rule.and_then(|rule| spec[rule].cell.as_ref());
        let origin = cell.map_or(&spec[self.first].origin, |cell| &cell.origin);
        Some((origin, format!("{}, and {}", probes.describe(&first), probes.describe(&second))))
    }
}
