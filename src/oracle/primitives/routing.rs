//! Primitives that compute nothing themselves.

use super::{Primitive, run};
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::{Kind, OperatorId};

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "constant",
        summary: "Always the same value.",
        parameters: &[("value", "The value, in the short notation.")],
        gives: &[],
        build: |with| {
            let value =
                with.constant("value")?.ok_or_else(|| with.wrong("value", "it is missing"))?;
            run(move |machine, _| value.create(machine))
        },
    },
    Primitive {
        name: "operand",
        summary: "One of the operands, evaluated now if it has not been.",
        parameters: &[("index", "Which one, from 0; the first unless given.")],
        gives: &[],
        build: |with| {
            let index = with.get("index")?;
            run(move |machine, call| machine.operand(call, index))
        },
    },
    Primitive {
        name: "forward",
        summary: "Converts the operands and hands them to an operator. This is how coercions are written.",
        parameters: &[
            ("to", "The operator that gets them; the same one again unless given."),
            ("left", "An operator that converts the first operand."),
            ("right", "An operator that converts the second operand."),
            ("right_value", "A value, in the short notation, that is added as the last operand."),
            ("then", "An operator that converts the result."),
        ],
        gives: &[],
        build: |with| {
            let (to, then) = (with.operator("to")?, with.operator("then")?);
            let conversions = [with.operator("left")?, with.operator("right")?];
            let added = with.constant("right_value")?;
            run(move |machine, call| {
                let mut values = machine.all_operands(call)?;
                values.extend(added.as_ref().map(|value| value.create(machine)).transpose()?);
                for (value, conversion) in values.iter_mut().zip(conversions) {
                    *value = convert(machine, conversion, *value)?;
                }
                let result = machine.apply(to.unwrap_or(call.operator), &values)?;
                convert(machine, then, result)
            })
        },
    },
    Primitive {
        name: "unsettled",
        summary: "Succeeds, with a value that makes the answer unspecified only if the program looks at it.",
        parameters: &[
            ("reason", "What the document leaves open."),
            ("kind", "The value's kind, if that much is settled."),
        ],
        gives: &[],
        build: |with| {
            let (reason, kind): (String, Option<Kind>) =
                (with.required("reason")?, with.optional("kind")?);
            run(move |machine, _| machine.unsettled(kind, reason.clone()))
        },
    },
];

/// `value` through an operator, if there is one.
pub(super) fn convert(
    machine: &mut Machine<'_>,
    conversion: Option<OperatorId>,
    value: Val,
) -> Flow {
    conversion.map_or(Ok(value), |operator| machine.apply(operator, &[value]))
}
