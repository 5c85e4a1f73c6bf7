//! How operators are shown, and how a reader's word for one is understood.

use super::distinct;
use crate::spec::{Form, Operator, OperatorId, RuleId, Spec};

/// Each spelling with letters for its operands: `a + b`. A step of other rules reads as a call.
pub(crate) fn spellings(operator: &Operator) -> Vec<String> {
    spelled_with(operator, &[])
}

/// Where a rule stands: `int + float` for a cell, or the name of a rule in prose.
pub(crate) fn place(spec: &Spec, rule: RuleId) -> String {
    let Some(cell) = &spec[rule].cell else {
        return spec[rule].id.split_once('/').map(|(_, name)| name.to_owned()).unwrap_or_default();
    };
    let (operator, labels) = (&spec[cell.operator], spec.cell_labels(cell.operator, &cell.key));
    match operator.through {
        Some(through) => {
            let (usual, through) = (usual_spelling(operator), spec[through].symbol());
            format!("{usual} if {through} gives {}", labels.concat())
        }
        None => spelled_with(operator, &labels).swap_remove(0),
    }
}

/// Never empty. Letters stand for the operands after the `leading` ones.
fn spelled_with(operator: &Operator, leading: &[&str]) -> Vec<String> {
    let letters = ('a'..='z').take(operator.arity).skip(leading.len()).map(String::from);
    let mut operands: Vec<_> = leading.iter().map(|&text| text.to_owned()).chain(letters).collect();
    operands.extend(operator.variadic.then(|| "…".to_owned()));
    if operator.forms.is_empty() {
        return vec![format!("{}({})", operator.name, operands.join(", "))];
    }
    operator.forms.iter().map(|form| form.fill(&operands)).collect()
}

pub(crate) fn usual_spelling(operator: &Operator) -> String {
    spellings(operator).swap_remove(0)
}

/// The operator's name, then the symbol of each of its forms.
pub(super) fn words(operator: &Operator) -> Vec<String> {
    distinct([operator.name.clone()].into_iter().chain(operator.forms.iter().map(Form::symbol)))
}

/// The operators that `word` names or spells. Case counts only if some operator matches with it.
pub(super) fn operators_called(spec: &Spec, word: &str) -> Vec<OperatorId> {
    let matching = |normal: &dyn Fn(&str) -> String| {
        let wanted = normal(word);
        let is_called = |&id: &OperatorId| {
            words(&spec[id]).iter().chain(&spellings(&spec[id])).any(|own| normal(own) == wanted)
        };
        spec.operator_ids().filter(is_called).collect::<Vec<_>>()
    };
    let exact = matching(&bare);
    if exact.is_empty() { matching(&|text| bare(text).to_lowercase()) } else { exact }
}

/// Which of the operator's forms `word` spells; the usual one if none.
pub(super) fn form_called(operator: &Operator, word: &str) -> usize {
    operator.forms.iter().position(|form| bare(&form.symbol()) == bare(word)).unwrap_or(0)
}

/// Without blanks, a method's punctuation, and the selector that phones put after an emoji.
fn bare(text: &str) -> String {
    let text = text.replace([' ', '\u{fe0f}'], "");
    let name = text.trim_start_matches('.').trim_end_matches("()");
    if name.starts_with(char::is_alphabetic) { name.to_owned() } else { text }
}
