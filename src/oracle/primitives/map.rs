//! Operations on maps, whose keys match by structure.

use serde::Deserialize;

use super::collection::sharing::{INNER, OPEN_INNER, Sharing};
use super::{Primitive, run};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::{EntriesId, Val};
use crate::oracle::machine::{Flow, Machine, fail};
use crate::oracle::readings::Question;
use crate::spec::Kind;

pub(super) const BAD_KEYS: (&str, &str) = (
    "bad_keys",
    "The kinds that are an error as a key of a map, or inside a tuple or a maybe that is one.",
);

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "map.from-pairs",
        summary: "A map of a list of pairs. The setting `repeated_key` applies.",
        parameters: &[BAD_KEYS],
        gives: &[Kind::Map],
        build: |with| {
            let bad_keys: Vec<Kind> = with.get("bad_keys")?;
            run(move |machine, call| from_pairs(machine, call, &bad_keys))
        },
    },
    Primitive {
        name: "map.get",
        summary: "The value of a key, or null if the map lacks it.",
        parameters: &[
            ("as_maybe", "`true` to give the value in a maybe, and none for a missing key."),
            BAD_KEYS,
        ],
        gives: &[],
        build: |with| {
            let (as_maybe, bad_keys): (bool, Vec<Kind>) =
                (with.get("as_maybe")?, with.get("bad_keys")?);
            run(move |machine, call| {
                let [map, key] = machine.operands(call)?;
                let map = map_id(machine, map)?;
                check_key(machine, key, &bad_keys)?;
                let found = machine.find_key(map, key)?.map(|index| machine.heap[map][index].1);
                if as_maybe { machine.new_maybe(found) } else { Ok(found.unwrap_or(Val::Null)) }
            })
        },
    },
    Primitive {
        name: "map.set",
        summary: "Gives a key of a map a value, and gives that map.",
        parameters: &[
            ("null", "A key that is given null: `open`, `kept` or `removed`."),
            ("key", "A list or a map as a new key: `open`, `shared` or `copied`."),
        ],
        gives: &[Kind::Map],
        build: |with| {
            let (null, key) = (with.get("null")?, with.get("key")?);
            run(move |machine, call| set(machine, call, null, key))
        },
    },
    Primitive {
        name: "map.merge",
        summary: "A new map with the keys of two. The second gives the value of a key that both have.",
        parameters: &[INNER],
        gives: &[Kind::Map],
        build: |with| {
            let inner = with.get("inner")?;
            run(move |machine, call| merge(machine, call, inner))
        },
    },
    Primitive {
        name: "map.pairs",
        summary: "A list with a list of key and value for each entry of a map. \
                  It is settled only if the keys were added in ascending order, so that sorting changes nothing.",
        parameters: &[],
        gives: &[Kind::List],
        build: |_| run(pairs),
    },
];

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum NullKey {
    #[default]
    Open,
    Kept,
    Removed,
}

pub(super) fn map_id(machine: &Machine<'_>, value: Val) -> Flow<EntriesId> {
    if let Val::Map(id) = value { Ok(id) } else { Err(machine.not_a("a map", value)) }
}

/// A copy of a map's entries to walk while other things run, with the work counted.
pub(super) fn entries(machine: &mut Machine<'_>, map: Val) -> Flow<Vec<(Val, Val)>> {
    let id = map_id(machine, map)?;
    machine.spend(machine.heap[id].len())?;
    Ok(machine.heap[id].clone())
}

pub(super) fn check_key(machine: &mut Machine<'_>, key: Val, bad_keys: &[Kind]) -> Flow<()> {
    let mut parts = Vec::from_iter((!bad_keys.is_empty()).then_some(key));
    while let Some(part) = parts.pop() {
        match part.kind() {
            Some(kind) if bad_keys.contains(&kind) => {
                return Err(fail(format!("a {kind} cannot be a key")));
            }
            Some(Kind::Tuple | Kind::Maybe) => parts.extend(machine.walk(part)?),
            _ => {}
        }
    }
    Ok(())
}

fn from_pairs<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>, bad_keys: &[Kind]) -> Flow {
    let [list] = machine.operands(call)?;
    let mut given = Vec::new();
    for pair in machine.walk(list)? {
        let &[key, value] = machine.items(pair)? else { return Err(machine.not_a("a pair", pair)) };
        check_key(machine, key, bad_keys)?;
        given.push((key, value));
    }
    machine.new_map(given.into_iter())
}

fn set<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>, null: NullKey, keys: Sharing) -> Flow {
    const OPEN_NULL: &str = "the document does not say whether storing null keeps the key";
    const OPEN_KEY: &str = "the document does not say what becomes of a key that is changed";
    let [map, key, value] = machine.operands(call)?;
    let id = map_id(machine, map)?;
    let removes = matches!(value, Val::Null)
        && match null {
            NullKey::Open => machine.readings.choose(Question::Other(OPEN_NULL), 2, OPEN_NULL) == 1,
            _ => null == NullKey::Removed,
        };
    match (machine.find_key(id, key)?, removes) {
        (Some(index), true) => drop(machine.heap[id].remove(index)),
        (Some(index), false) => machine.heap[id][index].1 = value,
        (None, true) => {}
        (None, false) => {
            let key = keys.take(machine, key, OPEN_KEY)?;
            machine.reserve(size_of::<(Val, Val)>())?;
            machine.heap[id].push((key, value));
        }
    }
    Ok(map)
}

fn merge<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>, inner: Sharing) -> Flow {
    let [left, right] = machine.operands(call)?;
    let (mut merged, left) = (entries(machine, left)?, map_id(machine, left)?);
    for (key, value) in entries(machine, right)? {
        match machine.find_key(left, key)? {
            Some(index) => merged[index].1 = value,
            None => merged.push((key, value)),
        }
    }
    for (_, value) in &mut merged {
        *value = inner.take(machine, *value, OPEN_INNER)?;
    }
    machine.store(merged).map(Val::Map)
}

fn pairs<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    let [map] = machine.operands(call)?;
    let entries = entries(machine, map)?;
    let ascend = |first: &(Val, Val), second: &(Val, Val)| match (first.0, second.0) {
        (Val::Int(a), Val::Int(b)) => a < b,
        (Val::Symbol(a), Val::Symbol(b)) | (Val::String(a), Val::String(b)) => {
            machine.heap[a] < machine.heap[b]
        }
        _ => false,
    };
    if !entries.is_sorted_by(ascend) {
        return machine.unsettled(
            Some(Kind::List),
            "the document does not say in which order a map's entries come",
        );
    }
    let pairs = entries.into_iter().map(|(key, value)| machine.new_list(vec![key, value]));
    let pairs = pairs.collect::<Flow<_>>()?;
    machine.new_list(pairs)
}
