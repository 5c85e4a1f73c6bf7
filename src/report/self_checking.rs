//! One file in the language itself, which runs cases and prints those that fail.
//!
//! The file writes each result as a short exact text, an *answer*, and looks for it among the
//! case's.

use super::standalone::in_words;
use crate::base::error::{Error, Result};
use crate::base::template::{Fields, Template};
use crate::base::text::{abridged, printable};
use crate::language::Language;
use crate::suite::Case;
use crate::value::{Outcome, Phase, Response, Value};

/// Implementations limit the size of one function, so a template may put each group in its own.
const GROUP: usize = 200;

pub(crate) fn template_of(language: &Language) -> Result<&Template> {
    language.spec().standalone.self_checking.as_ref().ok_or_else(|| {
        Error::new(format!("the pack of {} has no self-checking file", language.name()))
            .hint("it needs `self_checking` under [standalone]; see docs/standalone.md")
    })
}

pub(crate) fn file(language: &Language, cases: &[Case]) -> Result<String> {
    let spec = language.spec();
    let mut title = format!("opspec {}: {}", env!("CARGO_PKG_VERSION"), spec.title);
    title.extend(spec.profile.iter().map(|profile| format!(" ({profile})")));
    let group = |cases| Fields::default().list("cases", fields_of(language, cases));
    let fields =
        Fields::default().text("title", printable(&title)).text("count", cases.len().to_string());
    let template = template_of(language)?;
    let fields = match template.has_section("groups") {
        true => fields.list("groups", cases.chunks(GROUP).map(group)),
        false => fields.list("cases", fields_of(language, cases)),
    };
    Ok(template.fill(&fields))
}

fn fields_of<'c>(language: &Language, cases: &'c [Case]) -> Vec<Fields<'c>> {
    let fields = |Case { request, expected, .. }: &'c Case| {
        let answers = [expected].into_iter().chain(&expected.alternatives).flat_map(answers_to);
        Fields::of_program(&request.setup, &request.expr)
            .text("id", &request.id)
            .text("expected", abridged(&in_words(language, expected), 200).into_owned())
            .text("answers", format!("|{}|", answers.collect::<Vec<_>>().join("|")))
    };
    cases.iter().map(fields).collect()
}

/// The answers that satisfy a response.
fn answers_to(expected: &Response) -> Vec<String> {
    match &expected.outcome {
        Outcome::Value(value) if expected.stdout.is_empty() => vec![answer_for(value)],
        Outcome::Value(value) => {
            vec![format!("{} printing {}", answer_for(value), hex::encode(&expected.stdout))]
        }
        Outcome::Error(phase, _) => {
            let kind = expected.error_kind.iter().map(|kind| format!(":{kind}"));
            let kind = String::from_iter(kind);
            let unread = (*phase == Phase::Syntax).then(|| format!("syntax error{kind}"));
            unread.into_iter().chain([format!("runtime error{kind}")]).collect()
        }
        _ => Vec::new(),
    }
}

fn answer_for(value: &Value) -> String {
    let name = value.type_name();
    let listed = |mut items: Vec<String>| {
        if ["map", "set", "frozenset"].contains(&name) {
            items.sort();
        }
        format!("{name}({})", items.join(","))
    };
    let content = if let Value::Named(_, content) = value { content } else { value };
    match content {
        Value::Bool(_) | Value::Int(_) | Value::Range { .. } => format!("{name}:{content}"),
        Value::Float(number) if number.is_nan() => format!("{name}:nan"),
        Value::Float(number) => format!("{name}:{:016x}", number.to_bits()),
        Value::String(bytes) => format!("{name}:{}", hex::encode(bytes)),
        Value::Symbol(text) => format!("{name}:{}", hex::encode(text)),
        Value::Char(it) => format!("{name}:{}", hex::encode(it.to_string())),
        Value::List(items) | Value::Tuple(items) => listed(items.iter().map(answer_for).collect()),
        Value::Maybe(item) => listed(item.iter().map(|item| answer_for(item)).collect()),
        Value::Map(entries) => {
            let entry =
                |(key, item): &(Value, Value)| format!("{}={}", answer_for(key), answer_for(item));
            listed(entries.iter().map(entry).collect())
        }
        _ => name.to_owned(),
    }
}
