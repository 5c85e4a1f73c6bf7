//! Operations on maps, whose keys match by structure.

use super::{Primitive, run};
use crate::oracle::heap::{EntriesId, Val};
use crate::oracle::machine::{Flow, Machine};

pub(super) const PRIMITIVES: &[Primitive] = &[Primitive {
    name: "map.get",
    summary: "The value of a key, or null if the map lacks it.",
    parameters: &[("as_maybe", "`true` to give the value in a maybe, and none for a missing key.")],
    gives: &[],
    build: |with| {
        let as_maybe: bool = with.get("as_maybe")?;
        run(move |machine, call| {
            let [map, key] = machine.operands(call)?;
            let map = map_id(machine, map)?;
            let found = machine.find_key(map, key)?.map(|index| machine.heap[map][index].1);
            if as_maybe { machine.new_maybe(found) } else { Ok(found.unwrap_or(Val::Null)) }
        })
    },
}];

pub(super) fn map_id(machine: &Machine<'_>, value: Val) -> Flow<EntriesId> {
    if let Val::Map(id) = value { Ok(id) } else { Err(machine.not_a("a map", value)) }
}
