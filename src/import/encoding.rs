//! Decodes a document however it was saved, and undoes one wrong decoding in its past.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::Note;
use super::document::refuse_binary;
use crate::base::error::Result;
use crate::base::source::{Source, detect_encoding, with_unix_line_ends};

/// `legacy` is the encoding of a text that is neither UTF-8 nor UTF-16, if the user names it.
pub(super) fn decode(
    path: &str,
    bytes: &[u8],
    legacy: Option<&'static Encoding>,
) -> Result<(Source, Vec<Note>)> {
    let mut notes = Vec::new();
    let mut source = match (detect_encoding(bytes), str::from_utf8(bytes), legacy) {
        ((_, 0), Err(_), Some(legacy)) => {
            Source::new(path, with_unix_line_ends(legacy.decode_without_bom_handling(bytes).0))
        }
        ((encoding, 0), Err(fault), None) if encoding == UTF_8 => {
            let (text, name) = decode_legacy(bytes);
            let before = String::from_utf8_lossy(&bytes[..fault.valid_up_to()]);
            let line = with_unix_line_ends(before).split('\n').count();
            notes.push(Note::new(
                line,
                format!("the text is not UTF-8, and is read as {name}; `--encoding` names another"),
            ));
            Source::new(path, with_unix_line_ends(text.into()))
        }
        _ => Source::decode(path, bytes)?,
    };
    if source.text.contains('\0') {
        return Err(refuse_binary(path, bytes));
    }
    source.text = repair(&source.text, &mut notes);
    Ok((source, notes))
}

/// By the `charset` that a web page declares, or else as Windows-1252 wherever it is not UTF-8.
fn decode_legacy(bytes: &[u8]) -> (String, &'static str) {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
    let declared = start.split_once("charset=").and_then(|(_, rest)| {
        let label =
            rest.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()?;
        Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
    });
    if let Some(encoding) = declared.filter(|&encoding| encoding != UTF_8) {
        return (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding.name());
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    (text, "Windows-1252")
}

/// A run of characters whose Windows-1252 bytes begin a UTF-8 sequence.
struct Garbled {
    length: usize,
    /// `None` if the sequence lacks a byte: five bytes have no character, and tools drop them.
    meant: Option<char>,
}

fn garbled(text: &[char]) -> Option<Garbled> {
    let lead = u8::try_from(*text.first()?).ok()?;
    let wanted = match lead {
        // A multiplication sign before a no-break space is likelier than a garbled Hebrew letter.
        0xd7 => return None,
        0xc2..=0xdf => 2,
        0xe0..=0xef => 3,
        0xf0..=0xf4 => 4,
        _ => return None,
    };
    let continuation = |character: &char| match *WINDOWS_1252.encode(&character.to_string()).0 {
        [byte @ 0x80..=0xbf] => Some(byte),
        _ => None,
    };
    let rest = text[1..].iter().take(wanted - 1).map_while(continuation);
    let bytes: Vec<u8> = std::iter::once(lead).chain(rest).collect();
    let meant = str::from_utf8(&bytes).ok().and_then(|text| text.chars().next());
    (bytes.len() > 1).then_some(Garbled { length: bytes.len(), meant })
}

/// Restores text that was UTF-8 and was once read as Windows-1252.
fn repair(text: &str, notes: &mut Vec<Note>) -> String {
    const CAUSE: &str = "UTF-8 that was read as Windows-1252";
    if text.is_ascii() {
        return text.to_owned();
    }
    let characters: Vec<char> = text.chars().collect();
    // An accented letter may well stand before a quote or a dash, but these runs are no accident.
    let is_proof = |at: usize| {
        garbled(&characters[at..]).is_some_and(|run| {
            matches!(characters[at], 'Â' | 'Ã' | 'Î' | 'Ð' | 'â' | 'ð')
                || (run.length > 2 && characters[at] != 'é' && run.meant.is_some())
        })
    };
    if !(0..characters.len()).any(is_proof) {
        return text.to_owned();
    }
    let (mut repaired, mut lines) = (String::new(), Vec::new());
    let (mut rest, mut line) = (&characters[..], 1);
    while let Some(&first) = rest.first() {
        let run = garbled(rest);
        let (taken, after) = rest.split_at(run.as_ref().map_or(1, |run| run.length));
        match run.map(|run| run.meant) {
            Some(Some(meant)) => {
                repaired.push(meant);
                lines.push(line);
            }
            Some(None) => {
                repaired.extend(taken);
                let shown = String::from_iter(taken);
                let message = format!("`{shown}` is {CAUSE}; a byte is lost, so it stays as it is");
                notes.push(Note::new(line, message));
            }
            None => repaired.push(first),
        }
        line += usize::from(first == '\n');
        rest = after;
    }
    if let (Some(&first), Some(last)) = (lines.first(), lines.last()) {
        let count = lines.len();
        let message =
            format!("the text is {CAUSE}; characters repaired up to line {last}: {count}");
        notes.push(Note::new(first, message));
    }
    repaired.trim_start_matches('\u{feff}').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_accents_are_left_alone() {
        let text = "«\u{a0}carré\u{a0}» “CAFÉ” 2\u{a0}×\u{a0}3";
        let mut notes = Vec::new();
        assert_eq!(repair(text, &mut notes), text);
        assert_eq!(notes, []);
    }
}
