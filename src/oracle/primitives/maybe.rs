//! Operations on maybes.

use super::{Primitive, run};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "maybe.new",
        summary: "A maybe that holds the operand, or none if there is no operand.",
        parameters: &[],
        gives: &[Kind::Maybe],
        build: |_| {
            run(|machine, call| {
                let held = machine.all_operands(call)?.first().copied();
                machine.new_maybe(held)
            })
        },
    },
    Primitive {
        name: "maybe.is-none",
        summary: "Whether a maybe holds nothing.",
        parameters: &[],
        gives: &[Kind::Bool],
        build: |_| run(|machine, call| Ok(Val::Bool(held(machine, call)?.is_none()))),
    },
    Primitive {
        name: "maybe.or",
        summary: "What a maybe holds, or else the second operand.",
        parameters: &[],
        gives: &[],
        build: |_| {
            run(|machine, call| held(machine, call)?.map_or_else(|| machine.operand(call, 1), Ok))
        },
    },
    Primitive {
        name: "maybe.chain",
        summary: "None for none; else the same operator again, on what the maybe holds and the second operand.",
        parameters: &[],
        gives: &[],
        build: |_| {
            run(|machine, call| {
                let Some(inner) = held(machine, call)? else { return machine.new_maybe(None) };
                let other = machine.operand(call, 1)?;
                machine.apply(call.operator, &[inner, other])
            })
        },
    },
];

/// What the first operand holds.
fn held<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow<Option<Val>> {
    match machine.operands(call)? {
        [Val::Maybe(id)] => Ok(machine.heap[id].first().copied()),
        [other] => Err(machine.not_a("a maybe", other)),
    }
}
