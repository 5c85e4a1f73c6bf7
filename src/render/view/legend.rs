//! What the words in a table's cells mean.

use serde::Serialize;

use super::cell::{Mark, open_reason};
use super::{distinct, grouped};
use crate::base::text::quoted;
use crate::spec::{
    Clause, Effect, OperatorId, RuleId, SignatureResult, Spec, TypePattern, TypeSignature,
};

/// One word of a table, for all of its operators or for some.
#[derive(Debug, Serialize)]
pub(crate) struct Meaning {
    pub word: String,
    /// The names of the operators that it holds for.
    pub operators: Vec<String>,
    pub mark: Option<Mark>,
    /// Begins with the operators if the word means something else for others.
    pub says: String,
    /// The rule that gives its result, if it has one.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub is: String,
}

/// The words that give values come first, each in the order of its first cell.
pub(super) fn legend(spec: &Spec, operators: &[OperatorId]) -> Vec<Meaning> {
    let rules = operators
        .iter()
        .flat_map(|&id| spec.cell_keys(id).into_iter().filter_map(move |key| spec.cell(id, &key)));
    let uses = distinct(rules.filter_map(|rule| {
        let cell = spec[rule].cell.as_ref()?;
        Some((cell.word.as_str(), cell.operator, spec[rule].clause))
    }));
    let mut legend = Vec::new();
    for (word, uses) in grouped(uses, |&(word, ..)| word) {
        let mut senses = grouped(uses, |&(.., clause)| {
            let says = explanation(spec, &spec[clause]);
            (Mark::of_effect(&spec[clause].effect), says, spec.rule_text(clause))
        });
        senses.sort_by_key(|&(mark, ..), _| mark);
        let has_several = senses.len() > 1;
        legend.extend(senses.into_iter().map(|((mark, says, is), uses)| {
            let operators = distinct(uses.iter().map(|&(_, operator, _)| operator));
            let symbols = quoted(operators.iter().map(|&id| spec[id].symbol()));
            let needs_scope = has_several && !says.contains(&symbols);
            Meaning {
                word: word.to_owned(),
                operators: operators.iter().map(|&id| spec[id].name.clone()).collect(),
                mark,
                says: if needs_scope { format!("{symbols}: {says}") } else { says },
                is,
            }
        }));
    }
    legend.sort_by_key(|meaning| meaning.mark.filter(|mark| *mark != Mark::PartlyOpen));
    legend
}

/// The text of a rule, which for a function begins with its head.
pub(crate) fn definition(spec: &Spec, rule: RuleId) -> String {
    marked_definition(spec, rule, &[]).concat()
}

/// The same in pieces, of which every second one is a branch that `trace` took.
pub(crate) fn marked_definition(spec: &Spec, rule: RuleId, trace: &[RuleId]) -> Vec<String> {
    let lines = spec.rule_lines(spec[rule].clause, trace);
    let function = spec.functions.iter().find(|it| it.rule == Some(rule));
    let line_break = if function.is_some() { "\n  " } else { "\n" };
    let mut plain = function.map_or_else(String::new, |function| {
        let head = match function.is_constant {
            true => function.name.clone(),
            false => format!("{}({})", function.name, function.parameters.join(", ")),
        };
        format!("{head} ={}", if lines.len() > 1 { line_break } else { " " })
    });

    let mut pieces = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        plain += if index == 0 { "" } else { line_break };
        let mut end = 0;
        for branch in &line.taken {
            plain += &line.text[end..branch.start];
            pieces.extend([std::mem::take(&mut plain), line.text[branch.clone()].to_owned()]);
            end = branch.end;
        }
        plain += &line.text[end..];
    }
    pieces.push(plain);
    pieces
}

/// A clause in whole sentences, with the reason if it specifies nothing or not everything.
pub(crate) fn says(clause: &Clause) -> String {
    let reason = match &clause.effect {
        Effect::Unsupported(reason) | Effect::Todo(reason) => Some(reason.as_str()),
        effect => open_reason(effect),
    };
    match (reason, Mark::of_effect(&clause.effect)) {
        (Some(reason), Some(mark)) if reason != clause.says && !clause.says.is_empty() => {
            format!("{} {}", clause.says, sentence(&format!("{}: {reason}", mark.meaning())))
        }
        (Some(reason), _) => sentence(reason),
        (None, _) => clause.says.clone(),
    }
}

/// Reasons are written to follow a colon. This makes one stand alone.
pub(super) fn sentence(text: &str) -> String {
    let mut characters = text.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    let stop = (!text.is_empty() && !text.ends_with(['.', '?', '!'])).then_some('.');
    first.chain(characters).chain(stop).collect()
}

/// What a clause says, followed by its signatures.
pub(crate) fn explanation(spec: &Spec, clause: &Clause) -> String {
    let show = |TypeSignature { takes, result }: &TypeSignature| {
        let result = match result {
            SignatureResult::Gives(pattern) => patterns(spec, std::slice::from_ref(pattern)),
            SignatureResult::Error => "error".to_owned(),
            SignatureResult::Open => "open".to_owned(),
        };
        format!("{} → {result}", patterns(spec, takes)).trim_start().to_owned()
    };
    match quoted(clause.signatures.iter().map(show)) {
        signatures if signatures.is_empty() => says(clause),
        signatures => format!("{} Types: {signatures}.", says(clause)),
    }
}

fn patterns(spec: &Spec, list: &[TypePattern]) -> String {
    let show = |pattern: &TypePattern| match pattern {
        TypePattern::Variable(letter) => letter.to_string(),
        TypePattern::Applied(ty, inner) if inner.is_empty() => spec[*ty].name.clone(),
        TypePattern::Applied(ty, inner) => format!("{}<{}>", spec[*ty].name, patterns(spec, inner)),
    };
    list.iter().map(show).collect::<Vec<_>>().join(", ")
}
