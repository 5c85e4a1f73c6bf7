//! What can be assigned to: a variable, a field or an element.

use super::heap::Val;
use super::machine::{Flow, Machine, fail};
use crate::spec::OperatorId;
use crate::syntax::Expr;

pub(super) enum Place<'p> {
    Variable(&'p str),
    Field(Val, &'p str),
    Element {
        read: OperatorId,
        store: OperatorId,
        operands: Vec<Val>,
        /// The variable that holds the container, if one does.
        holder: Option<&'p str>,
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
                holder: if let Some(Expr::Name(name)) = operation.operands.first() {
                    Some(name)
                } else {
                    None
                },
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
        match place {
            Place::Variable(name) => self.write_variable(name, value),
            Place::Field(owner, name) => self.write_field(*owner, name, value),
            Place::Element { store, operands, holder, .. } => {
                // A store gives its container, which it may have made out of null.
                let container = self.apply(*store, &[operands, &[value][..]].concat())?;
                match (operands.first(), holder) {
                    (Some(Val::Null), Some(name)) => self.write_variable(name, container),
                    (Some(Val::Null), None) => {
                        Err(self.misuse("assigning to an element of a null that is in no variable"))
                    }
                    _ => Ok(()),
                }
            }
        }
    }
}
