//! Equality by structure, as keys, elements and `equal` use it.

use super::heap::{EntriesId, Val};
use super::machine::{Flow, Machine, open};
use crate::base::limits::VALUE_DEPTH;
use crate::spec::NumericKeys;

/// How one comparison goes on inside collections.
#[derive(Clone, Copy)]
struct Descent {
    levels: usize,
    /// Whether an int matches an equal float, if the setting `numeric_keys` is not to decide.
    numbers: Option<NumericKeys>,
}

impl Descent {
    const START: Self = Self { levels: VALUE_DEPTH, numbers: None };

    fn deeper(self) -> Flow<Self> {
        let too_deep = || open("the document does not say how cyclic or very deep values compare");
        Ok(Self { levels: self.levels.checked_sub(1).ok_or_else(too_deep)?, ..self })
    }
}

impl Machine<'_> {
    pub fn equal(&mut self, left: Val, right: Val) -> Flow<bool> {
        self.equal_with(left, right, None)
    }

    /// `numbers` takes the place of the setting `numeric_keys`, except for the keys of maps.
    pub fn equal_with(
        &mut self,
        left: Val,
        right: Val,
        numbers: Option<NumericKeys>,
    ) -> Flow<bool> {
        self.equal_within(left, right, Descent { numbers, ..Descent::START })
    }

    /// Where `wanted` first is among `values`.
    pub fn position(
        &mut self,
        values: impl Iterator<Item = Val>,
        wanted: Val,
    ) -> Flow<Option<usize>> {
        for (index, value) in values.enumerate() {
            if self.equal(value, wanted)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Where a map has `key`.
    pub fn find_key(&mut self, map: EntriesId, key: Val) -> Flow<Option<usize>> {
        self.find_key_within(map, key, VALUE_DEPTH)
    }

    fn find_key_within(&mut self, map: EntriesId, key: Val, levels: usize) -> Flow<Option<usize>> {
        for index in 0..self.heap[map].len() {
            if self.equal_within(self.heap[map][index].0, key, Descent { levels, numbers: None })? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn equal_within(&mut self, left: Val, right: Val, descent: Descent) -> Flow<bool> {
        self.spend(1)?;
        Ok(match (self.settled(left)?, self.settled(right)?) {
            (Val::Null, Val::Null) => true,
            (Val::Bool(a), Val::Bool(b)) => a == b,
            (Val::Int(a), Val::Int(b)) => a == b,
            (Val::Char(a), Val::Char(b)) => a == b,
            (Val::Float(a), Val::Float(b)) if a.is_nan() && b.is_nan() => {
                return Err(open("the document does not say whether NaN matches itself"));
            }
            (Val::Float(a), Val::Float(b)) => a == b,
            (Val::Int(int), Val::Float(float)) | (Val::Float(float), Val::Int(int)) => {
                int as f64 == float && self.numbers_match(descent.numbers)?
            }
            (Val::String(a), Val::String(b)) | (Val::Symbol(a), Val::Symbol(b)) => {
                self.spend_on_bytes(self.heap[a].len())?;
                self.heap[a] == self.heap[b]
            }
            (Val::Range(a), Val::Range(b)) => self.heap[a] == self.heap[b],
            (Val::List(_) | Val::Slice { .. }, Val::List(_) | Val::Slice { .. })
            | (Val::Tuple(_), Val::Tuple(_))
            | (Val::Maybe(_), Val::Maybe(_)) => self.same_items(left, right, descent.deeper()?)?,
            (Val::Map(a), Val::Map(b)) => self.same_entries(a, b, descent.deeper()?)?,
            _ => left.address().is_some() && left.address() == right.address(),
        })
    }

    fn numbers_match(&mut self, given: Option<NumericKeys>) -> Flow<bool> {
        match given.unwrap_or_else(|| self.consult(&self.spec.settings.numeric_keys)) {
            NumericKeys::Open => {
                Err(open("the document does not say whether an int matches an equal float here"))
            }
            choice => Ok(choice == NumericKeys::Same),
        }
    }

    fn same_items(&mut self, left: Val, right: Val, descent: Descent) -> Flow<bool> {
        let length = self.items(left)?.len();
        if length != self.items(right)?.len() {
            return Ok(false);
        }
        for index in 0..length {
            if !self.equal_within(self.items(left)?[index], self.items(right)?[index], descent)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn same_entries(&mut self, left: EntriesId, right: EntriesId, descent: Descent) -> Flow<bool> {
        if self.heap[left].len() != self.heap[right].len() {
            return Ok(false);
        }
        for index in 0..self.heap[left].len() {
            let (key, value) = self.heap[left][index];
            match self.find_key_within(right, key, descent.levels)? {
                Some(twin) if self.equal_within(value, self.heap[right][twin].1, descent)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
