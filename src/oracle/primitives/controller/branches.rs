//! Choosing a branch, by its truth or by a key.

use serde::Deserialize;

use crate::base::error::Result;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::primitives::parameters::{Constant, Parameters};
use crate::oracle::primitives::{Edge, unsettled};
use crate::spec::{OperatorId, RepeatedKey};
use crate::syntax::{Branch, Expr};

const EARLY_DEFAULT: &str = "a default branch that is not the last";

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Bare {
    #[default]
    Default,
    Condition,
}

pub(super) struct Running {
    bare: Bare,
    inherits: bool,
}

impl Running {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self { bare: with.get("bare")?, inherits: with.get("inherits")? })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let (argument, controller) = match machine.all_operands(call)?[..] {
            [argument, controller] => (Some(argument), controller),
            [controller] => (inherited(machine, call, self.inherits), controller),
            _ => return Err(machine.lacks_operand(call)),
        };
        let id = machine.controller(controller)?;
        for (key, value) in machine.heap[id].assigned.clone().into_iter().rev() {
            if machine.holds(key)? {
                return Ok(value);
            }
        }
        let branches = machine.heap[id].branches;
        machine.inside(id, argument, |machine| self.choose(machine, branches))
    }

    fn choose<'p>(&self, machine: &mut Machine<'p>, branches: &'p [Branch]) -> Flow {
        let mut last_condition = Val::Null;
        for (index, Branch { condition, body }) in branches.iter().enumerate() {
            if condition.is_none() && self.bare == Bare::Default {
                machine.note("default-branch");
                if index + 1 < branches.len() {
                    return Err(unsettled(EARLY_DEFAULT));
                }
                return machine.branch_part(body);
            }
            last_condition = machine.branch_part(condition.as_ref().unwrap_or(body))?;
            if machine.holds(last_condition)? {
                return if condition.is_some() {
                    machine.branch_part(body)
                } else {
                    Ok(last_condition)
                };
            }
        }
        match self.bare {
            Bare::Condition => Ok(last_condition),
            Bare::Default => machine.unsettled(
                None,
                "the document gives no value to a controller that takes no branch",
            ),
        }
    }
}

/// The argument of a controller that is passed none of its own.
fn inherited(machine: &Machine<'_>, call: Call<'_, '_>, inherits: bool) -> Option<Val> {
    machine.argument.filter(|_| inherits || matches!(call.written, [Expr::Controller(_)]))
}

pub(super) struct Lookup {
    matches: OperatorId,
    defaults: bool,
    missing: Option<Constant>,
    empty: Edge,
    inherits: bool,
}

impl Lookup {
    pub fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            matches: with.required_operator("matches")?,
            defaults: with.optional("defaults")?.unwrap_or(true),
            missing: with.constant("missing")?,
            empty: with.optional("empty")?.unwrap_or(Edge::Allowed),
            inherits: with.get("inherits")?,
        })
    }

    pub fn run<'p>(&self, machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
        let [controller, key] = machine.operands(call)?;
        let id = machine.controller(controller)?;
        if let Some(index) = machine.assigned_position(id, key)? {
            return Ok(machine.heap[id].assigned[index].1);
        }
        let branches = machine.heap[id].branches;
        if branches.is_empty() && machine.heap[id].assigned.is_empty() {
            self.empty.pass("looking for a key in an empty controller")?;
        }
        let argument = inherited(machine, call, self.inherits);
        machine.inside(id, argument, |machine| {
            match (self.find(machine, branches, key)?, &self.missing) {
                (Some(body), _) => machine.branch_part(body),
                (None, Some(missing)) => missing.create(machine),
                (None, None) => Err(unsettled("a key that no branch matches")),
            }
        })
    }

    fn find<'p>(
        &self,
        machine: &mut Machine<'p>,
        branches: &'p [Branch],
        key: Val,
    ) -> Flow<Option<&'p Expr>> {
        let mut found = None;
        for (index, Branch { condition, body }) in branches.iter().enumerate() {
            machine.spend(1)?;
            match (condition, found) {
                (None, None) if self.defaults && index + 1 < branches.len() => {
                    return Err(unsettled(EARLY_DEFAULT));
                }
                (None, None) if self.defaults => {
                    machine.note("default-branch");
                    found = Some(body);
                }
                (_, None) => {
                    let value = machine.branch_part(condition.as_ref().unwrap_or(body))?;
                    let verdict = machine.apply(self.matches, &[value, key])?;
                    match (machine.bool(verdict)?, condition) {
                        (true, None) => return Ok(None),
                        (matched, _) => found = matched.then_some(body),
                    }
                }
                // After a match, only the same key written again can still matter.
                (Some(literal @ Expr::Literal(_)), Some(_)) => {
                    let again = machine.eval(literal)?;
                    if machine.equal(again, key)? {
                        match machine.consult(&machine.spec.settings.repeated_key) {
                            RepeatedKey::Open => {
                                return Err(unsettled("which of two equal keys holds"));
                            }
                            RepeatedKey::First => {}
                            RepeatedKey::Last => found = Some(body),
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(found)
    }
}
