//! The program's variables, and the operations that are in progress.

use fnv::FnvHashMap;
use smallvec::SmallVec;

use super::heap::{Scope, Val, Values};
use super::stop::Flow;
use crate::spec::OperatorId;
use crate::syntax::Expr;

#[derive(Clone, Copy)]
pub(in crate::oracle) struct Variable<'p> {
    pub name: &'p str,
    /// `None` while it is hoisted, and may not be used yet.
    pub value: Option<Val>,
    pub is_constant: bool,
}

pub(in crate::oracle) struct ScopeFrame<'p> {
    pub parent: Scope,
    pub variables: Vec<Variable<'p>>,
}

#[derive(Default)]
pub(in crate::oracle) struct Scopes<'p> {
    pub globals: FnvHashMap<&'p str, Variable<'p>>,
    pub frames: Vec<ScopeFrame<'p>>,
    pub current: Scope,
    /// For the body of each function literal, the first record that was made from it.
    pub first_functions: FnvHashMap<*const Expr, usize>,
    pub controllers: Controllers,
}

impl<'p> From<(&'p str, Val)> for Variable<'p> {
    fn from((name, value): (&'p str, Val)) -> Self {
        Self { name, value: Some(value), is_constant: false }
    }
}

/// What outlives one run of a controller, by the address of its literal's branches.
#[derive(Default)]
pub(in crate::oracle) struct Controllers {
    pub kept_frames: FnvHashMap<usize, usize>,
    /// The controllers that are made only once.
    pub kept_literals: FnvHashMap<usize, usize>,
    /// The value passed into the controller that is running.
    pub argument: Option<Val>,
}

/// An operator with its operands, as a cell's rule gets it.
pub(in crate::oracle) struct Call<'p> {
    pub operator: OperatorId,
    /// The leading operands, which were evaluated before the cell was chosen.
    pub values: Values,
    /// All operands as they are written. Empty if another rule made the call.
    pub written: &'p [Expr],
    /// What became of the others that have been used since. None is evaluated twice.
    pub evaluated: SmallVec<[(usize, Flow); 2]>,
    /// For an assignment, its target once that has been found.
    pub place: Option<Place<'p>>,
}

impl<'p> Call<'p> {
    pub fn new(operator: OperatorId, values: Values, written: &'p [Expr]) -> Self {
        Self { operator, values, written, evaluated: SmallVec::new(), place: None }
    }

    pub fn count(&self) -> usize {
        self.values.len().max(self.written.len())
    }
}

#[derive(Clone, Copy)]
pub(in crate::oracle) enum Place<'p> {
    Variable(&'p str),
    Field(Val, &'p str),
    Element {
        read: OperatorId,
        store: OperatorId,
        /// A list, which a rule may change through `target`.
        operands: Val,
        /// The variable or element that holds the container, if one does.
        holder: Option<&'p Expr>,
    },
}
