//! Reads one signature: `int + float -> float`, `(-int) = int`, `+(int, int): int`.

use super::labels::{Types, alternatives, clean, is_label, is_placeholder};
use super::lexicon::{Operator, is_keyword, is_symbol};
use super::mentions::{bare, is_operator, listed};
use super::{has_any, is_among};
use crate::import::document::plain;

const ARROWS: &str = "-> --> => ==> → ⟶ ↦ ⇒ ⟹ ➔ ➜ ⟼";
/// What else may stand before the result.
const LINKS: &str = "= == : :: — – - is gives returns yields produces results evaluates";
const LONGEST: usize = 400;

#[derive(Debug)]
pub(in crate::import) struct Signature {
    /// Empty if it leaves them to the text around it, as `int op int` and `(int, int)` do.
    pub operators: Vec<Operator>,
    pub left: Option<String>,
    pub right: String,
    /// What follows the operands, unless that is a result.
    pub surplus: String,
    pub result: Option<String>,
    /// Whether an arrow or an equals sign leads to the result, and not mere punctuation.
    pub is_explicit: bool,
}

impl Signature {
    /// `text` may have backticks around code.
    pub fn parse(text: &str, types: &Types) -> Option<Self> {
        if text.len() > LONGEST {
            return None;
        }
        let spaced = spaced(text, types);
        let tokens: Vec<&str> = spaced.split_whitespace().collect();
        let (mut signature, rest) = call(&tokens).or_else(|| operation(&tokens))?;
        match rest.split_first() {
            Some((link, result)) if is_link(link) => {
                signature.is_explicit = is_among(ARROWS, link) || *link == "=";
                signature.result = read_result(result, signature.is_explicit, text);
            }
            _ => signature.surplus = rest.join(" "),
        }
        let is_type = |label: &String| is_label(label) && !is_placeholder(label);
        let operands = signature.operands();
        (!operands.is_empty() && operands.iter().all(is_type)).then_some(signature)
    }

    /// Every type that it has for an operand.
    pub fn operands(&self) -> Vec<String> {
        self.left.iter().chain([&self.right]).flat_map(|side| alternatives(side)).collect()
    }

    fn new(operators: Vec<Operator>, left: Option<String>, right: String) -> Self {
        Self { operators, left, right, surplus: String::new(), result: None, is_explicit: false }
    }
}

fn is_link(token: &str) -> bool {
    is_among(ARROWS, token) || is_among(LINKS, token)
}

/// `text` with blanks around its arrows, and around operators that touch their operands.
fn spaced(text: &str, types: &Types) -> String {
    let mut text = plain(&text.replace("``", " "));
    for arrow in ARROWS.split(' ').filter(|arrow| !arrow.is_ascii()) {
        text = text.replace(arrow, &format!(" {arrow} "));
    }
    let loosen = |(index, token): (usize, &str)| {
        let (token, colon) = match token.strip_suffix(':') {
            Some(rest) if !rest.is_empty() && !rest.ends_with(':') => (rest, " :"),
            _ => (token, ""),
        };
        let is_sign = |c| "+-*/%!~=&|^".contains(c);
        let inner = token.trim_start_matches('(');
        let (left, rest) = inner.split_at(inner.find(is_sign).unwrap_or(inner.len()));
        let (sign, right) = rest.split_at(rest.len() - rest.trim_start_matches(is_sign).len());
        let is_whole_expression =
            !text.split(' ').nth(1).is_some_and(|next| !is_link(next) || next == "-");
        let touches = index == 0
            && is_whole_expression
            && types.knows(bare(right))
            // `date/time` is one name.
            && (left.is_empty() || !is_among("/ -", sign) || left == right || text.contains(' '))
            && (left.is_empty() || types.knows(left));
        if touches {
            format!("{}{left} {sign} {right}{colon}", &token[..token.len() - inner.len()])
        } else {
            format!("{token}{colon}")
        }
    };
    text.split(' ').enumerate().map(loosen).collect::<Vec<_>>().join(" ")
}

/// `+(int, int)`, `_+_: (int, int)` or `(int, int)`, and the tokens after it.
fn call<'t>(tokens: &'t [&'t str]) -> Option<(Signature, &'t [&'t str])> {
    let end = tokens.iter().position(|token| token.ends_with(')'))? + 1;
    let text = tokens[..end].join(" ");
    let (head, list) = text.strip_suffix(')')?.split_once('(')?;
    let head = head.trim_start_matches("operator").trim_matches([' ', '_', ':']);
    let (left, right) = list.split_once(',').filter(|(_, right)| !right.contains(','))?;
    let operators = match head {
        "" => Vec::new(),
        symbol if is_operator(symbol) => listed(&[symbol], false),
        _ => return None,
    };
    Some((Signature::new(operators, Some(clean(left)), clean(right)), &tokens[end..]))
}

/// `int + int`, `(int + int)` or `- int`, and the tokens after it.
fn operation<'t>(tokens: &'t [&'t str]) -> Option<(Signature, &'t [&'t str])> {
    let is_sign = |token: &&str| {
        is_symbol(bare(token)) || (is_operator(bare(token)) && !is_keyword(bare(token)))
    };
    let is_word = |token: &&str| is_keyword(bare(token)) || is_among("op <op> ⊕ ∘", token);
    let (sign, word) = (tokens.iter().position(is_sign), tokens.iter().position(is_word));
    // In `int or float + int` the keyword only joins; in `bool or bool -> bool` it is the operator.
    let start = match (sign, word) {
        (Some(sign), Some(word)) if word < sign && is_link(tokens[sign]) && tokens[sign] != "-" => {
            word
        }
        _ => sign.or(word)?,
    };
    let signs = tokens[start..].iter().take_while(|token| is_sign(token) || is_word(token)).count();
    let (left, rest) = (tokens[..start].join(" "), &tokens[start + signs..]);
    let opened = tokens[..start + signs].concat();
    let is_wrapped = opened.matches('(').count() > opened.matches(')').count();
    let end = match rest.iter().position(|token| token.ends_with(')')) {
        Some(close) if is_wrapped => close + 1,
        _ => rest.iter().position(|token| is_link(token) || is_symbol(token)).unwrap_or(rest.len()),
    };
    let right = rest[..end].join(" ");
    let (left, right) = match is_wrapped {
        true => (left.trim_start_matches('('), right.strip_suffix(')')?),
        false => (left.as_str(), right.as_str()),
    };
    let symbols: Vec<_> = tokens[start..start + signs].iter().map(|token| bare(token)).collect();
    let left = Some(clean(left)).filter(|left| !left.is_empty());
    let operators = match symbols[..] {
        [only] if !is_operator(only) => Vec::new(),
        _ => listed(&symbols, left.is_none()),
    };
    // `(list(T)) -> int` is a function of one argument.
    if is_among(ARROWS, tokens[start]) && tokens[0].starts_with('(') {
        return None;
    }
    let right = clean(right);
    (!right.is_empty()).then(|| (Signature::new(operators, left, right), &rest[end..]))
}

/// The result, without the remark that follows it.
fn read_result(tokens: &[&str], is_explicit: bool, whole: &str) -> Option<String> {
    let is_lead = |token: &&&str| tokens.len() > 1 && is_among("in to a an", token);
    let tokens = &tokens[tokens.iter().take_while(is_lead).count()..];
    let ends = |token: &&str| is_explicit && is_among(": - – — // # --", token);
    let length = tokens.iter().skip(1).position(ends).map_or(tokens.len(), |at| at + 1);
    let mut result = tokens[..length].join(" ");
    // Code that ends within the result ends the result: `int + int -> int` adds them.
    let in_code = whole.split('`').skip(1).step_by(2).filter(|_| is_explicit).find_map(|code| {
        let code = plain(code);
        (1..length).rev().map(|count| tokens[..count].join(" ")).find(|start| {
            code.strip_suffix(start.as_str())
                .is_some_and(|before| before.split_whitespace().next_back().is_none_or(is_link))
        })
    });
    result = in_code.unwrap_or(result);
    if let Some((head, remark)) = result.split_once(" (")
        && is_explicit
        && !has_any(remark, "if for when unless")
    {
        result = head.to_owned();
    }
    let result = result.trim_end_matches(['.', ',', ';']);
    let inner = result.strip_prefix(['(', '<']).and_then(|rest| rest.strip_suffix([')', '>']));
    Some(inner.unwrap_or(result).to_owned()).filter(|result| !result.is_empty())
}
