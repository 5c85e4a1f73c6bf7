//! Making lists, and reading and writing their elements.

mod making;
mod sparse;

use serde::Deserialize;

use super::parameters::Parameters;
use super::{Edge, Primitive, run, unsettled};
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
        parameters: &[("key", "A string that a second operand must be. Any other is an error.")],
        gives: &[Kind::Int],
        build: |with| {
            let key: Option<String> = with.optional("key")?;
            run(move |machine, call| {
                let [list] = machine.operands(call)?;
                if let Some(key) = &key {
                    let given = machine.operand(call, 1)?;
                    if machine.text(given)? != key.as_bytes() {
                        return Err(fail(format!("a list has no key but `{key}`")));
                    }
                }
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
                sparse::insert(machine, id, sparse::dense_length(machine, id), item).map(|()| list)
            })
        },
    },
    Primitive {
        name: "list.with",
        summary: "A new list with the items of one, and one item more.",
        parameters: &[],
        gives: &[Kind::List],
        build: |_| {
            run(|machine, call| {
                let [list, item] = machine.operands(call)?;
                let items = [machine.items(list)?, &[item]].concat();
                machine.new_list(items)
            })
        },
    },
    Primitive {
        name: "list.range",
        summary: "The ints from one to another, both included.",
        parameters: &[(
            "descending",
            "An end below the start: `open`, `error`, or `allowed`, which gives an empty list.",
        )],
        gives: &[Kind::List],
        build: |with| {
            let descending = with.get("descending")?;
            run(move |machine, call| making::range(machine, call, descending))
        },
    },
    Primitive {
        name: "list.flatten",
        summary: "A new list in which each item that is a list gives way to its own items.",
        parameters: &[(
            "deeper",
            "A list among those: `open`, `error`, or `allowed`, which leaves it as it is.",
        )],
        gives: &[Kind::List],
        build: |with| {
            let deeper = with.get("deeper")?;
            run(move |machine, call| {
                machine.operands(call).and_then(|[list]| making::flatten(machine, list, deeper))
            })
        },
    },
    Primitive {
        name: "list.back-index",
        summary: "The negative index that lies so many places from the end.",
        parameters: &[("below_one", "A count below 1: `open`, `error` or `allowed`.")],
        gives: &[Kind::Int],
        build: |with| {
            let below_one: Edge = with.get("below_one")?;
            run(move |machine, call| {
                let [count] = machine.operands(call)?;
                let count = machine.int(count)?;
                if count < 1 {
                    below_one.pass("counting less than one place from the end")?;
                }
                machine.new_int(count.checked_neg())
            })
        },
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
                let found = get(machine, list, machine.int(index)?, indexing)?;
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
                "An index with no element: `open`, `error`, `nothing`, `pad`, which fills the gap with null, or `sparse`, whose gap is neither shown nor counted.",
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
    Sparse,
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
            (_, Outside::Open | Outside::Pad | Outside::Sparse) => Err(unsettled(OUTSIDE)),
        }
    }
}

pub(super) fn list_id(machine: &Machine<'_>, value: Val) -> Flow<ItemsId> {
    if let Val::List(id) = value { Ok(id) } else { Err(machine.not_a("a list", value)) }
}

/// The element at a position, if there is one.
pub(super) fn element(machine: &Machine<'_>, list: Val, position: usize) -> Flow<Option<Val>> {
    match list {
        Val::List(id) => Ok(sparse::get(machine, id, position)),
        _ => Ok(machine.items(list)?.get(position).copied()),
    }
}

fn get(machine: &Machine<'_>, list: Val, index: i128, indexing: Indexing) -> Flow<Option<Val>> {
    let position = match (list, usize::try_from(index)) {
        (Val::List(id), Ok(position)) if sparse::has_gaps(machine, id) => Some(position),
        _ => indexing.position(index, machine.items(list)?.len())?,
    };
    position.map_or(Ok(None), |position| element(machine, list, position))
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
    if indexing.past_end == Outside::Sparse {
        return sparse::set(machine, list_id(machine, target)?, index, value).map(|()| target);
    }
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
