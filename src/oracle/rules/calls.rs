//! A rule's calls of functions and operators.

use std::mem;

use super::Frame;
use crate::oracle::state::{Call, Data, Flow, Machine, Val, Values, fault};
use crate::spec::code::{Node, Term};
use crate::spec::{CodeId, FunctionId, OperatorId};

impl<'p> Machine<'p> {
    /// Puts arguments on the stack, and says where they begin.
    pub(super) fn push(&mut self, nodes: &'p [Node], frame: &mut Frame<'_, 'p>) -> Flow<usize> {
        let base = self.stack.len();
        for node in nodes {
            let value = self.node(node, frame)?;
            self.stack.push(value);
        }
        Ok(base)
    }

    /// Runs a rule that is no cell's.
    pub fn run_with(&mut self, code: CodeId, arguments: &[Val]) -> Flow {
        let base = self.stack.len();
        self.stack.extend(arguments);
        self.run_code(&self.spec[code], base, None)
    }

    /// Calls a function whose arguments are on the stack from `base` on.
    pub(super) fn function(&mut self, id: FunctionId, base: usize) -> Flow {
        let (function, code) = (&self.spec[id], &self.spec[self.spec[id].code]);
        self.rules.note(function.rule);
        if function.is_constant {
            if let Some(&(_, value)) = self.constants.iter().find(|(known, _)| *known == id) {
                return Ok(value);
            }
            let value = self.run_code(code, base, None)?;
            self.constants.push((id, value));
            return Ok(value);
        }
        let Some(rule) = function.rule.filter(|_| self.explanation.is_some()) else {
            return self.run_code(code, base, None);
        };
        let arguments: Vec<_> =
            (base..self.stack.len()).map(|at| self.show(self.stack[at])).collect();
        let operation = format!("{}({})", function.name, arguments.join(", "));
        self.explained(rule, operation, |machine| machine.run_code(code, base, None))
    }

    pub(super) fn repeat_function(&mut self, nodes: &'p [Node], frame: &mut Frame<'_, 'p>) -> Flow {
        let new = self.push(nodes, frame)?;
        self.stack.copy_within(new.., frame.base);
        self.stack.truncate(new);
        frame.repeats = true;
        Ok(Val::NULL)
    }

    /// An operand that is lazy for both operators, and is passed on in its own place, stays lazy.
    pub(super) fn operator_in_rule(
        &mut self,
        id: OperatorId,
        nodes: &'p [Node],
        frame: &mut Frame<'_, 'p>,
    ) -> Flow {
        let target = &self.spec[id];
        let needed = target.eager.max(target.dispatched);
        let passes_on = |call: &&mut Call<'p>| {
            let is_own = |at: usize| matches!(nodes[at].term, Term::Operand(index) if index == at);
            (call.values.len()..nodes.len()).contains(&needed)
                && nodes.len() == call.written.len()
                && target.through.is_none()
                && target.assigns.is_none()
                && (needed..nodes.len()).all(is_own)
        };
        if !frame.call.as_ref().is_some_and(passes_on) {
            return self.nodes(nodes, frame).and_then(|values| self.apply(id, values));
        }
        let values = self.nodes(&nodes[..needed], frame)?;
        let outer = frame.call()?;
        let mut inner = Call::new(id, values, outer.written);
        mem::swap(&mut inner.evaluated, &mut outer.evaluated);
        let result = self.nested(|machine| machine.dispatch(&mut inner));
        outer.evaluated = inner.evaluated;
        result
    }

    /// Calls a function or an operator of the pack that a rule holds as a value.
    pub fn apply_value(&mut self, callee: Val, arguments: Val) -> Flow {
        let arguments = Values::from(self.items(arguments)?);
        match callee.data {
            Data::Operator(id) => self.apply(id, arguments),
            Data::Function(id) => self.call_function(id, &arguments),
            _ => Err(self.not_a("a function or an operator of the pack", callee)),
        }
    }

    pub fn call_function(&mut self, id: FunctionId, arguments: &[Val]) -> Flow {
        let (function, base) = (&self.spec[id], self.stack.len());
        if function.parameters.len() != arguments.len() {
            let (name, count) = (&function.name, arguments.len());
            return Err(fault(format!("`{name}` is given {count} arguments")));
        }
        self.stack.extend(arguments);
        self.function(id, base)
    }
}
