//! Finds the operators that a sentence, a label or a grammar writes out.

use super::labels::{Types, is_placeholder, is_value, without_footnotes};
use super::lexicon::{Operator, Usage, distinct, is_keyword, is_symbol};
use super::{has_any, is_among};

/// Words that may surround the operators in a title.
const FILLER: &str = "the operator operators operation operations type types table logical boolean \
                      bitwise unary binary prefix infix";

/// The operators in a heading or in prose, where code is between backticks.
pub(in crate::import) fn in_prose(text: &str) -> Vec<Operator> {
    let pieces: Vec<_> = text.split('`').collect();
    let is_title = pieces.len() == 1
        && tokens(text).iter().all(|word| is_operator(bare(word)) || is_among(FILLER, bare(word)));
    let mut operators = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        if index % 2 == 0 {
            operators.extend(in_running_text(piece, is_title, pieces.len() > 1));
        } else if !pieces.get(index + 1).is_some_and(|after| explains_a_mark(after)) {
            operators.extend(in_code(piece));
        }
    }
    distinct(operators)
}

/// As in "`-` means that the operands are refused".
fn explains_a_mark(after: &str) -> bool {
    let next = after.split_whitespace().next().unwrap_or_default();
    is_among("means marks indicates denotes stands signifies", next)
}

fn in_running_text(text: &str, is_title: bool, beside_code: bool) -> Vec<Operator> {
    let tokens = tokens(text);
    let is_ordinary_word = |at: Option<usize>| match at.and_then(|at| tokens.get(at)) {
        Some(token) => {
            token.contains(char::is_alphanumeric)
                && !is_among("operator operators operation and or for of with", bare(token))
        }
        None => beside_code,
    };
    let count = tokens.iter().filter(|token| is_operator(bare(token))).count();
    let mut operators = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let symbol = bare(token);
        let is_punctuation = is_among("- – / \\ & | * = -> => -- # ? ! ·", token)
            && is_ordinary_word(at.checked_sub(1))
            && is_ordinary_word(Some(at + 1));
        // As in "Less than - <".
        let is_separator = is_among("- –", token)
            && count == 2
            && (1..tokens.len() - 1).contains(&at)
            && is_ordinary_word(Some(at - 1)) != is_ordinary_word(Some(at + 1))
            && [at - 1, at + 1].iter().any(|&beside| is_symbol(tokens[beside]));
        let is_meant = if is_keyword(symbol) {
            let joins = ["and", "or"].contains(&symbol) && count > 1;
            (is_title && !joins)
                || symbol == symbol.to_uppercase()
                || token.starts_with(['"', '\''])
        } else {
            is_symbol(symbol) && !is_punctuation && !is_separator
        };
        if is_meant && !tokens.get(at + 1).is_some_and(|next| explains_a_mark(next)) {
            operators.extend(unpack(symbol).iter().map(|symbol| Operator::new(symbol, false)));
        }
    }
    operators
}

/// `+`, `+ - *`, `a + b`, `-x` or `operator+`.
fn in_code(code: &str) -> Vec<Operator> {
    let code = code.strip_prefix("operator").unwrap_or(code);
    let tokens: Vec<_> = tokens(code).into_iter().map(bare).collect();
    if tokens.iter().all(|token| is_operator(token)) {
        return listed(&tokens, false);
    }
    in_example(code).into_iter().collect()
}

/// The operator in `a + b` or `-x`.
pub(in crate::import) fn in_example(text: &str) -> Option<Operator> {
    let text = text.trim();
    let is_name = |c: char| c.is_alphanumeric();
    let (left, rest) = text.split_at(text.find(|c| !is_name(c))?);
    let (middle, right) = rest.split_at(rest.trim_end_matches(is_name).len());
    match (left, middle.trim()) {
        _ if !is_placeholder(right) => None,
        (keyword, "") => is_keyword(keyword).then(|| Operator::new(keyword, true)),
        ("", symbol) => (is_symbol(symbol) && symbol != "\\").then(|| Operator::new(symbol, true)),
        (_, symbol) => {
            (is_placeholder(left) && is_operator(symbol)).then(|| Operator::new(symbol, false))
        }
    }
}

/// The operators that a cell is made of: `+ -`, `Unary -`, `a + b`, `Addition (+)`, `Addition`.
pub(in crate::import) fn in_label(text: &str, types: &Types, usage: Usage<'_>) -> Vec<Operator> {
    let text = without_footnotes(text);
    let is_escape = text.len() == 2 && text.starts_with('\\') && text != "\\\\";
    if types.has_learnt(text) || is_escape || is_among("is: as: in:", text) {
        return Vec::new();
    }
    let examples: Option<Vec<_>> = text.split([',', '\n']).map(in_example).collect();
    if let Some(examples) = examples {
        return distinct(examples);
    }
    let unary = has_any(text, "unary prefix") && !has_any(text, "binary");
    let tokens: Vec<_> = tokens(text).into_iter().filter(|token| !bare(token).is_empty()).collect();
    let (signs, gloss): (Vec<_>, Vec<_>) =
        tokens.iter().map(|token| bare(token)).partition(|token| is_operator(token));
    if gloss.iter().all(|word| is_among(FILLER, word)) {
        return listed(&signs, unary);
    }
    // With a gloss, the symbols stand at one end. In the middle they make an expression.
    let symbols: Vec<_> = signs.into_iter().filter(|sign| !is_keyword(sign)).collect();
    let at_an_end =
        [tokens.first(), tokens.last()].into_iter().flatten().any(|end| is_symbol(bare(end)));
    let is_bracketed = text.contains('(') && !text.starts_with('(');
    if at_an_end && gloss.len() <= 5 && (is_bracketed || !types.knows(&gloss.join(" "))) {
        return listed(&symbols, unary);
    }
    usage.called(text).filter(|_| !types.knows(text)).into_iter().collect()
}

/// The quoted operators of a grammar, as in `Sum : Term '+' Term`.
pub(in crate::import) fn in_grammar(code: &str) -> Vec<Operator> {
    if !code.lines().any(|line| line.contains("::=") || line.trim_start().starts_with([':', '|'])) {
        return Vec::new();
    }
    let code = code.replace('"', "'").replace("' '", "").replace("\\\\", "\\");
    let quoted = code.lines().flat_map(|line| line.split('\'').skip(1).step_by(2));
    distinct(quoted.filter(|token| is_operator(token)).map(|token| Operator::new(token, false)))
}

pub(super) fn is_operator(token: &str) -> bool {
    is_symbol(token) || is_keyword(token) || unpack(token).len() > 1
}

/// The operators of a list, without the words and slashes that only join them.
pub(super) fn listed(tokens: &[&str], unary: bool) -> Vec<Operator> {
    let divides = tokens.iter().any(|token| is_among("* % // \\ ×", token));
    let mut symbols: Vec<String> = Vec::new();
    for (at, &token) in tokens.iter().enumerate() {
        let is_inner = at > 0 && at + 1 < tokens.len();
        let before_symbol =
            at + 2 == tokens.len() && tokens.last().is_some_and(|last| is_symbol(last));
        let joins = (token == "/" && !divides) || (["and", "or"].contains(&token) && before_symbol);
        match symbols.last_mut() {
            _ if joins && is_inner => {}
            Some(last) if continues(last, token) => {
                *last = format!("{last} {token}");
            }
            _ => symbols.extend(unpack(token)),
        }
    }
    distinct(symbols.iter().map(|symbol| Operator::new(symbol, unary)))
}

/// Whether `word` is more of an operator such as `not in` or `is not null`.
fn continues(start: &str, word: &str) -> bool {
    match start.rsplit(' ').next().unwrap_or_default().to_lowercase().as_str() {
        "is" if is_among("not", word) => true,
        "is" | "not" if is_among("is", start.split(' ').next().unwrap_or_default()) => {
            is_value(word)
                || is_among("distinct", word)
                || (word.starts_with(char::is_uppercase) && !is_keyword(word))
        }
        "not" => is_among("in like ilike between regexp rlike exists", word),
        last => is_among("with from to of", word) && last.contains(char::is_alphabetic),
    }
}

/// `+-*/` and `==/!=` are several operators each.
fn unpack(token: &str) -> Vec<String> {
    let signs: Vec<_> = token.chars().map(String::from).collect();
    let parts: Vec<_> = token.split('/').map(str::to_owned).collect();
    let each_once = signs.len() <= 6 && signs.iter().all(|sign| token.matches(sign).count() == 1);
    if parts.len() > 1
        && parts.iter().all(|part| is_symbol(part))
        && !token.contains("*/%")
        && parts[0] != parts[1]
    {
        parts
    } else if signs.len() > 2 && each_once && token.chars().all(|c| "+-*/%^".contains(c)) {
        signs
    } else {
        vec![token.to_owned()]
    }
}

fn tokens(text: &str) -> Vec<&str> {
    let pieces = text.split_whitespace().flat_map(|run| run.split_inclusive([',', '、']));
    // `add(+)` is two tokens.
    let cut =
        pieces.flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.find('(').unwrap_or(0))));
    cut.filter(|token| !token.is_empty()).collect()
}

/// A token without the brackets, quotes and punctuation around it.
pub(super) fn bare(token: &str) -> &str {
    let is_wrapping = |c| "()\"'“”‘’,;、".contains(c);
    let token = token.trim_matches(is_wrapping);
    match token.strip_suffix([':', '.']) {
        Some(rest) if !is_among(".. ... :: ?: ?.", token) => rest.trim_matches(is_wrapping),
        _ => token,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_is_told_from_operators() {
        for (text, expected) in [
            ("Sums ( + ) and differences (-):", "+ -"),
            ("Order & equality - an overview", ""),
            ("The *, / and % operators", "* / %"),
            ("Results of `x << y`, where `-` means an error", "<<"),
            ("`==` / `!=`", "== !="),
            ("Less than - <", "<"),
            ("And, Or operation type:", "And Or"),
            ("Ints and floats, or nothing in between", ""),
        ] {
            let symbols: Vec<_> = in_prose(text).into_iter().map(|found| found.symbol).collect();
            assert_eq!(symbols.join(" "), expected, "{text}");
        }
    }
}
