//! Whether a collection that is put into another is shared or copied, where a document does not say.

use serde::Deserialize;

use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::readings::Question;

pub(in crate::oracle::primitives) const INNER: (&str, &str) = (
    "inner",
    "The lists and maps inside the operands: `open`, `shared` with the result, or `copied`.",
);
pub(in crate::oracle::primitives) const OPEN_INNER: &str =
    "the document does not say whether joining copies the collections inside its operands";

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::oracle::primitives) enum Sharing {
    #[default]
    Open,
    Shared,
    Copied,
}

impl Sharing {
    /// `value` or a copy of it. If that is open, both are tried, and `reason` says why they may differ.
    pub fn take(self, machine: &mut Machine<'_>, value: Val, reason: &'static str) -> Flow {
        let copies = matches!(value, Val::List(_) | Val::Map(_))
            && match self {
                Self::Open => machine.readings.choose(Question::Other(reason), 2, reason) == 1,
                _ => self == Self::Copied,
            };
        if copies { deep_copy(machine, value) } else { Ok(value) }
    }
}

fn deep_copy(machine: &mut Machine<'_>, value: Val) -> Flow {
    machine.nested(|machine| match value {
        Val::List(_) => {
            let mut items = machine.walk(value)?;
            for item in &mut items {
                *item = deep_copy(machine, *item)?;
            }
            machine.new_list(items)
        }
        Val::Map(id) => {
            machine.spend(machine.heap[id].len())?;
            let mut entries = machine.heap[id].clone();
            for (_, held) in &mut entries {
                *held = deep_copy(machine, *held)?;
            }
            machine.store(entries).map(Val::Map)
        }
        _ => Ok(value),
    })
}
