//! Splits the output of a filled template into answers.
//!
//! Each is what the case printed, the mark, a response and a newline. A string in the response may
//! stand raw between two quotes.

use crate::harness::adapter::Words;

/// One case's part of the output.
#[derive(Debug, PartialEq)]
pub(super) struct Marked {
    pub printed: String,
    /// The response, as plain JSON.
    pub json: Vec<u8>,
}

pub(super) struct Splitter<'w> {
    words: &'w Words,
    /// The mark is known not to start before this.
    searched: usize,
}

impl<'w> Splitter<'w> {
    pub fn new(words: &'w Words) -> Self {
        Self { words, searched: 0 }
    }

    /// Takes the first answer off `output`, if all of it is there.
    pub fn take(&mut self, output: &mut Vec<u8>) -> Option<Marked> {
        let (mark, quote) = (self.words.mark.as_bytes(), self.words.quote.as_bytes());
        let Some(distance) = find(&output[self.searched..], mark) else {
            self.searched = output.len().saturating_sub(mark.len());
            return None;
        };
        self.searched += distance;
        if !output.ends_with(b"\n") && !output[self.searched..].contains(&b'\n') {
            return None;
        }
        let (mut rest, mut json) = (&output[self.searched + mark.len()..], Vec::new());
        loop {
            let line = &rest[..rest.iter().position(|&byte| byte == b'\n')?];
            let Some(opening) = find(line, quote) else {
                json.extend(line);
                rest = &rest[line.len() + 1..];
                break;
            };
            json.extend(&line[..opening]);
            rest = &rest[opening + quote.len()..];
            let raw = &rest[..find(rest, quote)?];
            push_string(&mut json, raw);
            rest = &rest[raw.len() + quote.len()..];
        }
        let printed = String::from_utf8_lossy(&output[..self.searched]).into_owned();
        output.drain(..output.len() - rest.len());
        self.searched = 0;
        Some(Marked { printed, json })
    }
}

fn find(bytes: &[u8], word: &[u8]) -> Option<usize> {
    bytes.windows(word.len()).position(|window| window.first() == word.first() && window == word)
}

/// A `value` that is not UTF-8 becomes the protocol's `hex`.
fn push_string(json: &mut Vec<u8>, raw: &[u8]) {
    let before_key = json.trim_ascii_end().strip_suffix(br#""value":"#).map(<[u8]>::len);
    match before_key.filter(|_| str::from_utf8(raw).is_err()) {
        Some(length) => {
            json.truncate(length);
            json.extend(format!(r#""hex":"{}""#, hex::encode(raw)).as_bytes());
        }
        None => {
            // Writing to memory cannot fail.
            let _ = serde_json::to_writer(json, &String::from_utf8_lossy(raw));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_taken_only_when_whole_however_the_output_is_cut() {
        let words = Words { unique: "U".into(), mark: "MARK".into(), quote: "QQ".into() };
        let whole = b"a\nbMARK{\"m\":QQ\"\n\\QQ,\"value\": QQ\xffQQ}\n";
        let (mut splitter, mut output) = (Splitter::new(&words), Vec::new());
        for &byte in whole {
            assert_eq!(splitter.take(&mut output), None);
            output.push(byte);
        }
        output.extend(b"next");
        let json = br#"{"m":"\"\n\\","hex":"ff"}"#.to_vec();
        assert_eq!(splitter.take(&mut output), Some(Marked { printed: "a\nb".into(), json }));
        assert_eq!(output, b"next");
    }
}
