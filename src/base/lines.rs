//! Reading a stream a line at a time, in bounded memory.

use std::io::{self, BufRead, Read};

use super::limits::WIRE_LINE_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Line {
    /// The buffer holds the line, without its `\n`.
    Whole,
    /// The buffer holds only the start of the line; [`BufRead::skip_until`] drops the rest.
    TooLong,
    EndOfInput,
}

/// Replaces the contents of `buffer` with the next line.
pub(crate) fn read_line(input: &mut impl BufRead, buffer: &mut Vec<u8>) -> io::Result<Line> {
    buffer.clear();
    if input.take(WIRE_LINE_BYTES as u64 + 1).read_until(b'\n', buffer)? == 0 {
        return Ok(Line::EndOfInput);
    }
    buffer.pop_if(|last| *last == b'\n');
    Ok(if buffer.len() > WIRE_LINE_BYTES { Line::TooLong } else { Line::Whole })
}
