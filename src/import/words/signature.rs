//! Reads one signature: `int + float -> float`, `(-int) = int`, or one with parameters.

use super::labels::{Types, alternatives, clean, is_label, is_placeholder};
use super::lexicon::{Fixity, Operator, is_keyword, is_symbol};
use super::mentions::{bare, is_operator, listed};
use super::{call, has_any, is_among, words};
use crate::import::document::plain;

const ARROWS: &str = "-> --> => ==> → ⟶ ↦ ⇒ ⟹ ➔ ➜ ⟼";
/// What else may stand before the result.
const LINKS: &str = "= == : :: — – - is gives returns yields produces results evaluates return";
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
    /// Whether a keyword such as `operator` shows it to be a signature.
    pub is_declared: bool,
}

impl Signature {
    /// `text` may have backticks around code.
    pub fn parse(text: &str, types: &Types) -> Option<Self> {
        if text.len() > LONGEST {
            return None;
        }
        let spaced = spaced(text, types);
        let spaced = call::from_function_type(&spaced).unwrap_or(spaced);
        let tokens: Vec<&str> = spaced.split_whitespace().collect();
        let (mut signature, rest) = match call::parse(&spaced, types) {
            Some(call) => (Self::of_call(&call)?, call.rest.replacen("->", " -> ", 1)),
            None => operation(&tokens).map(|(signature, rest)| (signature, rest.join(" ")))?,
        };
        let rest: Vec<_> = rest.split_whitespace().collect();
        match rest.split_first() {
            _ if signature.result.is_some() => {}
            Some((link, result)) if is_link(link) => {
                signature.is_explicit |= is_among(ARROWS, link) || *link == "=";
                signature.result = read_result(result, signature.is_explicit, text);
            }
            _ => signature.surplus = rest.join(" "),
        }
        // `T` is a type in `T + T -> T`, and `A` any operand in `A + B`.
        let is_typed = signature.is_declared
            || rest.first().is_some_and(|link| is_among(ARROWS, link))
            || (signature.result.is_some()
                && signature.operands().iter().any(|one| one.contains(['(', '<', '['])));
        let is_type = |label: &String| {
            is_label(label)
                && !label.contains('\'')
                && is_balanced(label)
                && (!is_placeholder(label) || is_typed && is_type_variable(label))
        };
        let operands = signature.operands();
        // `bool ? T : T -> T` and `date = date + span` have a third operand.
        let goes_on = signature.surplus.split(' ').next().is_some_and(is_symbol)
            || (tokens.get(1) == Some(&"=") && rest.first() == Some(&"-"))
            || signature.left.is_none()
                && signature.operators.iter().any(|one| !Fixity::Prefix.suits(&one.symbol))
            || !signature.result.as_deref().is_none_or(is_balanced)
            || rest.first() == Some(&":") && rest.iter().any(|token| is_among(ARROWS, token));
        (!operands.is_empty() && operands.iter().all(is_type) && !goes_on).then_some(signature)
    }

    fn of_call(call: &call::Call<'_>) -> Option<Self> {
        let (right, left) = call.parameters.split_last()?;
        let symbols = Vec::from_iter(Some(call.symbol).filter(|symbol| !symbol.is_empty()));
        let operators = listed(&symbols, left.is_empty());
        Some(Self {
            result: call.leading_result.clone(),
            is_explicit: call.is_declared,
            is_declared: call.is_declared,
            ..Self::new(operators, left.first().map(|left| clean(left)), clean(right))
        })
    }

    /// Every type that it has for an operand.
    pub fn operands(&self) -> Vec<String> {
        self.left.iter().chain([&self.right]).flat_map(|side| alternatives(side)).collect()
    }

    fn new(operators: Vec<Operator>, left: Option<String>, right: String) -> Self {
        let (surplus, result, is_explicit, is_declared) = Default::default();
        Self { operators, left, right, surplus, result, is_explicit, is_declared }
    }
}

pub(in crate::import) fn is_type_variable(label: &str) -> bool {
    label.len() == 1 && label.starts_with(char::is_uppercase)
}

/// Whether a reader would take `text` for the signature of an operator, whether or not it parses.
pub(in crate::import) fn is_alike(text: &str, types: &Types) -> bool {
    let text = plain(text).replace('(', " ( ");
    let tokens: Vec<_> = text.split_whitespace().collect();
    let is_sign = |token: &str| is_operator(bare(token.trim_matches('_'))) && !is_link(token);
    let is_declared = text.split_once("operator").is_some_and(|(before, after)| {
        !has_any(before, "the")
            && after
                .split_once('(')
                .is_some_and(|(symbol, _)| is_symbol(symbol.trim().trim_start_matches("unary")))
    });
    let leads_to_a_type = |arrow: usize| {
        let result = tokens.get(arrow + 1).is_some_and(|result| types.knows(bare(result)));
        let has_types = words(&tokens[..arrow].join(" ")).iter().any(|word| types.knows(word));
        result && has_types && arrow < 12 && tokens[..arrow].iter().any(|token| is_sign(token))
    };
    tokens.len() <= 24
        && !text.starts_with("# ")
        && (is_declared
            || tokens.iter().position(|token| is_among(ARROWS, token)).is_some_and(leads_to_a_type))
}

fn is_balanced(text: &str) -> bool {
    text.matches(['(', '[', '{']).count() == text.matches([')', ']', '}']).count()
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
    if !text.contains("...") && !text.contains(' ') {
        text = text.replace("..", " .. ");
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
            && (types.knows(bare(right)) || left.is_empty() && is_label(right))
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
