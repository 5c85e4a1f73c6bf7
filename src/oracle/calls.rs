//! Functions, methods and fields.

use super::heap::Val;
use super::machine::{Flow, Machine, fail, open};
use super::readings::Question;
use super::scope::Scope;
use crate::spec::{Absence, Capture, OperatorId};
use crate::syntax::Expr;

#[derive(Clone, Copy)]
pub(super) enum Function<'p> {
    Written { parameters: &'p [String], body: &'p Expr, scope: Scope },
    Builtin(OperatorId),
}

impl<'p> Machine<'p> {
    pub fn closure(&mut self, parameters: &'p [String], body: &'p Expr) -> Flow {
        const OPEN: &str =
            "the document does not say whether a function copies the variables around it";
        self.note("function");
        let locals = self.locals()?;
        let copies = !locals.is_empty()
            && match self.consult(&self.spec.settings.closures) {
                Capture::Open => self.readings.choose(Question::Other(OPEN), 2, OPEN) == 0,
                capture => capture == Capture::Copy,
            };
        let scope = if copies { self.new_scope(None, locals)? } else { self.scopes.current };
        self.store(Function::Written { parameters, body, scope }).map(Val::Function)
    }

    pub fn builtin(&mut self, operator: OperatorId) -> Flow {
        // Kept under a name that no program can write, so that each built-in has one address.
        let name = self.spec[operator].forms.first().map_or("", |form| form.pieces[0].as_str());
        if let Some(known) = self.find_variable(name)? {
            return Ok(*known);
        }
        let function = self.store(Function::Builtin(operator)).map(Val::Function)?;
        self.define(None, name, function).map(|()| function)
    }

    pub fn call_written(&mut self, callee: &'p Expr, arguments: &'p [Expr]) -> Flow {
        self.note("call");
        let (first, method) = match callee {
            Expr::Field(owner, name) => (&**owner, Some(name)),
            _ => (callee, None),
        };
        let (head, values) = if self.spec.settings.packs(arguments.len()) {
            self.consult(&self.spec.settings.packed_arguments);
            let head = self.eval(first)?;
            let mut values = self.eval_all(arguments[1..].iter().chain(&arguments[..1]), None)?;
            values.rotate_right(1);
            (head, values)
        } else if self.consult(&self.spec.settings.arguments_first) {
            let values = self.eval_all(arguments.iter(), None)?;
            (self.eval(first)?, values)
        } else {
            let mut values = self.eval_all(std::iter::once(first).chain(arguments), None)?;
            (values.remove(0), values)
        };
        match method {
            Some(name) => self
                .read_field(head, name)
                .and_then(|function| self.call(function, Some(head), &values)),
            None => self.call(
                head,
                self.this.filter(|_| self.spec.settings.this_outside_methods.value),
                &values,
            ),
        }
    }

    pub fn read_this(&mut self) -> Flow {
        self.consult(&self.spec.settings.this_outside_methods);
        self.this.ok_or_else(|| open("the document gives `this` a meaning only in a method"))
    }

    pub fn call(&mut self, function: Val, this: Option<Val>, arguments: &[Val]) -> Flow {
        let Val::Function(id) = self.settled(function)? else {
            return Err(self.misuse("a call of what is no function"));
        };
        match self.heap[id] {
            Function::Builtin(operator) if self.spec[operator].accepts(arguments.len()) => {
                self.apply(operator, arguments)
            }
            Function::Written { parameters, body, scope }
                if parameters.len() == arguments.len() =>
            {
                let scope = self.new_scope(
                    scope,
                    parameters.iter().map(String::as_str).zip(arguments.iter().copied()).collect(),
                )?;
                let outer = std::mem::replace(&mut self.this, this);
                let result = self.in_scope(scope, |machine| machine.eval(body));
                self.this = outer;
                result
            }
            _ => Err(self.misuse("a call with the wrong number of arguments")),
        }
    }

    /// The field of an object, or of a tuple by its number, if there is one.
    pub fn find_field(&mut self, owner: Val, name: &str) -> Flow<Option<Val>> {
        match self.settled(owner)? {
            Val::Object(id) => {
                self.spend_on_bytes(size_of_val(&self.heap[id][..]))?;
                Ok(self.heap[id].iter().find(|(known, _)| *known == name).map(|&(_, value)| value))
            }
            Val::Tuple(id) => {
                Ok(name.parse().ok().and_then(|index: usize| self.heap[id].get(index).copied()))
            }
            _ => Err(self.misuse("a field of what has no fields")),
        }
    }

    pub fn read_field(&mut self, owner: Val, name: &str) -> Flow {
        self.note("field");
        if let Some(value) = self.find_field(owner, name)? {
            return Ok(value);
        }
        match self.consult(&self.spec.settings.missing_field) {
            Absence::Open => Err(open(format!(
                "the document does not say what the missing field `{name}` gives"
            ))),
            Absence::Null => Ok(Val::Null),
            Absence::Error => Err(fail(format!("there is no field `{name}`"))),
        }
    }

    pub fn write_field(&mut self, owner: Val, name: &'p str, value: Val) -> Flow<()> {
        self.note("field");
        let Val::Object(id) = self.settled(owner)? else {
            return Err(self.misuse("assigning to a field of what is no object"));
        };
        if self.find_field(owner, name)?.is_none() {
            self.reserve(size_of::<(&str, Val)>())?;
            self.heap[id].push((name, value));
        }
        self.heap[id]
            .iter_mut()
            .filter(|(known, _)| *known == name)
            .for_each(|field| field.1 = value);
        Ok(())
    }
}
