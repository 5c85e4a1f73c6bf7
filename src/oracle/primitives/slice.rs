//! Ranges, and the slices that they cut.

use std::ops;

use serde::Deserialize;

use super::list::list_id;
use super::{Edge, Primitive, run, unsettled};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::{Range, Val};
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

const OUTSIDE: (&str, &str) =
    ("outside", "A range that reaches outside: `open`, `error`, or `allowed`, which trims it.");

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "range.new",
        summary: "The range between two ints. One that ends before it starts is open.",
        parameters: &[
            ("open_start", "`true` if no operand gives the start, which is then 0."),
            ("open_end", "`true` if no operand gives the end, so that there is none."),
            ("inclusive", "`true` if the end is part of the range."),
        ],
        gives: &[Kind::Range],
        build: |with| {
            let shape = Shape {
                open_start: with.get("open_start")?,
                open_end: with.get("open_end")?,
                inclusive: with.get("inclusive")?,
            };
            run(move |machine, call| shape.build(machine, call))
        },
    },
    Primitive {
        name: "slice.view",
        summary: "A live view of the part of a list or a slice that a range covers.",
        parameters: &[OUTSIDE],
        gives: &[Kind::Slice],
        build: |with| {
            let outside = with.get("outside")?;
            run(move |machine, call| view(machine, call, outside))
        },
    },
    Primitive {
        name: "slice.string",
        summary: "The part of a string that a range covers. A cut through a character is open.",
        parameters: &[OUTSIDE, ("unit", "What the range counts: `bytes` or `characters`.")],
        gives: &[Kind::String],
        build: |with| {
            let (outside, unit) = (with.get("outside")?, with.required("unit")?);
            run(move |machine, call| substring(machine, call, outside, unit))
        },
    },
];

#[derive(Clone, Copy)]
struct Shape {
    open_start: bool,
    open_end: bool,
    inclusive: bool,
}

impl Shape {
    fn build<'p>(self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let mut bound = |index| machine.operand(call, index).and_then(|value| machine.int(value));
        let start = if self.open_start { 0 } else { bound(0)? };
        let end = (!self.open_end).then(|| bound(usize::from(!self.open_start))).transpose()?;
        if end.is_some_and(|end| end < start) {
            return Err(unsettled("a range that ends before it starts"));
        }
        machine.store(Range { start, end, inclusive: self.inclusive }).map(Val::Range)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Unit {
    Bytes,
    Characters,
}

/// The positions that `range` covers among `length` of them. An open end is the last.
fn covered(
    machine: &Machine<'_>,
    range: Val,
    length: usize,
    outside: Edge,
) -> Flow<ops::Range<usize>> {
    let Val::Range(id) = range else { return Err(machine.not_a("a range", range)) };
    let (Range { start, end, inclusive }, length) = (machine.heap[id], length as i128);
    let end = end.map_or(length, |end| end.saturating_add(i128::from(inclusive)));
    if start < 0 || start.max(end) > length {
        outside.pass("a slice that is out of bounds")?;
    }
    Ok(start.clamp(0, length) as usize..end.clamp(0, length) as usize)
}

fn view<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>, outside: Edge) -> Flow {
    let [whole, range] = machine.operands(call)?;
    let part = covered(machine, range, machine.items(whole)?.len(), outside)?;
    let (list, offset) = match whole {
        Val::Slice { list, start, .. } => (list, start),
        _ => (list_id(machine, whole)?, 0),
    };
    Ok(Val::Slice { list, start: offset + part.start, length: part.len() })
}

fn substring<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>, outside: Edge, unit: Unit) -> Flow {
    let [whole, range] = machine.operands(call)?;
    machine.spend_on_bytes(machine.text(whole)?.len())?;
    let bytes = machine.text(whole)?;
    let text = str::from_utf8(&bytes).map_err(|_| unsettled("a slice of what is not UTF-8"))?;
    let part = match unit {
        Unit::Bytes => text
            .get(covered(machine, range, text.len(), outside)?)
            .ok_or_else(|| unsettled("a slice that cuts through a character"))?
            .to_owned(),
        Unit::Characters => {
            let part = covered(machine, range, text.chars().count(), outside)?;
            text.chars().skip(part.start).take(part.len()).collect()
        }
    };
    machine.new_string(part)
}
