//! Running a controller many times.

use std::mem;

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

/// How a loop runs its second operand once.
struct Turn {
    call: OperatorId,
    reevaluates: bool,
}

impl Turn {
    fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self { call: with.required_operator("call")?, reevaluates: with.get("reevaluates")? })
    }

    fn take<'p>(
        &self,
        machine: &mut Machine<'p>,
        call: Call<'_, 'p>,
        passed: Val,
        is_first: bool,
    ) -> Flow {
        let body = match call.written.get(1) {
            Some(written) if self.reevaluates && !is_first => machine.eval(written)?,
            _ => machine.operand(call, 1)?,
        };
        machine.apply(self.call, &[passed, body])
    }
}

pub(super) struct Each {
    turn: Turn,
    indexes: bool,
    collects: Option<Collects>,
    changes: Edge,
    gives: Option<Constant>,
}

impl Each {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            turn: Turn::read(with)?,
            indexes: with.get("indexes")?,
            collects: with.optional("collects")?,
            changes: with.get("changes")?,
            gives: with.constant("gives")?,
        })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [list] = machine.operands(call)?;
        let at_start = machine.walk(list)?;
        machine.reserve(size_of_val(&at_start[..]))?;
        let mut collected = Vec::new();
        for index in 0.. {
            let Some(passed) = self.next(machine, list, &at_start, index)? else { break };
            let result = self.turn.take(machine, call, passed, index == 0)?;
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
    turn: Turn,
    tests_first: bool,
    gives_last: bool,
}

impl Repeat {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            turn: Turn::read(with)?,
            tests_first: with.get("tests_first")?,
            gives_last: with.get("gives_last")?,
        })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [mut value] = machine.operands(call)?;
        let mut is_first = true;
        while (is_first && !self.tests_first) || machine.holds(value)? {
            let (passed, effects) = (value, machine.heap.effects);
            value = self.turn.take(machine, call, passed, mem::take(&mut is_first))?;
            // A turn that changes nothing would repeat up to the limit, so go there at once.
            if machine.heap.effects == effects
                && is_same(machine, value, passed)?
                && machine.holds(value)?
            {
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
