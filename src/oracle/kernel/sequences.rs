//! The kernel's operations on texts and lists. A text is a sequence of bytes.

use std::ops::Range;

use super::Arguments;
use crate::oracle::state::{Data, Flow, Machine, Val, Values, fault};
use crate::spec::code::Binary;
use crate::spec::{PatternId, SequenceOperation as Operation};

const FIRST_WIDE_POINT: u32 = 0x1_0000;

impl Machine<'_> {
    pub fn sequence_operation(&mut self, operation: Operation, [a, b, c, d]: Arguments) -> Flow {
        match operation {
            Operation::TextMatch => Err(fault("a pattern must be written in quotes")),
            Operation::TextFind => self.find_text(a, b, c),
            Operation::TextPoints => self.decode(a, |point, points| points.push(point)),
            Operation::TextUnits => self.decode(a, push_units),
            Operation::TextOfPoints => self.encode(a, char::MAX.into(), push_point),
            Operation::TextOfBytes => self.encode(a, 255, |byte, bytes| bytes.push(byte as u8)),
            Operation::TextUnescape => self.unescape(a, b),
            Operation::Length => self.length(a).map(Val::from),
            Operation::Slice => self.slice(a, self.span(a, b, c)?),
            Operation::Repeat => self.repeat(a, self.small_int(b)?),
            Operation::Join => self.join(a, b),
            Operation::Range => self.range(a, b),
            Operation::Splice => self.splice(a, self.span(a, b, c)?, d),
        }
    }

    pub fn length(&self, sequence: Val) -> Flow<usize> {
        match sequence.data {
            Data::Text(text) => Ok(self.heap.text(text).len()),
            _ => self.items(sequence).map(<[Val]>::len),
        }
    }

    /// An item of a list or a byte of a text, if there is one.
    pub fn item(&self, sequence: Val, index: usize) -> Flow<Option<Val>> {
        match sequence.data {
            Data::Text(text) => Ok(self.heap.text(text).get(index).map(|&it| i64::from(it).into())),
            _ => Ok(self.items(sequence)?.get(index).copied()),
        }
    }

    pub fn index(&self, sequence: Val, index: Val) -> Flow {
        let index = self.small_int(index)?;
        let item = self.item(sequence, usize::try_from(index).unwrap_or(usize::MAX))?;
        item.ok_or_else(|| fault(format!("this sequence has no item {index}")))
    }

    fn span(&self, sequence: Val, start: Val, end: Val) -> Flow<Range<usize>> {
        let (start, end, length) =
            (self.small_int(start)?, self.small_int(end)?, self.length(sequence)?);
        if !(0 <= start && start <= end && end <= length as i64) {
            return Err(fault(format!("{start} to {end} is not within a length of {length}")));
        }
        Ok(start as usize..end as usize)
    }

    fn slice(&mut self, sequence: Val, span: Range<usize>) -> Flow {
        let part = match sequence.data {
            Data::Text(text) => self.new_text(self.heap.text(text)[span].to_vec())?,
            _ => self.new_list(self.items(sequence)?[span].into())?,
        };
        Ok(sequence.with(part.data))
    }

    /// The parts one after another, with the type of `like`.
    pub fn concatenate(&mut self, like: Val, parts: &[Val]) -> Flow {
        let length = parts.iter().map(|&part| self.length(part)).sum::<Flow<usize>>()?;
        self.afford_sequence(like, length)?;
        let whole = if let Data::Text(_) = like.data {
            let mut bytes = Vec::with_capacity(length);
            parts.iter().try_for_each(|&part| self.text(part).map(|it| bytes.extend(it)))?;
            self.new_text(bytes)?
        } else {
            let mut items = Values::with_capacity(length);
            parts
                .iter()
                .try_for_each(|&part| self.items(part).map(|it| items.extend_from_slice(it)))?;
            self.new_list(items)?
        };
        Ok(like.with(whole.data))
    }

    fn afford_sequence(&self, like: Val, length: usize) -> Flow<()> {
        let size = if let Data::Text(_) = like.data { 1 } else { size_of::<Val>() };
        self.afford(length.saturating_mul(size))
    }

    fn repeat(&mut self, sequence: Val, count: i64) -> Flow {
        let count = if self.length(sequence)? == 0 { 0 } else { count.max(0) as usize };
        self.afford_sequence(sequence, self.length(sequence)?.saturating_mul(count))?;
        let repeated = match sequence.data {
            Data::Text(text) => self.new_text(self.heap.text(text).repeat(count))?,
            _ => self.new_list(self.items(sequence)?.repeat(count).into())?,
        };
        Ok(sequence.with(repeated.data))
    }

    fn join(&mut self, parts: Val, separator: Val) -> Flow {
        self.spend(self.items(parts)?.len())?;
        let parts = self.items(parts)?.iter().flat_map(|&part| [separator, part]).skip(1);
        self.concatenate(separator, &parts.collect::<Vec<_>>())
    }

    /// How many ints there are from `start` up to, but without, `end`.
    pub fn range_length(&mut self, start: Val, end: Val) -> Flow<usize> {
        self.int(start)?;
        let length = self.binary(Binary::Subtract, end, start)?;
        Ok(self.small_int(length)?.max(0) as usize)
    }

    fn range(&mut self, start: Val, end: Val) -> Flow {
        let length = self.range_length(start, end)?;
        self.afford(length.saturating_mul(size_of::<Val>()))?;
        let nth = |index: usize| self.binary(Binary::Add, start, index.into());
        let items = (0..length).map(nth).collect::<Flow<_>>()?;
        self.new_list(items)
    }

    fn splice(&mut self, list: Val, span: Range<usize>, items: Val) -> Flow {
        let (record, items) = (self.record(list)?, Values::from(self.items(items)?));
        self.reserve(items.len().saturating_sub(span.len()) * size_of::<Val>())?;
        let moved = if items.len() == span.len() { 0 } else { self.length(list)? - span.end };
        self.spend_on_bytes((moved + items.len()) * size_of::<Val>())?;
        let held = &mut self.heap.change(record).items;
        if items.len() == span.len() {
            held[span].copy_from_slice(&items);
        } else {
            held.drain(span.clone());
            held.insert_from_slice(span.start, &items);
        }
        Ok(list)
    }

    pub fn match_text(&mut self, text: Val, pattern: PatternId) -> Flow {
        self.spend(self.text(text)?.len() / 16)?;
        let Some(groups) = self.spec[pattern].captures(self.text(text)?) else {
            return Ok(Val::NULL);
        };
        self.afford(groups.iter().map(|group| group.len()).sum())?;
        let groups: Vec<_> = groups.into_iter().map(<[u8]>::to_vec).collect();
        let groups = groups.into_iter().map(|group| self.new_text(group)).collect::<Flow<_>>()?;
        self.new_list(groups)
    }

    fn find_text(&mut self, text: Val, part: Val, from: Val) -> Flow {
        let rest = self.span(text, from, self.length(text)?.into())?;
        let found = memchr::memmem::find(&self.text(text)?[rest.clone()], self.text(part)?);
        self.spend_on_bytes(found.unwrap_or(rest.len()) + self.length(part)?)?;
        Ok(found.map_or(Val::NULL, |offset| (rest.start + offset).into()))
    }

    /// Null unless the text is UTF-8, in which a surrogate may stand as WTF-8 has it.
    fn decode(&mut self, text: Val, push: fn(u32, &mut Vec<u32>)) -> Flow {
        self.afford(self.text(text)?.len() * size_of::<Val>() / 4)?;
        self.spend(self.text(text)?.len() / 16)?;
        let (mut rest, mut numbers) = (self.text(text)?, Vec::new());
        while let Some(chunk) = rest.utf8_chunks().next() {
            chunk.valid().chars().for_each(|character| push(character.into(), &mut numbers));
            rest = match rest[chunk.valid().len()..] {
                [] => break,
                [0xed, high @ 0xa0..=0xbf, low @ 0x80..=0xbf, ..] => {
                    numbers.push(0xd000 | u32::from(high & 0x3f) << 6 | u32::from(low & 0x3f));
                    &rest[chunk.valid().len() + 3..]
                }
                _ => return Ok(Val::NULL),
            };
        }
        self.afford(numbers.len() * size_of::<Val>())?;
        self.new_list(numbers.into_iter().map(|number| i64::from(number).into()).collect())
    }

    fn encode(&mut self, numbers: Val, largest: u32, push: fn(u32, &mut Vec<u8>)) -> Flow {
        self.spend(self.items(numbers)?.len() / 16)?;
        let mut bytes = Vec::new();
        for &number in self.items(numbers)? {
            let number = self.small_int(number)?;
            let fitting = u32::try_from(number).ok().filter(|&it| it <= largest);
            let too_large = || fault(format!("{number} is not 0 to {largest}"));
            push(fitting.ok_or_else(too_large)?, &mut bytes);
        }
        self.new_text(bytes)
    }
}

fn push_units(point: u32, units: &mut Vec<u32>) {
    match point.checked_sub(FIRST_WIDE_POINT) {
        Some(beyond) => units.extend([0xd800 + (beyond >> 10), 0xdc00 + (beyond & 0x3ff)]),
        None => units.push(point),
    }
}

fn push_point(point: u32, bytes: &mut Vec<u8>) {
    match char::from_u32(point) {
        Some(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        None => bytes.extend([0xed, 0x80 | (point >> 6 & 0x3f) as u8, 0x80 | (point & 0x3f) as u8]),
    }
}
