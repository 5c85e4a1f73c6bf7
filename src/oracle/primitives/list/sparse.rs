//! Lists with gaps that are neither shown nor counted.
//!
//! Such a list holds the items before its first gap, then those beyond it, whose indexes the heap keeps.

use crate::oracle::heap::{ItemsId, Val};
use crate::oracle::machine::{Flow, Machine, fail};

fn far_indexes<'m>(machine: &'m Machine<'_>, list: ItemsId) -> &'m [usize] {
    machine.heap.far_indexes.get(&list).map_or(&[], Vec::as_slice)
}

pub(super) fn has_gaps(machine: &Machine<'_>, list: ItemsId) -> bool {
    !far_indexes(machine, list).is_empty()
}

/// How many items come before the first gap.
pub(super) fn dense_length(machine: &Machine<'_>, list: ItemsId) -> usize {
    machine.heap[list].len().saturating_sub(far_indexes(machine, list).len())
}

pub(super) fn get(machine: &Machine<'_>, list: ItemsId, index: usize) -> Option<Val> {
    let dense = dense_length(machine, list);
    let far = || far_indexes(machine, list).binary_search(&index).ok().map(|rank| dense + rank);
    let position = if index < dense { index } else { far()? };
    machine.heap[list].get(position).copied()
}

/// A negative index counts from the end, and -1 is also the first element of an empty list.
pub(super) fn set(machine: &mut Machine<'_>, list: ItemsId, index: i128, value: Val) -> Flow<()> {
    let (length, dense) = (machine.heap[list].len(), dense_length(machine, list));
    let index = if index < 0 { index.saturating_add(length.max(1) as i128) } else { index };
    let index = usize::try_from(index).map_err(|_| fail("an index before the start"))?;
    match far_indexes(machine, list).binary_search(&index) {
        _ if index < dense => machine.heap[list][index] = value,
        _ if index == dense => insert(machine, list, dense, value)?,
        Ok(rank) => machine.heap[list][dense + rank] = value,
        Err(rank) => {
            insert(machine, list, dense + rank, value)?;
            machine.heap.far_indexes.entry(list).or_default().insert(rank, index);
        }
    }
    Ok(())
}

pub(super) fn insert(
    machine: &mut Machine<'_>,
    list: ItemsId,
    position: usize,
    value: Val,
) -> Flow<()> {
    machine.reserve(size_of::<Val>())?;
    machine.spend_on_bytes(size_of_val(&machine.heap[list][position..]))?;
    machine.heap[list].insert(position, value);
    Ok(())
}
