//! Reading a stream some lines at a time, in bounded memory.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use memchr::memchr;

use super::limits::WIRE_LINE_BYTES;

const MOST_LINES: usize = 64;

/// The lines of a stream. It waits only for the first of each batch, since the writer of that line
/// may wait for an answer.
pub(crate) struct Batches<R> {
    input: BufReader<R>,
    lines_read: usize,
}

pub(crate) struct Batch {
    first_number: usize,
    bytes: Vec<u8>,
    /// `None` for a line that is over the limit.
    spans: Vec<Option<Range<usize>>>,
}

impl<R: Read> Batches<R> {
    pub fn new(input: R) -> Self {
        Self { input: BufReader::with_capacity(1 << 18, input), lines_read: 0 }
    }

    fn read_batch(&mut self) -> io::Result<Option<Batch>> {
        let mut batch =
            Batch { first_number: self.lines_read + 1, bytes: Vec::new(), spans: Vec::new() };
        while self.add_line(&mut batch)? {
            self.lines_read += 1;
            if batch.is_full() || memchr(b'\n', self.input.buffer()).is_none() {
                break;
            }
        }
        Ok((!batch.spans.is_empty()).then_some(batch))
    }

    /// Says whether there was one.
    fn add_line(&mut self, Batch { bytes, spans, .. }: &mut Batch) -> io::Result<bool> {
        let start = bytes.len();
        if self.input.by_ref().take(WIRE_LINE_BYTES as u64 + 1).read_until(b'\n', bytes)? == 0 {
            return Ok(false);
        }
        bytes.pop_if(|last| *last == b'\n');
        let is_too_long = bytes.len() - start > WIRE_LINE_BYTES;
        if is_too_long {
            bytes.truncate(start);
            self.input.skip_until(b'\n')?;
        }
        spans.push((!is_too_long).then_some(start..bytes.len()));
        Ok(true)
    }
}

impl<R: Read> Iterator for Batches<R> {
    type Item = io::Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_batch().transpose()
    }
}

impl Batch {
    pub fn is_full(&self) -> bool {
        self.spans.len() == MOST_LINES
    }

    /// Each line's number, and its bytes without the `\n` unless it is over the limit.
    pub fn lines(&self) -> impl Iterator<Item = (usize, Option<&[u8]>)> {
        let lines = self.spans.iter().map(|span| span.clone().map(|span| &self.bytes[span]));
        (self.first_number..).zip(lines)
    }
}
