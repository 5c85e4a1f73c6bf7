//! Controllers: branches that serve as a function, a conditional and a map.

use std::mem;

use super::heap::{ControllerId, Val};
use super::machine::{Flow, Machine, open};
use super::readings::Question;
use super::scope::Scope;
use crate::spec::{Capture, NewName};
use crate::syntax::{Branch, Expr, Literal};

#[derive(Clone)]
pub(super) struct Controller<'p> {
    /// The keys that were assigned, with their values. They come before the written branches.
    pub assigned: Vec<(Val, Val)>,
    pub branches: &'p [Branch],
    scope: Scope,
}

impl Controller<'_> {
    pub fn extra_bytes(&self) -> usize {
        size_of_val(&self.assigned[..])
    }

    /// What tells its literal from every other that has branches.
    fn site(&self) -> usize {
        self.branches.as_ptr().addr()
    }
}

impl<'p> Machine<'p> {
    pub fn controller_literal(&mut self, branches: &'p [Branch]) -> Flow {
        self.note("controller-literal");
        let controller = Controller { assigned: Vec::new(), branches, scope: self.scopes.current };
        // Where a controller keeps its variables, it keeps its keys too: the literal is one value.
        let is_kept = self.spec.settings.new_name.value == NewName::Kept && !branches.is_empty();
        let site = controller.site();
        if let Some(&id) = self.scopes.literals.get(&site) {
            let effects = self.heap.effects;
            self.heap[id].scope = controller.scope;
            self.heap.effects = effects;
            return Ok(Val::Controller(id));
        }
        let id = self.store(controller)?;
        self.scopes.literals.extend(is_kept.then_some((site, id)));
        if self.computes_values_now(branches)
            && let Some(assigned) = self.entries(id)?
        {
            let scope = self.scopes.current;
            return self.store(Controller { assigned, branches: &[], scope }).map(Val::Controller);
        }
        Ok(Val::Controller(id))
    }

    /// Whether a literal that is only string keys takes their values when it is made, as a map would.
    fn computes_values_now(&mut self, branches: &[Branch]) -> bool {
        const OPEN: &str =
            "the document does not say whether the value of a key is computed once or on each use";
        let has_name =
            |branch: &Branch| matches!(branch.condition, Some(Expr::Literal(Literal::String(_))));
        let is_computed = |branch: &Branch| !matches!(branch.body, Expr::Literal(_));
        branches.iter().all(has_name)
            && branches.iter().any(is_computed)
            && match self.consult(&self.spec.settings.closures) {
                Capture::Open => self.readings.choose(Question::Other(OPEN), 2, OPEN) == 1,
                stated => stated == Capture::Copy,
            }
    }

    pub fn controller(&self, value: Val) -> Flow<ControllerId> {
        if let Val::Controller(id) = value {
            Ok(id)
        } else {
            Err(self.not_a("a controller", value))
        }
    }

    /// Does `work` as a controller's own code would: among its variables, with `argument` passed in.
    pub fn inside<T>(
        &mut self,
        id: ControllerId,
        argument: Option<Val>,
        work: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let scope = self.scope_of_run(self.heap[id].site(), self.heap[id].scope)?;
        let outer = mem::replace(&mut self.argument, argument);
        let result = self.in_scope(scope, work);
        self.argument = outer;
        result
    }

    /// Gives a controller a variable that only its own code sees.
    pub fn give_variable(&mut self, id: ControllerId, name: &'p str, value: Val) -> Flow<()> {
        let scope = self.kept_scope(self.heap[id].site(), self.heap[id].scope)?;
        self.set_in(scope, name, value)
    }

    /// Evaluates a condition or a body, whose statements share the controller's scope.
    pub fn branch_part(&mut self, part: &'p Expr) -> Flow {
        let Expr::Block(statements) = part else { return self.eval(part) };
        statements.iter().try_fold(Val::Null, |_, statement| self.eval(statement))
    }

    pub fn assign_key(&mut self, id: ControllerId, key: Val, value: Val) -> Flow<()> {
        match self.assigned_position(id, key)? {
            Some(index) => self.heap[id].assigned[index].1 = value,
            None => {
                self.reserve(size_of::<(Val, Val)>())?;
                self.heap[id].assigned.push((key, value));
            }
        }
        Ok(())
    }

    pub fn assigned_position(&mut self, id: ControllerId, key: Val) -> Flow<Option<usize>> {
        let keys: Vec<_> = self.heap[id].assigned.iter().map(|&(known, _)| known).collect();
        self.spend_on_bytes(size_of_val(&keys[..]))?;
        self.position(keys.into_iter(), key)
    }

    /// The controller's keys and values, if every branch has a literal for its condition.
    pub fn entries(&mut self, id: ControllerId) -> Flow<Option<Vec<(Val, Val)>>> {
        let Some(pairs) = keyed(self.heap[id].branches) else { return Ok(None) };
        let written = self.inside(id, None, |machine| {
            let entry = |(key, body)| Ok((machine.eval(key)?, machine.branch_part(body)?));
            pairs.into_iter().map(entry).collect::<Flow<Vec<_>>>()
        })?;
        let mut entries = self.heap[id].assigned.clone();
        if let Val::Map(written) = self.new_map(written.into_iter())? {
            for (key, value) in self.heap[written].clone() {
                if self.assigned_position(id, key)?.is_none() {
                    entries.push((key, value));
                }
            }
        }
        Ok(Some(entries))
    }

    /// The controller as a map, if it is nothing more than one. Looking at it must run no code.
    pub fn constant_entries(&mut self, id: ControllerId) -> Flow<Option<Vec<(Val, Val)>>> {
        let branches = self.heap[id].branches;
        self.spend(branches.len())?;
        if keyed(branches).is_some_and(|pairs| !pairs.iter().all(|(_, body)| is_data(body))) {
            return Err(open("the document does not say how a key shows whose value is code"));
        }
        self.entries(id)
    }
}

/// Each branch's key and body, if all have a key.
fn keyed(branches: &[Branch]) -> Option<Vec<(&Expr, &Expr)>> {
    let keys = branches.iter().map(|branch| match &branch.condition {
        Some(key @ Expr::Literal(Literal::Int(_) | Literal::String(_))) => {
            Some((key, &branch.body))
        }
        _ => None,
    });
    keys.collect()
}

/// Whether evaluating it can have no effect.
fn is_data(expr: &Expr) -> bool {
    match expr {
        Expr::Name(_) | Expr::Controller(_) => true,
        Expr::List(items) => items.iter().all(is_data),
        _ => is_calculation(expr),
    }
}

fn is_calculation(expr: &Expr) -> bool {
    match expr {
        Expr::Operation(operation) => {
            operation.operands.len() == 2 && operation.operands.iter().all(is_calculation)
        }
        _ => matches!(expr, Expr::Literal(_)),
    }
}
