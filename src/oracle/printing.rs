//! Rules that run on a value as it travels, such as a case's expected one, and not in a program.

use super::Oracle;
use super::state::{Flow, Machine, Record, Val, fault, open};
use crate::base::error::{Error, Result};
use crate::spec::{CodeId, Kind, Printing};
use crate::value::{Outcome, Value};

impl Oracle {
    /// The text that a program prints for a value, unless that is open.
    pub fn printed(&self, printing: &Printing, value: &Value) -> Result<Option<String>> {
        self.specified(printing.text, |machine| {
            let value = machine.import(value)?;
            machine.run_with(printing.text, &[value]).and_then(|text| machine.string(text))
        })
    }

    /// Whether `text` will do for a value whose text is open.
    pub fn may_print(&self, printing: &Printing, value: &Value, text: &str) -> Result<bool> {
        let Some(allows) = printing.allows else { return Ok(true) };
        let answer = self.specified(allows, |machine| {
            let arguments = [machine.import(value)?, machine.new_text(text.as_bytes().to_vec())?];
            machine.run_with(allows, &arguments).and_then(|answer| machine.bool(answer))
        });
        Ok(answer?.unwrap_or(true))
    }

    /// The value as the language writes it, if its type has a rule for that or it is a sample.
    #[cfg(feature = "cli")]
    pub fn spelling(&self, value: &Value) -> Option<String> {
        let mut machine = self.machine();
        let imported = machine.import(value).ok()?;
        machine.write_value(imported).ok().flatten().or_else(|| {
            let wanted = Outcome::Value(value.clone());
            let mut samples =
                self.spec[machine.type_of(imported)?].samples.iter().map(|sample| &sample.text);
            samples.find(|text| self.answer("", text).response.outcome == wanted).cloned()
        })
    }

    /// What `run` gives, or `None` if the document leaves that open. `code` is its rule.
    fn specified<T>(
        &self,
        code: CodeId,
        run: impl FnOnce(&mut Machine<'_>) -> Flow<T>,
    ) -> Result<Option<T>> {
        let mut machine = self.machine();
        let (response, fault) = match run(&mut machine) {
            Ok(result) => return Ok(Some(result).filter(|_| !machine.readings.has_met_any())),
            Err(stop) => stop.into_answer(),
        };
        match response.outcome {
            Outcome::Unspecified(_) => Ok(None),
            other => Err(fault.unwrap_or_else(|| {
                let error = Error::new(format!("this rule has no result: {other}"))
                    .hint("where it has none, end it with `open \"why\"`");
                self.spec.locate(&self.spec[code].origin, error)
            })),
        }
    }
}

impl Machine<'_> {
    /// The reverse of `export`. What a value has lost on the way, as an object has, is open.
    fn import(&mut self, value: &Value) -> Flow {
        let lost = || open("the value does not travel whole");
        let spec = self.spec;
        let ty = spec.type_of_value(value).map(|ty| &spec[ty]).ok_or_else(lost)?;
        let content = if let Value::Named(_, content) = value { content } else { value };
        let held = match content {
            _ if ty.wire_value.is_some() => return Err(lost()),
            Value::Null if ty.kind == Kind::Null => Val::NULL,
            Value::Bool(it) => (*it).into(),
            Value::Int(it) => self.new_int(it.to_string().parse().map_err(fault)?)?,
            Value::Float(it) => (*it).into(),
            Value::String(bytes) => self.new_text(bytes.clone())?,
            Value::Char(it) => self.new_text(it.to_string().into_bytes())?,
            Value::Symbol(name) => self.new_text(name.clone().into_bytes())?,
            Value::List(items) | Value::Tuple(items) => self.import_items(items)?,
            Value::Maybe(item) => self.import_items(item.as_deref())?,
            Value::Map(entries) if ty.kind == Kind::Map => {
                let entry =
                    |(key, item): &(Value, Value)| Ok((self.import(key)?, self.import(item)?));
                let fields = entries.iter().map(entry).collect::<Flow<_>>()?;
                self.new_record(Kind::Map, Record { fields, ..Record::default() })?
            }
            _ => return Err(lost()),
        };
        Ok(Val { kind: ty.kind, variant: ty.variant, ..held })
    }

    fn import_items<'v>(&mut self, items: impl IntoIterator<Item = &'v Value>) -> Flow {
        let items = items.into_iter().map(|item| self.import(item)).collect::<Flow<_>>()?;
        self.new_list(items)
    }
}
