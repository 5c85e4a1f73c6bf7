//! From a value in the heap to one that can leave the run.

use super::heap::Val;
use super::machine::{Flow, Machine, unsupported};
use crate::base::limits::{VALUE_DEPTH, WIRE_LINE_BYTES};
use crate::base::text::abridged;
use crate::value::Value;

/// What is left of the limits while one value is exported. Sharing can make a small heap a huge tree.
pub(super) struct Allowance {
    levels: usize,
    bytes: usize,
}

impl Allowance {
    /// Roughly what a value takes on the wire, besides its text.
    const BYTES_A_VALUE: usize = 64;
    /// What one byte of text takes at worst, as `\u0000`.
    const BYTES_A_BYTE: usize = 6;

    fn take(&mut self, bytes: usize) -> Flow<()> {
        let too_large = || {
            unsupported(format!(
                "the result is over the limit of {} MiB for a line",
                WIRE_LINE_BYTES >> 20
            ))
        };
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(too_large)?;
        Ok(())
    }
}

impl Machine<'_> {
    pub fn export(&mut self, value: Val) -> Flow<Value> {
        self.export_within(value, &mut Allowance { levels: VALUE_DEPTH, bytes: WIRE_LINE_BYTES })
    }

    /// A value in a few characters, for an explanation.
    pub fn show(&mut self, value: Val) -> String {
        match self.export_within(value, &mut Allowance { levels: VALUE_DEPTH, bytes: 1 << 16 }) {
            Ok(value) => abridged(&value.to_string(), 40).into_owned(),
            Err(_) => {
                value.kind().map_or_else(|| "<unspecified>".to_owned(), |kind| format!("<{kind}>"))
            }
        }
    }

    fn export_within(&mut self, value: Val, allowance: &mut Allowance) -> Flow<Value> {
        allowance.take(Allowance::BYTES_A_VALUE)?;
        Ok(match value {
            Val::Null => Value::Null,
            Val::Bool(value) => Value::Bool(value),
            Val::Int(value) => Value::Int(value.into()),
            Val::Float(value) => Value::Float(value),
            Val::Char(value) => Value::Char(value),
            Val::String(text) => {
                allowance.take(self.heap[text].len() * Allowance::BYTES_A_BYTE)?;
                Value::String(self.heap[text].to_vec())
            }
            Val::Symbol(name) => {
                allowance.take(self.heap[name].len())?;
                Value::Symbol(String::from_utf8_lossy(&self.heap[name]).into_owned())
            }
            Val::List(_) | Val::Slice { .. } => {
                Value::List(self.export_items(self.items(value)?.to_vec(), allowance)?)
            }
            Val::Tuple(items) => {
                Value::Tuple(self.export_items(self.heap[items].clone(), allowance)?)
            }
            Val::Maybe(item) => Value::Maybe(
                self.export_items(self.heap[item].clone(), allowance)?.pop().map(Box::new),
            ),
            Val::Map(entries) => self.export_entries(self.heap[entries].clone(), allowance)?,
            Val::Range(range) => {
                let range = self.heap[range];
                Value::Range {
                    start: range.start.into(),
                    end: range.end.map(Into::into),
                    inclusive: range.inclusive,
                }
            }
            Val::Builder(_) | Val::Object(_) => Value::Object,
            Val::Function(_) => Value::Function,
            Val::Controller(id) => match self.constant_entries(id)? {
                Some(entries) => self.export_entries(entries, allowance)?,
                None => Value::Controller,
            },
            Val::Unsettled(..) => return Err(self.not_a("a value", value)),
        })
    }

    fn export_entries(
        &mut self,
        entries: Vec<(Val, Val)>,
        allowance: &mut Allowance,
    ) -> Flow<Value> {
        let mut flat = self
            .export_items(entries.into_iter().flat_map(<[Val; 2]>::from).collect(), allowance)?
            .into_iter();
        Ok(Value::Map(std::iter::from_fn(|| flat.next().zip(flat.next())).collect()))
    }

    fn export_items(&mut self, items: Vec<Val>, allowance: &mut Allowance) -> Flow<Vec<Value>> {
        let too_deep = || {
            unsupported(format!(
                "the result is cyclic, or nested over the limit of {VALUE_DEPTH} levels"
            ))
        };
        allowance.levels = allowance.levels.checked_sub(1).ok_or_else(too_deep)?;
        // Taken for all items at once, so that the copies on the way down stay within the limit too.
        allowance.take(items.len() * size_of::<Val>())?;
        let values = items.into_iter().map(|item| self.export_within(item, allowance)).collect();
        allowance.levels += 1;
        values
    }
}
