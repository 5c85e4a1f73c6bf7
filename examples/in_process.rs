//! Tests an implementation in the same process: here, a calculator for Neko's int products.
//!
//! In your own crate this is `tests/conformance.rs`, with `harness = false`. Here,
//! `cargo run --example in_process` runs it.

use std::collections::HashMap;
use std::process::ExitCode;

use opspec::{Error, Implementation, Language, Outcome, Request, Response, Suite, Value};

fn main() -> Result<ExitCode, Error> {
    Suite::new(Language::load("neko")?, Calculator).filter("mul/int/int/*").run()
}

struct Calculator;

impl Implementation for Calculator {
    fn eval(&self, request: &Request) -> Response {
        match run(&request.setup, &request.expr) {
            Some(int) => Value::from(i64::from(int)).into(),
            None => Outcome::Unsupported("only ints, `-` and `*`".to_owned()).into(),
        }
    }
}

fn run(setup: &str, expr: &str) -> Option<i32> {
    let mut variables = HashMap::new();
    for statement in setup.split_terminator(';') {
        let (name, value) = statement.trim().strip_prefix("var ")?.split_once(" = ")?;
        variables.insert(name, evaluate(value, &variables)?);
    }
    evaluate(expr, &variables)
}

/// Derived cases are fully parenthesised, so there is at most one operator outside all parentheses.
fn evaluate(text: &str, variables: &HashMap<&str, i32>) -> Option<i32> {
    let is_outermost =
        |at: usize| text[..at].matches('(').count() == text[..at].matches(')').count();
    for (symbol, operation) in
        [(" * ", i32::wrapping_mul as fn(_, _) -> _), (" - ", i32::wrapping_sub)]
    {
        if let Some((at, _)) = text.match_indices(symbol).find(|&(at, _)| is_outermost(at)) {
            let (left, right) = (&text[..at], &text[at + symbol.len()..]);
            let result = operation(evaluate(left, variables)?, evaluate(right, variables)?);
            // The document's ints have 31 bits.
            return Some(result << 1 >> 1);
        }
    }
    match text.strip_prefix('(') {
        Some(inner) => evaluate(inner.strip_suffix(')')?, variables),
        None => text.parse().ok().or_else(|| variables.get(text).copied()),
    }
}
