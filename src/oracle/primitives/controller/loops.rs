//! Running a controller many times.

use serde::Deserialize;

use crate::base::error::Result;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::primitives::Edge;
use crate::oracle::primitives::list::element;
use crate::oracle::primitives::parameters::{Constant, Parameters};
use crate::spec::OperatorId;

const OPEN_VALUE: &str = "the document gives this loop no value";

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Collects {
    Results,
    Accepted,
}

pub(super) struct Each {
    call: OperatorId,
    indexes: bool,
    collects: Option<Collects>,
    changes: Edge,
    gives: Option<Constant>,
}

impl Each {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            call: with.required_operator("call")?,
            indexes: with.get("indexes")?,
            collects: with.optional("collects")?,
            changes: with.get("changes")?,
            gives: with.constant("gives")?,
        })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [list, body] = machine.operands(call)?;
        let at_start = machine.walk(list)?;
        machine.reserve(size_of_val(&at_start[..]))?;
        let mut collected = Vec::new();
        for index in 0.. {
            let Some(passed) = self.next(machine, list, &at_start, index)? else { break };
            let result = machine.apply(self.call, &[passed, body])?;
            match self.collects {
                Some(Collects::Results) => collected.push(result),
                Some(Collects::Accepted) if machine.holds(result)? => collected.push(passed),
                _ => {}
            }
        }
        match (self.collects, &self.gives) {
            (Some(_), _) => machine.new_list(collected),
            (None, Some(value)) => value.create(machine),
            (None, None) => machine.unsettled(None, OPEN_VALUE),
        }
    }

    /// What is passed in for `index`, unless the list has ended.
    fn next(
        &self,
        machine: &mut Machine<'_>,
        list: Val,
        at_start: &[Val],
        index: usize,
    ) -> Flow<Option<Val>> {
        let items = machine.items(list)?;
        let (length, now) = (items.len(), items.get(index).copied());
        let is_replaced = match now.zip(at_start.get(index)) {
            Some((now, &before)) if !self.indexes && self.changes != Edge::Allowed => {
                !is_same(machine, now, before)?
            }
            _ => false,
        };
        if is_replaced || length != at_start.len() {
            self.changes.pass("a loop over a list that changes meanwhile")?;
        }
        match now {
            None => Ok(None),
            Some(_) if self.indexes => Ok(Some(Val::Int(index as i128))),
            Some(_) => Ok(Some(element(machine, list, index)?.unwrap_or(Val::Null))),
        }
    }
}

pub(super) struct Repeat {
    call: OperatorId,
    tests_first: bool,
    gives_last: bool,
}

impl Repeat {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            call: with.required_operator("call")?,
            tests_first: with.get("tests_first")?,
            gives_last: with.get("gives_last")?,
        })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [mut value, body] = machine.operands(call)?;
        if !self.tests_first {
            value = machine.apply(self.call, &[value, body])?;
        }
        while machine.holds(value)? {
            let (passed, effects) = (value, machine.heap.effects);
            value = machine.apply(self.call, &[passed, body])?;
            // A turn that changes nothing would repeat up to the limit, so go there at once.
            if machine.heap.effects == effects && is_same(machine, value, passed)? {
                machine.spend(usize::MAX)?;
            }
        }
        if self.gives_last { Ok(value) } else { machine.unsettled(None, OPEN_VALUE) }
    }
}

/// Whether two values are one collection, or equal and no collections.
fn is_same(machine: &mut Machine<'_>, left: Val, right: Val) -> Flow<bool> {
    Ok(left.address() == right.address()
        && (left.address().is_some() || machine.equal(left, right)?))
}
