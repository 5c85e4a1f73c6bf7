//! The state of one run: its trace, its budget, and checked access to values.

use std::borrow::Cow;

use fnv::FnvHashMap;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::frames::Scopes;
use super::heap::{Body, Data, Heap, Record, Val, Values};
use super::readings::{Picks, Readings};
use super::stop::{Flow, Stop, error, fault, open, over_limit};
use crate::base::limits::{INT_BITS, STEPS, VALUE_BYTES};
use crate::spec::{FunctionId, Kind, RuleId, Setting, Spec, Trace, TypeId};
use crate::syntax::Operation;
use crate::value::Phase;

/// A glance gets this fraction of the limits on steps and on values.
const GLANCE_DIVISOR: usize = 250;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Rules,
    Steps,
    /// Like `Rules`, but a program that is not small and quick is `unsupported`.
    Glance,
}

/// One line of an explanation.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// How many other steps were in progress.
    pub depth: usize,
    /// The operation or function with its operands' values, such as `1 + 2.5`.
    pub operation: String,
    pub result: String,
    pub rule: RuleId,
    /// The branches of that rule that were taken.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub branches: Trace,
}

#[derive(Default)]
pub(in crate::oracle) struct Explanation {
    pub steps: Vec<Step>,
    /// For each step in progress, the branches that it has taken so far.
    pub in_progress: Vec<Trace>,
}

/// The cell of each operation in a checked program. Static types choose it, not the values.
pub(in crate::oracle) type Resolved = FnvHashMap<*const Operation, RuleId>;

pub(in crate::oracle) struct Machine<'p> {
    pub spec: &'p Spec,
    pub resolved: Option<&'p Resolved>,
    pub heap: Heap<'p>,
    pub scopes: Scopes<'p>,
    pub readings: Readings<'p>,
    /// The local variables of all rules in progress.
    pub stack: Vec<Val>,
    /// The functions without parentheses that have been computed.
    pub constants: Vec<(FunctionId, Val)>,
    /// The object whose method is running.
    pub this: Option<Val>,
    /// Whether a literal's rule is running for the parser.
    pub is_parsing: bool,
    pub rules: Trace,
    pub explanation: Option<Explanation>,
    pub output: Vec<u8>,
    pub work: usize,
    /// Evaluations of the program's parts in progress, and of the parts of rules.
    pub depth: usize,
    pub rule_depth: usize,
    pub bytes: usize,
    most_work: usize,
    most_bytes: usize,
}

impl<'p> Machine<'p> {
    pub fn new(spec: &'p Spec, picks: Picks, rules: Trace, detail: Detail) -> Self {
        let divisor = if detail == Detail::Glance { GLANCE_DIVISOR } else { 1 };
        Self {
            spec,
            resolved: None,
            heap: Heap { constants: &spec.texts, ..Heap::default() },
            scopes: Scopes::default(),
            readings: Readings::new(picks),
            stack: Vec::with_capacity(32),
            constants: Vec::new(),
            this: spec.settings.this_outside_methods.value.then_some(Val::NULL),
            is_parsing: false,
            rules,
            explanation: (detail == Detail::Steps).then(Explanation::default),
            output: Vec::new(),
            work: 0,
            depth: 0,
            rule_depth: 0,
            bytes: 0,
            most_work: STEPS / divisor,
            most_bytes: VALUE_BYTES / divisor,
        }
    }

    /// Records that the rule listing `event` under `on`, if there is one, was used.
    pub fn note(&mut self, event: &str) {
        self.rules.note(self.spec.rule_of_event(event));
    }

    /// A setting's value, with its rule recorded. Ask only where the answer depends on it.
    pub fn consult<T: Copy>(&mut self, setting: &Setting<T>) -> T {
        self.rules.note(setting.rule);
        setting.value
    }

    /// The language's error, by the name that `rule` gives it.
    pub fn refusal(&self, rule: Option<RuleId>, message: impl Into<String>) -> Stop {
        let kind = rule.and_then(|rule| self.spec.clause_of(rule).error_kind.clone());
        error(Phase::Runtime, kind, message)
    }

    /// Counts work against the limit on steps.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Flow<()> {
        self.work = self.work.saturating_add(steps);
        if self.work > self.most_work {
            return Err(over_limit("the program runs", STEPS, "steps"));
        }
        Ok(())
    }

    /// Counts the work of scanning or copying so many bytes.
    pub fn spend_on_bytes(&mut self, bytes: usize) -> Flow<()> {
        self.spend(bytes / 256)
    }

    /// Counts memory against the limit on values.
    pub fn reserve(&mut self, bytes: usize) -> Flow<()> {
        self.afford(bytes)?;
        self.bytes += bytes;
        Ok(())
    }

    /// Checks that so much could be reserved. Call it before allocating what a program asks for.
    pub fn afford(&self, bytes: usize) -> Flow<()> {
        if self.bytes.saturating_add(bytes) <= self.most_bytes {
            return Ok(());
        }
        Err(over_limit("the program's values grow", VALUE_BYTES >> 20, "MiB"))
    }

    pub fn new_text(&mut self, bytes: impl Into<Cow<'p, [u8]>>) -> Flow {
        let bytes = bytes.into();
        let owned = if let Cow::Owned(owned) = &bytes { owned.len() } else { 0 };
        self.reserve(size_of_val(&bytes) + owned)?;
        self.heap.texts.push(bytes);
        let index = self.heap.constants.len() + self.heap.texts.len() - 1;
        Ok(Val::new(Kind::String, Data::Text(index)))
    }

    pub fn new_record(&mut self, kind: Kind, record: Record<'p>) -> Flow {
        let held = size_of_val(&record.items[..]) + size_of_val(&record.fields[..]);
        self.reserve(size_of_val(&record) + held)?;
        self.heap.records.push(record);
        Ok(Val::new(kind, Data::Record(self.heap.records.len() - 1)))
    }

    pub fn new_code(&mut self, kind: Kind, body: Body<'p>) -> Flow {
        self.new_record(kind, Record { body, ..Record::default() })
    }

    pub fn new_list(&mut self, items: Values) -> Flow {
        self.new_record(Kind::List, Record { items, ..Record::default() })
    }

    pub fn new_int(&mut self, value: BigInt) -> Flow {
        if let Some(small) = value.to_i64() {
            return Ok(small.into());
        }
        afford_bits(value.bits())?;
        self.reserve(size_of_val(&value) + value.bits() as usize / 8)?;
        self.heap.big_ints.push(value);
        Ok(Val::new(Kind::Int, Data::BigInt(self.heap.big_ints.len() - 1)))
    }

    /// A value that may be dropped, but not looked at. Its kind is unknown too.
    pub fn new_unknown(&mut self, reason: &'p str) -> Flow {
        let reason = self.new_text(reason.as_bytes())?;
        self.unknown_for(reason)
    }

    pub fn unknown_for(&self, reason: Val) -> Flow {
        let Data::Text(reason) = reason.data else { return Err(self.not_a("a text", reason)) };
        Ok(Val::new(Kind::Opaque, Data::Unknown(reason)))
    }

    /// `value`, if it may be looked at.
    pub fn known(&self, value: Val) -> Flow {
        match value.data {
            Data::Unknown(reason) => Err(open(String::from_utf8_lossy(self.heap.text(reason)))),
            _ => Ok(value),
        }
    }

    /// `value`, if its type may be looked at.
    pub fn typed(&self, value: Val) -> Flow {
        if value.kind == Kind::Opaque { self.known(value) } else { Ok(value) }
    }

    pub fn type_of(&self, value: Val) -> Option<TypeId> {
        self.spec.types_of_kind(value.kind).get(usize::from(value.variant)).copied()
    }

    pub fn type_name(&self, value: Val) -> String {
        self.type_of(value).map_or_else(|| value.kind.to_string(), |ty| self.spec[ty].name.clone())
    }

    /// For an operation that was handed a value of another kind than it works on.
    #[cold]
    pub fn not_a(&self, wanted: &str, value: Val) -> Stop {
        let mismatch =
            |_| fault(format!("this needs {wanted}, and got `{}`", self.type_name(value)));
        self.known(value).map_or_else(|stop| stop, mismatch)
    }

    pub fn bool(&self, value: Val) -> Flow<bool> {
        if let Data::Bool(it) = value.data { Ok(it) } else { Err(self.not_a("a bool", value)) }
    }

    pub fn int(&self, value: Val) -> Flow<Cow<'_, BigInt>> {
        match value.data {
            Data::Int(small) => Ok(Cow::Owned(small.into())),
            Data::BigInt(index) => Ok(Cow::Borrowed(&self.heap.big_ints[index])),
            _ => Err(self.not_a("an int", value)),
        }
    }

    /// An int that counts or measures. One beyond 64 bits is over every limit, so it is cut there.
    pub fn small_int(&self, value: Val) -> Flow<i64> {
        match value.data {
            Data::Int(small) => Ok(small),
            _ => Ok(if *self.int(value)? < BigInt::ZERO { i64::MIN } else { i64::MAX }),
        }
    }

    pub fn float(&self, value: Val) -> Flow<f64> {
        if let Data::Float(it) = value.data { Ok(it) } else { Err(self.not_a("a float", value)) }
    }

    pub fn text(&self, value: Val) -> Flow<&[u8]> {
        let Data::Text(index) = value.data else { return Err(self.not_a("a text", value)) };
        Ok(self.heap.text(index))
    }

    /// A text for people to read.
    pub fn string(&self, value: Val) -> Flow<String> {
        self.text(value).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    pub fn record(&self, value: Val) -> Flow<usize> {
        let Data::Record(index) = value.data else { return Err(self.not_a("a collection", value)) };
        Ok(index)
    }

    pub fn items(&self, value: Val) -> Flow<&[Val]> {
        self.record(value).map(|record| &self.heap.records[record].items[..])
    }
}

/// Checks the size of an int, before the work of computing it.
pub(in crate::oracle) fn afford_bits(bits: u64) -> Flow<()> {
    if bits > INT_BITS {
        return Err(over_limit("an int grows", INT_BITS as usize, "bits"));
    }
    Ok(())
}
