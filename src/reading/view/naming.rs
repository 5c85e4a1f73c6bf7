//! How operators are shown, and how a reader's word for one is understood.

use super::distinct;
use crate::spec::{Form, Operator, OperatorId, Spec};

/// Each spelling with letters for its operands: `a + b`. A step of other rules reads as a call.
pub(crate) fn spellings(operator: &Operator) -> Vec<String> {
    let mut letters: Vec<_> = ('a'..='z').take(operator.arity).map(String::from).collect();
    letters.extend(operator.variadic.then(|| "…".to_owned()));
    if operator.forms.is_empty() {
        return vec![format!("{}({})", operator.name, letters.join(", "))];
    }
    operator.forms.iter().map(|form| form.fill(&letters)).collect()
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

/// Without blanks, a method's punctuation, and the selector that phones put after an emoji.
fn bare(text: &str) -> String {
    let text = text.replace([' ', '\u{fe0f}'], "");
    let name = text.trim_start_matches('.').trim_end_matches("()");
    if name.starts_with(char::is_alphabetic) { name.to_owned() } else { text }
}
