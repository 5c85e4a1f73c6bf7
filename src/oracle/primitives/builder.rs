//! String builders.

use std::borrow::Cow;

use super::{Primitive, run};
use crate::oracle::heap::{TextId, Val};
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "builder.new",
        summary: "An empty string builder.",
        parameters: &[],
        gives: &[Kind::Builder],
        build: |_| run(|machine, _| machine.store(Cow::<[u8]>::default()).map(Val::Builder)),
    },
    Primitive {
        name: "builder.push",
        summary: "Adds a string to the end of a builder, and gives that builder.",
        parameters: &[],
        gives: &[Kind::Builder],
        build: |_| {
            run(|machine, call| {
                let [builder, piece] = machine.operands(call)?;
                let (id, piece) = (text_id(machine, builder)?, machine.text(piece)?.into_owned());
                machine.reserve(piece.len())?;
                machine.heap[id].to_mut().extend(piece);
                Ok(builder)
            })
        },
    },
    Primitive {
        name: "builder.build",
        summary: "The string that a builder holds.",
        parameters: &[],
        gives: &[Kind::String],
        build: |_| {
            run(|machine, call| {
                let [builder] = machine.operands(call)?;
                machine.new_string(machine.heap[text_id(machine, builder)?].to_vec())
            })
        },
    },
];

fn text_id(machine: &Machine<'_>, value: Val) -> Flow<TextId> {
    if let Val::Builder(id) = value { Ok(id) } else { Err(machine.not_a("a builder", value)) }
}
