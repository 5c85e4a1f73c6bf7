//! New lists out of numbers and other lists.

use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::primitives::Edge;
use crate::oracle::primitives::int::two_ints;

pub(super) fn range<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>, descending: Edge) -> Flow {
    let (first, last) = two_ints(machine, call)?;
    if last < first {
        descending.pass("a range whose end is below its start")?;
    }
    let count = last.saturating_sub(first).saturating_add(1).max(0);
    machine
        .afford(usize::try_from(count).unwrap_or(usize::MAX).saturating_mul(size_of::<Val>()))?;
    machine.new_list((first..=last).map(Val::Int).collect())
}

pub(super) fn flatten(machine: &mut Machine<'_>, list: Val, deeper: Edge) -> Flow {
    let mut flat = Vec::new();
    for item in machine.walk(list)? {
        match machine.settled(item)? {
            Val::List(_) => flat.extend(machine.walk(item)?),
            _ => flat.push(item),
        }
        machine.afford(size_of_val(&flat[..]))?;
    }
    if flat.iter().any(|item| matches!(item, Val::List(_))) {
        deeper.pass("flattening lists that are nested more than two deep")?;
    }
    machine.new_list(flat)
}
