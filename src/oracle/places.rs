//! What can be assigned to: a variable, a field or an element.

use super::heap::Val;
use super::machine::{Flow, Machine, fail, open};
use super::readings::Question;
use crate::spec::{Capture, OperatorId};
use crate::syntax::Expr;

pub(super) enum Place<'p> {
    Variable(&'p str),
    Field(Val, &'p str),
    Element {
        read: OperatorId,
        store: OperatorId,
        operands: Vec<Val>,
        /// The variable or element that holds the container, if one does.
        holder: Option<&'p Expr>,
    },
}

impl<'p> Machine<'p> {
    /// Evaluates the parts of a target, once.
    pub fn place(&mut self, target: &'p Expr) -> Flow<Place<'p>> {
        let unassignable = || fail("the left operand cannot be assigned to");
        match target {
            Expr::Name(name) => Ok(Place::Variable(name)),
            Expr::Field(owner, name) => Ok(Place::Field(self.eval(owner)?, name)),
            Expr::Operation(operation) => Ok(Place::Element {
                read: operation.operator,
                store: self.spec[operation.operator].store.ok_or_else(unassignable)?,
                operands: self
                    .eval_all(operation.operands.iter(), self.spec[operation.operator].store)?,
                holder: operation.operands.first().filter(|first| first.is_place(self.spec)),
            }),
            _ => Err(unassignable()),
        }
    }

    pub fn read_place(&mut self, place: &Place<'p>) -> Flow {
        match place {
            Place::Variable(name) => self.read_variable(name),
            Place::Field(owner, name) => self.read_field(*owner, name),
            Place::Element { read, operands, .. } => self.apply(*read, operands),
        }
    }

    pub fn write_place(&mut self, place: &Place<'p>, value: Val) -> Flow<()> {
        let value = self.as_assigned(value)?;
        match place {
            Place::Variable(name) => self.write_variable(name, value),
            Place::Field(owner, name) => self.write_field(*owner, name, value),
            Place::Element { store, operands, holder, .. } => {
                // A store gives its container, which it may have made out of null.
                let container = self.apply(*store, &[operands, &[value][..]].concat())?;
                match (operands.first(), holder) {
                    (Some(Val::Null), Some(holder)) => self.replace_null(holder, container),
                    (Some(Val::Null), None) => {
                        Err(self.misuse("assigning to an element of a null that is in no variable"))
                    }
                    _ => Ok(()),
                }
            }
        }
    }

    fn replace_null(&mut self, holder: &'p Expr, container: Val) -> Flow<()> {
        let effects = self.heap.effects;
        let place = self.place(holder)?;
        if self.heap.effects != effects {
            return Err(open("the document does not say how often a target's parts are evaluated"));
        }
        self.write_place(&place, container)
    }

    /// What an assignment stores for `value`: itself, or a copy.
    pub fn as_assigned(&mut self, value: Val) -> Flow {
        const OPEN: &str = "the document does not say whether assignment copies a collection";
        let copies = matches!(value, Val::List(_) | Val::Controller(_))
            && match self.consult(&self.spec.settings.assigned_collections) {
                Capture::Open => self.readings.choose(Question::Other(OPEN), 2, OPEN) == 1,
                stated => stated == Capture::Copy,
            };
        if copies { self.deep_copy(value) } else { Ok(value) }
    }

    fn deep_copy(&mut self, value: Val) -> Flow {
        match value {
            Val::List(id) => self.nested(|machine| {
                let mut items = machine.heap[id].clone();
                machine.reserve(size_of_val(&items[..]))?;
                items
                    .iter_mut()
                    .try_for_each(|item| machine.deep_copy(*item).map(|copy| *item = copy))?;
                machine.new_list(items)
            }),
            Val::Controller(id) => self.nested(|machine| {
                let mut controller = machine.heap[id].clone();
                machine.reserve(controller.extra_bytes())?;
                for (_, value) in &mut controller.assigned {
                    *value = machine.deep_copy(*value)?;
                }
                machine.store(controller).map(Val::Controller)
            }),
            _ => Ok(value),
        }
    }
}
