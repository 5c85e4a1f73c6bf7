//! What documents call operators and types.

mod call;
pub(super) mod labels;
pub(super) mod lexicon;
pub(super) mod mentions;
pub(super) mod prose;
pub(super) mod signature;
pub(super) mod uses;

/// The runs of letters and digits in `text`, in lower case.
pub(super) fn words(text: &str) -> Vec<String> {
    let runs = text.split(|c: char| !c.is_alphanumeric()).filter(|run| !run.is_empty());
    runs.map(str::to_lowercase).collect()
}

/// Whether `word` is in a list that has blanks between its entries, in any case.
pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| entry.eq_ignore_ascii_case(word))
}

/// Whether a word of `text` is in such a list.
pub(super) fn has_any(text: &str, list: &str) -> bool {
    words(text).iter().any(|word| is_among(list, word))
}
