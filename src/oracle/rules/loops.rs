//! `[… for x in …]`, `find`, `any` and `fold`.

use super::Frame;
use crate::oracle::state::{Flow, Machine, Val, Values};
use crate::spec::code::{Arm, Binary, Loop, Node, Term};
use crate::spec::{Kernel, SequenceOperation};

/// What a loop goes through. Only a sequence is ever held whole.
enum Source {
    /// Each is evaluated when the loop reaches it.
    Operands,
    Range {
        start: Val,
        length: usize,
    },
    /// The loop follows changes to it.
    Sequence(Val),
}

struct Turns {
    source: Source,
    taken: usize,
}

impl<'p> Machine<'p> {
    pub(super) fn each(
        &mut self,
        head: &'p Loop,
        item: &'p Node,
        frame: &mut Frame<'_, 'p>,
    ) -> Flow {
        let (mut turns, mut items) = (self.begin(head, frame)?, Values::new());
        while self.advance(head, &mut turns, frame)? {
            items.push(self.node(item, frame)?);
            self.afford(size_of_val(&items[..]))?;
        }
        self.new_list(items)
    }

    pub(super) fn find(
        &mut self,
        head: &'p Loop,
        arms: &'p [Arm; 2],
        frame: &mut Frame<'_, 'p>,
    ) -> Flow {
        let mut turns = self.begin(head, frame)?;
        let is_found = self.advance(head, &mut turns, frame)?;
        self.arm(&arms[usize::from(!is_found)], frame)
    }

    pub(super) fn fold(
        &mut self,
        head: &'p Loop,
        total: usize,
        [first, next]: &'p [Node; 2],
        frame: &mut Frame<'_, 'p>,
    ) -> Flow {
        let mut value = self.node(first, frame)?;
        let mut turns = self.begin(head, frame)?;
        while self.advance(head, &mut turns, frame)? {
            self.stack[frame.base + total] = value;
            value = self.node(next, frame)?;
        }
        Ok(value)
    }

    fn begin(&mut self, head: &'p Loop, frame: &mut Frame<'_, 'p>) -> Flow<Turns> {
        let source = match &head.sequence.term {
            Term::Operands => Source::Operands,
            Term::Kernel(Kernel::Sequence(SequenceOperation::Range), ends) => {
                let (start, end) = (self.node(&ends[0], frame)?, self.node(&ends[1], frame)?);
                Source::Range { start, length: self.range_length(start, end)? }
            }
            _ => Source::Sequence(self.node(&head.sequence, frame)?),
        };
        Ok(Turns { source, taken: 0 })
    }

    /// Gives the loop's variable the next item that passes its test, and says whether there is one.
    fn advance(
        &mut self,
        head: &'p Loop,
        turns: &mut Turns,
        frame: &mut Frame<'_, 'p>,
    ) -> Flow<bool> {
        loop {
            let index = turns.taken;
            let item = match turns.source {
                Source::Operands if index < frame.call()?.count() => {
                    Some(self.operand(frame.call()?, index)?)
                }
                Source::Range { start, length } if index < length => {
                    Some(self.binary(Binary::Add, start, index.into())?)
                }
                Source::Sequence(sequence) => self.item(sequence, index)?,
                _ => None,
            };
            let Some(item) = item else { return Ok(false) };
            self.spend(1)?;
            turns.taken += 1;
            self.stack[frame.base + head.local] = item;
            if head.test.as_ref().map_or(Ok(true), |test| self.test(test, frame))? {
                return Ok(true);
            }
        }
    }
}
