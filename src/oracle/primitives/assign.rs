//! Assignment, plain and combined with an operator.

use serde::Deserialize;

use super::{Primitive, run, unsettled};
use crate::oracle::dispatch::Call;
use crate::oracle::eval::OPEN_ORDER;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::places::Place;
use crate::oracle::readings::Question;
use crate::spec::{Assigns, Order};
use crate::syntax::Expr;

pub(super) const PRIMITIVES: &[Primitive] = &[Primitive {
    name: "assign",
    summary: "Stores the right operand, or what the operator named by `assigns` makes of the old value and it.",
    parameters: &[
        ("yields", "The expression's own value: `open`, `new` or `old`."),
        ("element_yields", "The same for an element or a field, where that differs."),
        (
            "first",
            "Which side is evaluated first, `target` or `value`, where `operand_order` does not say.",
        ),
    ],
    gives: &[],
    build: |with| {
        let yields = with.get("yields")?;
        let assignment = Assignment {
            yields,
            element_yields: with.optional("element_yields")?.unwrap_or(yields),
            first: with.optional("first")?,
        };
        run(move |machine, call| assignment.run(machine, call))
    },
}];

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Yields {
    #[default]
    Open,
    New,
    Old,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Side {
    Target,
    Value,
}

struct Assignment {
    yields: Yields,
    element_yields: Yields,
    first: Option<Side>,
}

impl Assignment {
    fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [target, value] = call.written else { return Err(machine.lacks_operand(call)) };
        let combine = match machine.spec[call.operator].assigns {
            Some(Assigns::Combining(operator)) => Some(operator),
            _ => None,
        };
        let is_open =
            self.first.is_none() && machine.spec.settings.operand_order.value == Order::Open;
        let question = Question::Order(Some(call.operator));
        let value_first =
            self.first == Some(Side::Value) || (is_open && machine.readings.pick(question) == 1);

        let effects = machine.heap.effects;
        let early = value_first.then(|| machine.eval(value)).transpose()?;
        let (place, old) = target_of(machine, target, combine.is_some(), is_open)?;
        let right = early.map_or_else(|| machine.eval(value), Ok)?;
        let order_can_matter = combine.is_some() || !matches!(place, Place::Variable(_));
        if is_open && order_can_matter && machine.heap.effects != effects {
            machine.readings.raise(question, 2, OPEN_ORDER);
        }

        let new = combine
            .zip(old)
            .map_or(Ok(right), |(operator, old)| machine.apply(operator, &[old, right]))?;
        machine.write_place(&place, new)?;
        match (
            if matches!(place, Place::Variable(_)) { self.yields } else { self.element_yields },
            old,
        ) {
            (Yields::New, _) => Ok(new),
            (Yields::Old, Some(old)) => Ok(old),
            _ => machine.unsettled(None, "the document gives this assignment no value"),
        }
    }
}

/// The target's place and, if it `is_read`, its value.
fn target_of<'p>(
    machine: &mut Machine<'p>,
    target: &'p Expr,
    is_read: bool,
    is_open: bool,
) -> Flow<(Place<'p>, Option<Val>)> {
    let effects = machine.heap.effects;
    let place = machine.place(target)?;
    if is_read && is_open && machine.heap.effects != effects {
        return Err(unsettled(
            "how often the parts of a combined assignment's target are evaluated",
        ));
    }
    let old = is_read.then(|| machine.read_place(&place)).transpose()?;
    Ok((place, old))
}
