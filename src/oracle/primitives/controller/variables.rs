//! Moving values between variables and a controller.

use std::borrow::Cow;

use crate::base::error::Result;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::{ControllerId, Val};
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::primitives::parameters::{Constant, Parameters};
use crate::oracle::primitives::{Edge, unsettled};
use crate::spec::OperatorId;
use crate::syntax::{Branch, Expr, Literal};

pub(super) struct Injection {
    /// If it makes hidden variables, the operator that runs a controller.
    pub hidden: Option<OperatorId>,
}

impl Injection {
    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [source, target] = machine.operands(call)?;
        let id = machine.controller(target)?;
        let name = match call.written.first() {
            Some(Expr::Name(name)) => Some(name.as_str()),
            _ => None,
        };
        let Some(execute) = self.hidden else {
            as_keys(machine, source, name, id)?;
            return machine.unsettled(None, "the document gives an injection no value");
        };
        match (name, machine.settled(source)?) {
            (Some(name), _) => hide_variable(machine, name, execute, id)?,
            (None, Val::Controller(source)) => hide_keys(machine, source, id)?,
            (None, _) => return Ok(Val::Null),
        }
        Ok(target)
    }
}

fn as_keys<'p>(
    machine: &mut Machine<'p>,
    source: Val,
    name: Option<&'p str>,
    target: ControllerId,
) -> Flow<()> {
    let entries = match (machine.settled(source)?, name) {
        (Val::Controller(source), _) => machine.constant_entries(source)?.ok_or_else(|| {
            unsettled("injecting a controller that has more than keys and values")
        })?,
        (_, Some(name)) => vec![(key_of(machine, name)?, source)],
        (_, None) => {
            return Err(unsettled("injecting what is neither a variable nor a controller"));
        }
    };
    entries.into_iter().try_for_each(|(key, value)| {
        let value = machine.as_assigned(value)?;
        machine.assign_key(target, key, value)
    })
}

/// The name is looked up as the target's own code would, so injecting it again changes nothing.
fn hide_variable<'p>(
    machine: &mut Machine<'p>,
    name: &'p str,
    execute: OperatorId,
    target: ControllerId,
) -> Flow<()> {
    let mut value = machine.inside(target, None, |machine| machine.read_variable(name))?;
    if matches!(value, Val::Controller(_)) {
        value = machine.apply(execute, &[value])?;
    }
    machine.give_variable(target, name, value)
}

fn hide_keys(machine: &mut Machine<'_>, source: ControllerId, target: ControllerId) -> Flow<()> {
    if !machine.heap[source].assigned.is_empty() {
        return Err(unsettled("hidden variables for keys that were assigned"));
    }
    for Branch { condition, body } in machine.heap[source].branches {
        machine.spend(1)?;
        let Some(condition) = condition else {
            return Err(unsettled("a hidden variable for a branch without a key"));
        };
        let Expr::Literal(key) = condition else {
            return Err(unsettled("a hidden variable for a key that is computed"));
        };
        if let Literal::String(key) = key
            && let Ok(name) = str::from_utf8(key)
        {
            let value =
                machine.inside(source, machine.argument, |machine| machine.branch_part(body))?;
            machine.give_variable(target, name, value)?;
        }
    }
    Ok(())
}

fn key_of<'p>(machine: &mut Machine<'p>, name: &'p str) -> Flow {
    machine.store(Cow::Borrowed(name.as_bytes())).map(Val::String)
}

pub(super) struct Unpacking {
    get: OperatorId,
    overwrites: Edge,
    gives: Option<Constant>,
}

impl Unpacking {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            get: with.required_operator("get")?,
            overwrites: with.get("overwrites")?,
            gives: with.constant("gives")?,
        })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [source] = machine.operands(call)?;
        let Some(names) = call.written.get(1).and_then(names) else {
            return Err(machine.misuse("unpacking into what is neither a name nor names in braces"));
        };
        for name in names {
            let key = key_of(machine, name)?;
            let value = machine.apply(self.get, &[source, key])?;
            if machine.is_outer_variable(name)? {
                self.overwrites.pass("unpacking a name that an outer scope has")?;
            }
            let value = machine.as_assigned(value)?;
            machine.write_variable(name, value)?;
        }
        match &self.gives {
            Some(value) => value.create(machine),
            None => machine.unsettled(None, "the document gives unpacking no value"),
        }
    }
}

fn names(written: &Expr) -> Option<Vec<&str>> {
    match written {
        Expr::Name(name) => Some(vec![name]),
        Expr::Controller(branches) if !branches.is_empty() => {
            let names = branches.iter().map(|branch| match branch {
                Branch { condition: None, body: Expr::Name(name) } => Some(name.as_str()),
                _ => None,
            });
            names.collect()
        }
        _ => None,
    }
}
