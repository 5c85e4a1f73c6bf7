//! Small helpers for text that people read.

use std::borrow::Cow;
use std::hash::Hasher;

/// Escapes whatever a terminal would obey or hide, line breaks included.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_unprintable(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}

/// Like [`printable`], but keeps the line breaks.
pub(crate) fn printable_lines(text: &str) -> String {
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    lines.join("\n")
}

/// Control characters, and those that reorder or break the line around them.
pub(crate) fn is_unprintable(character: char) -> bool {
    let moves_text = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || moves_text || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// Cuts `text` to `most` characters, marking the cut.
pub(crate) fn abridged(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((cut, _)) => Cow::Owned(format!("{}…", &text[..cut])),
        None => Cow::Borrowed(text),
    }
}

/// A hint for a name that is not among `valid`: all of a short list, else the nearest few.
pub(crate) fn nearest<S: AsRef<str>>(name: &str, valid: impl IntoIterator<Item = S>) -> String {
    const LISTED_WHOLE: usize = 12;
    let mut valid: Vec<String> = valid.into_iter().map(|v| v.as_ref().to_owned()).collect();
    let name = abridged(name, 64).to_lowercase();
    let likeness = |other: &str| strsim::jaro_winkler(&name, &other.to_lowercase());
    valid.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)).then_with(|| a.cmp(b)));
    valid.dedup();
    match valid.first() {
        None => "there are none to choose from".to_owned(),
        Some(_) if valid.len() > LISTED_WHOLE => format!("the nearest are {}", quoted(&valid[..4])),
        Some(best) if valid.len() > 1 && likeness(best) > 0.8 => {
            format!("did you mean `{best}`? The others are {}", quoted(&valid[1..]))
        }
        Some(_) => format!("choose from {}", quoted(&valid)),
    }
}

/// The names in backticks, with commas between.
pub(crate) fn quoted<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    names.join(", ")
}

/// A hash that is the same on every machine and in every release: ids and shards depend on it.
pub(crate) fn stable_hash(text: &str) -> u64 {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    // FNV's low bits are weak, and callers take remainders.
    let hash = hasher.finish();
    (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_visible() {
        assert_eq!(printable("a\r\x1b[2J\u{202e}é"), "a\\r\\u{1b}[2J\\u{202e}é");
        assert_eq!(printable_lines("a\r\nb"), "a\\r\nb");
    }

    #[test]
    fn a_near_miss_is_suggested_first() {
        assert!(nearest("nekko", ["mu", "neko", "n"]).starts_with("did you mean `neko`?"));
    }

    #[test]
    fn the_hash_never_changes() {
        assert_eq!(stable_hash("opspec"), 8_692_952_029_298_731_118);
    }
}
