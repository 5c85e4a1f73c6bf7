//! Operations that ask whether their first operand is null.

use super::{Primitive, run};
use crate::oracle::heap::Val;

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "nullable.coalesce",
        summary: "The left operand unless it is null, and else the right one. Give the operator `eager = 1`.",
        parameters: &[],
        gives: &[],
        build: |_| {
            run(|machine, call| match machine.operand(call, 0)? {
                Val::Null => machine.operand(call, 1),
                left => machine.settled(left),
            })
        },
    },
    Primitive {
        name: "nullable.chain",
        summary: "Null if the first operand is null, and else what another operator gives.",
        parameters: &[
            ("to", "That operator."),
            ("evaluates_all", "`true` to evaluate the other operands even after a null."),
        ],
        gives: &[],
        build: |with| {
            let to = with.required_operator("to")?;
            let evaluates_all: bool = with.get("evaluates_all")?;
            run(move |machine, call| {
                let mut values = vec![machine.operand(call, 0)?];
                let is_null = matches!(values[0], Val::Null);
                for index in (1..call.count()).filter(|_| evaluates_all || !is_null) {
                    values.push(machine.operand(call, index)?);
                }
                if is_null { Ok(Val::Null) } else { machine.apply(to, &values) }
            })
        },
    },
];
