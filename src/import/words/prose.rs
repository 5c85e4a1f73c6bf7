//! Cuts prose into sentences, and tells what a sentence is about from what it only mentions.

use super::is_among;
use super::mentions::in_prose;

pub(in crate::import) fn sentences(paragraph: &str) -> Vec<&str> {
    let (mut sentences, mut start, mut in_code) = (Vec::new(), 0, false);
    for (at, mark) in paragraph.match_indices(['`', '.']) {
        in_code ^= mark == "`";
        let mut after = paragraph[at + 1..].chars();
        let ends = after.next().is_some_and(char::is_whitespace)
            && !after.next().is_some_and(char::is_lowercase);
        if mark == "." && !in_code && ends {
            sentences.push(paragraph[start..=at].trim());
            start = at + 1;
        }
    }
    sentences.push(paragraph[start..].trim());
    sentences
}

/// A sentence without the aside that it begins or ends with, as in "Unlike `+`, …" and
/// "…, which `==` compares".
pub(in crate::import) fn main_clause(sentence: &str) -> &str {
    const ASIDES: &str = "which whose unlike like whereas while but although because since unless \
                          except instead rather see than not no never similar such same versus vs";
    let opens_aside =
        ["Unlike ", "Like ", "As with ", "Whereas ", "While ", "Although ", "In contrast "];
    let sentence = match sentence.split_once(", ") {
        Some((_, rest)) if opens_aside.iter().any(|start| sentence.starts_with(start)) => rest,
        _ if sentence.starts_with("See ") => return "",
        _ => sentence,
    };
    let words: Vec<_> = sentence.split_inclusive(char::is_whitespace).collect();
    let word = |at: usize| words.get(at).map_or("", |word| word.trim().trim_matches(['(', ',']));
    let is_aside = |&at: &usize| match word(at) {
        "than" => !is_among("less greater", word(at - 1)),
        "not" => !word(at + 1).starts_with("equal"),
        "such" | "same" => word(at + 1) == "as",
        _ if words[at - 1].trim_end().ends_with(';') => true,
        own => own.starts_with(char::is_lowercase) && is_among(ASIDES, own),
    };
    let Some(end) = (1..words.len()).find(is_aside) else { return sentence };
    let clause = &sentence[..words[..end].iter().map(|word| word.len()).sum()];
    // In "`+` does not work", the denial takes in what stands before it.
    let is_denied = is_among("not never", word(end)) && is_among("do does can will", word(end - 1));
    if is_denied { clause.rsplit_once(", ").map_or("", |(before, _)| before) } else { clause }
}

/// Whether a clause begins with an operator, as "The operator `&` joins" and "For `&`, …" do.
pub(in crate::import) fn is_subject(clause: &str) -> bool {
    const OPENERS: &str = "the operator operators binary unary infix prefix both for with an a";
    let mut words = clause.split_whitespace().skip_while(|word| is_among(OPENERS, word));
    let opening = words.by_ref().take(3).collect::<Vec<_>>();
    let is_named_first = opening.get(1).is_some_and(|word| word.starts_with("operator"));
    let length = if is_named_first || opening.first().is_some_and(|word| word.starts_with('`')) {
        3
    } else {
        1
    };
    !in_prose(&opening[..length.min(opening.len())].join(" ")).is_empty()
}
