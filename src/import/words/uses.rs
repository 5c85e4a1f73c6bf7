//! Reads the operators that one cell of a precedence table lists, and where their operands stand.

use super::labels::{Types, is_placeholder, without_footnotes};
use super::lexicon::{Fixity, is_keyword, is_symbol};
use super::mentions::listed;
use super::{is_among, words};

/// Longer cells are prose.
const LONGEST: usize = 600;

#[derive(Default)]
pub(in crate::import) struct Listing {
    /// Each operator, with its fixity where the cell shows or tells it.
    pub uses: Vec<(String, Option<Fixity>)>,
    pub unread: Vec<String>,
}

/// How a line is set, which tells what a word in it is.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    /// As code: an operator.
    Code,
    /// As text, in a column that has code elsewhere: an explanation, unless it is a keyword.
    Prose,
    /// As text, like all its column: either.
    Plain,
}

/// `text` has backticks around code. In a column that `has_code`, words outside it only explain.
pub(in crate::import) fn in_cell(text: &str, has_code: bool) -> Listing {
    let mut listing = Listing::default();
    if text.len() > LONGEST {
        listing.unread.push(text.to_owned());
        return listing;
    }
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let whole_line = told_fixity(line);
        let line = without_remarks(line.trim());
        let setting = match (line.contains('`'), has_code) {
            (true, _) => Setting::Code,
            (false, true) => Setting::Prose,
            (false, false) => Setting::Plain,
        };
        let (line, gloss) =
            if setting == Setting::Code { (line, None) } else { without_gloss(&line) };
        listing.unread.extend(gloss);
        for phrase in phrases(&line) {
            let told = told_fixity(&phrase).or(whole_line);
            let chunks: Vec<_> =
                phrase.split_whitespace().filter(|word| !is_hint(word)).map(unquoted).collect();
            let chunks = match chunks[..] {
                [open, "..." | "…", close] | [open @ "?", _, close @ ":"] => vec![open, close],
                _ => chunks,
            };
            let Some(uses) = read_phrase(&chunks, setting) else {
                listing.unread.push(phrase);
                continue;
            };
            let uses = uses.into_iter().map(|(symbol, shown)| {
                let told = told.filter(|told| told.suits(&symbol));
                (symbol, shown.or(told))
            });
            listing.uses.extend(uses);
        }
    }
    if listing.uses.is_empty() && !text.trim().is_empty() {
        listing.unread = vec![text.to_owned()];
    }
    listing.join_halves();
    listing
}

impl Listing {
    /// `?` `:` and `[` `]` are one operator each.
    fn join_halves(&mut self) {
        self.uses.dedup_by(|(second, _), (first, fixity)| {
            let whole = format!("{first} {second}");
            let joins = ["? :", "[ ]", "( )", "{ }", "if else"].contains(&whole.as_str());
            if joins {
                *fixity = None;
                *first = if whole == "if else" { whole } else { whole.replace(' ', "") };
            }
            joins
        });
    }
}

/// The fixity that a text names, if it names only one.
pub(in crate::import) fn told_fixity(text: &str) -> Option<Fixity> {
    let words = words(&text.to_lowercase().replace("post fix", "postfix"));
    let has = |list| words.iter().any(|word| is_among(list, word));
    match (has("prefix"), has("postfix suffix"), has("unary monadic"), has("binary infix dyadic")) {
        (false, false, false, true) => Some(Fixity::Infix),
        (false, true, _, false) => Some(Fixity::Postfix),
        (true, false, _, false) | (false, false, true, false) => Some(Fixity::Prefix),
        _ => None,
    }
}

fn is_hint(word: &str) -> bool {
    let word = word.trim_matches(['(', ')', ':']);
    is_among("unary binary prefix postfix infix ternary operator operators etc.", word)
}

/// A line without its remarks in brackets, but for those that tell a fixity. In `Sum (+)`, the
/// brackets hold the operator instead.
fn without_remarks(line: &str) -> String {
    let mut in_code = false;
    let (mut kept, mut opened) = (String::new(), None);
    for character in line.chars() {
        in_code ^= character == '`';
        kept.push(character);
        match (character, opened) {
            ('(', None) if !in_code && !kept[..kept.len() - 1].ends_with(char::is_alphanumeric) => {
                opened = Some(kept.len());
            }
            (')', Some(start)) if !in_code => {
                let (before, inner) = (&kept[..start - 1], &kept[start..kept.len() - 1]);
                let has_operator =
                    |text: &str| text.contains(|c| c == '`' || is_sign(c) && c != ',');
                if before.contains(char::is_alphabetic)
                    && !has_operator(before)
                    && has_operator(inner)
                {
                    return inner.to_owned();
                } else if is_symbol(inner) && before.trim_end().ends_with(char::is_alphabetic) {
                    kept = format!("{before}, {inner}");
                } else if inner.contains(char::is_alphanumeric) && !is_hint(inner) {
                    kept.truncate(start - 1);
                }
                opened = None;
            }
            _ => {}
        }
    }
    kept
}

/// Parts a line such as `Sums: + -` or `* / products` into its operators and the other words.
fn without_gloss(line: &str) -> (String, Option<String>) {
    let chunks: Vec<_> = line.split_whitespace().map(without_footnotes).collect();
    let word = |at: usize| chunks[at].trim_end_matches([',', ':', '.']);
    let signs = || (0..chunks.len()).filter(|&at| !is_word(word(at)));
    let (Some(first), Some(last)) = (signs().next(), signs().next_back()) else {
        return (chunks.join(" "), None);
    };
    let is_kept =
        |&at: &usize| is_operator_word(word(at)) || is_placeholder(word(at)) || is_hint(word(at));
    let explains = |at: usize| {
        let is_listed =
            chunks[at].ends_with(',') && at < first || at > 0 && chunks[at - 1].ends_with(',');
        !is_kept(&at) && !is_operand(word(at)) && !is_listed
    };
    let start = if (0..first).any(explains) { first } else { 0 };
    let tail = last + 1..chunks.len();
    let end = if tail.clone().any(explains) {
        tail.start + tail.take_while(is_kept).count()
    } else {
        tail.end
    };
    let gloss = [&chunks[..start], &chunks[end..]].concat().join(" ");
    let is_mark = gloss.is_empty() || is_among("highest lowest", &gloss) || gloss.ends_with(':');
    (chunks[start..end].join(" "), (!is_mark).then_some(gloss))
}

fn unquoted(chunk: &str) -> &str {
    let inner = chunk.strip_prefix(['\'', '"']).and_then(|rest| rest.strip_suffix(['\'', '"']));
    inner.filter(|inner| !inner.is_empty()).unwrap_or(chunk)
}

/// Cuts a line at its commas and between neighbouring pieces of code. Where code holds the
/// operators, all else is dropped that is neither an operand nor a hint.
fn phrases(line: &str) -> Vec<String> {
    let pieces: Vec<_> = line.split('`').collect();
    let code_has_operators = pieces.iter().skip(1).step_by(2).any(|code| !is_placeholder(code));
    let is_example = pieces.iter().step_by(2).any(|piece| {
        let outside = words(&without_marks(piece));
        let mut outside = outside.iter().filter(|word| !is_among("and or", word));
        outside.next().is_some_and(|word| is_operand(word)) && outside.next().is_none()
    });
    let mut text = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        if index % 2 == 1 || !code_has_operators {
            text += &split_at_commas(without_footnotes(piece).trim_start_matches('\u{a0}'));
            text += if piece.ends_with(' ') { " " } else { "" };
            continue;
        }
        let outside = words(&without_marks(piece));
        let has_operand = is_example && (1..=2).contains(&outside.len());
        let hints: Vec<_> = outside.iter().filter(|word| is_hint(word)).cloned().collect();
        text += &match () {
            () if has_operand => format!(" {} ", split_at_commas(piece)),
            () if piece.trim_start().starts_with('(') => format!(" {}\n", hints.join(" ")),
            () => format!("\n{} ", hints.join(" ")),
        };
    }
    let phrases = text.lines().filter(|phrase| !phrase.split_whitespace().all(is_hint));
    let with_and_without = |phrase: &str| match phrase.to_ascii_lowercase().find("[not]") {
        Some(at) => {
            let (before, not, after) = (&phrase[..at], &phrase[at + 1..at + 4], &phrase[at + 5..]);
            vec![format!("{before}{after}"), format!("{before}{not}{after}")]
        }
        None => vec![phrase.trim().to_owned()],
    };
    phrases.flat_map(with_and_without).collect()
}

/// Without footnotes such as `[a]` and `[note 1]`.
fn without_marks(text: &str) -> String {
    text.split('[').map(|part| part.split_once(']').map_or(part, |(_, after)| after)).collect()
}

/// Turns each comma that separates into a line break. One on its own is an operator.
fn split_at_commas(text: &str) -> String {
    if text.trim() == "," {
        return text.to_owned();
    }
    let mut depth = 0_usize;
    let separate = |character| {
        depth += usize::from("([{".contains(character));
        depth = depth.saturating_sub(usize::from(")]}".contains(character)));
        if character == ',' && depth == 0 { '\n' } else { character }
    };
    text.chars().map(separate).collect()
}

type Uses = Vec<(String, Option<Fixity>)>;

/// A list such as `+ - not in` or `a++ -b`, or one example such as `a + b`.
fn read_phrase(chunks: &[&str], setting: Setting) -> Option<Uses> {
    let has_signs = chunks.iter().any(|chunk| !is_word(chunk));
    let has_placeholder = chunks.iter().any(|chunk| is_placeholder(chunk));
    let is_test = chunks.iter().any(|chunk| chunk.eq_ignore_ascii_case("is"));
    if has_placeholder || !is_test && chunks.iter().any(|chunk| is_operand(chunk)) {
        // "Array indexing" is no example, though "array" could be an operand.
        let is_title = |symbol: &str| {
            !has_signs
                && !symbol.split(' ').any(is_operator_word)
                && (setting == Setting::Prose || !has_placeholder)
        };
        let found = example(&chunks.join(" ")).filter(|(symbol, _)| !is_title(symbol));
        return found.map(|found| vec![found]);
    }

    let is_known = |chunk: &&str| !is_word(chunk) || is_operator_word(chunk);
    if setting == Setting::Code && chunks.len() == 2 && !chunks.iter().any(is_known) {
        return Some(vec![(chunks.join(" "), None)]);
    }
    let is_operator = |chunk: &&str| match setting {
        _ if chunk.contains(char::is_numeric) || chunk.contains(['\'', '"']) => false,
        _ if !chunk.contains(char::is_alphabetic) => chunk.chars().count() <= 6,
        Setting::Code => true,
        _ if !is_word(chunk) => tokens(chunk).into_iter().any(is_operator_word),
        Setting::Plain if chunks.len() == 1 => {
            is_known(chunk) || chunk.starts_with(char::is_lowercase)
        }
        _ => is_known(chunk),
    };
    let mut uses = Uses::new();
    for run in chunks.chunk_by(|one, next| is_example(one) == is_example(next)) {
        if is_example(run[0]) {
            uses.extend(run.iter().map(|chunk| example(chunk)).collect::<Option<Uses>>()?);
        } else if run.iter().all(is_operator) {
            uses.extend(listed(run, false).into_iter().map(|found| (found.symbol, None)));
        } else {
            return None;
        }
    }
    Some(uses)
}

fn is_operator_word(word: &str) -> bool {
    is_keyword(word) || (word.len() > 1 && word == word.to_uppercase() && !is_placeholder(word))
}

/// Whether a chunk has an operand in it, as `a+b` has, and `!in` and `b-or` have not.
fn is_example(chunk: &str) -> bool {
    let (tokens, has_brackets) =
        (tokens(chunk), chunk.contains(['(', '[', '{']) && chunk.len() > 2);
    let has = |test: fn(&str) -> bool| tokens.iter().any(|token| test(token));
    !is_word(chunk) && (has_brackets || has(is_operand) && !has(is_keyword))
}

/// The operator that stands among operands, as in `-x`, `x as y`, `a[i]` and `a ? b : c`.
fn example(text: &str) -> Option<(String, Option<Fixity>)> {
    let tokens = tokens(text);
    let has_signs = tokens.iter().any(|token| !is_word(token));
    let is_hole = |token: &&str| {
        is_operand(token) && (has_signs || !is_among("null true false", token))
            || (has_signs && is_word(token) && !is_keyword(token))
    };
    let runs: Vec<_> = tokens.chunk_by(|one, next| !is_hole(one) && !is_hole(next)).collect();
    let shape: String = runs.iter().map(|run| if is_hole(&run[0]) { '_' } else { 'o' }).collect();
    let parts = runs.iter().filter(|run| !is_hole(&run[0])).map(|run| run.join(" "));
    let symbol = parts.collect::<Vec<_>>().join(" ").replace(['–', '−'], "-");
    if symbol.contains(['(', '[', '{']) {
        let brackets = symbol.replace([' ', '.', ',', '…'], "");
        let is_suffix = shape.starts_with('_')
            && Fixity::usual(tokens[0]).is_none()
            && is_among("[] ()", &brackets);
        return is_suffix.then_some((brackets, Some(Fixity::Infix)));
    }
    let fixity = match (shape.as_str(), symbol.to_lowercase().as_str()) {
        ("_o_o_", "? :") => return Some(("?:".to_owned(), Some(Fixity::Infix))),
        ("_o_o_", "if else") | ("_o_", _) => Fixity::Infix,
        ("o_", _) => Fixity::Prefix,
        ("_o", _) => Fixity::Postfix,
        _ => return None,
    };
    (!has_signs || !symbol.contains(' ')).then_some((symbol, Some(fixity)))
}

/// Words, names in angle brackets, and runs of signs.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let named = rest.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let length = match named.filter(|(name, _)| is_word(name)) {
            Some((name, _)) => name.len() + 2,
            None => {
                let ends = |c: char| c.is_whitespace() || is_sign(c) != is_sign(first);
                rest.find(ends).unwrap_or(rest.len())
            }
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

fn is_operand(token: &str) -> bool {
    let named = token.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    let is_type = || !is_keyword(token) && Types::default().knows(token);
    named.is_some_and(is_word) || is_word(token) && (is_placeholder(token) || is_type())
}

fn is_word(token: &str) -> bool {
    !token.is_empty() && !token.contains(|c: char| is_sign(c) || c.is_whitespace())
}

fn is_sign(character: char) -> bool {
    !character.is_alphanumeric() && !character.is_whitespace() && character != '_'
}
