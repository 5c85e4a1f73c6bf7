//! Subset tests, in each of the ways that they can treat repeated items and the values of a map.

use serde::Deserialize;

use crate::base::error::Result;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::primitives::map::{entries, map_id};
use crate::oracle::primitives::parameters::Parameters;

pub(super) const PARAMETERS: &[(&str, &str)] = &[
    ("proper", "`true` if the right operand must be the larger."),
    (
        "repeats",
        "Items that a list has more than once: `counted` unless given, where each needs its own twin; \
         `ignored`; or `lengthen`, where they need no twin but make the list larger.",
    ),
    (
        "by_keys",
        "`true` if a map is a subset of any larger one that has its keys, whatever their values.",
    ),
];

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Repeats {
    #[default]
    Counted,
    Ignored,
    Lengthen,
}

pub(super) struct Subset {
    proper: bool,
    repeats: Repeats,
    by_keys: bool,
}

impl Subset {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            proper: with.get("proper")?,
            repeats: with.get("repeats")?,
            by_keys: with.get("by_keys")?,
        })
    }

    pub fn holds(&self, machine: &mut Machine<'_>, left: Val, right: Val) -> Flow<bool> {
        if matches!(left, Val::Map(_)) {
            return self.of_maps(machine, left, right);
        }
        let (left, right) = (machine.walk(left)?, machine.walk(right)?);
        let is_longer = right.len() > left.len();
        Ok(match self.repeats {
            Repeats::Counted => (is_longer || !self.proper) && has_twins(machine, &left, right)?,
            _ if !are_among(machine, &left, &right)? => false,
            _ if !self.proper || (is_longer && self.repeats == Repeats::Lengthen) => true,
            _ => !are_among(machine, &right, &left)?,
        })
    }

    fn of_maps(&self, machine: &mut Machine<'_>, left: Val, right: Val) -> Flow<bool> {
        let (left, right) = (entries(machine, left)?, map_id(machine, right)?);
        let is_larger = machine.heap[right].len() > left.len();
        if self.proper && !is_larger {
            return Ok(false);
        }
        let values_count = !(self.by_keys && is_larger);
        for (key, value) in left {
            let Some(twin) = machine.find_key(right, key)? else { return Ok(false) };
            if values_count && !machine.equal(value, machine.heap[right][twin].1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn are_among(machine: &mut Machine<'_>, items: &[Val], others: &[Val]) -> Flow<bool> {
    for &item in items {
        if machine.position(others.iter().copied(), item)?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether each item equals one of `others` that no earlier item has taken.
fn has_twins(machine: &mut Machine<'_>, items: &[Val], mut others: Vec<Val>) -> Flow<bool> {
    for &item in items {
        let Some(twin) = machine.position(others.iter().copied(), item)? else { return Ok(false) };
        others.swap_remove(twin);
    }
    Ok(true)
}
