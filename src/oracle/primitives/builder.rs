//! Values that are put together, or taken apart, a piece at a time.

use std::borrow::Cow;

use super::list::list_id;
use super::{Edge, Primitive, run, unsettled};
use crate::oracle::dispatch::Call;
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
    Primitive {
        name: "string.quote",
        summary: "A string between double quotes. One that might be shown with escapes is open.",
        parameters: &[],
        gives: &[Kind::String],
        build: |_| run(quote),
    },
    Primitive {
        name: "list.pop",
        summary: "Takes the last item off a list itself, and gives that item.",
        parameters: &[("empty", "An empty list: `open`, `error`, or `allowed`, which gives null.")],
        gives: &[],
        build: |with| {
            let empty: Edge = with.get("empty")?;
            run(move |machine, call| {
                let [list] = machine.operands(call)?;
                let id = list_id(machine, list)?;
                let nothing = || empty.pass("taking an item off an empty list").map(|()| Val::Null);
                machine.heap[id].pop().map_or_else(nothing, Ok)
            })
        },
    },
];

fn text_id(machine: &Machine<'_>, value: Val) -> Flow<TextId> {
    if let Val::Builder(id) = value { Ok(id) } else { Err(machine.not_a("a builder", value)) }
}

fn quote<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    let [string] = machine.operands(call)?;
    let text = machine.text(string)?;
    if !text.iter().all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte)) {
        return Err(unsettled("which characters of a quoted string are escaped"));
    }
    machine.new_string([b"\"", &*text, b"\""].concat())
}
