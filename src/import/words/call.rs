//! Signatures with a list of parameters: `+(int, int) -> int`, `int operator +(int a, int b);`,
//! `func + (a: Int, b: Int) -> Int`.

use super::labels::{Types, outside_brackets};
use super::lexicon::Fixity;
use super::mentions::{in_example, is_operator};
use super::{has_any, is_among};

const DECLARERS: &str = "operator func function fn fun def proc op";
const MODIFIERS: &str =
    "public static friend inline constexpr extern const ref in pub infix prefix";

pub(super) struct Call<'t> {
    /// Empty in `(int, int) -> int`.
    pub symbol: &'t str,
    /// The types of the parameters, without their names.
    pub parameters: Vec<String>,
    /// The result, where it comes first as in C.
    pub leading_result: Option<String>,
    /// Whether a keyword such as `operator` shows it to be a signature.
    pub is_declared: bool,
    pub rest: &'t str,
}

/// Rewrites `+ : int × int -> int`, `(+) :: Int -> Int -> Int` or `a + b : int, int -> int` as a
/// signature with parameters.
pub(super) fn from_function_type(text: &str) -> Option<String> {
    let (head, function) = text.split_once(" :: ").or(text.split_once(" : "))?;
    let head = head.trim_start_matches("val ").trim_matches(['(', ')', ' ']);
    let symbol = if is_operator(head) { head.to_owned() } else { in_example(head)?.symbol };
    let function = function.replace('→', "->");
    let (parameters, result) = function.rsplit_once("->")?;
    let links = [" x ", " × ", " * ", " -> ", &format!(" {symbol} ")];
    let parameters =
        links.iter().fold(parameters.to_owned(), |list, link| list.replace(link, ", "));
    let parameters = parameters.trim().trim_start_matches(&format!("{symbol} "));
    let inner = parameters.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    Some(format!("{symbol}({}) ->{result}", inner.unwrap_or(parameters)))
}

pub(super) fn parse<'t>(text: &'t str, types: &Types) -> Option<Call<'t>> {
    text.match_indices('(').take(3).find_map(|(open, _)| {
        let (before, symbol) = head(&text[..open])?;
        let inside = &text[open + 1..];
        let mut depth = 1;
        let close = inside.find(|character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            depth == 0
        })?;
        let is_declared = !before.is_empty();
        let result = before.rsplit_once(' ').map(|(result, _)| bare_type(result));
        let leading_result = result.filter(|result| !result.is_empty());
        let parameters = parameters(&inside[..close], leading_result.is_some(), types);
        let rest = inside[close + 1..].trim();
        // With one parameter, a member of a class has the class for its left operand.
        let is_member =
            || rest.starts_with("const") || has_any(&inside[..close], "other rhs right that");
        let fits = match parameters.len() {
            1 => !symbol.is_empty() && Fixity::Prefix.suits(symbol) && !is_member(),
            count => count == 2,
        };
        // One with a body is an example of how users define operators.
        let is_example = rest.contains('{') || (before.starts_with("public") && rest.is_empty());
        // "The operator `+` (plus, or sum) adds" only looks like C.
        let ends_as_c = rest.is_empty()
            || [";", "const", "noexcept", "/"].iter().any(|end| rest.starts_with(end));
        let is_prose =
            leading_result.as_ref().is_some_and(|result| !ends_as_c || has_any(result, "the an"));
        (fits && !is_example && !is_prose).then_some(Call {
            symbol,
            parameters,
            leading_result,
            is_declared,
            rest,
        })
    })
}

/// Cuts what stands before the parameters into a declaration, which may be empty, and the operator.
fn head(text: &str) -> Option<(&str, &str)> {
    let is_wrapping = |character| " _:\"'()".contains(character);
    let ends = DECLARERS.split(' ').filter_map(|word| {
        let at = text.find(word).filter(|&at| at == 0 || text[..at].ends_with(' '))?;
        Some(at + word.len())
    });
    ends.chain([0]).find_map(|end| {
        let symbol = text[end..].trim_matches(is_wrapping);
        (is_operator(symbol) || text.is_empty()).then_some((&text[..end], symbol))
    })
}

fn parameters(list: &str, names_follow: bool, types: &Types) -> Vec<String> {
    let parameters = outside_brackets(list, &[',', ';']);
    let last_annotation = list.rsplit_once(": ").map(|(_, annotation)| annotation);
    let read = |parameter: &str| {
        // In `a, b: int`, both have the type.
        let annotation = parameter.split_once(": ").map(|(_, annotation)| annotation);
        let written = bare_type(annotation.or(last_annotation).unwrap_or(parameter));
        match written.rsplit_once(' ') {
            Some((named, name)) if names_follow && is_name(name) && !types.knows(name) => {
                named.to_owned()
            }
            Some((named, name)) if is_name(name) && types.knows(named) && name.len() == 1 => {
                named.to_owned()
            }
            _ => written,
        }
    };
    parameters.into_iter().map(read).collect()
}

fn is_name(word: &str) -> bool {
    word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// A type without `const`, `&` and the like. The star of a pointer goes with the type.
fn bare_type(text: &str) -> String {
    let text = text.replace('&', " ").replace(" *", "* ");
    let words = text.split_whitespace().filter(|word| !is_among(MODIFIERS, word));
    words.collect::<Vec<_>>().join(" ")
}
