//! Membership, subsets, joins and differences of lists, maps and strings.

pub(super) mod sharing;
mod subset;

use self::sharing::{INNER, OPEN_INNER, Sharing};
use self::subset::Subset;
use super::list::Indexing;
use super::map::{BAD_KEYS, check_key};
use super::{Edge, Primitive, run, unsettled};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "collection.member",
        summary: "Whether the first operand is an item of a list, a key of a map or a part of a string.",
        parameters: &[
            (
                "empty",
                "Looking for the empty string: `open`, `error`, or `allowed`, which finds it.",
            ),
            BAD_KEYS,
        ],
        gives: &[Kind::Bool],
        build: |with| {
            let (empty, bad_keys): (_, Vec<Kind>) = (with.get("empty")?, with.get("bad_keys")?);
            run(move |machine, call| is_member(machine, call, empty, &bad_keys).map(Val::Bool))
        },
    },
    Primitive {
        name: "collection.subset",
        summary: "Whether a list or a map is a subset of another, in any order.",
        parameters: subset::PARAMETERS,
        gives: &[Kind::Bool],
        build: |with| {
            let subset = Subset::read(with)?;
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                subset.holds(machine, left, right).map(Val::Bool)
            })
        },
    },
    Primitive {
        name: "collection.join",
        summary: "As `list.concat`, for a document that may not settle how deep the copy goes.",
        parameters: &[INNER],
        gives: &[Kind::List],
        build: |with| {
            let inner: Sharing = with.get("inner")?;
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                let mut items = [machine.walk(left)?, machine.walk(right)?].concat();
                for item in &mut items {
                    *item = inner.take(machine, *item, OPEN_INNER)?;
                }
                machine.new_list(items)
            })
        },
    },
    Primitive {
        name: "collection.difference",
        summary: "A new list with those items of the first that equal no item of the second.",
        parameters: &[],
        gives: &[Kind::List],
        build: |_| run(difference),
    },
    Primitive {
        name: "collection.character",
        summary: "The character of a string at an index, counted from 0, as a string.",
        parameters: &[
            ("negative", "As for `list.get`."),
            ("outside", "As for `list.get`."),
            ("as_maybe", "`true` to give a char in a maybe, and none for nothing."),
        ],
        gives: &[Kind::String, Kind::Null, Kind::Maybe],
        build: |with| {
            let (indexing, as_maybe) = (Indexing::read(with)?, with.get("as_maybe")?);
            run(move |machine, call| match character(machine, call, indexing)? {
                found if as_maybe => machine.new_maybe(found.map(Val::Char)),
                Some(found) => machine.new_string(found.to_string()),
                None => Ok(Val::Null),
            })
        },
    },
];

fn is_member<'p>(
    machine: &mut Machine<'p>,
    call: Call<'_, 'p>,
    empty: Edge,
    bad_keys: &[Kind],
) -> Flow<bool> {
    match machine.operands(call)? {
        [key, Val::Map(map)] => {
            check_key(machine, key, bad_keys)?;
            Ok(machine.find_key(map, key)?.is_some())
        }
        [part, whole @ Val::String(_)] => {
            let (part, whole) = (characters(machine, part)?, characters(machine, whole)?);
            if part.is_empty() {
                empty.pass("looking for the empty string")?;
            }
            Ok(whole.contains(&part))
        }
        [item, list] => {
            let items = machine.walk(list)?;
            Ok(machine.position(items.into_iter(), item)?.is_some())
        }
    }
}

fn difference<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    let [left, right] = machine.operands(call)?;
    let (dropped, mut kept) = (machine.walk(right)?, Vec::new());
    for item in machine.walk(left)? {
        if machine.position(dropped.iter().copied(), item)?.is_none() {
            kept.push(item);
        }
    }
    machine.new_list(kept)
}

fn character<'p>(
    machine: &mut Machine<'p>,
    call: Call<'_, 'p>,
    indexing: Indexing,
) -> Flow<Option<char>> {
    let [string, index] = machine.operands(call)?;
    let text = characters(machine, string)?;
    let position = indexing.position(machine.int(index)?, text.chars().count())?;
    Ok(position.and_then(|position| text.chars().nth(position)))
}

/// A string or a char as Unicode text, with the work of reading it counted.
fn characters(machine: &mut Machine<'_>, value: Val) -> Flow<String> {
    machine.spend_on_bytes(machine.text(value)?.len())?;
    String::from_utf8(machine.text(value)?.into_owned())
        .map_err(|_| unsettled("the characters of a string that is not UTF-8"))
}
