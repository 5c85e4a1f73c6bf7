//! Cuts the text of a `grid` or of `rows` into words that remember their place.

use super::file::{Loaded, Text};
use crate::base::error::Result;
use crate::spec::{Origin, Spec};

#[derive(Clone, Debug)]
pub(super) struct Word<'f> {
    pub text: &'f str,
    pub origin: Origin,
}

impl<'f> Word<'f> {
    pub fn whole(file: &Loaded, text: &'f Text) -> Self {
        Self { text: text.get_ref(), origin: file.origin(text.span()) }
    }
}

/// The words of each line that has any. Double quotes hold a word that has blanks in it.
pub(super) fn lines<'f>(spec: &Spec, file: &Loaded, block: &'f Text) -> Result<Vec<Vec<Word<'f>>>> {
    let text = block.get_ref().as_str();
    // With escapes in the block, its text is not in the file as it is, and words point at the
    // block.
    let written =
        spec.sources[file.index].text.get(block.span()).and_then(|written| written.find(text));
    let origin = |offset: usize, length: usize| {
        let start = written.map(|written| block.span().start + written + offset);
        file.origin(start.map_or(block.span(), |start| start..start + length))
    };
    let mut lines = Vec::new();
    let mut line_end = 0;
    for line in text.split_inclusive('\n') {
        line_end += line.len();
        let mut words = Vec::new();
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let offset = line_end - rest.len();
            let (word, after) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"').ok_or_else(|| {
                    spec.error(&origin(offset, 1), "this quote is not closed on its line")
                })?,
                None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
            };
            words.push(Word { text: word, origin: origin(offset, word.len()) });
            rest = after.trim_start();
        }
        lines.extend(Some(words).filter(|words| !words.is_empty()));
    }
    Ok(lines)
}
