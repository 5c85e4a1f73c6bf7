//! Truth: negation, both kinds of `and` and `or`, and tests.

use super::routing::convert;
use super::{Edge, Primitive, run};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

const TEST: (&str, &str) =
    ("test", "An operator that makes a bool of the first operand; without it, that must be one.");

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "logic.not",
        summary: "The opposite of the operand's truth.",
        parameters: &[TEST],
        gives: &[Kind::Bool],
        build: |with| {
            let test = with.operator("test")?;
            run(move |machine, call| {
                let [operand] = machine.operands(call)?;
                let verdict = convert(machine, test, operand)?;
                Ok(Val::Bool(!machine.bool(verdict)?))
            })
        },
    },
    Primitive {
        name: "logic.and",
        summary: "Whether both bools are true. Both are evaluated.",
        parameters: &[],
        gives: &[Kind::Bool],
        build: |_| run(|machine, call| both(machine, call, |a, b| a & b)),
    },
    Primitive {
        name: "logic.or",
        summary: "Whether either bool is true. Both are evaluated.",
        parameters: &[],
        gives: &[Kind::Bool],
        build: |_| run(|machine, call| both(machine, call, |a, b| a | b)),
    },
    Primitive {
        name: "logic.short-circuit",
        summary: "The left operand if its truth is `stop_on`, else the right one. Give the operator `eager = 1`.",
        parameters: &[("stop_on", "`true` for an or, `false` for an and."), TEST],
        gives: &[],
        build: |with| {
            let (stop_on, test): (bool, _) = (with.required("stop_on")?, with.operator("test")?);
            run(move |machine, call| {
                let [left] = machine.operands(call)?;
                let verdict = convert(machine, test, left)?;
                if machine.bool(verdict)? == stop_on { Ok(left) } else { machine.operand(call, 1) }
            })
        },
    },
    Primitive {
        name: "logic.nonzero",
        summary: "Whether a number is not zero.",
        parameters: &[(
            "negative",
            "A negative number: `open` or `error`; `allowed` unless given.",
        )],
        gives: &[Kind::Bool],
        build: |with| {
            let negative = with.optional("negative")?.unwrap_or(Edge::Allowed);
            run(move |machine, call| {
                let [operand] = machine.operands(call)?;
                if machine.number(operand)? < 0.0 {
                    negative.pass("the truth of a negative number")?;
                }
                Ok(Val::Bool(machine.number(operand)? != 0.0))
            })
        },
    },
];

fn both<'p>(
    machine: &mut Machine<'p>,
    call: Call<'_, 'p>,
    combine: fn(bool, bool) -> bool,
) -> Flow {
    let [left, right] = machine.operands(call)?;
    Ok(Val::Bool(combine(machine.bool(left)?, machine.bool(right)?)))
}
