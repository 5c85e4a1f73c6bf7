//! Assignment, plain and combined with an operator.

use serde::Deserialize;

use super::{Edge, Primitive, run, unsettled};
use crate::oracle::dispatch::Call;
use crate::oracle::eval::OPEN_ORDER;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::places::Place;
use crate::oracle::readings::Question;
use crate::spec::{Assigns, OperatorId, Order};
use crate::syntax::Expr;

const ELEMENTS: (&str, &str) = (
    "elements",
    "A target that is an element or a field: `open`, `error`, or `allowed` unless given.",
);

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "assign",
        summary: "Stores the right operand, or what the operator named by `assigns` makes of the old value and it.",
        parameters: &[
            ("yields", "The expression's own value: `open`, `new` or `old`."),
            ("element_yields", "The same for an element or a field, where that differs."),
            (
                "first",
                "Which side is evaluated first, `target` or `value`, where `operand_order` does not say.",
            ),
            ELEMENTS,
        ],
        gives: &[],
        build: |with| {
            let yields = with.get("yields")?;
            let assignment = Assignment {
                yields,
                element_yields: with.optional("element_yields")?.unwrap_or(yields),
                first: with.optional("first")?,
                elements: with.optional("elements")?.unwrap_or(Edge::Allowed),
            };
            run(move |machine, call| assignment.run(machine, call))
        },
    },
    Primitive {
        name: "assign.conditional",
        summary: "Keeps and gives the old value if its truth is `stop_on`; else stores and gives the right operand. \
              A variable that does not exist counts as null, and exists afterwards.",
        parameters: &[
            ("stop_on", "`true` for an or, `false` for an and."),
            ("test", "The operator that makes a bool of the old value."),
            ELEMENTS,
        ],
        gives: &[],
        build: |with| {
            let conditional = Conditional {
                stop_on: with.required("stop_on")?,
                test: with.required_operator("test")?,
                elements: with.optional("elements")?.unwrap_or(Edge::Allowed),
            };
            run(move |machine, call| conditional.run(machine, call))
        },
    },
];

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
    elements: Edge,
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
        write(machine, &place, new, self.elements)?;
        if matches!((value, combine, new.address()), (Expr::Name(_), None, Some(_))) {
            machine.note("alias");
        }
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

struct Conditional {
    stop_on: bool,
    test: OperatorId,
    elements: Edge,
}

impl Conditional {
    fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [target, value] = call.written else { return Err(machine.lacks_operand(call)) };
        let place = machine.place(target)?;
        let old = match place {
            Place::Variable(name) => machine.find_variable(name)?.copied(),
            _ if self.elements == Edge::Open => return Err(unsettled(ON_ELEMENT)),
            _ => Some(machine.read_place(&place)?),
        };
        if old.is_none() {
            machine.note("unset-target");
        }
        let truth = machine.apply(self.test, &[old.unwrap_or(Val::Null)])?;
        let new = match (machine.bool(truth)? == self.stop_on, old) {
            (true, Some(kept)) => return Ok(kept),
            (true, None) => Val::Null,
            (false, _) => machine.eval(value)?,
        };
        write(machine, &place, new, self.elements).map(|()| new)
    }
}

const ON_ELEMENT: &str = "this kind of assignment to an element";

fn write<'p>(machine: &mut Machine<'p>, place: &Place<'p>, value: Val, elements: Edge) -> Flow<()> {
    if !matches!(place, Place::Variable(_)) {
        elements.pass(ON_ELEMENT)?;
    }
    machine.write_place(place, value)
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
