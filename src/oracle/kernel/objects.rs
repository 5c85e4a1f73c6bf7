//! The kernel's operations on maps, identities, functions and the output.

use super::Arguments;
use crate::oracle::state::{Body, Data, Flow, Machine, Record, Val};
use crate::spec::{Kind, ObjectOperation as Operation};
use crate::syntax::Expr;

impl<'p> Machine<'p> {
    pub fn object_operation(&mut self, operation: Operation, [a, b, c, _]: Arguments) -> Flow {
        match operation {
            Operation::MapNew => self.new_record(Kind::Map, Record::default()),
            Operation::MapHas => Ok(self.field(a, b)?.is_some().into()),
            Operation::MapGet => Ok(self.field(a, b)?.unwrap_or(Val::NULL)),
            Operation::MapSet => self.set_field(a, b, c).map(|()| a),
            Operation::MapRemove => {
                if let Some((record, index)) = self.position(a, b)? {
                    self.heap.change(record).fields.remove(index);
                }
                Ok(a)
            }
            Operation::MapKeys => {
                let keys = self.entries(a)?.into_iter().map(|(key, _)| key).collect();
                self.new_list(keys)
            }
            Operation::ValueAddress => Ok(match self.known(a)?.data {
                Data::Record(index) => index.into(),
                Data::Operator(id) => (-1 - 2 * id.0 as i64).into(),
                Data::Function(id) => (-2 - 2 * id.0 as i64).into(),
                _ => Val::NULL,
            }),
            Operation::ValueType => self.new_text(self.type_name(self.typed(a)?).into_bytes()),
            Operation::FunctionCall => self.call(a, Some(b), self.items(c)?.into()),
            Operation::FunctionParameters => match (a.data, self.body(a)) {
                (Data::Operator(id), _) if self.spec[id].variadic => Ok(Val::NULL),
                (Data::Operator(id), _) => Ok(self.spec[id].arity.into()),
                (Data::Function(id), _) => Ok(self.spec[id].parameters.len().into()),
                (_, Body::Function { parameters, .. }) => Ok(parameters.len().into()),
                _ => Err(self.not_a("a function", a)),
            },
            Operation::FunctionSource => Ok(self.first_of_its_literal(a)),
            Operation::CodeName => match self.body(a) {
                Body::Operand(Expr::Name(name)) | Body::BranchPart(Expr::Name(name)) => {
                    self.new_text(name.as_bytes())
                }
                _ => Ok(Val::NULL),
            },
            Operation::VariableExists => Ok(self.find_variable(&self.string(a)?)?.is_some().into()),
            Operation::OutputWrite => {
                let bytes = self.text(a)?.to_vec();
                self.reserve(bytes.len())?;
                self.heap.effects += 1;
                self.output.extend(bytes);
                Ok(Val::NULL)
            }
        }
    }

    pub fn body(&self, value: Val) -> Body<'p> {
        let Data::Record(record) = value.data else { return Body::None };
        self.heap.records[record].body
    }

    /// The first function that this run made from the same text as `function`.
    fn first_of_its_literal(&self, function: Val) -> Val {
        let Body::Function { body, .. } = self.body(function) else { return function };
        let first = self.scopes.first_functions.get(&std::ptr::from_ref(body));
        first.map_or(function, |&record| function.with(Data::Record(record)))
    }

    /// The record that has the key, and where. A key matches only one of its own type.
    fn position(&mut self, owner: Val, key: Val) -> Flow<Option<(usize, usize)>> {
        if let Data::Record(record) = owner.data
            && self.heap.records[record].fields.is_empty()
        {
            return Ok(None);
        }
        // Any value may be asked for a slot.
        if self.known(key)?.kind == Kind::Opaque
            && !matches!(self.known(owner)?.data, Data::Record(_))
        {
            return Ok(None);
        }
        let record = self.record(owner)?;
        let size = if let Data::Text(text) = key.data { self.heap.text(text).len() } else { 0 };
        self.spend_on_bytes(self.heap.records[record].fields.len() * (size + 16))?;
        let is_it = |(known, _): &(Val, Val)| {
            (known.kind, known.variant) == (key.kind, key.variant)
                && self.heap.hold_the_same(known.data, key.data)
        };
        Ok(self.heap.records[record].fields.iter().position(is_it).map(|index| (record, index)))
    }

    pub fn field(&mut self, owner: Val, key: Val) -> Flow<Option<Val>> {
        let position = self.position(owner, key)?;
        Ok(position.map(|(record, index)| self.heap.records[record].fields[index].1))
    }

    pub fn set_field(&mut self, owner: Val, key: Val, value: Val) -> Flow<()> {
        let record = self.record(owner)?;
        match self.position(owner, key)? {
            Some((_, index)) => self.heap.change(record).fields[index].1 = value,
            None => {
                self.reserve(size_of::<(Val, Val)>())?;
                self.heap.change(record).fields.push((key, value));
            }
        }
        Ok(())
    }

    /// A record's keys and values, without its slots.
    pub fn entries(&mut self, owner: Val) -> Flow<Vec<(Val, Val)>> {
        let fields = &self.heap.records[self.record(owner)?].fields;
        let entries: Vec<_> =
            fields.iter().filter(|(key, _)| key.kind != Kind::Opaque).copied().collect();
        self.spend_on_bytes(size_of_val(&entries[..])).map(|()| entries)
    }
}
