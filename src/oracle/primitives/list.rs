//! Making lists, and reading and writing their elements.

use serde::Deserialize;

use super::parameters::Parameters;
use super::{Primitive, run, unsettled};
use crate::base::error::Result;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::{ItemsId, Val};
use crate::oracle::machine::{Flow, Machine, fail};
use crate::spec::Kind;

const NEGATIVE: (&str, &str) = (
    "negative",
    "A negative index: `open`, `from-end`, or `outside` the list. If open, one below -length is still outside.",
);
const BEFORE_START: (&str, &str) =
    ("before_start", "The same as `outside` for an index before the start, where that differs.");

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "list.new",
        summary: "A list of the operands.",
        parameters: &[],
        gives: &[Kind::List],
        build: |_| {
            run(|machine, call| {
                machine.all_operands(call).and_then(|items| machine.new_list(items))
            })
        },
    },
    Primitive {
        name: "list.length",
        summary: "How many items a list or a slice has.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| {
            run(|machine, call| {
                let [list] = machine.operands(call)?;
                Ok(Val::Int(machine.items(list)?.len() as i128))
            })
        },
    },
    Primitive {
        name: "list.concat",
        summary: "A new list with the items of two.",
        parameters: &[],
        gives: &[Kind::List],
        build: |_| {
            run(|machine, call| {
                let [left, right] = machine.operands(call)?;
                let items = [machine.items(left)?, machine.items(right)?].concat();
                machine.new_list(items)
            })
        },
    },
    Primitive {
        name: "list.push",
        summary: "Adds an item to the end of a list itself, and gives that list.",
        parameters: &[],
        gives: &[Kind::List],
        build: |_| {
            run(|machine, call| {
                let [list, item] = machine.operands(call)?;
                let id = list_id(machine, list)?;
                machine.reserve(size_of::<Val>())?;
                machine.heap[id].push(item);
                Ok(list)
            })
        },
    },
    Primitive {
        name: "list.get",
        summary: "The element of a list or a slice at an index, counted from 0.",
        parameters: &[
            NEGATIVE,
            (
                "outside",
                "An index with no element: `open`, `error` or `nothing`, which gives null.",
            ),
            BEFORE_START,
            ("as_maybe", "`true` to give the element in a maybe, and none for nothing."),
        ],
        gives: &[],
        build: |with| {
            let (indexing, as_maybe): (_, bool) = (Indexing::read(with)?, with.get("as_maybe")?);
            run(move |machine, call| {
                let [list, index] = machine.operands(call)?;
                let items = machine.items(list)?;
                let found = indexing
                    .position(machine.int(index)?, items.len())?
                    .and_then(|position| items.get(position).copied());
                if as_maybe { machine.new_maybe(found) } else { Ok(found.unwrap_or(Val::Null)) }
            })
        },
    },
    Primitive {
        name: "list.set",
        summary: "Writes an element of a list, or of a slice's list, and gives the first operand. Null becomes an empty list first.",
        parameters: &[
            NEGATIVE,
            (
                "outside",
                "An index with no element: `open`, `error`, `nothing`, or `pad`, which fills the gap with null.",
            ),
            BEFORE_START,
            ("appends", "`true` if the index just past the end adds an element."),
        ],
        gives: &[Kind::List, Kind::Slice],
        build: |with| {
            let (indexing, appends) = (Indexing::read(with)?, with.get("appends")?);
            run(move |machine, call| set(machine, call, indexing, appends))
        },
    },
];

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Negative {
    #[default]
    Open,
    FromEnd,
    Outside,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Outside {
    #[default]
    Open,
    Error,
    Nothing,
    Pad,
}

#[derive(Clone, Copy)]
pub(super) struct Indexing {
    negative: Negative,
    past_end: Outside,
    before_start: Outside,
}

impl Indexing {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        let past_end = with.get("outside")?;
        Ok(Self {
            negative: with.get("negative")?,
            past_end,
            before_start: with.optional("before_start")?.unwrap_or(past_end),
        })
    }

    /// The position that an index means: `None` for nothing, and past the end only for padding.
    pub fn position(self, index: i128, length: usize) -> Flow<Option<usize>> {
        const OUTSIDE: &str = "an index that is out of bounds";
        let from_end = index.saturating_add(length as i128);
        let position = match self.negative {
            Negative::Open if index < 0 && from_end >= 0 => {
                return Err(unsettled("a negative index"));
            }
            Negative::FromEnd if index < 0 => from_end,
            _ => index,
        };
        match (
            usize::try_from(position).ok(),
            if position < 0 { self.before_start } else { self.past_end },
        ) {
            (Some(position), outside) if position < length || outside == Outside::Pad => {
                Ok(Some(position))
            }
            (_, Outside::Nothing) => Ok(None),
            (_, Outside::Error) => Err(fail(OUTSIDE)),
            (_, Outside::Open | Outside::Pad) => Err(unsettled(OUTSIDE)),
        }
    }
}

pub(super) fn list_id(machine: &Machine<'_>, value: Val) -> Flow<ItemsId> {
    if let Val::List(id) = value { Ok(id) } else { Err(machine.not_a("a list", value)) }
}

fn set<'p>(
    machine: &mut Machine<'p>,
    call: Call<'_, 'p>,
    indexing: Indexing,
    appends: bool,
) -> Flow {
    let [target, index, value] = machine.operands(call)?;
    let target = if matches!(target, Val::Null) { machine.new_list(Vec::new())? } else { target };
    let (index, length) = (machine.int(index)?, machine.items(target)?.len());
    let position = if appends && index == length as i128 {
        Some(length)
    } else {
        indexing.position(index, length)?
    };
    let Some(position) = position else { return Ok(target) };
    let (list, position) = match target {
        Val::Slice { list, start, .. } if position < length => (list, start + position),
        _ => (list_id(machine, target)?, position),
    };
    let needed = position.saturating_add(1).max(machine.heap[list].len());
    machine.reserve((needed - machine.heap[list].len()).saturating_mul(size_of::<Val>()))?;
    machine.heap[list].resize(needed, Val::Null);
    machine.heap[list][position] = value;
    Ok(target)
}
