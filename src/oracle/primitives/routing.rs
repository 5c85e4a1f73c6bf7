//! Primitives that compute nothing themselves.

use super::{Primitive, run, unsettled};
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine, fail};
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
            ("left_value", "A value, in the short notation, that is added as the first operand."),
            ("right_value", "A value, in the short notation, that is added as the last operand."),
            ("then", "An operator that converts the result."),
        ],
        gives: &[],
        build: |with| {
            let (to, then) = (with.operator("to")?, with.operator("then")?);
            let conversions = [with.operator("left")?, with.operator("right")?];
            let (first, last) = (with.constant("left_value")?, with.constant("right_value")?);
            run(move |machine, call| {
                let mut values =
                    Vec::from_iter(first.as_ref().map(|value| value.create(machine)).transpose()?);
                values.extend(machine.all_operands(call)?);
                values.extend(last.as_ref().map(|value| value.create(machine)).transpose()?);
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
            ("divides", "`true` if a second operand of 0 is still an error, and one of 0.0 open."),
        ],
        gives: &[],
        build: |with| {
            let (reason, kind): (String, Option<Kind>) =
                (with.required("reason")?, with.optional("kind")?);
            let divides: bool = with.get("divides")?;
            run(move |machine, call| match call.values {
                [_, Val::Int(0)] if divides => Err(fail("division by zero")),
                [_, Val::Float(0.0) | Val::Unsettled(..)] if divides => {
                    Err(unsettled("whether this divisor is zero"))
                }
                _ => machine.unsettled(kind, reason.clone()),
            })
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
