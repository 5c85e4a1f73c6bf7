//! The facts of arithmetic and of data that rules are made of. None depends on the machine.

mod arithmetic;
mod floats;
mod numbers;
mod objects;
mod sequences;

use super::state::{Flow, Machine, Val};
use crate::spec::Kernel;

/// No operation takes more. Those that it does not take are null.
pub(super) type Arguments = [Val; 4];

impl Machine<'_> {
    pub fn kernel(&mut self, operation: Kernel, arguments: Arguments) -> Flow {
        match operation {
            Kernel::Number(operation) => self.number_operation(operation, arguments),
            Kernel::Sequence(operation) => self.sequence_operation(operation, arguments),
            Kernel::Object(operation) => self.object_operation(operation, arguments),
            Kernel::Controller(operation) => self.controller_operation(operation, arguments),
        }
    }
}
