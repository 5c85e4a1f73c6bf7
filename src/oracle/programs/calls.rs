//! Functions, methods and fields.

use std::mem;

use crate::oracle::state::{Body, Data, Flow, Halt, Machine, Question, Stop, Val, Values, open};
use crate::spec::{Absence, Capture, Kind, OperatorId, Refusal, Setting};
use crate::syntax::Expr;

impl<'p> Machine<'p> {
    pub fn closure(&mut self, parameters: &'p [String], body: &'p Expr) -> Flow {
        const OPEN: &str =
            "the document does not say whether a function copies the variables around it";
        self.note("function");
        let locals = self.locals()?;
        let copies = !locals.is_empty() && self.copies(&self.spec.settings.closures, OPEN, 0);
        let scope = if copies { self.new_scope(None, locals)? } else { self.scopes.current };
        self.scopes.first_functions.entry(body).or_insert(self.heap.records.len());
        self.new_code(Kind::Function, Body::Function { parameters, body, scope })
    }

    /// Whether a setting says to copy. If it is open, the reading numbered `copying` does.
    pub fn copies(
        &mut self,
        setting: &Setting<Capture>,
        why: &'static str,
        copying: usize,
    ) -> bool {
        match self.consult(setting) {
            Capture::Open => self.readings.choose(Question::Other(why), 2, why) == copying,
            stated => stated == Capture::Copy,
        }
    }

    pub fn builtin(operator: OperatorId) -> Val {
        Val::new(Kind::Function, Data::Operator(operator))
    }

    pub fn call_written(&mut self, callee: &'p Expr, arguments: &'p [Expr]) -> Flow {
        let settings = &self.spec.settings;
        self.note("call");
        let (first, method) = match callee {
            Expr::Field(owner, name) => (&**owner, Some(name)),
            _ => (callee, None),
        };
        let (head, values) = if settings.packs(arguments.len()) {
            self.consult(&settings.packed_arguments);
            let head = self.eval(first)?;
            let mut values = self.eval_all(arguments[1..].iter().chain(&arguments[..1]), None)?;
            values.rotate_right(1);
            (head, values)
        } else if self.consult(&settings.arguments_first) {
            let values = self.eval_all(arguments.iter(), None)?;
            (self.eval(first)?, values)
        } else {
            let mut values = self.eval_all(std::iter::once(first).chain(arguments), None)?;
            (values.remove(0), values)
        };
        match method {
            Some(name) => {
                self.read_field(head, name).and_then(|it| self.call(it, Some(head), values))
            }
            None => {
                self.call(head, self.this.filter(|_| settings.this_outside_methods.value), values)
            }
        }
    }

    pub fn read_this(&mut self) -> Flow {
        self.consult(&self.spec.settings.this_outside_methods);
        self.this.ok_or_else(|| open("the document gives `this` a meaning only in a method"))
    }

    pub fn call(&mut self, function: Val, this: Option<Val>, arguments: Values) -> Flow {
        let outer = mem::replace(&mut self.this, this);
        let result = self.run_function(function, arguments);
        self.this = outer;
        result
    }

    fn run_function(&mut self, function: Val, arguments: Values) -> Flow {
        match (self.known(function)?.data, self.body(function)) {
            (Data::Operator(id), _) if self.spec[id].accepts(arguments.len()) => {
                self.apply(id, arguments)
            }
            (Data::Function(id), _) => self.call_function(id, &arguments),
            (_, Body::Function { parameters, body, scope })
                if parameters.len() == arguments.len() =>
            {
                let names = parameters.iter().map(String::as_str);
                let scope =
                    self.new_scope(scope, names.zip(arguments).map(Into::into).collect())?;
                let height = self.stack.len();
                let result = self.in_scope(scope, |machine| machine.eval(body));
                self.stack.truncate(height);
                result.or_else(
                    |stop| if let Halt::Return(value) = *stop { Ok(value) } else { Err(stop) },
                )
            }
            (Data::Operator(_), _) | (_, Body::Function { .. }) => {
                Err(self.misuse("a call with the wrong number of arguments"))
            }
            _ => Err(self.misuse("a call of what is no function")),
        }
    }

    /// The field of an object, or of a tuple by its number.
    pub fn read_field(&mut self, owner: Val, name: &'p str) -> Flow {
        self.note("field");
        let found = match self.known(owner)?.kind {
            Kind::Object => {
                self.new_text(name.as_bytes()).and_then(|key| self.field(owner, key))?
            }
            Kind::Tuple => self.item(owner, name.parse().unwrap_or(usize::MAX))?,
            _ => return Err(self.misuse("a field of what has no fields")),
        };
        let setting = &self.spec.settings.missing_field;
        found.map(Ok).unwrap_or_else(|| match self.consult(setting) {
            Absence::Null => Ok(Val::NULL),
            Absence::Error => {
                Err(self.refusal(setting.rule, format!("there is no field `{name}`")))
            }
            Absence::Open => Err(open(format!(
                "the document does not say what the missing field `{name}` gives"
            ))),
        })
    }

    pub fn write_field(&mut self, owner: Val, name: &'p str, value: Val) -> Flow<()> {
        self.note("field");
        if self.known(owner)?.kind != Kind::Object {
            return Err(self.misuse("assigning to a field of what is no object"));
        }
        self.new_text(name.as_bytes()).and_then(|key| self.set_field(owner, key, value))
    }

    /// For a call or a field that makes no sense, as the pack's `misuse` has it.
    pub fn misuse(&mut self, what: &str) -> Stop {
        let setting = &self.spec.settings.misuse;
        match self.consult(setting) {
            Refusal::Open => open(format!("the document does not say what happens on {what}")),
            Refusal::Error => self.refusal(setting.rule, what),
        }
    }
}
