//! Runs the rules of literals for the parser and the printer.

use std::sync::RwLock;

use fnv::FnvHashMap;

use super::Oracle;
use crate::base::error::Error;
use crate::spec::{RuleId, Trace, TypeId};
use crate::syntax::{Expr, Literal, LiteralRules};
use crate::value::Outcome;

/// Programs repeat a few short literals all the time, so those are remembered.
const MOST_KNOWN: usize = 4096;
const LONGEST_KNOWN: usize = 48;

/// By its text: which of the pack's literals it is, its value, and the rules that gave that.
pub(super) type KnownLiterals = RwLock<FnvHashMap<Box<str>, (usize, Literal, Trace)>>;

impl Oracle {
    /// The type of a sample's value. It fails if that type's `write` is at fault on the value.
    pub fn type_of_sample(&self, sample: &Expr) -> Result<Option<TypeId>, Error> {
        let mut machine = self.machine();
        let Ok(value) = machine.eval(sample) else { return Ok(None) };
        let fault = machine.write_value(value).err().and_then(|stop| stop.into_answer().1);
        fault.map_or(Ok(machine.type_of(value)), Err)
    }
}

impl LiteralRules for Oracle {
    fn read(
        &self,
        lexeme: usize,
        text: &str,
        length: usize,
        rules: &mut Trace,
    ) -> Result<Literal, (Outcome, Option<Error>)> {
        let mut note = |used: &[RuleId]| used.iter().for_each(|&it| rules.note(it));
        if let Ok(known) = self.literals.read()
            && let Some((_, value, used)) = known.get(&text[..length]).filter(|it| it.0 == lexeme)
        {
            note(used);
            return Ok(value.clone());
        }

        let mut machine = self.machine();
        let value = machine.read_literal(lexeme, text, length);
        note(&machine.rules);
        let value = value.map_err(|stop| stop.into_answer()).map_err(|it| (it.0.outcome, it.1))?;
        // A short text may stand for a long string.
        let is_small = length <= LONGEST_KNOWN && machine.bytes <= 32 * LONGEST_KNOWN;
        if is_small && let Ok(mut known) = self.literals.write() {
            if known.len() == MOST_KNOWN {
                known.clear();
            }
            known.insert(text[..length].into(), (lexeme, value.clone(), machine.rules));
        }
        Ok(value)
    }

    fn write(&self, literal: &Literal) -> Option<String> {
        let mut machine = self.machine();
        machine.literal(literal).and_then(|value| machine.write_value(value)).ok()?
    }
}
