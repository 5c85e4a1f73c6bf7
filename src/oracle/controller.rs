//! Controllers: branches that serve as a function, a conditional and a map.

use super::heap::{ControllerId, Val};
use super::machine::{Flow, Machine};
use super::scope::Scope;
use crate::syntax::Branch;

pub(super) struct Controller<'p> {
    branches: &'p [Branch],
    scope: Scope,
}

impl Controller<'_> {
    pub fn extra_bytes(&self) -> usize {
        0
    }
}

impl<'p> Machine<'p> {
    pub fn controller_literal(&mut self, branches: &'p [Branch]) -> Flow {
        self.store(Controller { branches, scope: self.scopes.current }).map(Val::Controller)
    }

    /// The controller as a map, if it is nothing more than one.
    pub fn constant_entries(&mut self, id: ControllerId) -> Flow<Option<Vec<(Val, Val)>>> {
        Ok(self.heap[id].branches.is_empty().then(Vec::new))
    }
}
