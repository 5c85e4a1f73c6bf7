//! From a value in the heap to one that can leave the run.

use crate::base::limits::{VALUE_DEPTH, WIRE_LINE_BYTES};
use crate::base::text::abridged;
use crate::oracle::state::{Data, Flow, Machine, Val, fault, open, unsupported};
use crate::spec::{Kind, Wire};
use crate::value::{Integer, Value};

/// What is left of the limits for one value. Sharing can make a small heap a huge tree.
struct Allowance {
    levels: usize,
    bytes: usize,
}

impl Allowance {
    /// Roughly what a value takes on the wire, besides its text.
    const BYTES_A_VALUE: usize = 64;
    /// What one byte of text takes at worst, as `\u0000`.
    const BYTES_A_BYTE: usize = 6;

    fn take(&mut self, bytes: usize) -> Flow<()> {
        let limit = WIRE_LINE_BYTES >> 20;
        let too_large =
            || unsupported(format!("the result is over the limit of {limit} MiB for a line"));
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(too_large)?;
        Ok(())
    }
}

impl Machine<'_> {
    pub fn export(&mut self, value: Val) -> Flow<Value> {
        self.export_within(value, &mut Allowance { levels: VALUE_DEPTH, bytes: WIRE_LINE_BYTES })
    }

    /// A value in a few characters, for an explanation. Looking leaves no trace.
    pub fn show(&mut self, value: Val) -> String {
        let (explanation, rules) = (self.explanation.take(), self.rules.len());
        let exported =
            self.export_within(value, &mut Allowance { levels: VALUE_DEPTH, bytes: 1 << 16 });
        self.explanation = explanation;
        self.rules.truncate(rules);
        match exported {
            Ok(value) => abridged(&value.to_string(), 40).into_owned(),
            Err(_) if value.kind == Kind::Opaque => "<unspecified>".to_owned(),
            Err(_) => format!("<{}>", self.type_name(value)),
        }
    }

    fn export_within(&mut self, value: Val, allowance: &mut Allowance) -> Flow<Value> {
        allowance.take(Allowance::BYTES_A_VALUE)?;
        let Some(ty) = self.type_of(self.known(value)?).map(|ty| &self.spec[ty]) else {
            return self.export_as(value.kind, value, allowance);
        };
        let content = ty.wire_value.map_or(Ok(value), |code| self.run_with(code, &[value]))?;
        match &ty.wire {
            Wire::As(kind) => self.export_as(*kind, content, allowance),
            Wire::Named(name) => Ok(Value::named(
                name,
                match self.export_as(content.kind, content, allowance)? {
                    Value::Tuple(items) => Value::List(items),
                    Value::Symbol(_) | Value::Char(_) => {
                        Value::String(self.text(content)?.to_vec())
                    }
                    Value::Object | Value::Function | Value::Controller => Value::Null,
                    other => other,
                },
            )),
        }
    }

    fn export_as(&mut self, kind: Kind, value: Val, allowance: &mut Allowance) -> Flow<Value> {
        if let Data::Text(text) = value.data {
            allowance.take(self.heap.text(text).len() * Allowance::BYTES_A_BYTE)?;
        }
        Ok(match kind {
            Kind::Null => Value::Null,
            Kind::Bool => Value::Bool(self.bool(value)?),
            Kind::Int => Value::Int(self.integer(value, allowance)?),
            Kind::Float => Value::Float(self.float(value)?),
            Kind::String => Value::String(self.text(value)?.to_vec()),
            Kind::Symbol => Value::Symbol(self.string(value)?),
            Kind::Char => Value::Char(
                self.string(value)?.parse().map_err(|_| fault("a char is one character"))?,
            ),
            Kind::List => Value::List(self.export_items(self.items(value)?.to_vec(), allowance)?),
            Kind::Slice => Value::List(self.export_items(self.viewed(value)?, allowance)?),
            Kind::Tuple => Value::Tuple(self.export_items(self.items(value)?.to_vec(), allowance)?),
            Kind::Maybe if self.items(value)?.len() > 1 => {
                return Err(fault("a maybe has no item or one"));
            }
            Kind::Maybe => Value::Maybe(
                self.export_items(self.items(value)?.to_vec(), allowance)?.pop().map(Box::new),
            ),
            Kind::Map => self.entries(value).and_then(|it| self.export_entries(it, allowance))?,
            Kind::Range => {
                let &[start, end, inclusive] = self.items(value)? else {
                    return Err(fault("a range is `[start, end or null, inclusive]`"));
                };
                Value::Range {
                    start: self.integer(start, allowance)?,
                    end: (!end.is_null()).then(|| self.integer(end, allowance)).transpose()?,
                    inclusive: self.bool(inclusive)?,
                }
            }
            Kind::Builder | Kind::Object => Value::Object,
            Kind::Function => Value::Function,
            Kind::Controller => match self.constant_entries(value)? {
                Some(entries) => self.export_entries(entries, allowance)?,
                None => Value::Controller,
            },
            Kind::Nullable | Kind::Opaque => {
                return Err(self.not_a("a value of the language", value));
            }
        })
    }

    fn integer(&self, value: Val, allowance: &mut Allowance) -> Flow<Integer> {
        if let Data::Int(small) = value.data {
            return Ok(i128::from(small).into());
        }
        // Writing a wide int takes far longer than its length suggests.
        allowance.take(self.int(value)?.bits() as usize)?;
        Integer::from_decimal(&self.int(value)?.to_string())
            .ok_or_else(|| self.not_a("an int", value))
    }

    /// The items that a slice sees now.
    fn viewed(&self, slice: Val) -> Flow<Vec<Val>> {
        let &[list, start, end] = self.items(slice)? else {
            return Err(fault("a slice is `[list, start, end]`"));
        };
        let span = self.small_int(start)? as usize..self.small_int(end)? as usize;
        let shrunk =
            || open("the document does not say what becomes of a slice when its array shrinks");
        self.items(list)?.get(span).map(<[Val]>::to_vec).ok_or_else(shrunk)
    }

    fn export_entries(
        &mut self,
        entries: Vec<(Val, Val)>,
        allowance: &mut Allowance,
    ) -> Flow<Value> {
        let flat = entries.into_iter().flat_map(<[Val; 2]>::from).collect();
        let mut flat = self.export_items(flat, allowance)?.into_iter();
        Ok(Value::Map(std::iter::from_fn(|| flat.next().zip(flat.next())).collect()))
    }

    fn export_items(&mut self, items: Vec<Val>, allowance: &mut Allowance) -> Flow<Vec<Value>> {
        let too_deep = || {
            unsupported(format!(
                "the result is cyclic, or nested over the limit of {VALUE_DEPTH} levels"
            ))
        };
        allowance.levels = allowance.levels.checked_sub(1).ok_or_else(too_deep)?;
        // For all items at once, so that the copies on the way down stay within the limit too.
        allowance.take(size_of_val(&items[..]))?;
        let values = items.into_iter().map(|item| self.export_within(item, allowance)).collect();
        allowance.levels += 1;
        values
    }
}
