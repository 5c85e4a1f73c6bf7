//! The state of one run: its trace, its budget, and checked access to values.

use std::borrow::Cow;

use super::check::Resolved;
use super::heap::{Heap, Stored, Val};
use super::readings::{Picks, Readings};
use super::scope::Scopes;
use super::{Detail, Oracle};
use crate::base::limits::{EVALUATION_DEPTH, STEPS, VALUE_BYTES, recurse};
use crate::spec::{Kind, Overflow, Refusal, RuleId, Setting, Spec, wrap_int};
use crate::syntax::Program;
use crate::value::{Outcome, Phase, Response};

/// A glance gets this fraction of the limits on steps and on values.
const GLANCE_DIVISOR: usize = 1_000;

/// Ends a run with anything but a value.
pub(super) type Stop = Box<Outcome>;
pub(super) type Flow<T = Val> = Result<T, Stop>;

pub(super) fn fail(message: impl Into<String>) -> Stop {
    Box::new(Outcome::Error(Phase::Runtime, message.into()))
}

pub(super) fn open(reason: impl Into<String>) -> Stop {
    Box::new(Outcome::Unspecified(reason.into()))
}

pub(super) fn unsupported(reason: impl Into<String>) -> Stop {
    Box::new(Outcome::Unsupported(reason.into()))
}

/// One line of an explanation.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// How many other steps were in progress.
    pub depth: usize,
    /// The operation with its operands' values, such as `1 + 2.5`.
    pub operation: String,
    pub result: String,
    pub rule: RuleId,
}

pub(super) struct Machine<'p> {
    pub oracle: &'p Oracle,
    pub spec: &'p Spec,
    pub resolved: &'p Resolved,
    pub heap: Heap<'p>,
    pub scopes: Scopes<'p>,
    pub readings: Readings<'p>,
    /// The object whose method is running.
    pub this: Option<Val>,
    /// The value passed into the controller that is running.
    pub argument: Option<Val>,
    /// The addresses of the collections whose text is being made.
    pub being_written: Vec<Option<(u8, usize)>>,
    pub rules: Vec<RuleId>,
    pub steps: Option<Vec<Step>>,
    pub step_depth: usize,
    pub work: usize,
    output: Vec<u8>,
    bytes: usize,
    most_work: usize,
    most_bytes: usize,
    depth: usize,
}

impl<'p> Machine<'p> {
    pub fn new(
        oracle: &'p Oracle,
        resolved: &'p Resolved,
        picks: Picks,
        rules: Vec<RuleId>,
        detail: Detail,
    ) -> Self {
        let divisor = if detail == Detail::Glance { GLANCE_DIVISOR } else { 1 };
        Self {
            oracle,
            spec: &oracle.spec,
            resolved,
            heap: Heap::default(),
            scopes: Scopes::default(),
            readings: Readings::new(picks),
            this: oracle.spec.settings.this_outside_methods.value.then_some(Val::Null),
            argument: None,
            being_written: Vec::new(),
            rules,
            steps: (detail == Detail::Steps).then(Vec::new),
            step_depth: 0,
            work: 0,
            output: Vec::new(),
            bytes: 0,
            most_work: STEPS / divisor,
            most_bytes: VALUE_BYTES / divisor,
            depth: 0,
        }
    }

    pub fn run(&mut self, program: &'p Program) -> Response {
        let setup = program.setup.iter().try_for_each(|statement| self.eval(statement).map(drop));
        let value =
            setup.and_then(|()| self.eval(&program.expr)).and_then(|value| self.export(value));
        match (
            value.map_or_else(|stop| *stop, Outcome::Value),
            String::from_utf8(std::mem::take(&mut self.output)),
        ) {
            (outcome, Ok(stdout)) if outcome.is_settled() => {
                Response::from(outcome).with_stdout(stdout)
            }
            (Outcome::Value(_), _) => {
                (*unsupported("the wire format cannot carry output that is not UTF-8")).into()
            }
            (outcome, _) => outcome.into(),
        }
    }

    pub fn note_rule(&mut self, rule: Option<RuleId>) {
        self.rules.extend(rule.filter(|rule| !self.rules.contains(rule)));
    }

    /// Records that the rule listing `event` under `on`, if there is one, was used.
    pub fn note(&mut self, event: &str) {
        self.note_rule(self.spec.rule_of_event(event));
    }

    /// A setting's value, with its rule recorded. Ask only where the answer depends on it.
    pub fn consult<T: Copy>(&mut self, setting: &Setting<T>) -> T {
        self.note_rule(setting.rule);
        setting.value
    }

    /// Counts work against the limit on steps.
    pub fn spend(&mut self, steps: usize) -> Flow<()> {
        self.work = self.work.saturating_add(steps);
        if self.work > self.most_work {
            Err(unsupported(format!("the program runs over the limit of {STEPS} steps")))
        } else {
            Ok(())
        }
    }

    /// Counts the work of scanning or copying so many bytes.
    pub fn spend_on_bytes(&mut self, bytes: usize) -> Flow<()> {
        self.spend(bytes / 256)
    }

    /// Counts memory against the limit on values. Call it before allocating what a program asks for.
    pub fn reserve(&mut self, bytes: usize) -> Flow<()> {
        self.afford(bytes)?;
        self.bytes += bytes;
        Ok(())
    }

    /// Checks that so much could be reserved, before building something that is stored afterwards.
    pub fn afford(&self, bytes: usize) -> Flow<()> {
        if self.bytes.saturating_add(bytes) <= self.most_bytes {
            return Ok(());
        }
        Err(unsupported(format!(
            "the program's values grow over the limit of {} MiB",
            VALUE_BYTES >> 20
        )))
    }

    /// Runs one level of any recursion, within the limits.
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.spend(1)?;
        if self.depth == EVALUATION_DEPTH {
            return Err(unsupported(format!(
                "the program recurses over the limit of {EVALUATION_DEPTH} levels"
            )));
        }
        self.depth += 1;
        let result = recurse(|| level(self));
        self.depth -= 1;
        result
    }

    pub fn store<T: Stored<'p>>(&mut self, item: T) -> Flow<T::Id> {
        self.reserve(size_of::<T>() + item.extra_bytes())?;
        Ok(item.store(&mut self.heap))
    }

    pub fn new_string(&mut self, bytes: impl Into<Vec<u8>>) -> Flow {
        self.store(Cow::<[u8]>::Owned(bytes.into())).map(Val::String)
    }

    pub fn new_list(&mut self, items: Vec<Val>) -> Flow {
        self.store(items).map(Val::List)
    }

    pub fn new_maybe(&mut self, item: Option<Val>) -> Flow {
        self.store(Vec::from_iter(item)).map(Val::Maybe)
    }

    /// A value that may be dropped, but not looked at.
    pub fn unsettled(&mut self, kind: Option<Kind>, reason: impl Into<Cow<'p, str>>) -> Flow {
        self.store(reason.into()).map(|reason| Val::Unsettled(kind, reason))
    }

    /// The exact result of an operation as an int of the language. `None` is beyond 128 bits.
    pub fn new_int(&mut self, exact: Option<i128>) -> Flow {
        let settings = &self.spec.settings;
        let bits = settings.int_bits.value;
        if let Some(fitting) = exact.filter(|&exact| wrap_int(exact, bits) == exact) {
            return Ok(Val::Int(fitting));
        }
        // An overflow rests on the width as much as on what becomes of it.
        self.consult(&settings.int_bits);
        match (self.consult(&settings.int_overflow), exact) {
            (Overflow::Wrap, Some(exact)) => Ok(Val::Int(wrap_int(exact, bits))),
            (Overflow::Error, _) => Err(fail("the int overflows")),
            (Overflow::Open, _) if bits < i128::BITS => {
                Err(open(format!("the document does not say what an int beyond {bits} bits is")))
            }
            _ => Err(unsupported("the int is over the limit of 128 bits")),
        }
    }

    pub fn new_float(&mut self, value: f64) -> Flow {
        let single = value as f32;
        self.check_float_width(|| {
            !value.is_finite()
                || f64::from(single) == value
                || single.to_string().parse() == Ok(value)
        })?;
        if value.is_finite() || self.consult(&self.spec.settings.non_finite_floats) {
            return Ok(Val::Float(value));
        }
        Err(open("the document does not say whether there are infinities and NaN"))
    }

    /// Goes on if floats are known to be doubles, or if the result is the same in 32 bits.
    pub fn check_float_width(&mut self, is_same: impl FnOnce() -> bool) -> Flow<()> {
        let setting = &self.spec.settings.double_floats;
        if setting.value || is_same() {
            return Ok(());
        }
        self.note_rule(setting.rule);
        Err(open("the document does not say whether a float has 32 bits or 64"))
    }

    pub fn print(&mut self, bytes: &[u8]) -> Flow<()> {
        self.reserve(bytes.len())?;
        self.heap.effects += 1;
        self.output.extend(bytes);
        Ok(())
    }

    /// `value`, if it may be looked at.
    pub fn settled(&self, value: Val) -> Flow {
        match value {
            Val::Unsettled(_, reason) => Err(open(&*self.heap[reason])),
            _ => Ok(value),
        }
    }

    /// For a primitive that was handed a value of another kind than it works on.
    pub fn not_a(&self, wanted: &str, value: Val) -> Stop {
        let mismatch = |found: Val| {
            let kind = found.kind().unwrap_or(Kind::Opaque);
            unsupported(format!(
                "the pack gives a value of kind {kind} to a primitive that takes {wanted}"
            ))
        };
        self.settled(value).map_or_else(|stop| stop, mismatch)
    }

    /// For a call or a field that makes no sense, as the pack's `misuse` has it.
    pub fn misuse(&mut self, what: &str) -> Stop {
        match self.consult(&self.spec.settings.misuse) {
            Refusal::Open => open(format!("the document does not say what happens on {what}")),
            Refusal::Error => fail(what),
        }
    }

    pub fn bool(&self, value: Val) -> Flow<bool> {
        if let Val::Bool(value) = value { Ok(value) } else { Err(self.not_a("a bool", value)) }
    }

    pub fn int(&self, value: Val) -> Flow<i128> {
        if let Val::Int(value) = value { Ok(value) } else { Err(self.not_a("an int", value)) }
    }

    /// An int or a float, as a double.
    pub fn number(&self, value: Val) -> Flow<f64> {
        match value {
            Val::Int(value) => Ok(value as f64),
            Val::Float(value) => Ok(value),
            _ => Err(self.not_a("a number", value)),
        }
    }

    /// A string or a char, as bytes.
    pub fn text(&self, value: Val) -> Flow<Cow<'_, [u8]>> {
        match value {
            Val::String(text) => Ok(Cow::Borrowed(&self.heap[text])),
            Val::Char(character) => Ok(Cow::Owned(character.to_string().into_bytes())),
            _ => Err(self.not_a("a string", value)),
        }
    }

    /// The items of a list, a slice, a tuple or a maybe.
    pub fn items(&self, value: Val) -> Flow<&[Val]> {
        match value {
            Val::List(items) | Val::Tuple(items) | Val::Maybe(items) => Ok(&self.heap[items]),
            Val::Slice { list, start, length } => {
                self.heap[list].get(start..start + length).ok_or_else(|| {
                    open("the document does not say what becomes of a slice when its array shrinks")
                })
            }
            _ => Err(self.not_a("a list", value)),
        }
    }

    /// A copy of [`Self::items`] to walk while other things run, with the work counted.
    pub fn walk(&mut self, value: Val) -> Flow<Vec<Val>> {
        self.spend(self.items(value)?.len())?;
        self.items(value).map(<[Val]>::to_vec)
    }
}
